"""From faults and their instants to the discrete values that a flight reads."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from gts.dynamics.conditions import without_flights
from gts.errors import GtsError, did_you_mean, note
from gts.explore.moves import Mover
from gts.explore.settling import settled
from gts.system.dynamics import Flight
from gts.system.expressions import Value, Variable
from gts.system.flat import System
from gts.system.semantics import Semantics, State, history
from gts.system.trace import transition_labels

Configuration = Mapping[Variable, Value]
Schedule = Sequence[tuple[float, Configuration]]
"""Each configuration holds from its instant on. There is at least one."""


@dataclass(frozen=True)
class Fault:
    """An event and its instant in seconds; with none, the flight's `injectAt`."""

    event: str
    time: float | None = None

    @classmethod
    def parse(cls, text: str) -> "Fault":
        """Reads `EVENT` or `EVENT@SECONDS`."""
        event, at, instant = (part.strip() for part in text.partition("@"))
        try:
            return cls(event, float(instant.removesuffix("s")) if at else None)
        except ValueError:
            raise GtsError(f"--fault takes EVENT or EVENT@SECONDS, not '{text}'") from None

    def instant(self, flight: Flight) -> float:
        return flight.inject_at if self.time is None else self.time

    def __str__(self) -> str:
        return self.event if self.time is None else f"{self.event} at {self.time:g} s"


def check_instant(time: float, flight: Flight, subject: str) -> None:
    """A fault in the last half step would change nothing, and so look safe."""
    if not (0 <= time <= flight.duration and flight.step_at(time) < flight.steps):
        raise GtsError(
            f"{subject} is outside the flight '{flight.name}': "
            f"give an instant from 0 to {flight.duration - flight.step:g} s",
            notes=[note("the flight is declared here", flight.span)],
        )


class Scheduler:
    """Fires faults by the reference semantics, each followed by its instant automatic events."""

    def __init__(self, system: System) -> None:
        self._semantics = Semantics(without_flights(system))
        self._mover = Mover(self._semantics)
        self._labels = transition_labels(self._semantics.system)
        self._transitions: dict[str, list[int]] = defaultdict(list)
        for i, event in enumerate(self._mover.events):
            for name in {event.name, self._labels[i]}:
                self._transitions[name].append(i)
        self._reached: dict[tuple[str, ...], tuple[State, Configuration]] = {}

    def schedule(self, faults: Iterable[Fault], flight: Flight) -> Schedule:
        """Faults of one instant fire in the order given."""
        ordered = sorted(faults, key=lambda fault: fault.instant(flight))
        # A hazard's flight, too, sees what fires by itself at the start only from the injection on.
        schedule = {flight.inject_at: self._after(())[1]}
        if ordered and ordered[0].instant(flight) <= flight.inject_at:
            schedule = {}
        events: tuple[str, ...] = ()
        for fault in ordered:
            events += (fault.event,)
            schedule[fault.instant(flight)] = self._after(events)[1]
            check_instant(fault.instant(flight), flight, str(fault))
        return list(schedule.items())

    def laws(
        self, earlier: tuple[str, ...], name: str
    ) -> list[tuple[str | None, tuple[float, ...]]]:
        """For each clock that the event has after the earlier ones, its law and arguments."""
        self._after((*earlier, name))
        values = self._semantics.values(self._after(earlier)[0])
        enabled = [t for t in self._mover.possible(values) if t in self._transitions[name]]
        return [(self._mover.events[t].law, self._semantics.arguments(t, values)) for t in enabled]

    def single_faults(self) -> list[str]:
        """The counted events that can come first."""
        values = self._semantics.values(self._after(())[0])
        return [self._labels[t] for t, counted in self._mover.firable(values)[1] if counted]

    def _after(self, events: tuple[str, ...]) -> tuple[State, Configuration]:
        if events not in self._reached:
            semantics = self._semantics
            state = self._fired(events[:-1], events[-1]) if events else semantics.initial
            try:
                state = settled(self._mover, state)
                values = semantics.values(state)
            except GtsError as error:
                error.add(history(events))
                raise
            self._reached[events] = state, dict(zip(semantics.slots, values, strict=True))
        return self._reached[events]

    def _fired(self, earlier: tuple[str, ...], name: str) -> State:
        if name not in self._transitions:
            raise GtsError(f"there is no event '{name}'{did_you_mean(name, self._transitions)}")
        named = self._transitions[name]
        values = self._semantics.values(self._after(earlier)[0])
        enabled = [t for t in self._mover.possible(values) if t in named]
        targets = {self._semantics.fire(t, values): self._labels[t] for t in enabled}
        if len(targets) == 1:
            return next(iter(targets))
        span = self._semantics.system.transitions[named[0]].span
        if targets:
            choices = ", ".join(targets.values())
            raise GtsError(f"'{name}' has several outcomes: choose one of {choices}", span)
        when = f"after {', '.join(earlier)}" if earlier else "in the initial state"
        raise GtsError(f"'{name}' is not enabled {when}", span)
