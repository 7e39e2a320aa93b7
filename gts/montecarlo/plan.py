"""How many histories to run, and where."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass

from gts.errors import GtsError
from gts.limits import cores

USUAL_RUNS = 10_000
MOST_RUNS = 100_000_000

Progress = Callable[[int, int | None], None]
"""Is told the histories done and, if known, how many there will be."""


@dataclass(frozen=True)
class Plan:
    """With a `precision`, `runs` is only a cap. With no `seed`, one is drawn and reported."""

    runs: float | None = None
    precision: float | None = None
    seed: int | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        for name, count in ("runs", self.runs), ("workers", self.workers):
            if count is not None and not (count >= 1 and float(count).is_integer()):
                raise GtsError(f"--{name} must be a whole number above zero")
        if self.precision is not None and not 0 < self.precision < 1:
            raise GtsError("--precision is relative, between 0 and 1: 0.05 means within 5%")
        if self.seed is not None and not 0 <= self.seed < 2**63:
            raise GtsError("--seed must lie between 0 and 2**63 - 1")

    @property
    def most_runs(self) -> int:
        return int(self.runs or (MOST_RUNS if self.precision else USUAL_RUNS))

    @property
    def threads(self) -> int:
        return self.workers or cores()

    def draw_seed(self) -> int:
        return secrets.randbelow(10**9) if self.seed is None else self.seed
