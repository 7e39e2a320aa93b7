"""True bounds on a probability: the configurations judged, and the weight of all the others."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gts.dynamics.conditions import without_flights
from gts.dynamics.judge import Judge
from gts.errors import Diagnostic, LimitError, NoExactMethod, listing, note
from gts.limits import Limits
from gts.markov.clocks import TooManyStates, too_many_states
from gts.markov.group import GroupSolution, solve_group
from gts.markov.matrices import Array
from gts.results import counted
from gts.system.flat import System
from gts.system.groups import independent_groups
from gts.system.top import Top
from gts.traversal.extent import is_steered
from gts.traversal.paths import Paths, is_clockless, is_markov
from gts.traversal.snapshot import Snapshot

TOLERANCE = 1e-3
"""Bounds are tight once they differ by no more than this fraction of the lower one."""
LOOSE = 0.01
"""If the search has to stop, they still serve up to this fraction."""
# The first batch is judged whatever the bounds, so that a small model is solved exactly.
_FIRST_BATCH = 250
_GROWTH = 0.25


class Bounds(NamedTuple):
    method: str
    ends: list[tuple[float, float]]
    exact: bool
    obstacle: LimitError | None
    """Why they are loose."""
    warnings: list[Diagnostic]
    groups: list[System]
    solutions: list[GroupSolution]
    """Empty if the groups were not solved one by one."""


def bound(top: Top, times: Sequence[float], ever: bool, limits: Limits) -> Bounds:
    judge, system = Judge(top), without_flights(top.system)
    groups = independent_groups(system)
    solutions = None if ever and is_markov(system) else _solved(system, groups, limits)
    engine: Snapshot | Paths
    if solutions is None:
        engine = Paths(system, groups, times, ever, judge, limits)
    else:
        engine = Snapshot(system, groups, solutions, times, judge)
    lower, left = tighten(engine, len(times), limits)
    obstacle = _spent(engine, limits) if (left > LOOSE * lower).any() else None
    exact = engine.exhausted
    if ever and isinstance(engine, Snapshot):
        over = engine.perhaps_over()
        left, exact = left + over, exact and not over.any()
        if (left > LOOSE * lower).any():
            obstacle = obstacle or _not_markov(system)
    ends = np.minimum([lower, lower + left], 1.0).T.tolist()
    warnings = []
    if exact and not any(engine.holds) and isinstance(engine, Paths):
        warnings.append(top.never_holds())
    elif any(engine.holds[:1]) and judge.holds([tuple(v.default for v in system.states)])[0]:
        warnings.append(top.holds_at_start())
    method = f"{engine.method}, {counted(len(engine.holds), 'configuration')} judged by flight"
    solved = (groups, solutions) if solutions else ([], [])
    return Bounds(method, [(low, high) for low, high in ends], exact, obstacle, warnings, *solved)


def tighten(engine: Snapshot | Paths, times: int, limits: Limits) -> tuple[Array, Array]:
    """Judge ever more configurations. Returns the lower bound, and the probability not judged."""
    weights = np.ones(times)
    while True:
        judged = len(engine.holds)
        batch = max(_FIRST_BATCH, int(_GROWTH * judged))
        engine.deepen(min(batch, limits.max_configurations - judged), weights)
        lower, left = engine.measure()
        loose = left > TOLERANCE * lower
        if not loose.any() or len(engine.holds) in (judged, limits.max_configurations):
            return lower, left
        # Each time that is still loose gets an equal say in what comes next.
        weights = np.where(loose, left[loose].min() / np.where(loose, left, 1.0), 0.0)


def solve_groups(groups: Sequence[System], limits: Limits) -> list[GroupSolution]:
    return [_solve_group(group, limits) for group in groups]


def _solve_group(group: System, limits: Limits) -> GroupSolution:
    """Its states are listed in Python and, if its transitions read a flight, each is flown."""
    limit = "max_configurations" if is_steered(group) else "max_states"
    most = getattr(limits, limit)
    try:
        return solve_group(group, replace(limits, max_states=most, max_chain_states=most))
    except TooManyStates:
        raise too_many_states(limits, limit, group.events) from None


def _solved(system: System, groups: list[System], limits: Limits) -> list[GroupSolution] | None:
    """`None` where the joint chain, which needs only the likely states, serves better."""
    markov = is_markov(system)
    if markov and is_steered(system):
        return None
    try:
        return solve_groups(groups, limits)
    except LimitError as error:
        if markov:
            return None
        error.add(note("'gts simulate' estimates the probability, with --rare if it is small"))
        raise


def _spent(engine: Snapshot | Paths, limits: Limits) -> LimitError:
    if isinstance(engine, Paths) and engine.obstacle:
        return engine.obstacle
    problem = f"bounds within {TOLERANCE:.1%} would take more configurations"
    return limits.exceeded("max_configurations", problem)


def _not_markov(system: System) -> LimitError:
    timed = [event for event in system.events if not is_clockless(event)]
    return NoExactMethod(
        "the condition can turn false again, and following it needs exponential delays, unlike "
        f"those of {listing(e.name for e in timed)}; 'gts simulate --rare' estimates it",
        timed[0].span,
    )
