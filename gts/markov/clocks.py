"""The timed semantics, one firing at a time: states together with their clocks.

An exponential delay has no memory, so it needs no clock.
"""

from collections.abc import Iterator, Sequence
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from gts.errors import GtsError, LimitError, NoExactMethod, listing
from gts.limits import Limits
from gts.markov.delays import Lifetime, exact, is_fixed
from gts.system.evaluation import Values
from gts.system.expressions import Const
from gts.system.flat import Curve, Event, System
from gts.system.semantics import Semantics, State, history


class Wait(Enum):
    NONE = "due at this instant"
    FOREVER = "a constant(p) that was drawn and did not fire"
    UNKNOWN = "what a fixed delay had left when it was suspended at a random instant"


NEW = -1
"""The cohort of a clock that was drawn in the present instant."""


class Clock(NamedTuple):
    """`delay` is what remains of a fixed delay, a law, or the `p` of a constant not yet drawn.

    Fixed delays of one `cohort` end a known time apart, and count from the same moment. Those of
    cohort 0 end a known time after the start.
    """

    transition: int
    delay: Fraction | Lifetime | Wait | float
    cohort: int = 0


class Configuration(NamedTuple):
    """All that the future depends on, but for the ages of random delays."""

    state: State
    clocks: tuple[Clock, ...]


class Situation(NamedTuple):
    """The flows of a state, and its enabled transitions with and without a clock."""

    values: Values
    clocked: tuple[int, ...]
    exponential: tuple[int, ...]


class Clockwork:
    """Makes configurations, counts them, and remembers how each was first reached."""

    def __init__(self, system: System, limits: Limits) -> None:
        self.semantics = Semantics(system)
        self.events = [transition.event for transition in system.transitions]
        self.limits = limits
        self._exponential = [event.law == "exponential" for event in self.events]
        self._situations: dict[State, Situation] = {}
        self._parents: dict[Configuration, tuple[Configuration | None, int | None]] = {}
        try:
            self.initial = self._enter(self.semantics.initial, {})
        except GtsError as error:
            error.add(history([]))
            raise
        self._parents[self.initial] = None, None

    def situation(self, state: State) -> Situation:
        found = self._situations.get(state)
        if found is None:
            values = self.semantics.values(state)
            enabled = self.semantics.enabled(values)
            found = self._situations[state] = Situation(
                values,
                tuple(t for t in enabled if not self._exponential[t]),
                tuple(t for t in enabled if self._exponential[t]),
            )
        return found

    def running(self, configuration: Configuration) -> list[Clock]:
        """The clocks of enabled transitions; the others are suspended (`policy = memory`)."""
        enabled = self.situation(configuration.state).clocked
        return [clock for clock in configuration.clocks if clock.transition in enabled]

    def fire(self, source: Configuration, transition: int) -> Configuration:
        fired: list[str] = []
        try:
            state = self.semantics.fire(transition, self.situation(source.state).values)
            fired.append(self.events[transition].name)
            kept = {c.transition: c for c in source.clocks if c.transition != transition}
            target = self._enter(state, kept)
        except GtsError as error:
            error.add(history(self.path(source) + fired))
            raise
        return self._record(target, source, transition)

    def with_clocks(self, source: Configuration, clocks: tuple[Clock, ...]) -> Configuration:
        return self._record(Configuration(source.state, clocks), source, None)

    def instant_moves(self, source: Configuration) -> list[tuple[Configuration, float]]:
        """What can happen next with no time passing, and how likely it is."""
        for i, (transition, delay, _) in enumerate(source.clocks):
            if isinstance(delay, float):
                before, after = source.clocks[:i], source.clocks[i + 1 :]
                return [
                    (self.with_clocks(source, (*before, Clock(transition, wait), *after)), chance)
                    for wait, chance in ((Wait.FOREVER, 1 - delay), (Wait.NONE, delay))
                ]
        return [(self.fire(source, t), chance) for t, chance in self.due(source)]

    def rates(self, source: Configuration) -> list[tuple[int, float]]:
        """The exponential transitions that can fire."""
        values, _, enabled = self.situation(source.state)
        try:
            return [(t, rate) for t in enabled if (rate := self.semantics.arguments(t, values)[0])]
        except GtsError as error:
            error.add(history(self.path(source)))
            raise

    def path(self, target: Configuration) -> list[str]:
        return [event.name for event in self._events_before(target)][::-1]

    def _events_before(self, target: Configuration | None) -> Iterator[Event]:
        while target is not None:
            target, transition = self._parents[target]
            if transition is not None:
                yield self.events[transition]

    def due(self, source: Configuration) -> list[tuple[int, float]]:
        """The transitions that can fire at once, each with its chance of being the first."""
        due = [clock.transition for clock in self.running(source) if clock.delay is Wait.NONE]
        values = self.situation(source.state).values
        try:
            weights = [self.semantics.weight(transition, values) for transition in due]
        except GtsError as error:
            error.add(history(self.path(source)))
            raise
        total = sum(weights)
        if total == 0:
            return [(transition, 1 / len(due)) for transition in due]
        return [(t, weight / total) for t, weight in zip(due, weights, strict=True) if weight]

    def _enter(self, state: State, old: dict[int, Clock]) -> Configuration:
        values, enabled, _ = self.situation(state)
        if not old and not enabled:
            return Configuration(state, ())
        clocks = {t: clock for t, clock in old.items() if self.events[t].memory}
        for transition in enabled:
            clocks[transition] = old.get(transition) or self._draw(transition, values)
            if clocks[transition].delay is Wait.UNKNOWN:
                event = self.events[transition]
                raise NoExactMethod(
                    f"no exact method applies: the fixed delay of '{event.name}' is suspended at "
                    "a random instant, and later resumed",
                    event.span,
                )
        return Configuration(state, tuple(clocks[t] for t in sorted(clocks)))

    def _draw(self, transition: int, values: Values) -> Clock:
        event = self.events[transition]
        if isinstance(event.delay, Curve):
            raise NoExactMethod(
                f"no exact method applies: '{event.name}' is known only by its probability at "
                "each time, so it cannot depend on other events",
                event.span,
            )
        law, args = event.law or "constant", self.semantics.arguments(transition, values) or (1.0,)
        if law == "constant":
            return Clock(transition, {0.0: Wait.FOREVER, 1.0: Wait.NONE}.get(args[0], args[0]))
        if is_fixed(law, args):
            if args[0] == 0:
                return Clock(transition, Wait.NONE)
            return Clock(transition, exact(args[0]), NEW)
        return Clock(transition, Lifetime(law, args), NEW)

    def _record(
        self, target: Configuration, source: Configuration, transition: int | None
    ) -> Configuration:
        self._parents.setdefault(target, (source, transition))
        if len(self._parents) > self.limits.max_states:
            raise self.too_many_states(target)
        return target

    def too_many_states(self, latest: Configuration) -> GtsError:
        events = list(self._events_before(latest)) or self.events
        return too_many_states(self.limits, "max_states", events)


class TooManyStates(LimitError):
    pass


def too_many_states(limits: Limits, limit: str, events: Sequence[Event]) -> TooManyStates:
    names = listing(event.name for event in events)
    problem = f"the components that depend on each other through {names} have too many states"
    return TooManyStates(limits.exceeded(limit, problem, events[0].span).diagnostics)


def is_memoryless(event: Event) -> bool:
    """Whether its delay is exponential, or always none at all."""
    if event.delay is None or event.law == "exponential":
        return True
    at_once = {"Dirac": 0, "constant": 1}.get(event.law or "")
    return any(isinstance(a, Const) and a.value == at_once for a in event.arguments)
