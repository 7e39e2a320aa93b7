"""The failure modes of one group: where each first occurs, and which events are only repairs."""

from collections import deque
from typing import NamedTuple

from gts.errors import GtsError
from gts.explore.moves import Mover
from gts.explore.settling import settled
from gts.system.evaluation import Values
from gts.system.flat import Event, System
from gts.system.semantics import Semantics, State, history

# Once the fault-free state is done, the search for the modes that need other faults first may
# compute this many values of variables.
_MOST_VALUES = 2_000_000
_MOST_STATES = 3000
# How many of an event's firings are looked at, to tell if it only ever restores health.
_SAMPLES = 20


class Mode(NamedTuple):
    event: Event
    context: tuple[str, ...]
    """The fewest counted events that must come before it."""
    before: State
    after: State
    """Both are settled: what the mode sets off at once is part of its effect."""
    arguments: tuple[float, ...]


class Survey(NamedTuple):
    nominal: State
    modes: list[Mode]
    repairs: set[Event]
    """The modes that only ever bring variables back to health."""
    unseen: list[Event]
    """Events that the search stopped short of."""


def survey(group: System) -> Survey:
    return _Surveyor(group).run()


class _Surveyor:
    def __init__(self, group: System) -> None:
        self.group = group
        self.semantics = Semantics(group)
        self.mover = Mover(self.semantics)
        self.modes: dict[Event, Mode] = {}
        self.restores: dict[Event, list[bool]] = {}
        self.automatic: set[Event] = set()
        self.nominal = self.semantics.initial
        self.context: tuple[str, ...] = ()

    def run(self) -> Survey:
        try:
            self.nominal = settled(self.mover, self.semantics.initial)
            whole = self._search()
        except GtsError as error:
            error.add(history(self.context))
            raise
        known = self.modes.keys() | self.automatic
        unseen = [] if whole else [e for e in self.group.events if e not in known]
        repairs = {event for event, found in self.restores.items() if found and all(found)}
        return Survey(self.nominal, list(self.modes.values()), repairs, unseen)

    def _search(self) -> bool:
        """Visit states by the number of counted events before them; tell if all were visited."""
        most = min(_MOST_STATES, max(1, _MOST_VALUES // max(1, len(self.semantics.slots)) ** 2))
        pending: deque[tuple[State, tuple[str, ...]]] = deque([(self.semantics.initial, ())])
        seen: set[State] = set()
        while pending:
            state, self.context = pending.popleft()
            if state in seen:
                continue
            if len(seen) >= most and (self.context or len(seen) >= _MOST_STATES):
                return False
            seen.add(state)
            values = self.semantics.values(state)
            for transition, counted in self.mover.firable(values)[1]:
                event = self.mover.events[transition]
                target = self.semantics.fire(transition, values)
                if counted:
                    self._note(transition, values, state, target)
                    pending.append((target, (*self.context, event.name)))
                else:
                    self.automatic.add(event)
                    pending.appendleft((target, self.context))
        return True

    def _note(self, transition: int, values: Values, state: State, target: State) -> None:
        event = self.mover.events[transition]
        samples = self.restores.setdefault(event, [])
        if target != state and len(samples) < _SAMPLES:
            samples.append(self._heals(state, target))
        known = self.modes.get(event)
        if known is None or (known.before == known.after and target != state):
            before, after = settled(self.mover, state), settled(self.mover, target)
            arguments = self.semantics.arguments(transition, values)
            self.modes[event] = Mode(event, self.context, before, after, arguments)

    def _heals(self, state: State, target: State) -> bool:
        """A number may run on, as a count of repairs does, if something else is mended."""
        levels, others = [], []
        for variable, old, new, healthy in zip(
            self.group.states, state, target, self.nominal, strict=True
        ):
            if old == new:
                continue
            if variable.type.numeric:
                levels.append(abs(float(new) - float(healthy)) < abs(float(old) - float(healthy)))
            else:
                others.append(new == healthy)
        return all(others or levels)
