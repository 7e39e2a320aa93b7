"""Expressions of the flat system. Nodes are immutable and compare by identity."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from gts.errors import Span

Value = bool | int | float | str


@dataclass(frozen=True)
class Type:
    """A built-in type, or a domain with its `constants`."""

    name: str
    constants: tuple[str, ...] = ()

    @property
    def numeric(self) -> bool:
        return self is INTEGER or self is REAL

    @property
    def symbolic(self) -> bool:
        return self is SYMBOL or bool(self.constants)

    def __reduce__(self) -> str | tuple[Any, ...]:
        """A built-in type stays the one object when a system is sent to another process."""
        return (Type, (self.name, self.constants)) if self.constants else self.name.upper()


BOOLEAN = Type("Boolean")
INTEGER = Type("Integer")
REAL = Type("Real")
SYMBOL = Type("Symbol")


class Role(Enum):
    STATE = "state variable"
    FLOW = "flow variable"
    OBSERVER = "observer"
    """A flow with exactly one, unconditional, assignment."""
    SIGNAL = "signal"
    DRAWN = "drawn parameter"
    """These two exist only in `System.dynamics`."""


@dataclass(frozen=True, eq=False, slots=True)
class Variable:
    """`default` is the `init` value of a state variable, the `reset` value of a flow."""

    name: str
    type: Type
    role: Role
    default: Value
    span: Span | None = field(default=None, repr=False)
    description: str = ""


@dataclass(frozen=True, eq=False, slots=True)
class Const:
    value: Value

    def __reduce__(self) -> tuple[Any, ...]:
        return constant, (self.value,)


@dataclass(frozen=True, eq=False, slots=True)
class Op:
    """An operation: `and`, `or`, `if`, a key of `operations.FUNCTIONS`, or one of `dynamics`.

    Chains stay flat, so that length never becomes depth: `and`, `or`, `+` and `*` take any number
    of operands, and `if` takes `condition, value, condition, value, ..., default`.
    """

    name: str
    args: tuple["Expr", ...]
    span: Span | None = field(default=None, repr=False)


Expr = Const | Variable | Op

TRUE = Const(True)
FALSE = Const(False)


def constant(value: Value) -> Const:
    """A constant; there is one true and one false, so that `is TRUE` can be asked."""
    if isinstance(value, bool):
        return TRUE if value else FALSE
    return Const(value)


def negation(operand: Expr) -> Expr:
    if isinstance(operand, Const):
        return constant(not operand.value)
    if isinstance(operand, Op) and operand.name == "not":
        return operand.args[0]
    return Op("not", (operand,))


def conjunction(operands: Iterable[Expr]) -> Expr:
    return _connect("and", operands, neutral=TRUE)


def disjunction(operands: Iterable[Expr]) -> Expr:
    return _connect("or", operands, neutral=FALSE)


def _connect(name: str, operands: Iterable[Expr], neutral: Const) -> Expr:
    kept: list[Expr] = []
    for operand in operands:
        if isinstance(operand, Const):
            if operand.value != neutral.value:
                return constant(operand.value)
        elif isinstance(operand, Op) and operand.name == name:
            kept += operand.args
        else:
            kept.append(operand)
    if len(kept) > 1:
        return Op(name, tuple(kept))
    return kept[0] if kept else neutral


def choice(cases: Iterable[tuple[Expr, Expr]], default: Expr) -> Expr:
    """The value of the first case whose condition holds."""
    args: list[Expr] = []
    for condition, value in cases:
        if not isinstance(condition, Const):
            args += condition, value
        elif condition.value:
            default = value
            break
    if not args:
        return default
    if isinstance(default, Op) and default.name == "if":
        return Op("if", (*args, *default.args))
    return Op("if", (*args, default))


def variables_in(*expressions: Expr) -> list[Variable]:
    """The variables that the expressions read, each once, from left to right."""
    found: dict[Variable, None] = {}
    pending = list(reversed(expressions))
    while pending:
        node = pending.pop()
        if isinstance(node, Variable):
            found[node] = None
        elif isinstance(node, Op):
            pending += reversed(node.args)
    return list(found)
