"""Expressions with their operands taken out, so that like components share one function."""

from collections.abc import Callable
from typing import Literal

from gts.system.dynamics import Flown
from gts.system.expressions import BOOLEAN, REAL, Const, Expr, Variable

Kind = Literal["i1", "i64", "double"]
"""How a value is held, by its LLVM name. Symbols are integers."""

Shape = Kind | tuple[str, tuple["Shape", ...]]
"""A leaf reads the next operand; an operation has its name and its arguments."""


def kind_of(leaf: Const | Variable) -> Kind:
    if isinstance(leaf, Variable):
        return "i1" if leaf.type is BOOLEAN else "double" if leaf.type is REAL else "i64"
    value = leaf.value
    return "i1" if isinstance(value, bool) else "double" if isinstance(value, float) else "i64"


def shape_of(expression: Expr, take: Callable[[Const | Variable | Flown], None]) -> Shape:
    """The shape; `take` is given each leaf, from left to right, and each flown metric."""
    if isinstance(expression, Const | Variable):
        take(expression)
        return kind_of(expression)
    if isinstance(expression, Flown):
        take(expression)
        return "flown", ("i64", *[shape_of(arg, take) for arg in expression.args])
    return expression.name, tuple([shape_of(arg, take) for arg in expression.args])
