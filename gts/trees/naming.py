"""The names and descriptions of gates and events, taken from the model."""

from collections.abc import Mapping
from typing import NamedTuple

from gts.faulttree.symbolic import Cases, Symbolic
from gts.system.expressions import Role, Variable
from gts.system.flat import Event, System


class Label(NamedTuple):
    name: str
    description: str


class Wording:
    def __init__(self, system: System, values: Mapping[Variable, Symbolic]) -> None:
        self._components = {c.name: c.description for c in system.components}
        self._meanings: dict[int, tuple[Variable, object, bool]] = {}
        # Flows come in the order of evaluation, so a signal is named where it arises.
        for variable in sorted(values, key=lambda variable: variable.role is Role.STATE):
            value = values[variable]
            cases = value.when if isinstance(value, Cases) else {}
            cases = {True: value} if isinstance(value, int) else cases
            for holds in True, False:
                for case, literal in cases.items():
                    self._meanings.setdefault(literal ^ (not holds), (variable, case, holds))

    def literal(self, literal: int) -> Label:
        """A condition on a state variable has no name, so that it can merge into its parent."""
        if literal not in self._meanings:
            return Label("", "")
        variable, value, holds = self._meanings[literal]
        subject, own = self._split(variable.name)
        if isinstance(value, bool):
            holds = holds == value
            name = variable.name if holds else f"not {variable.name}"
            if variable.description:
                text = variable.description if holds else f"Not: {variable.description}"
            elif not subject:
                text = ""
            elif variable.role is Role.FLOW:
                text = f"{subject}: {'presence' if holds else 'loss'} of {own}"
            else:
                text = f"{subject}: {'' if holds else 'not '}{own}"
        else:
            verb = "is" if holds else "is not"
            name = f"{variable.name} {verb} {value}"
            text = f"{subject}: " * bool(subject) + f"{variable.description or own} {verb} {value}"
        return Label("", text or name) if variable.role is Role.STATE else Label(name, text)

    def event(self, event: Event, occurrence: int) -> Label:
        subject, own = self._split(event.name)
        text = f"{subject}: {event.description or own}" if subject else event.description
        if occurrence == 1:
            return Label(event.name, text)
        return Label(f"{event.name}#{occurrence}", f"{text or own}, occurrence {occurrence}")

    def _split(self, name: str) -> tuple[str, str]:
        """What its component is called, and its own name there."""
        path, _, own = name.rpartition(".")
        if path not in self._components:
            return "", name
        description = self._components[path]
        # "Water tank" needs no "Tank" after it, and "Outlet valve" only the index of "Valve[2]".
        stem = path.partition("[")[0]
        said = stem.lower() in description.lower().split()
        return f"{description} {path.removeprefix(stem) if said else path}".strip(), own
