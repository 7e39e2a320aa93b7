"""Puts the body of a model's own operator in the place of each call."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.flatten.functions import check_count
from gts.flatten.objects import Object, Scope
from gts.flatten.types import Term
from gts.syntax import tree

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler


class Inliner:
    def __init__(self, compiler: "Compiler") -> None:
        self._compiler, self._library, self._report = compiler, compiler.library, compiler.report
        self._open: list[tree.Operator] = []
        self._calls: dict[tree.Operator, int] = {}

    def inline(self, call: tree.Call, scope: Scope, operator: tree.Operator, package: str) -> Term:
        check_count(call.name, len(operator.formals), len(call.arguments), call.span)
        if operator in self._open:
            cycle = [o.name.dotted for o in self._open[self._open.index(operator) :]]
            raise GtsError(f"circular operator: {' calls '.join([*cycle, cycle[0]])}", call.span)
        self._report.foresee(self._calls_of(operator, package), call.span)
        bound = {}
        for formal, argument in zip(operator.formals, call.arguments, strict=True):
            type_ = self._library.value_type(formal.type, package)
            what = f"the argument '{formal.name}' of '{call.name}'"
            bound[formal.name] = Term(self._compiler.checked(argument, scope, type_, what), type_)
        result = self._library.value_type(operator.result, package)
        inner = Scope(Object("", None, None), package, bound, scope.reads)
        self._open.append(operator)
        try:
            return Term(self._compiler.checked(operator.body, inner, result, "the result"), result)
        finally:
            self._open.pop()

    def _calls_of(self, operator: tree.Operator, package: str) -> int:
        """How many calls one use leads to at least, so that an explosion is refused unbuilt."""
        if operator not in self._calls:
            self._calls[operator] = 0  # A cycle is reported when it is inlined.
            self._report.descend(operator.name.span)
            called = (self._library.operator(name, package) for name in _called(operator.body))
            self._calls[operator] = sum(1 + self._calls_of(*found) for found in called if found)
            self._report.depth -= 1
        return self._calls[operator]


def _called(body: tree.Expression) -> Iterator[str]:
    pending = [body]
    for node in pending:
        match node:
            case tree.Call():
                yield node.name
                pending += node.arguments
            case tree.Unary():
                pending.append(node.operand)
            case tree.Binary():
                pending += node.left, node.right
            case tree.Conditional():
                pending += node.condition, node.then, node.otherwise
            case tree.List():
                pending += node.items
