"""From the files of an Open-PSA model to one flat system."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from gts.errors import Diagnostic, MissingProbability, Source
from gts.formats import xml
from gts.formats.openpsa import schema
from gts.formats.openpsa.common_cause import Expansion
from gts.formats.openpsa.definitions import Definition, Definitions, Group, label
from gts.formats.openpsa.gates import Gates
from gts.formats.openpsa.operations import Number, number
from gts.formats.openpsa.report import Report
from gts.formats.openpsa.settings import read_settings
from gts.formats.openpsa.stochastic import Expressions
from gts.formats.openpsa.terms import Timed, delay
from gts.limits import Limits
from gts.system.expressions import (
    BOOLEAN,
    TRUE,
    Expr,
    Role,
    Value,
    Variable,
    constant,
    disjunction,
    negation,
)
from gts.system.flat import Assignment, Curve, Event, System, Transition

_DEFAULT_TIME = 8760.0


def read(
    sources: Sequence[Source], parameters: Mapping[str, Value | str], limits: Limits
) -> tuple[System, list[Diagnostic]]:
    """The system that the sources define together, and its warnings."""
    limits.reserve_stack()
    documents = [xml.parse(source, limits) for source in sources]
    report = Report(documents)
    for document in documents:
        schema.check(document, report)
    report.stop_on_errors()
    definitions = Definitions([document.root for document in documents], report)
    builder = _Builder(definitions, parameters, limits, report)
    for document in documents:
        builder.reserve(len(document.offsets), "the model is too large", document.root)
    name = schema.attribute(documents[0].root, "name") or next(iter(definitions.containers), "")
    system = builder.build(name or PurePath(sources[0].name).stem)
    report.stop_on_errors()
    return system, report.warnings


class _Builder:
    def __init__(
        self, definitions: Definitions, given: Mapping[str, Value], limits: Limits, report: Report
    ) -> None:
        self._definitions = definitions
        self._limits = limits
        self._report = report
        self._settings = read_settings(given, definitions, report)
        self._gates = Gates(definitions.events, report)
        self._expressions = Expressions(definitions.parameters, self._settings, report)
        self._size = 0
        self._transitions: list[Transition] = []
        # A member of a common-cause group is no event of its own, but the `or` of these.
        self._causes: dict[Definition, list[Variable]] = {
            member: [] for group in definitions.groups for member in group.members
        }

    def reserve(self, size: int, problem: str, element: xml.Element) -> None:
        self._size += size
        if self._size > self._limits.max_size:
            raise self._limits.exceeded("max_size", problem, self._report.span(element))

    def build(self, name: str) -> System:
        variables = {
            event: self._variable(event.name, self._role(event), event.element)
            for event in self._definitions.events.by_name.values()
        }
        for event, variable in variables.items():
            if variable.role is Role.STATE:
                self._add_event(variable, self._probability(event), event.element)
        for group in self._definitions.groups:
            self._add_group(group)
        assertion = tuple(
            Assignment(variable, self._value(event, variables), span=variable.span)
            for event, variable in variables.items()
            if variable.role is not Role.STATE
        )
        return System(
            name,
            states=tuple(transition.action[0].target for transition in self._transitions),
            flows=tuple(assignment.target for assignment in assertion),
            events=tuple(transition.event for transition in self._transitions),
            transitions=tuple(self._transitions),
            assertion=assertion,
            components=tuple(self._definitions.containers.values()),
            default_time=_DEFAULT_TIME,
        )

    def _role(self, event: Definition) -> Role:
        if event.kind == "basic-event" and event not in self._causes:
            return Role.STATE
        return Role.OBSERVER if event in self._gates.tops else Role.FLOW

    def _variable(self, name: str, role: Role, element: xml.Element) -> Variable:
        return Variable(name, BOOLEAN, role, False, self._report.span(element), label(element))

    def _probability(self, event: Definition) -> Number | Timed | None:
        written = None
        if event.body is not None:
            written = self._expressions.probability(event.body, event.scope, event.name)
        return number(self._settings[event.name]) if event.name in self._settings else written

    def _add_event(
        self, state: Variable, probability: Number | Timed | None, element: xml.Element
    ) -> None:
        span = state.span or self._report.span(element)
        law = _unknown(state) if probability is None else delay(probability, state.name, span)
        event = Event(state.name, law, description=state.description, span=span)
        action = (Assignment(state, TRUE, span=span),)
        self._transitions.append(Transition(event, negation(state), action, span))

    def _add_group(self, group: Group) -> None:
        expansion = Expansion(group, self._expressions, self._report)
        for size in expansion.sizes():
            self.reserve(size, "this common-cause group has too many combinations", group.element)
        for cause in expansion.causes():
            if cause.name in self._definitions.events.by_name:
                problem = f"this group needs the name '{cause.name}', which is taken"
                self._report.error(problem, group.element)
            state = self._variable(cause.name, Role.STATE, group.element)
            self._add_event(state, cause.probability, group.element)
            for member in cause.members:
                self._causes[member].append(state)

    def _value(self, event: Definition, variables: Mapping[Definition, Variable]) -> Expr:
        if event.kind == "house-event":
            return constant(self._house_value(event))
        if event.body is None:
            return disjunction(self._causes.get(event, ()))
        return self._gates.formula(event.body, variables)

    def _house_value(self, event: Definition) -> bool:
        body = event.body
        if body is not None and body.tag not in schema.TRUTH_VALUES:
            self._report.error(f"a house event takes a <constant>, not <{body.tag}>", body)
            return False
        if event.name in self._settings:
            return bool(self._settings[event.name])
        if body is None:
            self._report.warn(f"'{event.name}' has no value, so it is false", event.element)
            return False
        return schema.truth(body)


def _unknown(event: Variable) -> Curve:
    """A tree without numbers still has cut sets, but no probability may be made up for it."""

    def at(_: float) -> tuple[float, float]:
        raise MissingProbability(f"the basic event '{event.name}' has no probability", event.span)

    return Curve(at, permanent=True)
