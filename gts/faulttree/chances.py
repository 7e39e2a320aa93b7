"""The top condition over the states that last some time, with their probabilities."""

from collections.abc import Sequence
from functools import cached_property

from gts.diagrams.solve import Solution, solve
from gts.errors import Diagnostic, listing, warning
from gts.faulttree.encoding import Space, encode
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.system.flat import System
from gts.system.top import Top


class Chances:
    """Part `i` of the circuit is `top.groups[i]`, and its states are those of `groups[i]`."""

    def __init__(self, top: Top, limits: Limits) -> None:
        self.top, self.limits = top, limits
        self.groups = [solve_group(group, limits) for group in top.groups]
        spaces = [Space(g, s.states, s.path) for g, s in zip(top.groups, self.groups, strict=True)]
        evaluation = encode(top.system, spaces, limits)
        self.circuit = evaluation.circuit
        self.root = evaluation.when(evaluation.values[top.variable], True)

    @cached_property
    def diagram(self) -> Solution:
        return solve(self.circuit, self.root, self.limits)

    def weights(self, time: float) -> list[Sequence[float]]:
        return [group.at(time) for group in self.groups]

    def at(self, time: float) -> float:
        return self.diagram.probability(self.weights(time))

    @property
    def warnings(self) -> list[Diagnostic]:
        found = missing_delays(self.top.system)
        witness = self.diagram.witness()
        if witness is None:
            found.append(self.top.never_holds())
        elif not witness and not found:
            found.append(self.top.holds_at_start())
        return found


def missing_delays(system: System) -> list[Diagnostic]:
    events = [event for event in system.events if event.delay is None]
    if not events:
        return []
    names = listing(event.name for event in events)
    message = f"these events have no delay, so they fire at once, as constant(1.0): {names}"
    return [warning(message, events[0].span)]
