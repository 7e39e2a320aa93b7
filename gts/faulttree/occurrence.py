"""What the state of a group tells about its past: which failures are in effect, and what is down.

Where two histories that lead to a state disagree, it does not tell, and nothing is guessed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gts.explore.moves import Mover
from gts.faulttree.encoding import mask_of
from gts.graphs import reachable
from gts.limits import Limits
from gts.system.expressions import TRUE, Const, Value, Variable
from gts.system.flat import Event, System
from gts.system.semantics import Semantics, State


class _Step(NamedTuple):
    source: State
    target: State
    event: Event
    counted: bool


class _Health(NamedTuple):
    """The values of one variable."""

    healthy: set[Value]
    """The initial one, and those to which automatic events alone take a healthy one."""
    waiting: set[Value]
    """Those that may be standby, or as well the last stage of a repair."""
    mixed: set[Value]
    """Those to which both a failure and an automatic event lead."""


class Occurrences:
    """`failures` are the counted events that are no repairs."""

    def __init__(self, group: System, limits: Limits) -> None:
        self._slots = {variable: slot for slot, variable in enumerate(group.states)}
        self._initial: State = tuple(variable.default for variable in group.states)
        self._steps = _single_step(group, self._initial) or _explore(group, limits)
        steps = [step for found in self._steps.values() for step in found]
        self._health = [_health(slot, value, steps) for slot, value in enumerate(self._initial)]
        self._written: dict[Event, set[int]] = defaultdict(set)
        for step in steps:
            self._written[step.event].update(_changed(step))
        harmful = {step.event for step in steps if step.counted and not self._restores(step)}
        self.failures = [event for event in group.events if event in harmful]

    def occurred(self, event: Event, times: int = 1) -> dict[State, bool]:
        """Whether a failure has fired that often since its last repair, in the states that tell."""
        if event not in self.failures:
            return {}
        slots = self._written[event]
        untouched = set(reachable([self._initial], lambda state: self._targets(state, event)))

        def following(place: tuple[State, int]) -> Iterable[tuple[State, int]]:
            state, count = place
            for step in self._steps[state]:
                if step.event is event:
                    yield step.target, min(count + 1, times)
                    continue
                repaired = self._repairs(step, slots)
                if repaired:
                    yield step.target, 0
                # An automatic event that leaves a trace may be passing the failure on instead.
                if not repaired or not (step.counted or step.target in untouched):
                    yield step.target, count

        answers = defaultdict(set)
        for state, count in reachable([(self._initial, 0)], lambda place: list(following(place))):
            answers[state].add(count == times)
            if any(state[slot] in self._health[slot].waiting for slot in slots):
                answers[state].add(False)
        return {state: found.pop() for state, found in answers.items() if len(found) == 1}

    def down(self, variables: Iterable[Variable]) -> dict[State, bool]:
        """Whether any of the variables has left its healthy values, in the states that tell."""
        health = {slot: self._health[slot] for slot in map(self._slots.__getitem__, variables)}
        found = {}
        for state in self._steps:
            off = [(state[slot], h) for slot, h in health.items() if state[slot] not in h.healthy]
            if not off or any(value not in h.waiting and value not in h.mixed for value, h in off):
                found[state] = bool(off)
        return found

    def _targets(self, state: State, without: Event) -> list[State]:
        return [step.target for step in self._steps[state] if step.event is not without]

    def _is_healthy(self, state: State, slots: Iterable[int]) -> bool:
        return all(state[slot] in self._health[slot].healthy for slot in slots)

    def _restores(self, step: _Step) -> bool:
        changed = _changed(step)
        return self._is_healthy(step.target, changed) and not self._is_healthy(step.source, changed)

    def _repairs(self, step: _Step, slots: set[int]) -> bool:
        mended = self._is_healthy(step.target, slots) and not self._is_healthy(step.source, slots)
        return mended and self._restores(step)


def mask_where(
    told: Mapping[State, bool], states: Sequence[State], weights: Sequence[float]
) -> int | None:
    """The states with a yes, or `None` if one that has any probability does not tell."""
    if any(weight and state not in told for state, weight in zip(states, weights, strict=True)):
        return None
    return mask_of([told.get(state) for state in states])


def _changed(step: _Step) -> list[int]:
    return [slot for slot, value in enumerate(step.source) if step.target[slot] != value]


def _single_step(group: System, initial: State) -> dict[State, list[_Step]] | None:
    """Most groups are one random event that sets one variable, and need no exploring."""
    if len(group.transitions) != 1 or len(group.states) != 1:
        return None
    event, action = group.transitions[0].event, group.transitions[0].action
    if event.automatic or event.law == "Dirac" or len(action) != 1:
        return None
    value = action[0].value
    if action[0].condition is not TRUE or not isinstance(value, Const) or value.value in initial:
        return None
    return {initial: [_Step(initial, (value.value,), event, True)], (value.value,): []}


def _explore(group: System, limits: Limits) -> dict[State, list[_Step]]:
    semantics = Semantics(group)
    mover = Mover(semantics)
    steps: dict[State, list[_Step]] = {}
    pending = [semantics.initial]
    while pending:
        if (state := pending.pop()) in steps:
            continue
        if len(steps) >= limits.max_states:
            raise limits.exceeded("max_states", "there are too many states to trace the failures")
        moves = mover.options(semantics.values(state)).moves
        steps[state] = [
            _Step(state, m.target, mover.events[m.transition], m.counted) for m in moves
        ]
        pending += [move.target for move in moves]
    return steps


def _health(slot: int, initial: Value, steps: list[_Step]) -> _Health:
    counted: dict[Value, set[Value]] = defaultdict(set)
    automatic: dict[Value, set[Value]] = defaultdict(set)
    instant = []
    for source, target, event, is_counted in steps:
        if source[slot] != target[slot]:
            (counted if is_counted else automatic)[source[slot]].add(target[slot])
            if not is_counted and event.arguments and _is_zero(event):
                instant.append((source[slot], target[slot]))
    healthy, level = {initial}, {initial}
    damaged: set[Value] = set()
    mixed: set[Value] = set()
    while level:
        damaged |= {target for value in level for target in counted[value]} - healthy
        level = {target for value in level for target in automatic[value]} - healthy
        mixed |= level & damaged
        level -= damaged
        healthy |= level
    waiting = {source for source, target in instant if target in healthy} - healthy - damaged
    return _Health(healthy, waiting, mixed)


def _is_zero(event: Event) -> bool:
    """Whether its delay may be none at all."""
    delay = event.arguments[0]
    return event.law == "Dirac" and not (isinstance(delay, Const) and delay.value)
