"""Choosing the exact method for a group."""

from collections.abc import Sequence
from contextlib import suppress

from gts.errors import Diagnostic
from gts.limits import Limits
from gts.markov.clocks import TooManyStates, is_memoryless
from gts.markov.dynamics import Dynamics
from gts.markov.long_run import TooHard, located
from gts.markov.phases import NotPhased, solve_phased
from gts.markov.races import solve_races
from gts.markov.solution import GroupSolution
from gts.markov.two_states import closed_form
from gts.system.expressions import Expr
from gts.system.flat import System

__all__ = ["GroupSolution", "Unfinished", "solve_group", "solve_partly"]

# Python explores this much in about the time that it takes to load the compiled loops.
_FEW_STATES = 2000
_FEW_EVALUATIONS = 200_000


def solve_group(system: System, limits: Limits, absorbing: Expr | None = None) -> GroupSolution:
    """The timed solution of one independent group.

    A lasting state where `absorbing` holds is never left, which gives "has ever held". Both this
    function and the solution's `at` raise `NoExactMethod` rather than approximate.
    """
    solution = solve_partly(system, limits, absorbing)
    if solution.chain and solution.chain.cut:
        raise Unfinished(solution.chain.cut.diagnostics, solution)
    return solution


class Unfinished(TooManyStates):
    """`part` is what `solve_partly` gives, from which bounds can be had."""

    def __init__(self, problem: Sequence[Diagnostic], part: GroupSolution) -> None:
        super().__init__(problem)
        self.part = part


def solve_partly(system: System, limits: Limits, absorbing: Expr | None = None) -> GroupSolution:
    """As `solve_group`, but the result may have a `chain` that is `cut` at its limit."""
    if solution := closed_form(system, absorbing):
        return solution
    evaluations = 1 + len(system.transitions) + len(system.flows)
    few = min(_FEW_STATES, max(100, _FEW_EVALUATIONS // evaluations))
    if limits.max_states < few or not all(map(is_memoryless, system.events)):
        return _explored(system, limits, absorbing)
    with suppress(TooManyStates):
        return _explored(system, limits.at_most(max_states=few), absorbing)
    from gts.markov.chain import Chain
    from gts.markov.state_graph import explore

    chain = Chain(explore(system, limits, absorbing))
    if chain.cut and not chain.states:
        raise chain.cut
    return chain.solution()


def _explored(system: System, limits: Limits, absorbing: Expr | None) -> GroupSolution:
    try:
        solution = _solve(Dynamics(system, limits, absorbing))
    except TooHard as problem:
        raise located(problem, system) from None

    def at(time: float) -> Sequence[float]:
        try:
            return solution.at(time)
        except TooHard as problem:
            raise located(problem, system) from None

    return solution._replace(at=at)


def _solve(dynamics: Dynamics) -> GroupSolution:
    try:
        return solve_phased(dynamics)
    except NotPhased as obstacle:
        transition = obstacle.transition
    return solve_races(dynamics, transition)
