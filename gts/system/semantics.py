"""The reference semantics: what holds in a state, and where each transition leads.

Every faster engine is tested against this module.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gts.errors import Diagnostic, GtsError, note
from gts.system.evaluation import Evaluator, Values, evaluator, partial_evaluator
from gts.system.expressions import REAL, TRUE, Expr, Value
from gts.system.flat import Assignment, Delay, System
from gts.system.laws import complaint
from gts.system.printing import show_value
from gts.system.stages import Stage, stages

State = tuple[Value, ...]


class _Write(NamedTuple):
    slot: int
    condition: Evaluator
    value: Evaluator
    source: Assignment


class Semantics:
    """A `State` holds the state variables in order; `Values` adds the flows after them.

    Transitions go by their index in `system.transitions`.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.slots = {variable: i for i, variable in enumerate(system.states + system.flows)}
        self.initial: State = tuple(variable.default for variable in system.states)
        self.stages = stages(system)
        self.solvers = [self._solver(stage) for stage in self.stages]
        self.guards = [self.evaluator(t.guard) for t in system.transitions]
        self._resets = [flow.default for flow in system.flows]
        self._actions = [self._writes(t.action) for t in system.transitions]
        events = [t.event for t in system.transitions]
        self._arguments = [[self.evaluator(a) for a in event.arguments] for event in events]
        self._weights = [self.evaluator(event.expectation) for event in events]

    def evaluator(self, expression: Expr) -> Evaluator:
        return evaluator(expression, self.slots)

    def values(self, state: State) -> Values:
        values = [*state, *self._resets]
        for solve in self.solvers:
            solve(values)
        return values

    def enabled(self, values: Values) -> list[int]:
        return [i for i, guard in enumerate(self.guards) if guard(values)]

    def writes(self, transition: int, values: Values) -> dict[int, Value]:
        """The new value of each slot that the action writes; it reads the old ones throughout."""
        written: dict[int, Value] = {}
        action = self._actions[transition]
        for write in action:
            if write.condition(values):
                value = write.value(values)
                if written.setdefault(write.slot, value) != value:
                    event = self.system.transitions[transition].event.name
                    first = _giving(written[write.slot], write, action, values)
                    raise _clash(f"'{event}' gives", write, value, first, written[write.slot])
        return written

    def fire(self, transition: int, values: Values) -> State:
        state = values[: len(self.initial)]
        for slot, value in self.writes(transition, values).items():
            state[slot] = value
        return tuple(state)

    def after(self, transition: int, values: Values) -> Values:
        return self.values(self.fire(transition, values))

    def arguments(self, transition: int, values: Values) -> tuple[float, ...]:
        """The arguments of the transition's delay, checked against its law."""
        event = self.system.transitions[transition].event
        found = tuple(float(argument(values)) for argument in self._arguments[transition])
        if isinstance(event.delay, Delay) and (problem := complaint(event.delay.law, found)):
            raise GtsError(f"'{event.name}' has the delay {problem}", event.delay.span)
        return found

    def weight(self, transition: int, values: Values) -> float:
        weight = float(self._weights[transition](values))
        if weight < 0:
            event = self.system.transitions[transition].event
            raise GtsError(f"'{event.name}' has the negative expectation {weight:g}", event.span)
        return weight

    def _writes(self, assignments: Sequence[Assignment], partial: bool = False) -> list[_Write]:
        build = partial_evaluator if partial else evaluator
        writes = []
        for source in assignments:
            value = build(source.value, self.slots)
            value = _as_real(value) if source.target.type is REAL else value
            condition = build(source.condition, self.slots)
            writes.append(_Write(self.slots[source.target], condition, value, source))
        return writes

    def _solver(self, stage: Stage) -> Callable[[Values], None]:
        """The function that stores the flows of a stage, once its inputs are right."""
        writes = self._writes(stage.assignments)
        if stage.looped:
            return self._loop_solver(stage, writes)
        slot, reset = self.slots[stage.flows[0]], stage.flows[0].default
        if len(writes) == 1 and writes[0].source.condition is TRUE:
            value = writes[0].value
            return lambda values: values.__setitem__(slot, value(values))

        def solve(values: Values) -> None:
            values[slot] = next((w.value(values) for w in writes if w.condition(values)), reset)
            _check(writes, values)

        return solve

    def _loop_solver(self, stage: Stage, writes: list[_Write]) -> Callable[[Values], None]:
        resets = {self.slots[flow]: flow.default for flow in stage.flows}
        attempts = self._writes(stage.assignments, partial=True)
        readers: dict[int, list[_Write]] = {slot: [] for slot in resets}
        for attempt in attempts:
            for variable in attempt.source.reads:
                readers.get(self.slots[variable], []).append(attempt)

        def solve(values: Values) -> None:
            for slot in resets:
                values[slot] = None
            pending = list(attempts)
            for slot, condition, value, _ in pending:
                if values[slot] is None and condition(values):
                    values[slot] = value(values)
                    if values[slot] is not None:
                        pending += readers[slot]
            for slot, reset in resets.items():
                if values[slot] is None:
                    values[slot] = reset
            _check(writes, values)

        return solve


def _as_real(value: Evaluator) -> Evaluator:
    return lambda values: None if (found := value(values)) is None else float(found)


def _check(writes: list[_Write], values: Values) -> None:
    """Every active assignment must hold."""
    for write in writes:
        if write.condition(values) and (value := write.value(values)) != values[write.slot]:
            other = _giving(values[write.slot], write, writes, values)
            raise _clash("contradictory assertions give", write, value, other, values[write.slot])


def _giving(value: Value, write: _Write, writes: list[_Write], values: Values) -> _Write | None:
    """The active assignment that gives `value` to the variable of `write`."""
    rivals = (w for w in writes if w.slot == write.slot and w.condition(values))
    return next((w for w in rivals if w.value(values) == value), None)


def _clash(
    subject: str, write: _Write, value: Value, other: _Write | None, other_value: Value
) -> GtsError:
    target, shown = write.source.target, show_value(other_value)
    if other:
        second = note(f"and {shown} here", other.source.span)
    else:
        second = note(f"and {shown}, its reset value, as its loop decides nothing", target.span)
    message = f"{subject} '{target.name}' two values: {show_value(value)} here"
    return GtsError(message, write.source.span, [second])


def history(events: Sequence[str]) -> Diagnostic:
    """The note that tells how an erroneous state was reached."""
    if not events:
        return note("this happens in the initial state")
    shown = events if len(events) <= 40 else [*events[:20], "...", *events[-20:]]
    return note(f"this happens after: {', '.join(shown)}")
