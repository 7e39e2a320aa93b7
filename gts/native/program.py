"""A system as the tables that the loops in `machine` walk.

Every value is 64 bits in a *slot*: the state variables in order, then the flows, then constants.
A *function* is a row of `Tables.functions`: machine code shared by all expressions of its shape,
and where this one's operands start. An address of 0 or 1 instead is xor-ed with one slot.
"""

import struct
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gts.native.code import Signature, machine_code
from gts.native.oracle import Oracle
from gts.native.shapes import shape_of
from gts.system.dynamics import Flown, Metric
from gts.system.expressions import BOOLEAN, INTEGER, REAL, TRUE, Const, Expr, Value, Variable
from gts.system.flat import Assignment, System
from gts.system.laws import LAWS
from gts.system.semantics import State
from gts.system.stages import stages

Ints = NDArray[Any]

ALWAYS = -1
"""In place of the function of a condition."""

# Columns of `Tables.assignments`. The last two are for use inside a loop.
TARGET, CONDITION, VALUE, PARTIAL_CONDITION, PARTIAL_VALUE = range(5)
# Columns of `Tables.stages` and `Tables.transitions`; both start with their rows of `assignments`.
FIRST, END, FIRST_FLOW, END_FLOW, LOOPED = range(5)
GUARD, WEIGHT, LAW, MEMORY, ARGUMENTS = range(2, 7)
EXPONENTIAL, DIRAC, CONSTANT, UNIFORM, WEIBULL, NORMAL, LOGNORMAL, TRIANGULAR = range(len(LAWS))

_COPY, _NEGATION = 0, 1

_CODES = {
    "exponential": EXPONENTIAL,
    "Dirac": DIRAC,
    "constant": CONSTANT,
    "uniform": UNIFORM,
    "Weibull": WEIBULL,
    "normal": NORMAL,
    "lognormal": LOGNORMAL,
    "triangular": TRIANGULAR,
}


class Tables(NamedTuple):
    functions: Ints
    operands: Ints
    assignments: Ints
    stages: Ints
    stage_flows: Ints
    transitions: Ints
    """`ARGUMENTS` is the first of as many consecutive functions as the law has arguments."""
    defaults: Ints
    """For each slot, its `init` or `reset` value, or its constant."""
    reader_starts: Ints
    readers: Ints
    """From `reader_starts[2 * slot]` the stages that read a slot, and from the next the
    transitions whose guard, delay or expectation does."""
    watched: Ints
    """Slots to watch. When the k-th changes, it touches the number `len(transitions) + k`."""


