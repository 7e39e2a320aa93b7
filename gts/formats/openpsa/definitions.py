"""What a model defines, under which names, and what each reference stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gts.errors import GtsError, did_you_mean, note
from gts.formats.openpsa.report import Report
from gts.formats.openpsa.schema import EVENT_KINDS, attribute, content
from gts.formats.xml import Element
from gts.graphs import strong_components
from gts.system.flat import Component

_KINDS = {f"define-{kind}": kind for kind in (*EVENT_KINDS, "parameter")}
_LONGEST_PATH = 10_000  # It is copied into the name of all that it holds.


class Scope(NamedTuple):
    """A fault tree or a component. `prefix` is its path with a final dot, or nothing."""

    prefix: str = ""
    private: bool = False


@dataclass(eq=False, slots=True)
class Definition:
    """`kind` is the tag that refers to it, `name` its flat name, `body` its formula or value."""

    kind: str
    name: str
    scope: Scope
    element: Element
    body: Element | None = None


class Group(NamedTuple):
    """A common-cause group."""

    element: Element
    scope: Scope
    members: list[Definition]


class Names:
    """One name space: the events share one, and the parameters have their own."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.by_name: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def define(self, kind: str, element: Element, scope: Scope) -> Definition:
        name = attribute(element, "name")
        path = scope.prefix + name
        definition = Definition(kind, path if _private(element, scope) else name, scope, element)
        if first := self.by_name.get(definition.name) or self._by_path.get(path):
            place = note("it is first defined here", self._report.span(first.element))
            self._report.error(f"'{definition.name}' is defined twice", element, place)
        else:
            self.by_name[definition.name] = self._by_path[path] = definition
        return definition

    def resolve(self, reference: Element, scope: Scope) -> Definition | None:
        """A path from the scope comes first, then a public name, then a full path."""
        name, kind = attribute(reference, "name"), reference.tag
        if kind == "event":
            kind = attribute(reference, "type") or kind
        local = self._by_path.get(scope.prefix + name)
        other = None
        for found in (local, self.by_name.get(name), self._by_path.get(name)):
            if found and kind in (found.kind, "event"):
                return found
            other = other or found
        if other:
            problem = f"'{name}' is a {_spoken(other.kind)}, not a {_spoken(kind)}"
        else:
            problem = f"undefined {_spoken(kind)} '{name}'{self._hint(name)}"
        self._report.error(problem, reference)
        return None

    def _hint(self, name: str) -> str:
        hidden = next((path for path in self._by_path if path.endswith(f".{name}")), None)
        return f"; did you mean '{hidden}'?" if hidden else did_you_mean(name, self.by_name)


class Definitions:
    """All that the files of one model define, in the order of their text."""

    def __init__(self, roots: Sequence[Element], report: Report) -> None:
        self._report = report
        self.events = Names(report)
        self.parameters = Names(report)
        self.groups: list[Group] = []
        self.containers: dict[str, Component] = {}
        for root in roots:
            self._collect(root, Scope())

    def _collect(self, container: Element, scope: Scope) -> None:
        for element in content(container):
            tag = element.tag
            if tag in _KINDS:
                self._define(_KINDS[tag], element, scope)
            elif tag == "define-CCF-group":
                self._define_group(element, scope)
            elif tag in ("define-fault-tree", "define-component"):
                path = scope.prefix + attribute(element, "name")
                if len(path) > _LONGEST_PATH:
                    raise GtsError("the path of this name is too long", self._report.span(element))
                self.containers[path] = Component(path, description=label(element))
                self._collect(element, Scope(f"{path}.", _private(element, scope)))
            elif tag == "model-data":
                self._collect(element, scope)
            else:
                self._report.error(f"expected a definition, not <{tag}>", element)

    def _define(self, kind: str, element: Element, scope: Scope) -> None:
        names = self.parameters if kind == "parameter" else self.events
        definition = names.define(kind, element, scope)
        body = content(element)
        what = "formula" if kind == "gate" else "value"
        if len(body) > 1:
            self._report.error(f"'{definition.name}' has more than one {what}", body[1])
        if body:
            definition.body = body[0]
        elif kind in ("gate", "parameter"):
            self._report.error(f"'{definition.name}' has no {what}", element)

    def _define_group(self, element: Element, scope: Scope) -> None:
        members = []
        for member in element.iterfind("members/*"):
            if member.tag == "basic-event":
                members.append(self.events.define("basic-event", member, scope))
            else:
                self._report.error(f"expected <basic-event>, not <{member.tag}>", member)
        self.groups.append(Group(element, scope, members))


def label(element: Element) -> str:
    for child in element:
        if child.tag == "label":
            return " ".join((child.text or "").split())
    return ""


def in_order_of_use(
    uses: Mapping[Definition, Sequence[Definition]], report: Report
) -> list[Definition]:
    """The keys of `uses`, each after those that it uses. Cycles are reported."""
    ordered = []
    for component in strong_components(uses, uses.__getitem__):
        first = component[0]
        if len(component) > 1 or first in uses[first]:
            cycle = _cycle(component, uses)
            names = " -> ".join(definition.name for definition in [*cycle, cycle[0]])
            report.error(f"a {first.kind} is defined by itself: {names}", cycle[0].element)
        ordered += component
    return ordered


def _cycle(
    component: list[Definition], uses: Mapping[Definition, Sequence[Definition]]
) -> list[Definition]:
    """Any walk that stays inside a strong component comes back to a place it has been."""
    inside = set(component)
    steps: dict[Definition, int] = {}
    current = component[-1]
    while current not in steps:
        steps[current] = len(steps)
        current = next(used for used in uses[current] if used in inside)
    return list(steps)[steps[current] :]


def _private(element: Element, scope: Scope) -> bool:
    role = attribute(element, "role")
    return role == "private" if role else scope.private


def _spoken(kind: str) -> str:
    return kind.replace("-", " ")
