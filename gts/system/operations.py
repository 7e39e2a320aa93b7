"""What each operation that needs all its operands computes."""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from gts.system.expressions import Value

# Symmetric, so that negating never overflows; machine code uses -2**63 for "no value".
INTEGER_RANGE = range(1 - 2**63, 2**63)


class Undefined(ArithmeticError):
    """An operation has no result, for the reason given."""


def _chain(step: Callable[[Any, Any], Any]) -> Callable[..., Value]:
    """Combine from left to right, checking each partial result as machine code must."""
    return lambda *operands: functools.reduce(lambda a, b: _checked(step(a, b)), operands)


def _median(*operands: float) -> float:
    ordered = sorted(operands)
    middle = len(ordered) // 2
    return ordered[middle] if len(ordered) % 2 else (ordered[middle - 1] + ordered[middle]) / 2


COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

REAL_FUNCTIONS = (
    *("exp", "log", "log10", "sqrt"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)

FUNCTIONS: dict[str, Callable[..., Value]] = {
    **COMPARISONS,
    **{name: getattr(math, name) for name in REAL_FUNCTIONS},
    "not": operator.not_,
    "#": lambda *operands: sum(operands),
    "+": _chain(operator.add),
    "*": _chain(operator.mul),
    "/": operator.truediv,
    "neg": operator.neg,
    "div": operator.floordiv,
    "mod": operator.mod,
    "abs": abs,
    "min": lambda *operands: min(operands),
    "max": lambda *operands: max(operands),
    "median": _median,
    "floor": math.floor,
    "ceil": math.ceil,
    "pow": math.pow,
    "atan2": math.atan2,
}


def apply(name: str, operands: Sequence[Value]) -> Value:
    """The result of an operation: a finite real or a 64-bit integer, or else `Undefined`."""
    try:
        return _checked(FUNCTIONS[name](*operands))
    except ZeroDivisionError:
        raise Undefined("division by zero") from None
    except OverflowError:
        raise Undefined("overflow: the result is too large") from None
    except ValueError:
        raise Undefined(f"{name}({', '.join(map(str, operands))}) is undefined") from None


def _checked(result: Value) -> Value:
    if isinstance(result, float):
        if not math.isfinite(result):
            raise OverflowError
        return result + 0.0  # There is one zero.
    if type(result) is int and result not in INTEGER_RANGE:
        raise OverflowError
    return result
