"""What `gts controllability` reports."""

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gts.multirotor.frames import Frame
from gts.results import Cell, Result, Table, counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Case:
    failed: tuple[int, ...]
    controllable: bool
    index: float


@dataclass(frozen=True, repr=False)
class Controllability(Result):
    frame: str
    yaw: bool
    """Whether yaw must be kept."""
    thrust_to_weight: float
    mass: float
    assumed: tuple[str, ...]
    index: float
    """With every rotor working."""
    thrust_to_weight_needed: dict[int, float | None]
    """The ratio to exceed to survive any one, and any two, failures; None if none is enough."""
    cases: tuple[Case, ...]
    _geometry: Frame

    def table(self) -> Table:
        """The matrix of double failures, with the single ones on its diagonal."""
        numbers = range(1, len(self._geometry.rotors) + 1)
        known = self._pairs()
        rows: list[list[Cell]] = [
            [i, *(_shown(known.get((i, j))) for j in numbers)] for i in numbers if known
        ]
        key = "The index without the rotors of that row and column; x marks loss of control."
        notes = [key] * bool(rows) + self._notes()
        return Table(self._summary(), ["failed", *map(str, numbers)], rows, notes)

    def full_table(self) -> Table:
        rows: list[list[Cell]] = [["none", True, self.index]]
        rows += [[" ".join(map(str, c.failed)), c.controllable, c.index] for c in self.cases]
        lost = {row for row, case in enumerate(self.cases, 1) if not case.controllable}
        columns = ["failed", "controllable", "index"]
        return Table(self._summary(), columns, rows, self._notes(), lost)

    def figure(self) -> "Figure":
        from gts.multirotor.picture import draw

        verdicts = {pair: (case.controllable, case.index) for pair, case in self._pairs().items()}
        return draw(self._summary(), self._geometry, verdicts)

    def _pairs(self) -> dict[tuple[int, int], Case]:
        few = [case for case in self.cases if len(case.failed) <= 2]
        return {(c.failed[i], c.failed[-1 - i]): c for c in few for i in (0, -1)}

    def _summary(self) -> str:
        axes = "all four axes" if self.yaw else "yaw given up"
        ratio = f"thrust-to-weight {self.thrust_to_weight:.4g}"
        return f"{self.frame}: control authority index {self.index:.6g} ({ratio}, {axes})"

    def _notes(self) -> list[str]:
        notes = []
        for size, group in itertools.groupby(self.cases, lambda case: len(case.failed)):
            verdicts = [case.controllable for case in group]
            share = f"{sum(verdicts):,} of {len(verdicts):,}"
            notes.append(f"Controllable after {counted(size, 'failure')}: {share}.")
        for size, ratio in self.thrust_to_weight_needed.items():
            need = f"thrust-to-weight above {ratio:.6g}" if ratio else "no thrust is enough"
            notes.append(f"To survive any {counted(size, 'failure')}: {need}.")
        return notes + [f"Assumed: {', '.join(self.assumed)}."] * bool(self.assumed)


def _shown(case: Case | None) -> str | None:
    if case is None:
        return None
    return f"{case.index:.4g}" if case.controllable else f"x {case.index:.3g}"
