"""The value of an expression in all states at once, as conditions in a circuit."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gts.diagrams.circuit import FALSE, TRUE, Circuit
from gts.errors import NoExactMethod
from gts.limits import Limits
from gts.system.dynamics import Flown
from gts.system.expressions import Const, Expr, Op, Value, Variable
from gts.system.operations import COMPARISONS, Undefined, apply

_MOST_COMBINATIONS = 1_000_000
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


class Cases(NamedTuple):
    """For each value, the literal under which it is taken. Unless `total`, there may be none:
    inside a loop that is not solved yet, or after an undefined operation.
    """

    when: Mapping[Value, int]
    total: bool


class Tally(NamedTuple):
    """How many of the literals hold. Kept whole, since comparing it is a single gate."""

    literals: tuple[int, ...]


Symbolic = int | Cases | Tally
"""An `int` is a literal: a Boolean that always has a value."""


class TooManyValues(NoExactMethod):
    pass


class TooManyFlights(TooManyValues):
    pass


class Evaluation:
    def __init__(self, circuit: Circuit, limits: Limits | None = None) -> None:
        self.circuit, self._limits = circuit, limits or Limits()
        self.values: dict[Variable, Symbolic] = {}
        self.undefined: dict[Op, int] = {}
        """When each operation that can fail does so, if it is evaluated at all."""
        self._combinations = 0

    def of(self, expression: Expr) -> Symbolic:
        if isinstance(expression, Variable):
            return self.values[expression]
        if isinstance(expression, Const):
            value = expression.value
            return int(value) if isinstance(value, bool) else Cases({value: TRUE}, True)
        name, operands = expression.name, [self.of(arg) for arg in expression.args]
        if isinstance(expression, Flown):
            return self._flown(expression, [self.cases(operand) for operand in operands])
        literals = [operand for operand in operands if isinstance(operand, int)]
        if len(literals) == len(operands) and name != "if":
            return self._logic(name, literals)
        if name in ("and", "or"):
            return self._three_valued(name == "or", operands)
        if name == "if":
            return self._choice(operands)
        if name in COMPARISONS and (threshold := self._threshold(name, *operands)) is not None:
            return threshold
        return self._combined(expression, [self.cases(operand) for operand in operands])

    def cases(self, value: Symbolic) -> Cases:
        if isinstance(value, int):
            return Cases({True: value, False: value ^ 1}, True)
        if isinstance(value, Tally):
            self._spend(len(value.literals) ** 2 // 10, None)
            counts = range(len(value.literals) + 1)
            return Cases({k: self._count("==", value, k) for k in counts}, True)
        return value

    def when(self, value: Symbolic, wanted: Value) -> int:
        return self.cases(value).when.get(wanted, FALSE)

    def gathered(self, found: Iterable[tuple[Value, int]], total: bool) -> Symbolic:
        """The value that is each of those found under its condition."""
        conditions: dict[Value, list[int]] = defaultdict(list)
        for value, condition in found:
            conditions[value].append(condition)
        if total and any(isinstance(value, bool) for value in conditions):
            return self.circuit.any_of(conditions[True])
        when = {value: self.circuit.any_of(listed) for value, listed in conditions.items()}
        return Cases({value: c for value, c in when.items() if c != FALSE}, total)

    def failure(self, expression: Expr) -> int:
        """When evaluating the expression meets an undefined operation."""
        if not isinstance(expression, Op) or not self.undefined:
            return FALSE
        name, all_of = expression.name, self.circuit.all_of
        failures, reached = [self.undefined.get(expression, FALSE)], TRUE
        for i, arg in enumerate(expression.args):
            if name == "if" and i % 2:
                condition = self.of(expression.args[i - 1])
                failures.append(all_of([reached, self.when(condition, True), self.failure(arg)]))
                reached = all_of([reached, self.when(condition, False)])
                continue
            failures.append(all_of([reached, self.failure(arg)]))
            if name in ("and", "or"):
                reached = all_of([reached, self.when(self.of(arg), name == "and")])
        return self.circuit.any_of(failures)

    def _flown(self, flown: Flown, operands: list[Cases]) -> Symbolic:
        """Fly every combination of what the flight reads."""
        if math.prod(len(operand.when) for operand in operands) > self._limits.max_configurations:
            problem = f"'{flown.metric.text}' depends on too many configurations to fly them all"
            error = self._limits.exceeded("max_configurations", problem, flown.span)
            raise TooManyFlights(error.diagnostics)
        found = []
        for picked in itertools.product(*(operand.when.items() for operand in operands)):
            condition = self.circuit.all_of([condition for _, condition in picked])
            if condition != FALSE:
                found.append((flown.measure(tuple(value for value, _ in picked)), condition))
        return self.gathered(found, all(operand.total for operand in operands))

    def _logic(self, name: str, literals: list[int]) -> Symbolic:
        all_of, any_of = self.circuit.all_of, self.circuit.any_of
        if name in ("and", "or"):
            return all_of(literals) if name == "and" else any_of(literals)
        if name == "#":
            return Tally(tuple(literals))
        if name == "not":
            return literals[0] ^ 1
        a, b = literals
        return any_of([all_of([a, b ^ 1]), all_of([a ^ 1, b])]) ^ (name == "==")

    def _three_valued(self, decisive: bool, operands: list[Symbolic]) -> Cases:
        decided = self.circuit.any_of([self.when(operand, decisive) for operand in operands])
        other = self.circuit.all_of([self.when(operand, not decisive) for operand in operands])
        return Cases({decisive: decided, not decisive: other}, False)

    def _choice(self, operands: list[Symbolic]) -> Symbolic:
        all_of = self.circuit.all_of
        found: list[tuple[Value, int]] = []
        reached = TRUE
        for condition, value in zip(
            [*operands[:-1:2], TRUE], [*operands[1::2], operands[-1]], strict=True
        ):
            taken = all_of([reached, self.when(condition, True)])
            found += [(v, all_of([taken, c])) for v, c in self.cases(value).when.items()]
            reached = all_of([reached, self.when(condition, False)])
        return self.gathered(found, all(map(is_total, operands)))

    def _threshold(self, name: str, left: Symbolic, right: Symbolic) -> int | None:
        if isinstance(right, Tally) and not isinstance(left, Tally):
            name, left, right = _MIRRORED[name], right, left
        if isinstance(left, Tally) and isinstance(right, Cases) and right.total:
            return self.circuit.any_of(
                self.circuit.all_of([condition, self._count(name, left, float(k))])
                for k, condition in right.when.items()
            )
        return None

    def _count(self, name: str, tally: Tally, k: float) -> int:
        if name in (">=", "<"):
            return self.circuit.at_least(math.ceil(k), tally.literals) ^ (name == "<")
        if name in (">", "<="):
            return self.circuit.at_least(math.floor(k) + 1, tally.literals) ^ (name == "<=")
        bounds = [self._count(">=", tally, k), self._count("<=", tally, k)]
        return self.circuit.all_of(bounds) ^ (name == "!=")

    def _combined(self, op: Op, operands: list[Cases]) -> Symbolic:
        """Apply the operation to every combination of values; chains go two at a time."""
        undefined: list[int] = []
        if op.name in ("+", "*", "min", "max", "#"):
            name = "+" if op.name == "#" else op.name
            result: Symbolic = Cases({0: TRUE}, True) if op.name == "#" else operands.pop(0)
            for operand in operands:
                result = self._applied(name, [self.cases(result), operand], op, undefined)
        else:
            result = self._applied(op.name, operands, op, undefined)
        if undefined:
            self.undefined[op] = self.circuit.any_of(undefined)
        else:
            self.undefined.pop(op, None)
        return result

    def _applied(
        self, name: str, operands: Sequence[Cases], op: Op, undefined: list[int]
    ) -> Symbolic:
        sizes = [len(operand.when) for operand in operands]
        self._spend(math.prod(sizes) - sum(sizes), op)
        found = []
        total = all(operand.total for operand in operands)
        for picked in itertools.product(*(operand.when.items() for operand in operands)):
            condition = self.circuit.all_of([condition for _, condition in picked])
            try:
                found.append((apply(name, [value for value, _ in picked]), condition))
            except Undefined:
                undefined.append(condition)
                total = False
        return self.gathered(found, total)

    def _spend(self, combinations: int, op: Op | None) -> None:
        self._combinations += max(0, combinations)
        if self._combinations > _MOST_COMBINATIONS:
            message = "no exact method applies: the arithmetic here takes too many values"
            raise TooManyValues(message, op.span if op else None)


def is_total(value: Symbolic) -> bool:
    return not isinstance(value, Cases) or value.total
