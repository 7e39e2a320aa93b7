"""The probability that the top condition holds at a time, or has ever held by then."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gts.diagrams import solve
from gts.errors import Diagnostic, LimitError, warning
from gts.faulttree.chances import Chances, jumps, missing_delays
from gts.faulttree.ever import first_passage, lasting_bound, single_causes
from gts.faulttree.permanence import is_permanent
from gts.limits import Limits
from gts.markov.group import GroupSolution, Unfinished, solve_partly
from gts.results import Cell, Result, Table
from gts.system.top import Top
from gts.traversal.extent import is_enumerable, most_configurations

_BY_GROUPS = "decision diagram over independent groups"
_JOINTLY = "joint state graph"
_CHAINS = "sparse Markov chain"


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
    tight: bool = False
    """They are bounds, but so close that no reason is owed."""


def probability(top: Top, times: Sequence[float], ever: bool, limits: Limits) -> Probability:
    warnings = missing_delays(top.system)
    flown = (
        None if is_enumerable(top.system, limits) else _flown(top, times, ever, limits, warnings)
    )
    answer = flown or (_ever if ever else _holds)(top, times, limits, warnings)
    if answer.obstacle:
        reason = answer.obstacle.diagnostics[0]
        warnings.append(warning(f"only bounds are given: {reason.message}", reason.span))
    points = [
        Point(t, high, low, high) for t, (low, high) in zip(times, answer.bounds, strict=True)
    ]
    exact = answer.obstacle is None and not answer.tight
    return Probability(
        top.name, answer.method, exact, ever, tuple(points), warnings=tuple(warnings)
    )


def _exact(method: str, values: Sequence[float]) -> _Answer:
    return _Answer(method, [(value, value) for value in values])


def _flown(
    top: Top, times: Sequence[float], ever: bool, limits: Limits, warnings: list[Diagnostic]
) -> _Answer | None:
    """`None` if the bounds are loose, and flying every input for the exact engines costs less."""
    from gts.traversal.bounds import bound

    found = bound(top, times, ever, limits)
    if found.obstacle and not ever and most_configurations(top.system) <= limits.max_configurations:
        return None
    warnings += found.warnings
    if found.groups:
        warnings += jumps(found.groups, found.solutions, times)
    if found.obstacle and all(high - low > 0.999 for low, high in found.ends):
        raise found.obstacle
    return _Answer(found.method, found.ends, found.obstacle, not found.exact)


def _named(method: str, groups: Sequence[GroupSolution]) -> str:
    """The method, with the large chains that it rests on."""
    sizes = [f"{_CHAINS} of {len(group.states):,} states" for group in groups if group.chain]
    return ", ".join([method, *dict.fromkeys(sizes)])


def _holds(top: Top, times: Sequence[float], limits: Limits, warnings: list[Diagnostic]) -> _Answer:
    groups = [solve_partly(group, limits) for group in top.groups]
    cuts = [group.chain.cut for group in groups if group.chain and group.chain.cut]
    if cuts and math.inf in times:
        raise cuts[0]
    chances = Chances(top, limits, groups)
    if cuts:
        bounds = [_within_explored(chances, time) for time in times]
        answer = _truncated(_named(_BY_GROUPS, groups), bounds, cuts[0])
    else:
        answer = _at(chances, times, warnings)
    warnings += jumps(top.groups, groups, times)
    return answer


def _within_explored(chances: Chances, time: float) -> tuple[float, float]:
    """Once a group has left the states that were explored, the condition may or may not hold."""
    stayed, left = 1.0, 0.0
    for inside, outside in (group.chain.explored(time) for group in chances.groups if group.chain):
        stayed, left = stayed * inside, left + stayed * outside
    lower = stayed * chances.at(time)
    return lower, lower + left


def _truncated(method: str, bounds: list[tuple[float, float]], cut: LimitError) -> _Answer:
    if all(high - low > 0.999 for low, high in bounds):
        raise cut
    capped = [(min(low, 1.0), min(high, 1.0)) for low, high in bounds]
    return _Answer(f"{method}, truncated", capped, cut)


def _at(chances: Chances, times: Sequence[float], warnings: list[Diagnostic]) -> _Answer:
    weights = [chances.weights(time) for time in times]
    try:
        diagram = chances.diagram
    except LimitError as obstacle:
        # The traceback would keep the abandoned diagrams in memory.
        failed = obstacle.with_traceback(None)
    else:
        warnings += chances.doubts()
        values = [diagram.probability(weighed) for weighed in weights]
        return _exact(_named(_BY_GROUPS, chances.groups), values)
    bounds = solve.probability_bounds(chances.circuit, chances.root, weights, chances.limits)
    return _Answer(_named("truncated decision diagrams", chances.groups), bounds, failed)


def _ever(top: Top, times: Sequence[float], limits: Limits, warnings: list[Diagnostic]) -> _Answer:
    try:
        chances = Chances(top, limits)
    except LimitError:
        # What follows the first occurrence, such as a repair, may be all that stood in the way.
        chances = None
    if chances is None:
        try:
            return _jointly(top, times, limits)
        except Unfinished as cut:
            return _partly(cut, times)
    if is_permanent(chances):
        return _at(chances, times, warnings)
    try:
        alone, nothing_else = single_causes(chances, times)
        if nothing_else:
            return _exact(_named("first failure of independent groups", chances.groups), alone)
    except LimitError:
        alone = [0.0] * len(times)
    try:
        return _jointly(top, times, limits)
    except LimitError as obstacle:
        failed = obstacle.with_traceback(None)
    upper = lasting_bound(chances, times)
    if min(upper) >= 1:
        return _partly(failed, times)
    now = _at(chances, times, warnings).bounds
    bounds = [(min(max(a, b), u), u) for a, (b, _), u in zip(alone, now, upper, strict=True)]
    return _Answer("independent groups, with and without their repairs", bounds, failed)


def _partly(obstacle: LimitError, times: Sequence[float]) -> _Answer:
    """Bounds from as much of the joint chain as was explored, if that is what stood in the way."""
    if not isinstance(obstacle, Unfinished) or not obstacle.part.chain or math.inf in times:
        raise obstacle
    chain = obstacle.part.chain
    found = [(chain.within(chain.absorbed, time), chain.explored(time)[1]) for time in times]
    bounds = [(lower, lower + left) for lower, left in found]
    return _truncated(_named(_JOINTLY, [obstacle.part]), bounds, obstacle)


def _jointly(top: Top, times: Sequence[float], limits: Limits) -> _Answer:
    at = first_passage(top.system, top.variable, limits)
    return _exact(_JOINTLY, [at(time) for time in times])
