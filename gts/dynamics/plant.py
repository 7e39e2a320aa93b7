"""The equations that some signals need, as one graph of operations in the order of computing.

What stays the same between two faults is computed once, outside the graph, as a *setting*.
"""

import math
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gts.dynamics.flights import cone, discrete
from gts.dynamics.possible import Possible
from gts.errors import GtsError, Span
from gts.graphs import reachable, strong_components
from gts.system.dynamics import Flight, Signal, is_zero_product, read_at_once
from gts.system.evaluation import Evaluator, evaluator
from gts.system.expressions import BOOLEAN, Const, Expr, Op, Role, Value, Variable
from gts.system.flat import System
from gts.system.operations import COMPARISONS
from gts.system.printing import show

RISKY = ("/", "pow", "exp", "log", "log10", "sqrt", "asin", "acos", "sinh", "cosh")
"""The operations that can have no result on operands of a sane size."""
_MOST_FACTORS = 8


class Node(NamedTuple):
    """An operation, or a `constant`, `setting`, `time`, `state`, `delay`, `hold` or `noise`.

    `key` is a constant's value, a setting's place, a noise's stream, or tells like nodes apart.
    """

    name: str
    args: tuple[int, ...] = ()
    key: float = 0
    boolean: bool = False
    risky: bool = False


class Cell(NamedTuple):
    """What a state integrates or a delay stores, and how it starts."""

    feed: int
    start: int
    span: Span | None
    name: str
    lower: int | None = None
    upper: int | None = None

    @property
    def needs(self) -> list[int]:
        return [
            node for node in (self.feed, self.start, self.lower, self.upper) if node is not None
        ]


class Plant:
    """Nodes go by their place in `nodes`; only those in `live` are needed."""

    def __init__(
        self, system: System, flight: Flight, watched: Sequence[Expr], pruned: bool = True
    ) -> None:
        assert system.dynamics is not None
        read = cone(system.dynamics, watched)
        self.inputs = discrete(read)
        needed = set(read)
        self.drawn = tuple(d for d in system.dynamics.drawn if d.variable in needed)
        self.nodes: list[Node] = []
        self.cells: dict[int, Cell] = {}
        self._flight, self._possible = flight, Possible(system) if pruned else None
        self._slots = {
            v: i for i, v in enumerate([*self.inputs, *(d.variable for d in self.drawn)])
        }
        self._numbers: dict[Node | str, int] = {}
        self._settings: list[Evaluator] = []
        self._symbols: dict[Value, float] = {}
        self._signals: dict[Variable, int] = {}
        self._delays: list[tuple[int, Op, _Equation]] = []
        equations = system.dynamics.equations
        self._lower([equations[variable] for variable in read if variable in equations])
        self.watched = [
            _Equation(self, show(subject), subject).node(subject) for subject in watched
        ]
        for number, op, equation in self._delays:
            feed, start = equation.node(op.args[0]), equation.node(op.args[2])
            self.cells[number] = Cell(feed, start, op.span, equation.name)
        self.live = sorted(reachable(self.watched, self._needs))
        self.states, self.delays, self.holds = (
            [i for i in self.live if self.nodes[i].name == name]
            for name in ("state", "delay", "hold")
        )

    def allows(self, values: Mapping[Variable, Value]) -> bool:
        """False for a value that only the stepper's `force` can give, whose code was left out."""
        assumed = self._possible.assumed if self._possible else {}
        return all(values[variable] in choices for variable, choices in assumed.items())

    def settings(self, values: Sequence[Value]) -> list[float]:
        """From the inputs, then the drawn parameters. What is undefined is NaN."""
        found, listed = [], list(values)
        for setting in self._settings:
            try:
                value = setting(listed)
            except GtsError:
                value = math.nan
            found.append(self._number(value) if isinstance(value, str) else value)
        return found

    def steady(self, number: int, settings: Sequence[float]) -> float:
        """The value of a constant or of a setting."""
        node = self.nodes[number]
        return node.key if node.name == "constant" else settings[int(node.key)]

    def add(self, name: str, args: Sequence[int] = (), key: float = 0, **traits: bool) -> int:
        risky = name in RISKY or any(self.nodes[arg].risky for arg in args)
        node = Node(name, tuple(args), key, **{"risky": risky, **traits})
        if self._numbers.setdefault(node, len(self.nodes)) == len(self.nodes):
            self.nodes.append(node)
        return self._numbers[node]

    def constant(self, value: Value) -> int:
        return self.add("constant", key=self._number(value), boolean=isinstance(value, bool))

    def setting(self, expression: Expr) -> int:
        if isinstance(expression, Const):
            return self.constant(expression.value)
        text = show(expression)
        if text not in self._numbers:
            only = self._possible.only(expression) if self._possible else None
            self._numbers[text] = self._varying(expression) if only is None else self.constant(only)
        return self._numbers[text]

    def _varying(self, expression: Expr) -> int:
        self._settings.append(evaluator(expression, self._slots))
        boolean, risky = _is_boolean(expression), _is_risky(expression)
        return self.add("setting", key=len(self._settings) - 1, boolean=boolean, risky=risky)

    def signal(self, variable: Variable) -> int:
        return self._signals[variable]

    def delay(self, op: Op, equation: "_Equation") -> int:
        """What it stores is lowered last, since it may lie further on in a loop."""
        seconds, step = op.args[1], self._flight.step
        if isinstance(seconds, Const) and float(seconds.value) < step * (1 - 1e-9):
            message = f"a step of {step:g} s is too coarse for this delay of {seconds.value:g} s"
            raise GtsError(message, op.span)
        number = self.add("delay", [equation.node(seconds)], len(self.nodes), risky=False)
        self._delays.append((number, op, equation))
        return number

    def _number(self, value: Value) -> float:
        if isinstance(value, str):
            return self._symbols.setdefault(value, float(len(self._symbols)))
        return float(value)

    def _lower(self, signals: list[Signal]) -> None:
        integrated = [signal for signal in signals if signal.integrated]
        for i, signal in enumerate(integrated):
            self._signals[signal.variable] = self.add("state", key=i)
        plain = {signal.variable: signal.value for signal in signals if not signal.integrated}
        for (variable,) in strong_components(
            plain, lambda v: [other for other in read_at_once(plain[v]) if other in plain]
        ):
            value = plain[variable]
            self._signals[variable] = _Equation(self, variable.name, value).node(value)
        for signal in integrated:
            name = signal.variable.name
            feed = _Equation(self, name, signal.value).node(signal.value)
            lower, upper = (
                None if e is None else self.setting(e) for e in (signal.lower, signal.upper)
            )
            cell = Cell(feed, self.setting(signal.start), signal.span, name, lower, upper)
            self.cells[self._signals[signal.variable]] = cell

    def _needs(self, number: int) -> list[int]:
        cell = self.cells.get(number)
        return [*self.nodes[number].args, *(cell.needs if cell else ())]


