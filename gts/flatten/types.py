"""Typed expressions, and the rules on which types go together."""

from collections.abc import Sequence
from typing import NamedTuple

from gts.errors import GtsError, Span, did_you_mean
from gts.system.expressions import (
    BOOLEAN,
    INTEGER,
    REAL,
    SYMBOL,
    Const,
    Expr,
    Type,
    Value,
    constant,
)


class Term(NamedTuple):
    expr: Expr
    type: Type


def literal(value: Value) -> Term:
    if isinstance(value, str):
        return Term(Const(value), Type("", (value,)))
    type_ = BOOLEAN if isinstance(value, bool) else INTEGER if isinstance(value, int) else REAL
    return Term(constant(value), type_)


def typed(expr: Expr, type_: Type) -> Term:
    if type_ is REAL and isinstance(expr, Const):
        expr = Const(float(expr.value))
    return Term(expr, type_)


def describe(type_: Type) -> str:
    if type_.name:
        return f"{'an' if type_.name[0] in 'AEIOU' else 'a'} {type_.name}"
    return " or ".join(f"'{name}'" for name in type_.constants)


def converted(term: Term, wanted: Type, span: Span, what: str = "this") -> Term:
    """The term as a value of the wanted type, if it can serve as one."""
    given = term.type
    if given is wanted or (given is INTEGER and wanted is REAL):
        return typed(term.expr, wanted)
    if given.constants and wanted.symbolic:
        strangers = [name for name in given.constants if name not in wanted.constants]
        if wanted is SYMBOL or not strangers:
            return Term(term.expr, wanted)
        raise _not_in_domain(strangers[0], wanted, span)
    raise GtsError(f"{what} must be {describe(wanted)}, not {describe(given)}", span)


def common(types: Sequence[Type], span: Span) -> Type:
    """The type that holds the values of all the branches of an `if`."""
    first = types[0]
    if all(type_ is first for type_ in types):
        return first
    if all(type_.numeric for type_ in types):
        return REAL
    if all(type_.symbolic for type_ in types):
        constants = dict.fromkeys(name for type_ in types for name in type_.constants)
        return SYMBOL if SYMBOL in types else Type("", tuple(constants))
    other = next(t for t in types if (t.numeric, t.symbolic) != (first.numeric, first.symbolic))
    raise GtsError(f"one branch gives {describe(first)} and another {describe(other)}", span)


def check_comparable(left: Type, right: Type, span: Span) -> None:
    if left.constants and right.constants:
        if not set(left.constants).isdisjoint(right.constants):
            return
        if bool(left.name) != bool(right.name):
            domain, other = (left, right) if left.name else (right, left)
            raise _not_in_domain(other.constants[0], domain, span)
        if not left.name:
            return
    elif (left.numeric, left.symbolic) == (right.numeric, right.symbolic):
        return
    raise GtsError(f"cannot compare {describe(left)} with {describe(right)}", span)


def _not_in_domain(name: str, domain: Type, span: Span) -> GtsError:
    hint = did_you_mean(name, domain.constants) or f" {{{', '.join(domain.constants)}}}"
    return GtsError(f"'{name}' is not in the domain {domain.name}{hint}", span)
