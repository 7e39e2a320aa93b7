"""The probability that the top condition holds at a time, or has ever held by then."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gts.diagrams import solve
from gts.errors import Diagnostic, LimitError, warning
from gts.faulttree.chances import Chances, jumps, missing_delays
from gts.faulttree.ever import first_passage, lasting_bound, single_causes
from gts.faulttree.permanence import is_permanent
from gts.limits import Limits
from gts.results import Cell, Result, Table
from gts.system.top import Top

_BY_GROUPS = "decision diagram over independent groups"


@dataclass(frozen=True)
class Point:
    """Where only bounds are known, `probability` is the upper one."""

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
        columns = ["probability"] if self.exact else ["at least", "at most"]
        rows: list[list[Cell]] = [
            [point.time, *([point.probability] if self.exact else [point.lower, point.upper])]
            for point in self.results
        ]
        return Table(
            f"{self.top}: probability that it {'has ever held' if self.ever else 'holds'}",
            ["time (h)", *columns],
            rows,
            [f"Method: {self.method}; {'exact' if self.exact else 'guaranteed bounds'}."],
        )


class _Answer(NamedTuple):
    method: str
    bounds: list[tuple[float, float]]
    obstacle: LimitError | None = None
    """Why there are only bounds."""


def probability(top: Top, times: Sequence[float], ever: bool, limits: Limits) -> Probability:
    warnings = missing_delays(top.system)
    if ever:
        answer = _ever(top, times, limits, warnings)
    else:
        chances = Chances(top, limits)
        answer = _at(chances, times, warnings)
        warnings += jumps(top.groups, chances.groups, times)
    if answer.obstacle:
        reason = answer.obstacle.diagnostics[0]
        warnings.append(warning(f"only bounds are given: {reason.message}", reason.span))
    points = [
        Point(t, high, low, high) for t, (low, high) in zip(times, answer.bounds, strict=True)
    ]
    exact = answer.obstacle is None
    return Probability(
        top.name, answer.method, exact, ever, tuple(points), warnings=tuple(warnings)
    )


def _exact(method: str, values: Sequence[float]) -> _Answer:
    return _Answer(method, [(value, value) for value in values])


def _at(chances: Chances, times: Sequence[float], warnings: list[Diagnostic]) -> _Answer:
    weights = [chances.weights(time) for time in times]
    try:
        diagram = chances.diagram
    except LimitError as obstacle:
        # The traceback would keep the abandoned diagrams in memory.
        failed = obstacle.with_traceback(None)
    else:
        warnings += chances.doubts()
        return _exact(_BY_GROUPS, [diagram.probability(weighed) for weighed in weights])
    bounds = solve.probability_bounds(chances.circuit, chances.root, weights, chances.limits)
    return _Answer("truncated decision diagrams", bounds, failed)


def _ever(top: Top, times: Sequence[float], limits: Limits, warnings: list[Diagnostic]) -> _Answer:
    try:
        chances = Chances(top, limits)
    except LimitError:
        # What follows the first occurrence, such as a repair, may be all that stood in the way.
        return _jointly(top, times, limits)
    if is_permanent(chances):
        return _at(chances, times, warnings)
    try:
        alone, nothing_else = single_causes(chances, times)
        if nothing_else:
            return _exact("first failure of independent groups", alone)
    except LimitError:
        alone = [0.0] * len(times)
    try:
        return _jointly(top, times, limits)
    except LimitError as obstacle:
        failed = obstacle.with_traceback(None)
    upper = lasting_bound(chances, times)
    if min(upper) >= 1:
        raise failed
    now = _at(chances, times, warnings).bounds
    bounds = [(min(max(a, b), u), u) for a, (b, _), u in zip(alone, now, upper, strict=True)]
    return _Answer("independent groups, with and without their repairs", bounds, failed)


def _jointly(top: Top, times: Sequence[float], limits: Limits) -> _Answer:
    at = first_passage(top.system, top.variable, limits)
    return _exact("joint state graph", [at(time) for time in times])
