"""The condition that an analysis asks about."""

from dataclasses import dataclass, replace
from functools import cached_property

from gts.errors import Diagnostic, Span, warning
from gts.system.expressions import BOOLEAN, Expr, Role, Variable
from gts.system.flat import Assignment, Hazard, System
from gts.system.groups import independent_groups, relevant_part


@dataclass(frozen=True, eq=False)
class Top:
    """A Boolean variable of the system `whole`."""

    whole: System
    variable: Variable
    hazard: Hazard | None = None

    @classmethod
    def defined_by(cls, system: System, expression: Expr, span: Span) -> "Top":
        """Adds an observer, named by the expression's own text."""
        observer = Variable(span.text, BOOLEAN, Role.OBSERVER, False, span)
        assertion = (*system.assertion, Assignment(observer, expression, span=span))
        return cls(replace(system, flows=(*system.flows, observer), assertion=assertion), observer)

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def default_time(self) -> float | None:
        own = self.hazard.time if self.hazard else None
        return self.whole.default_time if own is None else own

    @cached_property
    def system(self) -> System:
        """The part that can influence the condition."""
        return relevant_part(self.whole, [self.variable])

    @cached_property
    def groups(self) -> list[System]:
        return independent_groups(self.system)

    def never_holds(self) -> Diagnostic:
        message = f"'{self.name}' can never hold: check that failures are connected to it"
        return warning(message, self.variable.span)

    def holds_at_start(self) -> Diagnostic:
        message = f"'{self.name}' holds from the start, or with no failure: is it inverted?"
        return warning(message, self.variable.span)
