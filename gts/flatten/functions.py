"""The built-in functions: what they accept, their type, and their value on constants."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from gts.errors import GtsError, Span
from gts.flatten.types import Term, converted, literal, typed
from gts.syntax import tree
from gts.system.expressions import (
    BOOLEAN,
    INTEGER,
    REAL,
    Const,
    Expr,
    Op,
    Type,
    conjunction,
    constant,
    disjunction,
)
from gts.system.operations import REAL_FUNCTIONS, Undefined, apply


class Signature(NamedTuple):
    operand: Type
    result: Type | None
    """`None`: an Integer if every operand is one, or else a Real."""
    arity: int | None
    """`None`: any number of values and lists."""


BUILT_INS = {
    **{name: Signature(REAL, REAL, 1) for name in REAL_FUNCTIONS},
    "any": Signature(BOOLEAN, BOOLEAN, None),
    "all": Signature(BOOLEAN, BOOLEAN, None),
    "#": Signature(BOOLEAN, INTEGER, None),
    "sum": Signature(REAL, None, None),
    "min": Signature(REAL, None, None),
    "max": Signature(REAL, None, None),
    "median": Signature(REAL, REAL, None),
    "abs": Signature(REAL, None, 1),
    "floor": Signature(REAL, INTEGER, 1),
    "ceil": Signature(REAL, INTEGER, 1),
    "pow": Signature(REAL, REAL, 2),
    "atan2": Signature(REAL, REAL, 2),
    "div": Signature(INTEGER, INTEGER, 2),
    "mod": Signature(REAL, None, 2),
}


def call_built_in(name: str, arguments: Sequence[tuple[Term, Span]], span: Span) -> Term:
    signature = BUILT_INS[name]
    if signature.arity is not None:
        check_count(name, signature.arity, len(arguments), span)
    for term, place in arguments:
        converted(term, signature.operand, place, f"an argument of '{name}'")
    terms = [term for term, _ in arguments]
    if name in ("any", "all"):
        connect = disjunction if name == "any" else conjunction
        return Term(connect([term.expr for term in terms]), BOOLEAN)
    if not terms and name in ("#", "sum"):
        return literal(0)
    if not terms:
        raise GtsError(f"'{name}' needs at least one value", span)
    return operation("+" if name == "sum" else name, terms, span, signature.result)


def refuse_named(call: tree.Call) -> None:
    if call.named:
        message = f"'{call.name}' takes no named argument; write '==' to compare"
        raise GtsError(message, call.named[0].path.span)


def check_count(name: str, wanted: int, given: int, span: Span) -> None:
    if given != wanted:
        raise GtsError(f"'{name}' takes {wanted} argument{'s' * (wanted != 1)}, not {given}", span)


def operation(name: str, terms: Sequence[Term], span: Span, result: Type | None = None) -> Term:
    """An operation on checked operands, computed now if they are constants."""
    result = result or (INTEGER if all(term.type is INTEGER for term in terms) else REAL)
    args = [term.expr for term in terms]
    if name in ("+", "*"):
        args = _chained(name, args)
        if len(args) == 1:
            return typed(args[0], result)
    if name == "neg" and isinstance(args[0], Op) and args[0].name == "neg":
        return Term(args[0].args[0], result)
    values = [arg.value for arg in args if isinstance(arg, Const)]
    if len(values) == len(args):
        # A division by zero stays as it is, and is an error only if it is ever evaluated.
        with suppress(Undefined):
            return typed(constant(apply(name, values)), result)
    return Term(Op(name, tuple(args), span), result)


def _chained(name: str, args: list[Expr]) -> list[Expr]:
    """`(a + b) + c` as one chain. Only its head may merge: rounding makes the order matter."""
    head = args[0]
    return [*head.args, *args[1:]] if isinstance(head, Op) and head.name == name else args
