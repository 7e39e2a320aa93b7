"""The top condition over the states that last some time, with their probabilities."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

from gts.diagrams.solve import Solution, solve
from gts.errors import Diagnostic, listing, warning
from gts.faulttree.encoding import Space, encode, split_off
from gts.limits import Limits
from gts.markov.group import GroupSolution, solve_group
from gts.system.expressions import Const
from gts.system.flat import System
from gts.system.top import Top


class Chances:
    """Part `i` of the circuit is `top.groups[i]`, and its states are those of `groups[i]`."""

    def __init__(
        self, top: Top, limits: Limits, groups: Sequence[GroupSolution] | None = None
    ) -> None:
        self.top, self.limits = top, limits
        self.groups = groups or [solve_group(group, limits) for group in top.groups]
        self.spaces: list[Space] = []
        self.rest = top.system
        """The flows that are left to the circuit."""
        for group, solution in zip(top.groups, self.groups, strict=True):
            outputs = None
            if solution.chain:
                outputs, self.rest = split_off(self.rest, solution.chain, top.variable)
            self.spaces.append(Space(group, solution.states, solution.path, outputs))
        evaluation = encode(top.system, self.spaces, limits, self.rest)
        self.circuit = evaluation.circuit
        self.root = evaluation.when(evaluation.values[top.variable], True)

    @cached_property
    def diagram(self) -> Solution:
        return solve(self.circuit, self.root, self.limits)

    def weights(self, time: float) -> list[Sequence[float]]:
        return [group.at(time) for group in self.groups]

    def at(self, time: float) -> float:
        return self.diagram.probability(self.weights(time))

    def doubts(self) -> list[Diagnostic]:
        witness = self.diagram.witness()
        if witness is None:
            return [self.top.never_holds()]
        undelayed = any(event.delay is None for event in self.top.system.events)
        if not witness and not undelayed and self.at(0) > 0.5:
            return [self.top.holds_at_start()]
        return []


def jumps(
    groups: Sequence[System], solutions: Sequence[GroupSolution], times: Sequence[float]
) -> list[Diagnostic]:
    """Mission times are often whole test intervals, where the figure is at its most flattering."""
    for group, solution in zip(groups, solutions, strict=True):
        fixed = [event for event in group.events if event.law == "Dirac"]
        timed = [e for e in fixed if not (isinstance(d := e.arguments[0], Const) and d.value == 0)]
        for time in times if timed else ():
            before, after = solution.at(time * (1 - 1e-9)), solution.at(time)
            if not all(map(partial(math.isclose, rel_tol=1e-3), before, after)):
                names = listing(event.name for event in timed)
                message = f"the figures at {time:g} h are for just after an event that is due then"
                return [warning(f"{message} ({names}); just before, they differ", timed[0].span)]
    return []


def missing_delays(*systems: System) -> list[Diagnostic]:
    events = [event for system in systems for event in system.events if event.delay is None]
    if not events:
        return []
    names = listing(event.name for event in events)
    message = f"these events have no delay, so they fire at once, as constant(1.0): {names}"
    return [warning(message, events[0].span)]
