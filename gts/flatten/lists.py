"""Parameters whose value is a list, which they take their size from."""

from dataclasses import replace
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.flatten.objects import Array, Entity, Found, Leaf, Scope, elements, resolve
from gts.syntax import tree

if TYPE_CHECKING:
    from gts.flatten.expressions import Compiler


class Lists:
    """Turns such a parameter into an array of plain ones, once its overrides are known."""

    def __init__(self, compiler: "Compiler") -> None:
        self._compiler = compiler
        self._counts: dict[Entity, int] = {}

    def opened(self, found: Found) -> Found:
        if not isinstance(found, Leaf) or not found.is_list:
            return found
        if found.items is None:
            value, scope, *_ = found.settings["value"]
            items = self._entity(found, found.name, value, scope)
            if not isinstance(items, Array):
                items = Array(found.name, found.span, {1: items})
            _check_depth(found, items)
            found.items = items
        return found.items

    def size(self, node: tree.Expression, scope: Scope) -> int:
        """The number of elements; of rows, for a list of lists."""
        if isinstance(node, tree.List):
            return len(node.items)
        named = self._named(node, scope)
        if isinstance(named, Array):
            return len(named.elements)
        return 1 if named else len(self._compiler.terms(node, scope))

    def _named(self, node: tree.Expression, scope: Scope) -> Found | None:
        if not isinstance(node, tree.Path) or node.dotted in scope.bound:
            return None
        if len(node.segments) == 1 and node.dotted not in scope.object.members:
            return None
        found = resolve(node, scope, self._compiler.indices, self._compiler.report, self.opened)
        if len(found) == 1:
            return found[0]
        return Array(node.span.text, node.span, dict(enumerate(found, 1)))

    def _entity(self, leaf: Leaf, name: str, node: tree.Expression, scope: Scope) -> Entity:
        report = self._compiler.report
        report.descend(node.span)
        report.grow(1, node.span)
        found: Entity
        if isinstance(node, tree.List | tree.Comprehension):
            items = enumerate(self._compiler.items(node, scope), 1)
            inner = {i: self._entity(leaf, f"{name}[{i}]", *item) for i, item in items}
            found = Array(name, node.span, inner)
            self._counts[found] = sum(map(self._count, inner.values()))
        elif isinstance(named := self._named(node, scope), Array):
            report.grow(self._count(named), node.span)
            found = named
        else:
            setting = leaf.settings["value"]._replace(value=node, scope=scope)
            plain = replace(leaf.node, value=None)
            found = Leaf(name, plain, leaf.scope, leaf.type, {"value": setting})
        report.depth -= 1
        return found

    def _count(self, entity: Entity) -> int:
        """How many values it holds. Lists share their rows, so walking them could take long."""
        if entity in self._counts:
            return self._counts[entity]
        return len(elements([entity], self._compiler.report)) if isinstance(entity, Array) else 1


def _check_depth(leaf: Leaf, items: Array) -> None:
    """A matrix must be given as a matrix, and a list as a list, as its declaration shows."""
    given = leaf.settings["value"].value
    declared = leaf.node.value
    first = declared.items[:1] if isinstance(declared, tree.List) else ()
    if given is declared or not first or isinstance(first[0], tree.Path):
        return
    matrix = isinstance(first[0], tree.List | tree.Comprehension)
    if any(isinstance(item, Array) != matrix for item in items.elements.values()):
        form = "a list of rows, such as [[1, 2], [3, 4]]" if matrix else "a list, such as [1, 2]"
        raise GtsError(f"'{leaf.name}' is {form}", given.span)
