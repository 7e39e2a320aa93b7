"""The fewest counted events that lead from the present state to a condition."""

from dataclasses import replace

from gts.diagrams.solve import solve
from gts.errors import GtsError, Span
from gts.faulttree.causes import Causes, find_causes, traversed
from gts.limits import Limits
from gts.stepper.cursor import Cursor
from gts.system.expressions import Expr, Op, Value, Variable
from gts.system.flat import Assignment, Delay, Event, System, Transition
from gts.system.top import Top
from gts.traversal.extent import is_enumerable
from gts.traversal.search import traverse


def fewest_events(cursor: Cursor, condition: Expr, span: Span, limits: Limits) -> list[str]:
    """A smallest cut set of the system that starts here. Its order is still to be found."""
    top = Top.defined_by(cursor.rules.semantics.system, condition, span)
    slots = cursor.semantics.slots
    start = {state: cursor.values[slots[state]] for state in top.system.states}
    causes = _causes(Top(_Restart(start).system(top.system), top.variable), limits)
    family = solve(causes.circuit, causes.root, limits).minimal_sets(
        lambda part, states: causes.routes[part].into(states), causes.order
    )
    for picked in family.smallest(lambda part, bit: causes.routes[part].events[bit].name, 1):
        return sorted(name for part, route in picked for name in causes.routes[part].names(route))
    if causes.order is not None:
        problem = f"no path of up to {causes.order} counted events leads to '{span.text}'"
        raise limits.exceeded(causes.limit, problem)
    raise GtsError(f"'{span.text}' cannot be reached from this state")


def _causes(top: Top, limits: Limits) -> Causes:
    """Flights are dear, and a low order mostly serves."""
    if not is_enumerable(top.system, limits):
        for order in 1, 2:
            if (traversal := traverse(top, limits, order)).minimal:
                return traversed(top, traversal)
    return find_causes(top, limits)


class _Restart:
    """Gives a system another initial state. A variable holds its own, so it must be replaced."""

    def __init__(self, start: dict[Variable, Value]) -> None:
        self._variables = {
            state: replace(state, default=value)
            for state, value in start.items()
            if value != state.default
        }

    def system(self, system: System) -> System:
        if not self._variables:
            return system
        events = {t.event: self._event(t.event) for t in system.transitions}
        transitions = [
            Transition(events[t.event], self._expression(t.guard), self._all(t.action), t.span)
            for t in system.transitions
        ]
        return replace(
            system,
            states=tuple(self._variables.get(state, state) for state in system.states),
            events=tuple(events.values()),
            transitions=tuple(transitions),
            assertion=self._all(system.assertion),
        )

    def _event(self, event: Event) -> Event:
        delay = event.delay
        if isinstance(delay, Delay):
            delay = replace(delay, args=tuple(map(self._expression, delay.args)))
        return replace(event, delay=delay, expectation=self._expression(event.expectation))

    def _all(self, assignments: tuple[Assignment, ...]) -> tuple[Assignment, ...]:
        return tuple(
            Assignment(
                self._variables.get(a.target, a.target),
                self._expression(a.value),
                self._expression(a.condition),
                a.span,
            )
            for a in assignments
        )

    def _expression(self, expression: Expr) -> Expr:
        if isinstance(expression, Op):
            args = tuple([self._expression(arg) for arg in expression.args])
            return replace(expression, args=args)
        if isinstance(expression, Variable):
            return self._variables.get(expression, expression)
        return expression
