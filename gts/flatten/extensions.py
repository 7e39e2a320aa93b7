"""Operators that other packages add. Each is expanded into a plain Boolean formula while
flattening, so that no analysis needs to know of it.
"""

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from gts.errors import GtsError, did_you_mean
from gts.flatten.objects import Leaf, Scope
from gts.flatten.types import converted
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, Const, Expr, Type, Value

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler


class Arguments:
    """The arguments of one call. Named ones are constants, and give `None` when absent."""

    def __init__(self, call: tree.Call, scope: Scope, compiler: "Compiler") -> None:
        self._call, self._scope, self._compiler = call, scope, compiler
        self.name, self.span = call.name, call.span
        self._named: dict[str, tree.Attribute] = {}
        self.limits = compiler.report.limits
        for attribute in call.named:
            name = attribute.path.span.text
            if self._named.setdefault(name, attribute) is not attribute:
                raise GtsError(f"'{name}' is given twice", attribute.path.span)

    def __contains__(self, name: str) -> bool:
        return name in self._named

    def allow(self, names: Collection[str]) -> None:
        """Refuse every other named argument."""
        for name, attribute in self._named.items():
            if name not in names:
                hint = did_you_mean(name, names) or f"; here it takes {', '.join(names)}"
                message = f"'{self.name}' has no argument '{name}'{hint}"
                raise GtsError(message, attribute.path.span)

    def operands(self) -> list[Expr]:
        """The unnamed arguments, which are Booleans or lists of them."""
        what = f"an argument of '{self.name}'"
        return [e for node in self._call.arguments for e in self._each(node, BOOLEAN, what)]

    def constant(self, name: str, type_: Type) -> Value | None:
        """A string has the type `SYMBOL`."""
        if name not in self._named:
            return None
        return self._compiler.constant(self._named[name].value, self._scope, type_, f"'{name}'")

    def constants(self, name: str, type_: Type) -> list[Value] | None:
        return self._list(self._named[name].value, type_, name) if name in self._named else None

    def lists(self, name: str, type_: Type) -> list[list[Value]] | None:
        """A list of lists, such as `[[1], [2, 3]]`."""
        if name not in self._named:
            return None
        node = self._named[name].value
        if not isinstance(node, tree.List) or any(isinstance(i, tree.Literal) for i in node.items):
            raise self.error(f"'{name}' is a list of lists, such as [[1], [2, 3]]", name)
        return [self._list(item, type_, name) for item in node.items]

    def parameter(self, name: str) -> Value | None:
        """The value of a parameter of the block that makes the call, if it has one so named."""
        member = self._scope.object.members.get(name)
        if not isinstance(member, Leaf) or member.node.kind != "parameter":
            return None
        value = self._compiler.meaning(member).expr
        return value.value if isinstance(value, Const) else None

    def error(self, message: str, name: str | None = None) -> GtsError:
        """An error located at a named argument, or else at the call."""
        given = self._named.get(name or "")
        return GtsError(message, given.value.span if given else self.span)

    def warn(self, message: str) -> None:
        self._compiler.report.warn(message, self.span)

    def _each(self, node: tree.Expression, type_: Type, what: str) -> list[Expr]:
        terms = self._compiler.terms(node, self._scope, type_)
        return [converted(term, type_, node.span, what).expr for term in terms]

    def _list(self, node: tree.Expression, type_: Type, name: str) -> list[Value]:
        found = self._each(node, type_, f"an element of '{name}'")
        values = [expr.value for expr in found if isinstance(expr, Const)]
        if len(values) < len(found):
            raise GtsError(f"'{name}' must hold constants", node.span)
        return values


Expansion = Callable[[Arguments], Expr]
EXTENSIONS: dict[str, Expansion] = {}


def extension(name: str) -> Callable[[Expansion], Expansion]:
    """Register a Boolean operator. A model's own operator of that name comes first."""
    return lambda expand: EXTENSIONS.setdefault(name, expand)
