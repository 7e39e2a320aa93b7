"""Virtual flight tests: which faults a clause asks about, and the limits that judge them."""

from dataclasses import dataclass, field

from gts.errors import Span
from gts.system.dynamics import Flight, Metric
from gts.system.expressions import TRUE, Expr


@dataclass(frozen=True, eq=False)
class Limit:
    """A flight passes it by going under `bound` if the metric is `lowest`, and else over.

    It applies to the flights whose drawn parameters make `when` hold.
    """

    name: str
    metric: Metric
    bound: float
    when: Expr = TRUE
    severity: str | None = None
    description: str = ""
    span: Span | None = field(default=None, repr=False)

    @property
    def lower(self) -> bool:
        return self.metric.kind == "lowest"

    @property
    def text(self) -> str:
        return f"{self.metric.text} {'<' if self.lower else '>'} {self.bound:g}"


@dataclass(frozen=True, eq=False)
class Scenario:
    """`faults` are the names of events, and `instants` their seconds. Other times are hours."""

    name: str
    faults: tuple[str, ...]
    instants: tuple[Expr, ...]
    limits: tuple[Limit, ...]
    clause: str = ""
    description: str = ""
    max_risk: float | None = None
    max_per_hour: float | None = None
    age: float | None = None
    exposure: float = 1.0
    span: Span | None = field(default=None, repr=False)

    @property
    def flight(self) -> Flight:
        return self.limits[0].metric.flight
