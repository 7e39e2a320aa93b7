"""Expressions as Python closures over a list of values."""

from collections.abc import Callable, Mapping
from operator import itemgetter
from typing import Any

from gts.errors import GtsError
from gts.system.dynamics import Flown
from gts.system.expressions import Const, Expr, Op, Variable
from gts.system.operations import COMPARISONS, Undefined, apply

Values = list[Any]
Evaluator = Callable[[Values], Any]
Slots = Mapping[Variable, int]


def evaluator(expression: Expr, slots: Slots) -> Evaluator:
    """`and`, `or` and `if` read no further than they must, so they can guard a division."""
    if isinstance(expression, Variable):
        return itemgetter(slots[expression])
    if isinstance(expression, Const):
        value = expression.value
        return lambda _: value
    args = [evaluator(arg, slots) for arg in expression.args]
    if isinstance(expression, Flown):
        return _flown(expression, args)
    match expression.name, args:
        case "not", [a]:
            return lambda values: not a(values)
        case "and", [a, b]:
            return lambda values: a(values) and b(values)
        case "or", [a, b]:
            return lambda values: a(values) or b(values)
        case "and", _:
            return lambda values: all(arg(values) for arg in args)
        case "or", _:
            return lambda values: any(arg(values) for arg in args)
        case "if", _:
            return _choice(args)
        case name, [a, b] if name in COMPARISONS:
            compare = COMPARISONS[name]
            return lambda values: compare(a(values), b(values))
    return _function(expression, args)


def _flown(flown: Flown, args: list[Evaluator]) -> Evaluator:
    def measure(values: Values) -> float | None:
        inputs = tuple([arg(values) for arg in args])
        return None if None in inputs else flown.measure(inputs)

    return measure


def _choice(args: list[Evaluator]) -> Evaluator:
    cases, default = list(zip(args[:-1:2], args[1::2], strict=True)), args[-1]

    def choose(values: Values) -> Any:
        for condition, value in cases:
            holds = condition(values)
            if holds:
                return value(values)
            if holds is None:
                return None
        return default(values)

    return choose


def _function(op: Op, args: list[Evaluator]) -> Evaluator:
    def compute(values: Values) -> Any:
        try:
            return apply(op.name, [arg(values) for arg in args])
        except Undefined as error:
            raise GtsError(str(error), op.span) from None

    return compute


def partial_evaluator(expression: Expr, slots: Slots) -> Evaluator:
    """For use inside a loop, where `None` is a flow or a result that is not known yet.

    An undefined operation is unknown too: the check that follows the loop reports it.
    """
    if not isinstance(expression, Op) or isinstance(expression, Flown):
        return evaluator(expression, slots)
    name = expression.name
    args = [partial_evaluator(arg, slots) for arg in expression.args]
    if name == "if":
        return _choice(args)

    def compute(values: Values) -> Any:
        operands = [arg(values) for arg in args]
        if name in ("and", "or"):
            decisive = name == "or"
            return decisive if decisive in operands else None if None in operands else not decisive
        try:
            return None if None in operands else apply(name, operands)
        except Undefined:
            return None

    return compute
