"""The flat system that every analysis reads. It never changes once built."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from gts.errors import Span
from gts.system.dynamics import Dynamics
from gts.system.expressions import TRUE, Const, Expr, Role, Variable, variables_in
from gts.system.scenarios import Scenario

SEVERITIES = ("CATASTROPHIC", "HAZARDOUS", "MAJOR", "MINOR", "NO_EFFECT")
ONE = Const(1.0)


@dataclass(frozen=True, eq=False, slots=True)
class Delay:
    """A key of `laws.LAWS`, with its arguments."""

    law: str
    args: tuple[Expr, ...]
    span: Span | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False, slots=True)
class Curve:
    """A fault tree's basic event, known only by its probability as a function of time.

    `at(time)` gives the probabilities of being up and down, each with all its digits. `permanent`
    says that the event, once it has occurred, stays: then the curve is a lifetime distribution.
    `expression` is the term that the Open-PSA reader made it from, kept to be written again.
    """

    at: Callable[[float], tuple[float, float]]
    permanent: bool
    expression: object = field(default=None, repr=False)


@dataclass(frozen=True, eq=False, slots=True)
class Event:
    """With no `delay`, a timed analysis takes `constant(1.0)` and warns."""

    name: str
    delay: Delay | Curve | None = None
    expectation: Expr = ONE
    automatic: bool | None = None
    memory: bool = False
    description: str = ""
    span: Span | None = field(default=None, repr=False)

    @property
    def law(self) -> str | None:
        return self.delay.law if isinstance(self.delay, Delay) else None

    @property
    def arguments(self) -> tuple[Expr, ...]:
        return self.delay.args if isinstance(self.delay, Delay) else ()


@dataclass(frozen=True, eq=False, slots=True)
class Assignment:
    """`if condition then target := value`, in an action or in the assertion."""

    target: Variable
    value: Expr
    condition: Expr = TRUE
    span: Span | None = field(default=None, repr=False)

    @property
    def reads(self) -> list[Variable]:
        return variables_in(self.condition, self.value)


@dataclass(frozen=True, eq=False, slots=True)
class Transition:
    event: Event
    guard: Expr
    action: tuple[Assignment, ...]
    span: Span | None = field(default=None, repr=False)

    @property
    def timing_reads(self) -> list[Variable]:
        """What decides whether and when it fires."""
        return variables_in(self.guard, self.event.expectation, *self.event.arguments)


@dataclass(frozen=True, eq=False)
class Hazard:
    """A Boolean observer with its requirement."""

    observer: Variable
    severity: str | None = None
    min_order: int | None = None
    max_probability: float | None = None
    max_per_hour: float | None = None
    time: float | None = None

    @property
    def name(self) -> str:
        return self.observer.name


@dataclass(frozen=True, slots=True)
class Component:
    """An instance of the class `kind`, or a nested block (no kind)."""

    name: str
    kind: str = ""
    description: str = ""
    span: Span | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class System:
    """A guarded transition system. Hidden events and their transitions are already left out.

    `flows` includes the observers, and `assertion` their definitions.
    """

    name: str
    states: tuple[Variable, ...]
    flows: tuple[Variable, ...]
    events: tuple[Event, ...]
    transitions: tuple[Transition, ...]
    assertion: tuple[Assignment, ...]
    hazards: tuple[Hazard, ...] = ()
    components: tuple[Component, ...] = ()
    default_time: float | None = None
    dynamics: Dynamics | None = None
    scenarios: tuple[Scenario, ...] = ()

    @cached_property
    def observers(self) -> tuple[Variable, ...]:
        return tuple(flow for flow in self.flows if flow.role is Role.OBSERVER)

    @cached_property
    def variables(self) -> Mapping[str, Variable]:
        return {variable.name: variable for variable in self.states + self.flows}

    @cached_property
    def definitions(self) -> Mapping[Variable, list[Assignment]]:
        """The assignments to each flow."""
        found: dict[Variable, list[Assignment]] = {flow: [] for flow in self.flows}
        for assignment in self.assertion:
            found[assignment.target].append(assignment)
        return found

    @cached_property
    def inputs(self) -> Mapping[Variable, list[Variable]]:
        """The variables that each flow is directly computed from."""
        return {
            flow: variables_in(*(e for a in assignments for e in (a.condition, a.value)))
            for flow, assignments in self.definitions.items()
        }
