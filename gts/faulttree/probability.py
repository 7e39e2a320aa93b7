"""The probability that the top condition holds at a time, or has ever held by then."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gts.errors import LimitError, note
from gts.faulttree.chances import Chances
from gts.faulttree.permanence import is_permanent
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.results import Cell, Result, Table
from gts.system.semantics import Semantics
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
    chances = Chances(top, limits)
    method = "decision diagram over independent groups"
    at: Callable[[float], float] = chances.at
    if ever and not is_permanent(chances):
        method, at = "joint state graph", _first_passage(chances)
    points = [Point(time, p := at(time), p, p) for time in times]
    return Probability(
        top.name, method, True, ever, tuple(points), warnings=tuple(chances.warnings)
    )


def _first_passage(chances: Chances) -> Callable[[float], float]:
    """Solve all the groups as one, with no way out of the top condition."""
    top, limits = chances.top, chances.limits
    try:
        solution = solve_group(top.system, limits, absorbing=top.variable)
    except LimitError as error:
        error.add(note(f"'{top.name}' can turn false again, so --ever needs all groups as one"))
        raise
    semantics = Semantics(top.system)
    holds = semantics.evaluator(top.variable)
    inside = [holds(semantics.values(state)) for state in solution.states]
    return lambda time: min(1.0, math.fsum(itertools.compress(solution.at(time), inside)))
