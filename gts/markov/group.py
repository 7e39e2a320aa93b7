"""Choosing the exact method for a group."""

from collections.abc import Sequence

from gts.errors import NoExactMethod, listing
from gts.limits import Limits
from gts.markov.dynamics import Dynamics
from gts.markov.long_run import TooHard
from gts.markov.phases import NotPhased, solve_phased
from gts.markov.races import solve_races
from gts.markov.solution import GroupSolution
from gts.markov.two_states import closed_form
from gts.system.expressions import Expr
from gts.system.flat import System

__all__ = ["GroupSolution", "solve_group"]


def solve_group(system: System, limits: Limits, absorbing: Expr | None = None) -> GroupSolution:
    """The timed solution of one independent group.

    A lasting state where `absorbing` holds is never left, which gives "has ever held". Both this
    function and the solution's `at` raise `NoExactMethod` rather than approximate.
    """
    return closed_form(system, absorbing) or _explored(system, limits, absorbing)


def _explored(system: System, limits: Limits, absorbing: Expr | None) -> GroupSolution:
    try:
        solution = _solve(Dynamics(system, limits, absorbing))
    except TooHard as problem:
        raise _located(problem, system) from None

    def at(time: float) -> Sequence[float]:
        try:
            return solution.at(time)
        except TooHard as problem:
            raise _located(problem, system) from None

    return solution._replace(at=at)


def _solve(dynamics: Dynamics) -> GroupSolution:
    try:
        return solve_phased(dynamics)
    except NotPhased as obstacle:
        transition = obstacle.transition
    return solve_races(dynamics, transition)


def _located(problem: TooHard, system: System) -> NoExactMethod:
    # Where a group has delays that are neither exponential nor instant, they are the difficulty.
    events = sorted(system.events, key=lambda event: event.law in ("exponential", "constant", None))
    names = listing(event.name for event in events)
    return NoExactMethod(
        f"no exact method applies to the components that depend on each other through {names}: "
        + problem.reason,
        events[0].span,
    )
