"""What can fire in a state when time is ignored, and which firings count as failures."""

from collections import defaultdict
from typing import NamedTuple

from gts.errors import Diagnostic, listing, warning
from gts.system.evaluation import Values
from gts.system.expressions import Const
from gts.system.flat import Event
from gts.system.semantics import Semantics, State


class Move(NamedTuple):
    transition: int
    target: State
    counted: bool


class Options(NamedTuple):
    settled: bool
    """No instant automatic event is waiting to fire."""
    moves: list[Move]


class Mover:
    """Applies the rules for counted and automatic events, and notes the doubtful cases."""

    def __init__(self, semantics: Semantics) -> None:
        self.semantics = semantics
        self.events = [transition.event for transition in semantics.system.transitions]
        self._variable_rates = {
            t
            for t, event in enumerate(self.events)
            if event.law == "exponential" and not isinstance(event.arguments[0], Const)
        }
        self.tied: dict[Event, None] = {}
        self.delayed: dict[Event, None] = {}

    def options(self, values: Values) -> Options:
        settled, firable = self.firable(values)
        fire = self.semantics.fire
        return Options(settled, [Move(t, fire(t, values), counted) for t, counted in firable])

    def firable(self, values: Values) -> tuple[bool, list[tuple[int, bool]]]:
        """Whether the state is settled, and what can fire, each with whether it is counted."""
        settled, allowed, automatic = self.allowed(self.possible(values), values)
        return settled, [(t, t not in automatic) for t in allowed]

    def allowed(self, enabled: list[int], values: Values) -> tuple[bool, list[int], set[int]]:
        """Whether the state is settled, what may fire next, and which firings are automatic."""
        automatic, instant = self.classify(enabled, values)
        if automatic.isdisjoint(instant):
            return True, enabled, automatic
        return False, self._at_once(enabled, automatic & instant, instant, values), automatic

    def possible(self, values: Values) -> list[int]:
        """The enabled transitions, less those whose rate is switched off in this state."""
        return self.switched_on(self.semantics.enabled(values), values)

    def switched_on(self, enabled: list[int], values: Values) -> list[int]:
        semantics = self.semantics
        if not self._variable_rates:
            return enabled
        return [
            t for t in enabled if t not in self._variable_rates or semantics.arguments(t, values)[0]
        ]

    def disabled_by(self, transition: int, others: set[int], values: Values) -> set[int]:
        """Those of the `others`, all enabled, that firing the transition would disable."""
        after, guards = self.semantics.after(transition, values), self.semantics.guards
        return {other for other in others if not guards[other](after)}

    def _at_once(
        self, enabled: list[int], waiting: set[int], instant: set[int], values: Values
    ) -> list[int]:
        """What can fire while no time passes. An event with no delay is mostly a failure that
        comes some time, so it joins only as a rival, which would otherwise never get its turn.
        """
        kept = instant | {t for t in enabled if self.events[t].law == "constant"}
        if undelayed := {t for t in enabled if self.events[t].delay is None}:
            for transition in waiting:
                kept |= self.disabled_by(transition, undelayed, values)
        return sorted(kept)

    def classify(self, enabled: list[int], values: Values) -> tuple[set[int], set[int]]:
        """Among the enabled transitions, the automatic ones and the instant ones."""
        automatic = set()
        due: dict[float, list[int]] = defaultdict(list)
        for transition in enabled:
            event = self.events[transition]
            if event.automatic:
                automatic.add(transition)
            if event.law == "Dirac":
                due[self.semantics.arguments(transition, values)[0]].append(transition)
        for delay, together in due.items():
            unmarked = [t for t in together if self.events[t].automatic is None]
            winners = self._unbeaten(unmarked, together, values)
            automatic.update(winners)
            self.delayed.update({self.events[t]: None for t in winners if delay})
        return automatic, set(due.get(0, ()))

    def _unbeaten(self, candidates: list[int], together: list[int], values: Values) -> list[int]:
        """The candidates that no rival with a larger expectation disables."""
        if len(together) == 1 or not candidates:
            return candidates
        weights = {t: self.semantics.weight(t, values) for t in together}
        rivals: dict[int, list[int]] = {t: [] for t in candidates}
        exposed = set(candidates)
        for rival in together:
            for t in self.disabled_by(rival, exposed, values) - {rival}:
                rivals[t].append(rival)
        winners = [t for t in candidates if all(weights[r] <= weights[t] for r in rivals[t])]
        for t in winners:
            for rival in rivals[t]:
                if weights[rival] == weights[t] and self.events[rival].automatic is None:
                    self.tied.update(dict.fromkeys((self.events[t], self.events[rival])))
        return winners


def doubts(movers: list[Mover]) -> list[Diagnostic]:
    """Warnings on the events that were taken as automatic, but may be meant as failures."""
    tied = [event for mover in movers for event in mover.tied]
    delayed = [event for mover in movers for event in mover.delayed]
    found = []
    for events, problem, advice in (
        (tied, "are rivals of equal expectation", "give a failure the smaller expectation"),
        (delayed, "fire after a fixed delay", "mark a failure with (automatic = false)"),
    ):
        if events:
            names = listing(event.name for event in events)
            message = f"these events {problem}, and are not counted as failures: {names}; {advice}"
            found.append(warning(message, events[0].span))
    return found
