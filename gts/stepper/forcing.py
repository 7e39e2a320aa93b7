"""What the user holds fixed, and the system that results from it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from gts.errors import GtsError, did_you_mean
from gts.system.evaluation import Values
from gts.system.expressions import (
    Const,
    Op,
    Value,
    Variable,
    conjunction,
    constant,
    disjunction,
    negation,
)
from gts.system.flat import Assignment, Event, System, Transition
from gts.system.semantics import Semantics

# A counter of wear may have no end.
_MOST_FAILURES = 1000


@dataclass(frozen=True)
class Forces:
    pinned: frozenset[tuple[Variable, Value]] = frozenset()
    """Variables that keep a value."""
    protected: frozenset[Variable] = frozenset()
    """State variables that no failure may change."""

    @property
    def variables(self) -> set[Variable]:
        return {variable for variable, _ in self.pinned} | self.protected

    def without(self, variables: Iterable[Variable]) -> "Forces":
        freed = set(variables)
        pinned = frozenset(pin for pin in self.pinned if pin[0] not in freed)
        return Forces(pinned, self.protected - freed)

    def pinning(self, values: dict[Variable, Value]) -> "Forces":
        rest = self.without(values)
        return Forces(rest.pinned.union(values.items()), rest.protected)

    def protecting(self, variables: list[Variable]) -> "Forces":
        rest = self.without(variables)
        return Forces(rest.pinned, rest.protected.union(variables))


def forced(system: System, forces: Forces) -> System:
    """The same variables and events. No transition is enabled that would go against a force."""
    pinned = dict(forces.pinned)
    assertion = [a for a in system.assertion if a.target not in pinned]
    assertion += [
        Assignment(flow, constant(pinned[flow]), span=flow.span)
        for flow in system.flows
        if flow in pinned
    ]
    held, failing = set(pinned), _failures(system, forces.protected)
    guarded = held | forces.protected
    transitions = [_leaving(t, guarded if t in failing else held) for t in system.transitions]
    return replace(system, transitions=tuple(transitions), assertion=tuple(assertion))


def _leaving(transition: Transition, held: set[Variable]) -> Transition:
    """The transition, enabled only where it leaves the held variables as they are."""
    harmless = [
        disjunction([negation(a.condition), Op("==", (a.value, a.target))])
        for a in transition.action
        if a.target in held
    ]
    if not harmless:
        return transition
    return replace(transition, guard=conjunction([transition.guard, *harmless]))


def _failures(system: System, states: Iterable[Variable]) -> dict[Transition, None]:
    """The transitions that write these variables and are counted, as far as the text tells."""
    writers: dict[Variable, list[Transition]] = {state: [] for state in states}
    for transition in system.transitions:
        for assignment in transition.action:
            writers.get(assignment.target, []).append(transition)
    return {
        transition: None
        for rivals in writers.values()
        for transition in rivals
        if _counted(transition.event, [rival.event for rival in rivals])
    }


def _counted(event: Event, rivals: list[Event]) -> bool:
    if event.automatic is not None:
        return not event.automatic
    if event.law != "Dirac":
        return True
    own = _delay_and_weight(event)
    others = [_delay_and_weight(rival) for rival in rivals if rival.law == "Dirac"]
    return own is not None and any(o and o[0] == own[0] and o[1] > own[1] for o in others)


def _delay_and_weight(event: Event) -> tuple[float, float] | None:
    delay, weight = event.arguments[0], event.expectation
    if isinstance(delay, Const) and isinstance(weight, Const):
        return float(delay.value), float(weight.value)
    return None


def owner(name: str) -> str:
    return name.rpartition(".")[0]


def inside(name: str, component: str) -> bool:
    return name == component or name.startswith((f"{component}.", f"{component}["))


def states_of(system: System, component: str) -> list[Variable]:
    """The state variables of a component and its parts. A basic event is its own component."""
    if states := [state for state in system.states if inside(state.name, component)]:
        return states
    if any(inside(flow.name, component) for flow in system.flows):
        raise GtsError(f"'{component}' has no state: use 'force VARIABLE = VALUE' on a flow")
    known = [part.name for part in system.components] or [state.name for state in system.states]
    raise GtsError(f"there is no component '{component}'{did_you_mean(component, known)}")


def failed_values(semantics: Semantics, component: str, values: Values) -> dict[Variable, Value]:
    """What the first failure of the component, and of each of its parts, would leave."""
    system = semantics.system
    parts: dict[str, list[Variable]] = defaultdict(list)
    for state in states_of(system, component):
        parts[owner(state.name)].append(state)
    index = {transition: i for i, transition in enumerate(system.transitions)}
    failing = _failures(system, (state for states in parts.values() for state in states))
    modes: dict[str, list[int]] = defaultdict(list)
    # A component's own events come before the common causes that reach into it.
    for transition in sorted(
        failing, key=lambda t: (not inside(t.event.name, component), index[t])
    ):
        for part in {owner(assignment.target.name) for assignment in transition.action}:
            modes[part].append(index[transition])
    found: dict[Variable, Value] = {}
    for part, states in parts.items():
        effects = (_effect(semantics, mode, states, list(values)) for mode in modes[part])
        found |= next(filter(None, effects), {})
    if not found:
        raise GtsError(f"no failure changes '{component}': use 'force VARIABLE = VALUE'")
    return found


def _effect(
    semantics: Semantics, transition: int, states: list[Variable], values: Values
) -> dict[Variable, Value]:
    """Fire on a part as new, whatever the guard says, and again for as long as it allows."""
    own = {semantics.slots[state]: state for state in states}
    for slot, state in own.items():
        values[slot] = state.default
    for _ in range(_MOST_FAILURES):
        for slot, value in semantics.writes(transition, values).items():
            if slot in own:
                values[slot] = value
        if not semantics.guards[transition](values):
            break
    return {state: values[slot] for slot, state in own.items() if values[slot] != state.default}
