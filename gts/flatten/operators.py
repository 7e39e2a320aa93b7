"""Arithmetic, logic, comparisons and `if`."""

from functools import partial
from typing import TYPE_CHECKING

from gts.flatten.functions import operation
from gts.flatten.objects import Scope
from gts.flatten.types import Term, check_comparable, common, converted, literal, typed
from gts.syntax import tree
from gts.system.expressions import (
    BOOLEAN,
    FALSE,
    REAL,
    SYMBOL,
    TRUE,
    Const,
    Expr,
    Type,
    Variable,
    choice,
    conjunction,
    disjunction,
    negation,
)
from gts.system.operations import COMPARISONS

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler


def unary(compiler: "Compiler", node: tree.Unary, scope: Scope) -> Term:
    if node.operator == "not":
        operand = compiler.checked(node.operand, scope, BOOLEAN, "the operand of 'not'")
        return Term(negation(operand), BOOLEAN)
    term = _number(compiler, node.operand, scope, node.operator)
    return operation("neg", [term], node.span) if node.operator == "-" else term


def binary(compiler: "Compiler", node: tree.Binary, scope: Scope) -> Term:
    operator = node.operator
    if operator in ("and", "or"):
        return _connective(compiler, node, scope)
    if operator in ("==", "!="):
        return _equality(compiler, node, scope)
    if operator in COMPARISONS or operator == "/":
        operands = [_number(compiler, side, scope, operator) for side in (node.left, node.right)]
        return operation(operator, operands, node.span, REAL if operator == "/" else BOOLEAN)
    terms = []
    for sign, operand in _left_spine(node):
        term = _number(compiler, operand, scope, operator)
        terms.append(operation("neg", [term], node.span) if sign == "-" else term)
    return operation("*" if operator == "*" else "+", terms, node.span)


def conditional(
    compiler: "Compiler", node: tree.Conditional, scope: Scope, wanted: Type | None
) -> Term:
    cases: list[tuple[Expr, Term]] = []
    rest: tree.Expression = node
    while isinstance(rest, tree.Conditional):
        condition = compiler.checked(rest.condition, scope, BOOLEAN, "a condition")
        if condition is TRUE:
            _ruled_out(compiler, rest.otherwise, scope, wanted)
            rest = rest.then
            continue
        if condition is FALSE:
            compiler.unreachable(partial(compiler.term, rest.then, scope, wanted))
        else:
            cases.append((condition, compiler.term(rest.then, scope, wanted)))
        rest = rest.otherwise
    default = compiler.term(rest, scope, wanted)
    type_ = common([*(term.type for _, term in cases), default.type], node.span)
    return typed(choice([(c, term.expr) for c, term in cases], default.expr), type_)


def _ruled_out(
    compiler: "Compiler", rest: tree.Expression, scope: Scope, wanted: Type | None
) -> None:
    """Check the rest of a chain link by link, so that its length never becomes depth."""
    while isinstance(rest, tree.Conditional):
        compiler.unreachable(
            partial(compiler.checked, rest.condition, scope, BOOLEAN, "a condition")
        )
        compiler.unreachable(partial(compiler.term, rest.then, scope, wanted))
        rest = rest.otherwise
    compiler.unreachable(partial(compiler.term, rest, scope, wanted))


def _number(compiler: "Compiler", node: tree.Expression, scope: Scope, operator: str) -> Term:
    term = compiler.term(node, scope)
    converted(term, REAL, node.span, f"an operand of '{operator}'")
    return term


def _connective(compiler: "Compiler", node: tree.Binary, scope: Scope) -> Term:
    connect, decisive = (disjunction, TRUE) if node.operator == "or" else (conjunction, FALSE)
    what = f"an operand of '{node.operator}'"
    operands: list[Expr] = []
    pending: list[tree.Expression] = [node]
    while pending:
        item = pending.pop()
        if isinstance(item, tree.Binary) and item.operator == node.operator:
            pending += item.right, item.left
        elif operands and operands[-1] is decisive:
            compiler.unreachable(partial(compiler.checked, item, scope, BOOLEAN, what))
        else:
            operands.append(compiler.checked(item, scope, BOOLEAN, what))
    return Term(connect(operands), BOOLEAN)


def _equality(compiler: "Compiler", node: tree.Binary, scope: Scope) -> Term:
    left = compiler.term(node.left, scope)
    right = compiler.term(node.right, scope, left.type)
    check_comparable(left.type, right.type, node.span)
    for one, other in (left, right), (right, left):
        if one.type is SYMBOL and not other.type.name:
            compiler.symbols_compared.update(dict.fromkeys(other.type.constants, node.span))
        if _never_equal(one.expr, other.expr):
            return literal(node.operator == "!=")
    return operation(node.operator, [left, right], node.span, BOOLEAN)


def _left_spine(node: tree.Binary) -> list[tuple[str, tree.Expression]]:
    """`a - b + c` as its operands, each with the sign before it."""
    family = ("*",) if node.operator == "*" else ("+", "-")
    operands: list[tuple[str, tree.Expression]] = []
    rest: tree.Expression = node
    while isinstance(rest, tree.Binary) and rest.operator in family:
        operands.append((rest.operator, rest.right))
        rest = rest.left
    return [(family[0], rest), *reversed(operands)]


def _never_equal(one: Expr, other: Expr) -> bool:
    """A parameter of a wider domain may hold a constant that the variable cannot."""
    domain = one.type.constants if isinstance(one, Variable) else ()
    return bool(domain) and isinstance(other, Const) and other.value not in domain
