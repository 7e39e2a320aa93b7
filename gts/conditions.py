"""Finds the condition that `--top` names, or the one that goes without saying."""

from functools import cached_property
from typing import TYPE_CHECKING

from gts.errors import Diagnostic, GtsError, Source, Span, listing
from gts.limits import Limits
from gts.system.expressions import BOOLEAN, Role
from gts.system.flat import SEVERITIES, System
from gts.system.top import Top

if TYPE_CHECKING:
    from gts.flatten import Flattened


class Conditions:
    """`flattened` is absent for a fault tree, whose names are only those of its variables."""

    def __init__(self, system: System, flattened: "Flattened | None", limits: Limits) -> None:
        self._system, self._flattened, self._limits = system, flattened, limits
        self._tops: dict[str, Top] = {}

    @cached_property
    def names(self) -> "Flattened":
        from gts.flatten import over

        return self._flattened or over(self._system, self._limits)

    def unwanted(self) -> list[str]:
        """The conditions that are known to be bad: the hazards, or else the default top."""
        names = self._candidates()
        return names if self._system.hazards or len(names) == 1 else []

    def hazards(self, only: str | None) -> list[Top]:
        names = [hazard.name for hazard in self._system.hazards]
        if not names:
            raise GtsError("there is nothing to verify: the model declares no hazard")
        if only is not None and only not in names:
            raise GtsError(f"'{only}' is not a hazard; the model has: {listing(names, 30)}")
        return [self.top(name) for name in names if only in (None, name)]

    def gravest(self) -> str | None:
        """The hazard whose severity is above all the others', if there is one."""
        for severity in SEVERITIES:
            if names := [h.name for h in self._system.hazards if h.severity == severity]:
                return names[0] if len(names) == 1 else None
        return None

    def top(self, text: str | None) -> Top:
        from gts.faulttree.check import check_the_rest

        text = self._default() if text is None else text.strip()
        if text not in self._tops:
            top = self._parse(text)
            check_the_rest(top, self._limits)
            self._tops[text] = top
        return self._tops[text]

    def unset_flows(self, top: Top) -> list[Diagnostic]:
        """Warnings on the flows that the condition reads, and that nothing assigns."""
        read = [top.variable, *top.whole.inputs.get(top.variable, ())]
        unset = [v for v in read if v.role is Role.FLOW and not top.whole.definitions[v]]
        if not unset:
            return []
        from gts.flatten import unset_warning

        return [unset_warning([flow], top.whole) for flow in unset]

    def _candidates(self) -> list[str]:
        hazards = [hazard.name for hazard in self._system.hazards]
        return hazards or [o.name for o in self._system.observers if o.type is BOOLEAN]

    def _default(self) -> str:
        names = self._candidates()
        if len(names) == 1:
            return names[0]
        if names:
            raise GtsError(f"choose the top condition with --top: {listing(names, 30)}")
        flows = (flow.name for flow in reversed(self._system.flows) if flow.type is BOOLEAN)
        example = next((f', such as --top "not {name}"' for name in flows), "")
        raise GtsError(f"the model has no hazard or Boolean observer: give a condition{example}")

    def _parse(self, text: str) -> Top:
        system = self._system
        variable = system.variables.get(text)
        if variable and variable.type is BOOLEAN:
            hazard = next((h for h in system.hazards if h.observer is variable), None)
            return Top(system, variable, hazard)
        source = Source("--top", text)
        expression = self.names.expression(source, BOOLEAN)
        return Top.defined_by(system, expression, Span(source, 0, len(text)))
