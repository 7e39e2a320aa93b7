"""The probability that the top condition holds at a time, or has ever held by then."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gts.errors import LimitError
from gts.faulttree.chances import Chances, jumps, missing_delays
from gts.faulttree.ever import first_passage
from gts.faulttree.permanence import is_permanent
from gts.limits import Limits
from gts.results import Cell, Result, Table
from gts.system.top import Top


@dataclass(frozen=True)
class Point:
    time: float
    probability: float
    lower: float
    upper: float


@dataclass(frozen=True, repr=False)
class Probability(Result):
    top: str
    method: str
    exact: bool
    ever: bool
    results: tuple[Point, ...]

    def table(self) -> Table:
        measure = "has ever held" if self.ever else "holds"
        rows: list[list[Cell]] = [[point.time, point.probability] for point in self.results]
        return Table(
            f"{self.top}: probability that it {measure}",
            ["time (h)", "probability"],
            rows,
            [f"Method: {self.method}; exact."],
        )


def probability(top: Top, times: Sequence[float], ever: bool, limits: Limits) -> Probability:
    warnings = missing_delays(top.system)
    try:
        chances = Chances(top, limits)
        if not ever or is_permanent(chances):
            points = _exact(chances.at, times)
            warnings += chances.doubts()
            warnings += [] if ever else jumps(top.groups, chances.groups, times)
            method = "decision diagram over independent groups"
            return Probability(top.name, method, True, ever, points, warnings=tuple(warnings))
        warnings += chances.doubts()
    except LimitError:
        # What follows the first occurrence, such as a repair, may be all that stood in the way.
        if not ever:
            raise
    points = _exact(first_passage(top.system, top.variable, limits), times)
    return Probability(top.name, "joint state graph", True, ever, points, warnings=tuple(warnings))


def _exact(at: Callable[[float], float], times: Sequence[float]) -> tuple[Point, ...]:
    return tuple(Point(time, p := at(time), p, p) for time in times)