class _Equation:
    """Turns the parts of one equation into nodes."""

    def __init__(self, plant: Plant, name: str, whole: Expr) -> None:
        self.name, self._plant = name, plant
        self._known: dict[Expr, int | None] = {}
        parts = reachable([whole], lambda node: node.args if isinstance(node, Op) else ())
        # A stream goes by name, so that it stays the same when the rest of the model changes.
        self._noises = [part for part in parts if isinstance(part, Op) and part.name == "noise"]

    def node(self, expression: Expr) -> int:
        number = self._moving(expression)
        return self._plant.setting(expression) if number is None else number

    def _moving(self, expression: Expr) -> int | None:
        """The node, or `None` for what depends on no signal."""
        if isinstance(expression, Variable) and expression.role is Role.SIGNAL:
            return self._plant.signal(expression)
        if not isinstance(expression, Op):
            return None
        if expression not in self._known:
            self._known[expression] = self._operation(expression)
        return self._known[expression]

    def _operation(self, op: Op) -> int | None:
        plant = self._plant
        if is_zero_product(op):
            return plant.constant(0.0)
        if op.name == "delay":
            return plant.delay(op, self)
        moving = [self._moving(arg) is not None for arg in op.args]
        if not any(moving) and op.name not in ("time", "noise", "hold"):
            return None
        args = [self.node(arg) for arg in op.args]
        if op.name == "noise":
            stream = zlib.crc32(f"{self.name} {self._noises.index(op)}".encode())
            periods = plant.add("floor", [_simplified(plant, "/", [plant.add("time"), args[0]])])
            return plant.add("noise", [periods], stream)
        if op.name == "hold" and args[1] == plant.constant(False):
            return args[0]
        if op.name == "hold":
            return plant.add("hold", args)
        return _simplified(plant, op.name, args, _is_boolean(op))


def _simplified(plant: Plant, name: str, args: list[int], boolean: bool = False) -> int:
    """Leaves out what constants decide, and puts cheap operations for dear ones."""
    values = [plant.nodes[arg].key if plant.nodes[arg].name == "constant" else None for arg in args]
    if name == "if":
        return _choice(plant, args, values, boolean)
    if name in ("+", "*"):
        neutral = float(name == "*")
        args = [arg for arg, value in zip(args, values, strict=True) if value != neutral] or args[
            :1
        ]
        return plant.add(name, args) if len(args) > 1 else args[0]
    if name == "/" and values[1]:
        # Not a product with the reciprocal: 49 * (1 / 49) falls short of 1, and a test sees that.
        return plant.add("/", args, risky=plant.nodes[args[0]].risky)
    if name == "pow" and (power := values[1]) and power in range(_MOST_FACTORS + 1):
        return _simplified(plant, "*", [args[0]] * int(power))
    if name == "ceil":
        return plant.add("neg", [plant.add("floor", [plant.add("neg", args)])])
    if name in ("div", "mod"):
        whole = plant.add("floor", [_simplified(plant, "/", args)])
        taken = plant.add("neg", [plant.add("*", [whole, args[1]])])
        return whole if name == "div" else plant.add("+", [args[0], taken])
    return plant.add(name, args, boolean=boolean)


def _choice(plant: Plant, args: list[int], values: list[float | None], boolean: bool) -> int:
    kept, default = [], args[-1]
    for i in range(0, len(args) - 1, 2):
        if values[i]:
            default = args[i + 1]
            break
        kept += args[i : i + 2] if values[i] is None else []
    return plant.add("if", [*kept, default], boolean=boolean) if kept else default


def _is_boolean(expression: Expr) -> bool:
    if isinstance(expression, Op) and expression.name == "if":
        return _is_boolean(expression.args[-1])
    if isinstance(expression, Op):
        return expression.name in (*COMPARISONS, "and", "or", "not")
    if isinstance(expression, Const):
        return isinstance(expression.value, bool)
    return expression.type is BOOLEAN


def _is_risky(expression: Expr) -> bool:
    if not isinstance(expression, Op):
        return False
    return expression.name in (*RISKY, "div", "mod") or any(map(_is_risky, expression.args))
