"""The continuous part of a flat system: signals, their equations, and the flights that run them.

Besides the usual operations, an equation may hold `time()`, `delay(x, seconds, before)`,
`hold(x, condition)` and `noise(period)`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from gts.errors import Span
from gts.limits import Limits
from gts.system.expressions import Const, Expr, Op, Value, Variable

METRICS = ("deviation", "highest", "lowest")
ORDERS = {"EULER": 1, "HEUN": 2, "RK4": 4}
ZERO = Const(0.0)

DIVERGED = 1e150
"""What expressions read for the infinity of a diverged flight, since their Reals are finite."""


@dataclass(frozen=True, eq=False)
class Signal:
    """`value` is that of the signal or, if it is `integrated`, of its derivative."""

    variable: Variable
    value: Expr
    integrated: bool = False
    start: Expr = ZERO
    lower: Expr | None = None
    upper: Expr | None = None
    span: Span | None = field(default=None, repr=False)
    valid: tuple[float, float] | None = None
    """The range in which the model's data hold."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """A parameter that is drawn anew for each flight, from a key of `laws.DRAWS`."""

    variable: Variable
    law: str
    args: tuple[float, ...]


@dataclass(frozen=True)
class Flight:
    """Times are in seconds. Unless `stable`, the fault-free loop may be unstable."""

    name: str
    duration: float
    step: float
    inject_at: float = 0.0
    method: str = "RK4"
    seed: int = 0
    stable: bool = True
    description: str = ""
    span: Span | None = field(default=None, repr=False, compare=False)

    @property
    def steps(self) -> int:
        return self.step_at(self.duration)

    @property
    def order(self) -> int:
        return ORDERS[self.method]

    def step_at(self, seconds: float) -> int:
        return round(seconds / self.step)

    def halved(self) -> "Flight":
        return replace(self, step=self.step / 2)


@dataclass(frozen=True, eq=False)
class Dynamics:
    signals: tuple[Signal, ...]
    drawn: tuple[Drawn, ...]
    flights: tuple[Flight, ...]
    limits: Limits = field(default_factory=Limits)

    @cached_property
    def equations(self) -> Mapping[Variable, Signal]:
        return {signal.variable: signal for signal in self.signals}


@dataclass(frozen=True, eq=False)
class Metric:
    """One of `METRICS` of the `subject`, whose text is `signal`."""

    kind: str
    subject: Expr
    flight: Flight
    signal: str

    @property
    def text(self) -> str:
        return f"{self.kind}({self.signal})"


@dataclass(frozen=True, eq=False, slots=True, kw_only=True)
class Flown(Op):
    """A metric, as a function of the discrete variables that its flight reads: the `args`."""

    metric: Metric
    measure: Callable[[tuple[Value, ...]], float] = field(repr=False)

    @property
    def inputs(self) -> list[Variable]:
        return [arg for arg in self.args if isinstance(arg, Variable)]


def is_zero_product(op: Op) -> bool:
    return op.name == "*" and any(isinstance(arg, Const) and arg.value == 0 for arg in op.args)


def read_at_once(expression: Expr) -> list[Variable]:
    """The variables that an equation reads, but not through a delay or with a gain of zero."""
    pending = [expression]
    for node in pending:
        if isinstance(node, Op) and not is_zero_product(node):
            pending += node.args[node.name == "delay" :]
    return [node for node in pending if isinstance(node, Variable)]


def shown(value: float) -> float:
    """A reading with the infinity that `DIVERGED` stands for, even after some scaling."""
    return math.copysign(math.inf, value) if abs(value) >= DIVERGED * 1e-50 else value


def finite(reading: float) -> float:
    """A reading as expressions take it."""
    return max(-DIVERGED, min(reading, DIVERGED))