class Program:
    """Holds the machine code alive, and translates values to and from slots."""

    def __init__(self, system: System, watched: Sequence[Variable] = ()) -> None:
        self.system = system
        self.slots = {variable: i for i, variable in enumerate(system.states + system.flows)}
        self._symbols: dict[str, int] = {}
        self._defaults = [self.bits(v.default, v.type is REAL) for v in self.slots]
        self._oracles: dict[Metric, Oracle] = {}
        self._constants: dict[int, int] = {}
        self._signatures: dict[Signature, int] = {}
        self._functions: list[tuple[int, int]] = []
        self._operands: list[int] = []
        self._assignments: list[tuple[int, ...]] = []
        self._readers: list[list[int]] = [[] for _ in range(2 * len(self.slots))]
        stage_rows, stage_flows = self._stages()
        transitions = self._transitions()
        for number, variable in enumerate(watched, len(transitions)):
            self._readers[2 * self.slots[variable] + 1].append(number)
        self._code = machine_code(tuple(self._signatures))
        rows = [(~i if i < 0 else self._code.addresses[i], at) for i, at in self._functions]
        self.tables = Tables(
            _table(rows, 2, np.int64),
            np.array(self._operands, np.uint32),
            _table(self._assignments, 5),
            _table(stage_rows, 5),
            np.array(stage_flows, np.uint32),
            _table(transitions, 7),
            np.array(self._defaults, np.int64),
            np.cumsum([0, *map(len, self._readers)], dtype=np.uint32),
            np.array([reader for listed in self._readers for reader in listed], np.uint32),
            np.array([self.slots[variable] for variable in watched], np.uint32),
        )

    def bits(self, value: Value, real: bool = False) -> int:
        if isinstance(value, str):
            return self._symbols.setdefault(value, len(self._symbols))
        if real or isinstance(value, float):
            return int(struct.unpack("q", struct.pack("d", value + 0.0))[0])
        return int(value)

    def value(self, variable: Variable, bits: int) -> Value:
        if variable.type is REAL:
            return float(struct.unpack("d", struct.pack("q", bits))[0])
        if variable.type is BOOLEAN or variable.type is INTEGER:
            return bool(bits) if variable.type is BOOLEAN else int(bits)
        return list(self._symbols)[bits]

    def state(self, values: Iterable[int]) -> State:
        """The state in the first slots."""
        return tuple(map(self.value, self.system.states, values))

    def _function(self, expression: Expr, real: bool = False, partial: bool = False) -> int:
        if (direct := self._direct(expression, real, partial)) is not None:
            self._functions.append(direct)
            return len(self._functions) - 1
        start = len(self._operands)
        signature = Signature(shape_of(expression, self._take), real, partial)
        self._functions.append(
            (self._signatures.setdefault(signature, len(self._signatures)), start)
        )
        return len(self._functions) - 1

    def _direct(self, expression: Expr, real: bool, partial: bool) -> tuple[int, int] | None:
        """Most guards, rates and actions are a slot or its negation, and need no call."""
        if isinstance(expression, Const):
            return ~_COPY, self._constant(self.bits(expression.value, real))
        if isinstance(expression, Variable):
            converted = real and expression.type is not REAL
            return None if converted else (~_COPY, self.slots[expression])
        negated = expression.args[0] if expression.name == "not" and not partial else None
        return (~_NEGATION, self.slots[negated]) if isinstance(negated, Variable) else None

    def _take(self, leaf: Const | Variable | Flown) -> None:
        if isinstance(leaf, Flown):
            if leaf.metric not in self._oracles:
                self._oracles[leaf.metric] = Oracle(leaf, self.value, self.bits)
            leaf = Const(self._oracles[leaf.metric].address)
        self._operands.append(
            self.slots[leaf]
            if isinstance(leaf, Variable)
            else self._constant(self.bits(leaf.value))
        )

    def _constant(self, bits: int) -> int:
        if bits not in self._constants:
            self._constants[bits] = len(self._defaults)
            self._defaults.append(bits)
        return self._constants[bits]

    def _assign(self, assignments: Sequence[Assignment], looped: bool = False) -> tuple[int, int]:
        first = len(self._assignments)
        for assignment in assignments:
            strict = self._condition_and_value(assignment, partial=False)
            partial = self._condition_and_value(assignment, partial=True) if looped else strict
            self._assignments.append((self.slots[assignment.target], *strict, *partial))
        return first, len(self._assignments)

    def _condition_and_value(self, assignment: Assignment, partial: bool) -> tuple[int, int]:
        value = self._function(assignment.value, assignment.target.type is REAL, partial)
        if assignment.condition is TRUE:
            return ALWAYS, value
        return self._function(assignment.condition, partial=partial), value

    def _stages(self) -> tuple[list[tuple[int, ...]], list[int]]:
        rows: list[tuple[int, ...]] = []
        flows: list[int] = []
        for number, stage in enumerate(stages(self.system)):
            extent = len(flows), len(flows) + len(stage.flows)
            rows.append((*self._assign(stage.assignments, stage.looped), *extent, stage.looped))
            flows += [self.slots[flow] for flow in stage.flows]
            inputs = {variable for flow in stage.flows for variable in self.system.inputs[flow]}
            for variable in inputs.difference(stage.flows):
                self._readers[2 * self.slots[variable]].append(number)
        return rows, flows

    def _transitions(self) -> list[tuple[int, ...]]:
        rows: list[tuple[int, ...]] = []
        for number, transition in enumerate(self.system.transitions):
            event = transition.event
            action = self._assign(transition.action)
            guard, weight = (
                self._function(transition.guard),
                self._function(event.expectation, True),
            )
            arguments = [self._function(a, real=True) for a in event.arguments or [Const(1.0)]]
            law = _CODES[event.law or "constant"]
            rows.append((*action, guard, weight, law, event.memory, arguments[0]))
            for variable in transition.timing_reads:
                self._readers[2 * self.slots[variable] + 1].append(number)
        return rows


def _table(rows: Sequence[tuple[int, ...]], width: int, kind: type = np.int32) -> Ints:
    return np.array(rows, kind).reshape(len(rows), width)
