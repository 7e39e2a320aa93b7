"""A walk through the states of a model, for Python and for the shell."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING

from gts.errors import GtsError, LimitError, Source, Span, note
from gts.limits import Limits
from gts.stepper import firing, reasons
from gts.stepper.cursor import Cursor, Node, between
from gts.stepper.forcing import failed_values, inside, states_of
from gts.stepper.orders import fire_all_needed
from gts.stepper.search import Goal, NoPath, Search, settle
from gts.system.expressions import BOOLEAN, REAL, SYMBOL, Expr, Role, Type, Value, variables_in
from gts.system.flat import System
from gts.system.printing import quoted, show_value
from gts.system.trace import Step, is_trace, read_trace, write_trace
from gts.times import Time, hours

if TYPE_CHECKING:
    from gts.flying.result import Response

# What `replay` spends on looking for a hazard that it was not asked to reach.
_STATES_ON_A_GUESS = 3000


@dataclass(frozen=True)
class Change:
    """What a call did: the steps taken back, those taken, and each value before and after."""

    withdrawn: tuple[Step, ...]
    steps: tuple[Step, ...]
    values: Mapping[str, tuple[Value, Value]]


class Session:
    """Each call that moves is one step for `undo`, and if it raises, nothing has moved.

    While `automatic` is true, instant automatic events fire by themselves after each move.
    """

    def __init__(
        self, system: System, expression: Callable[[Source, Type | None], Expr], limits: Limits
    ) -> None:
        self.automatic = True
        self._system, self._parse, self._limits = system, expression, limits
        self._cursor = Cursor(system)
        self._variable_names = [variable.name for variable in self._cursor.semantics.slots]
        settle(self._cursor, limits)
        # One tuple, so that an interrupt cannot come between a new past and a new position.
        self._timeline: tuple[list[Node], int] = [self._cursor.node], 0

    def __repr__(self) -> str:
        return f"<gts session of {self._system.name} at step {self._here().node.depth}>"

    @property
    def enabled(self) -> list[str]:
        """The events that may fire next."""
        cursor = self._here()
        return list(dict.fromkeys(cursor.rules.events[t].name for t in cursor.options()[1]))

    @property
    def trace(self) -> list[Step]:
        """The steps from the initial state to this one."""
        return [node.step for node in self._here().node.path()]

    def value(self, expression: str) -> Value:
        cursor = self._here()
        found: Value = cursor.semantics.evaluator(self._expression(expression))(cursor.values)
        return cursor.shown(found)

    def fly(self, flight: str | None = None) -> "Response":
        """The flight that hazards judge this state by: its faults all come at `injectAt`."""
        from gts.stepper.flight import present_flight

        return present_flight(self._here(), flight)

    def why(self, expression: str) -> list[reasons.Cause]:
        """The steps that gave the expression its value."""
        return reasons.causes(self._here(), self._expression(expression))

    def fire(self, name: str | int) -> Change:
        """Fire an event by name or number. It replaces a rival that just fired by itself."""
        transitions = self._cursor.names.transitions(name)
        return self._move(lambda cursor: firing.fire_or_branch(cursor, transitions, self._limits))

    def replay(
        self, events: Iterable[str], *, ordered: bool = True, until: str | None = None
    ) -> Change:
        """Fire a sequence or, if not `ordered`, a cut set, and the automatic events that it needs.

        The path ends where `until` holds. Without that, one that raises a hazard is preferred.
        """
        if isinstance(events, str):
            raise GtsError("give the events as a list of names")
        goal = None if until is None else self._goal(until)
        return self._move(partial(self._replay, list(events), ordered, goal))

    def goto(self, condition: str) -> Change:
        """Go to a settled state where the condition holds, by the fewest counted events."""
        return self._move(partial(self._goto, condition))

    def walk(self, steps: int, *, seed: int | None = None) -> Change:
        """Fire up to `steps` events at random, with time ignored, or until a hazard arises."""
        return self._move(lambda cursor: firing.walk(cursor, steps, Random(seed)))

    def run(self, time: Time, *, seed: int | None = None) -> Change:
        """Draw a timed history from this state, with every clock started afresh."""
        times = hours(time)
        if len(times) != 1 or math.isinf(times[0]):
            raise GtsError("a run takes a single, finite time")

        def draw(cursor: Cursor) -> None:
            firing.reopen(cursor)
            firing.run(cursor, times[0], Random(seed), self._limits)

        return self._move(draw)

    def set(self, variable: str, value: Value) -> Change:
        """Change a state variable once. Text is read as an expression."""
        return self._move(partial(self._apply, Step("set", variable, show_value(value))))

    def force(self, variable: str, value: Value) -> Change:
        """Hold a state variable or a flow at a value. Text is read as an expression."""
        return self._move(partial(self._apply, Step("force", variable, show_value(value))))

    def down(self, component: str) -> Change:
        """Hold a component in the state that its first failure leaves."""
        return self._move(partial(self._apply, Step("down", component)))

    def up(self, component: str) -> Change:
        """Make a component as new, and keep it from failing."""
        return self._move(partial(self._apply, Step("up", component)))

    def release(self, name: str) -> Change:
        """End the force on a variable or a component. State variables keep their values."""
        return self._move(partial(self._apply, Step("release", name)))

    def undo(self) -> Change:
        return self._shift(-1, "there is nothing to undo")

    def redo(self) -> Change:
        return self._shift(1, "there is nothing to redo")

    def reset(self) -> Change:
        """Return to the initial state, with nothing forced."""
        return self._move(lambda cursor: cursor.go(cursor.root))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the trace. Only another trace is overwritten."""
        file = Path(path)
        if os.path.isfile(file) and file.stat().st_size and not is_trace(file, self._limits):
            raise GtsError(f"'{file}' exists and is not a saved trace: choose another name")
        if not file.name:
            raise GtsError(f"'{path}' is not the name of a file")
        write_trace(file, self.trace)

    def load(self, path: str | os.PathLike[str]) -> Change:
        """Follow a trace from the initial state.

        At a step that does not apply it raises, and stays after the last one that did.
        """
        steps = read_trace(Path(path), self._limits)
        failures: list[GtsError] = []
        change = self._move(partial(self._follow, steps, failures), settling=False)
        if failures:
            raise failures[0]
        return change

    def _here(self) -> Cursor:
        nodes, position = self._timeline
        self._cursor.go(nodes[position])
        return self._cursor

    def _move(self, act: Callable[[Cursor], object], settling: bool = True) -> Change:
        cursor = self._here()
        source, before = cursor.node, list(cursor.values)
        act(cursor)
        if settling and self.automatic:
            settle(cursor, self._limits)
        if cursor.node is not source:
            nodes, position = self._timeline
            self._timeline = [*nodes[: position + 1], cursor.node], position + 1
        return self._change(source, before)

    def _shift(self, by: int, otherwise: str) -> Change:
        nodes, position = self._timeline
        if not 0 <= position + by < len(nodes):
            raise GtsError(otherwise)
        before = list(self._here().values)
        self._timeline = nodes, position + by
        return self._change(nodes[position], before)

    def _change(self, source: Node, before: list[Value]) -> Change:
        cursor = self._here()
        back, forth = difference(source, cursor.node)
        rows = zip(self._variable_names, before, cursor.values, strict=True)
        values = {
            name: (cursor.shown(old), cursor.shown(new)) for name, old, new in rows if old != new
        }
        return Change(tuple(n.step for n in back), tuple(n.step for n in forth), values)

    def _expression(self, text: str, wanted: Type | None = None) -> Expr:
        # The names of a fault tree need not be names of the language.
        variable = self._system.variables.get(text.strip())
        if variable and wanted in (None, variable.type):
            return variable
        return self._parse(Source("<input>", text), wanted)

    def _goal(self, text: str) -> Goal:
        condition = self._expression(text, BOOLEAN)
        holds = self._cursor.semantics.evaluator(condition)
        return Goal(f"'{text}'", variables_in(condition), holds)

    def _replay(self, events: list[str], ordered: bool, goal: Goal | None, cursor: Cursor) -> None:
        wanted = tuple(tuple(cursor.names.transitions(name)) for name in events)
        absent = [h for h in cursor.names.hazards if h.name not in cursor.node.hazards]
        firing.reopen(cursor)
        start = cursor.node
        if goal is None and absent:
            slots = [cursor.semantics.slots[hazard] for hazard in absent]
            guess = Goal("a hazard", absent, lambda values: any(values[slot] for slot in slots))
            limits = self._limits.at_most(max_states=_STATES_ON_A_GUESS)
            if not ordered and fire_all_needed(cursor, wanted, absent, limits):
                return None
            with suppress(NoPath, LimitError):
                return Search(cursor, limits, wanted, ordered, guess).run()
            cursor.go(start)
        return Search(cursor, self._limits, wanted, ordered, goal).run()

    def _goto(self, text: str, cursor: Cursor) -> None:
        from gts.stepper.shortest import fewest_events

        goal = self._goal(text)
        if goal.holds(cursor.values) and not cursor.waiting():
            return
        firing.reopen(cursor)
        span = Span(Source("<input>", text), 0, len(text))
        events = fewest_events(cursor, self._expression(text, BOOLEAN), span, self._limits)
        self._replay(events, False, goal, cursor)

    def _follow(self, steps: list[Step], failures: list[GtsError], cursor: Cursor) -> None:
        cursor.go(cursor.root)
        for number, step in enumerate(steps, 1):
            reached = cursor.node
            try:
                self._apply(step, cursor)
            except GtsError as error:
                error.add(note(f"the trace stops before its step {number}", step.span))
                failures.append(error)
                cursor.go(reached)
                break
        if self.automatic:
            settle(cursor, self._limits)

    def _apply(self, step: Step, cursor: Cursor) -> None:
        if step.verb not in ("fire", "auto"):
            self._intervene(step, cursor)
        elif step.time is not None:
            firing.fire_at(cursor, cursor.names.transitions(step.name), step.time)
        else:
            transitions = cursor.names.transitions(step.name)
            firing.fire_from_trace(cursor, transitions, step.verb, self.automatic, self._limits)

    def _intervene(self, step: Step, cursor: Cursor) -> None:
        forces, name = cursor.node.forces, step.name
        if step.value is not None:
            variable = cursor.names.variable(name)
            value = self._value_for(variable.type, step.value, cursor)
            text = quoted(str(value)) if variable.type is SYMBOL else show_value(value)
            step, values = replace(step, value=text), {variable: value}
            if step.verb == "force":
                forces = forces.pinning(values)
            elif variable.role is not Role.STATE:
                raise GtsError(f"'{name}' is computed from the state: use 'force' to hold it")
            elif variable in dict(forces.pinned):
                raise GtsError(f"'{name}' is forced: release it first")
        elif step.verb == "down":
            values = failed_values(cursor.semantics, name, cursor.values)
            forces = forces.without(states_of(self._system, name)).pinning(values)
        elif step.verb == "up":
            values = {state: state.default for state in states_of(self._system, name)}
            forces = forces.protecting(list(values))
        elif freed := [v for v in forces.variables if inside(v.name, name)]:
            values, forces = {}, forces.without(freed)
        else:
            raise GtsError(f"'{name}' is not forced")
        slots = cursor.semantics.slots
        cursor.intervene(
            step, {slots[v]: x for v, x in values.items() if v.role is Role.STATE}, forces
        )

    def _value_for(self, wanted: Type, text: str, cursor: Cursor) -> Value:
        if text.strip() in wanted.constants:
            return text.strip()
        value: Value = cursor.semantics.evaluator(self._expression(text, wanted))(cursor.values)
        if wanted.constants and value not in wanted.constants:
            raise GtsError(f"'{value}' is not one of {', '.join(wanted.constants)}")
        return float(value) if wanted is REAL else value


def difference(source: Node, target: Node) -> tuple[list[Node], list[Node]]:
    """The steps taken back and those taken, less those that were only taken again."""
    back, forth = between(source, target)
    pairs = enumerate(zip(back, forth, strict=False))
    same = next((i for i, (a, b) in pairs if a.step != b.step), min(len(back), len(forth)))
    return back[same:], forth[same:]


def cursor_of(session: Session) -> Cursor:
    """For the shell's views. It is no method, so that it stays out of the public interface."""
    return session._here()
