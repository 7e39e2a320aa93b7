"""Gathers the instantiated objects and their statements into a flat system."""

from collections.abc import Sequence

from gts.dynamics.flights import Flights
from gts.errors import GtsError
from gts.flatten.declarations import build_event, build_hazard
from gts.flatten.equations import build_dynamics
from gts.flatten.instantiate import Placed
from gts.flatten.instructions import Instructions
from gts.flatten.meanings import Meanings
from gts.flatten.objects import Leaf, Object, elements, walk
from gts.flatten.requirements import without_requirements
from gts.flatten.scenarios import build_scenarios
from gts.flatten.transitions import Transitions
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, TRUE, Role, Variable
from gts.system.flat import Assignment, Component, Event, Hazard, System, Transition


class Assembly:
    def __init__(self, meanings: Meanings, root: Object, statements: Sequence[Placed]) -> None:
        self._meanings, self._report = meanings, meanings.report
        self._transitions = Transitions(meanings.compiler)
        self._instructions = Instructions(meanings.compiler, Role.FLOW)
        self._variables: dict[Role, list[Variable]] = {role: [] for role in Role}
        self._events: dict[Leaf, Event] = {}
        self._hazards: list[Hazard] = []
        self._components: list[Component] = []
        self._assertion: list[Assignment] = []
        statements = without_requirements(statements, meanings.compiler)
        things = list(walk(root))
        for parameter in _leaves(things, "parameter"):  # The dynamics list those that are drawn.
            with self._report.recovering():
                self._evaluate(parameter)
        self._flights = self._fly(things, [p for p in statements if p.section == "dynamics"])
        for thing in things:
            with self._report.recovering():
                self._declare(thing)
        self._scenarios = build_scenarios(_leaves(things, "limit", "scenario"), meanings)
        for placed in statements:
            if placed.section != "dynamics":
                with self._report.recovering():
                    self._state(placed)

    def system(self, name: str) -> System:
        moves = self._transitions.moves()
        if self._report.errors:
            raise self._report.failure()
        hidden = self._transitions.hidden
        for leaf in self._events:
            if not moves[leaf]:
                self._report.warn(f"the event '{leaf.name}' has no transition", leaf.span)
            elif leaf in hidden and leaf not in self._transitions.synchronised:
                message = f"'{leaf.name}' is hidden and in no synchronisation: it never fires"
                self._report.warn(message, leaf.span)
        events = {leaf: event for leaf, event in self._events.items() if leaf not in hidden}
        system = System(
            name,
            tuple(self._variables[Role.STATE]),
            (*self._variables[Role.FLOW], *self._variables[Role.OBSERVER]),
            tuple(events.values()),
            tuple(
                Transition(event, move.guard, tuple(move.action), move.span)
                for leaf, event in events.items()
                for move in moves[leaf]
            ),
            tuple(self._assertion),
            tuple(self._hazards),
            tuple(self._components),
            dynamics=self._flights.dynamics if self._flights else None,
            scenarios=self._scenarios,
        )
        if self._flights:
            self._flights.attach(system)
        return system

    def _evaluate(self, parameter: Leaf) -> None:
        for element in elements([self._meanings.compiler.lists.opened(parameter)], self._report):
            if isinstance(element, Leaf) and element.node.kind == "parameter":
                self._meanings.meaning(element)

    def _fly(self, things: list[Object | Leaf], equations: list[Placed]) -> Flights | None:
        """The dynamics precede the observers, since a metric must know what its flight reads."""
        leaves = _leaves(things, "signal", "flight")
        if not leaves and not equations:
            return None
        dynamics = build_dynamics(self._meanings, leaves, equations)
        if not self._report.errors:
            self._meanings.compiler.flights = Flights(dynamics)
        return self._meanings.compiler.flights

    def _declare(self, thing: Object | Leaf) -> None:
        if isinstance(thing, Object):
            if thing.name and not thing.is_record:
                classes = [
                    r.template.name for r in thing.recipes if r.template.node.kind == "class"
                ]
                description = self._meanings.description(thing)
                kind = classes[0] if classes else ""
                self._components.append(Component(thing.name, kind, description, thing.span))
        elif thing.node.kind == "event":
            self._events[thing] = build_event(thing, self._meanings)
            if self._meanings.setting(thing, "hidden", BOOLEAN):
                self._transitions.hidden.add(thing)
        elif thing.node.kind not in ("parameter", *tree.OF_FLIGHTS):
            variable = self._meanings.meaning(thing).expr
            assert isinstance(variable, Variable)
            self._variables[variable.role].append(variable)
            if thing.node.value:
                self._observe(thing, variable, thing.node.value)

    def _observe(self, leaf: Leaf, observer: Variable, definition: tree.Expression) -> None:
        if leaf.node.kind == "hazard":
            with self._report.recovering():
                self._hazards.append(build_hazard(leaf, observer, self._meanings))
        value = self._meanings.compiler.checked(definition, leaf.scope, leaf.type, f"'{leaf.name}'")
        self._assertion.append(Assignment(observer, value, TRUE, leaf.span))

    def _state(self, placed: Placed) -> None:
        statement, section, scope = placed
        if isinstance(statement, tree.Hide) or section == "transition":
            self._transitions.add(statement, scope)
        elif section == "assertion":
            self._assertion += self._instructions.compile(statement, scope)
        else:
            is_transition = isinstance(statement, tree.Transition | tree.Synchronisation)
            needed = "transition" if is_transition else "assertion"
            if isinstance(statement, tree.Assignment) and statement.derivative:
                needed = "dynamics"
            raise GtsError(f"write '{needed}' before this, to start its section", statement.span)


def _leaves(things: list[Object | Leaf], *kinds: str) -> list[Leaf]:
    return [thing for thing in things if isinstance(thing, Leaf) and thing.node.kind in kinds]
