"""Builds the tree of objects from the root's declarations."""

import itertools
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gts.errors import GtsError, Span, note
from gts.flatten.expressions import Compiler
from gts.flatten.library import Template
from gts.flatten.objects import Array, Entity, Leaf, Link, NotYet, Object, Recipe, Scope, resolve
from gts.flatten.overrides import Overrides, given_from_outside
from gts.flatten.sizes import COMPONENT_SIZE, Sizes
from gts.syntax import tree
from gts.system.expressions import BOOLEAN, REAL, Type

Named = tree.Declaration | tree.Structure | tree.Clones | tree.Embeds
Content = Type | list[Recipe] | Entity
"""What a name stands for: a leaf of a type, an object to fill, or something that exists."""


class Placed(NamedTuple):
    """A statement, with the section and the scope that it stands in."""

    statement: tree.Statement
    section: str
    scope: Scope


class _Plan(NamedTuple):
    node: Named
    scope: Scope
    content: Content
    indices: list[list[range]]
    """For each segment of the name, its indices."""


class _Slot(NamedTuple):
    name: str
    owner: Object
    entity: Entity | None
    store: Callable[[Entity], None]


class Instantiation:
    """A name may be used before it is declared, so arrays, clones and second names, which need
    other declarations, wait behind a `Link` and are expanded in rounds.
    """

    def __init__(self, compiler: Compiler, template: Template, settings: tree.Attributes) -> None:
        self._compiler, self._library, self._report = compiler, compiler.library, compiler.report
        self._sizes = Sizes(self._library, self._report)
        self._overrides = Overrides(compiler)
        self._waiting: list[tuple[Named, Scope]] = []
        self._inherited: dict[Object, set[Template]] = {}
        self.statements: list[Placed] = []
        self.root = Object("", None, template.node.name.span)
        self._report.foresee(self._sizes.least(template), self.root.span)
        scope = Scope(self.root, template.package)
        self._overrides.add(self.root, settings, scope)
        self._fill(self.root, Recipe(template, template.node.attributes, scope))
        self._overrides.apply()
        while self._waiting:
            self._round()
            self._overrides.apply()

    def _round(self) -> None:
        """Plan all before expanding any: sizes must not read what is yet to be overridden."""
        waiting, self._waiting = self._waiting, []
        plans = []
        for node, scope in waiting:
            with self._report.recovering():
                try:
                    plans.append(self._plan(node, scope))
                except NotYet:
                    self._waiting.append((node, scope))
        if len(self._waiting) == len(waiting):
            name = waiting[0][0].name
            if not self._report.errors:
                raise GtsError(f"the declaration of '{name.dotted}' depends on itself", name.span)
            self._waiting.clear()
        size = 0
        for plan in plans:
            size += self._least_size(plan)
            self._report.foresee(size, plan.node.name.span)
        for plan in plans:
            with self._report.recovering():
                self._expand(plan)

    def _fill(self, target: Object, recipe: Recipe) -> None:
        self._report.descend(target.span)
        target.recipes.append(recipe)
        with self._report.recovering():
            self._overrides.add(target, recipe.attributes, recipe.scope)
        self._read(target, recipe.template)
        self._report.depth -= 1

    def _read(self, target: Object, template: Template) -> None:
        scope, members = Scope(target, template.package), template.node.members
        for member in members:
            if isinstance(member, tree.Extends):
                with self._report.recovering():
                    self._extend(member, scope)
        section = ""
        for member in members:
            if isinstance(member, tree.Section):
                section = member.name
            elif isinstance(member, Named):
                with self._report.recovering():
                    self._declare(member, scope)
            elif not isinstance(member, tree.Extends):
                self.statements.append(Placed(member, section, scope))

    def _extend(self, node: tree.Extends, scope: Scope) -> None:
        base = self._library.type(node.base, scope.package)
        if not isinstance(base, Template):
            raise GtsError(f"'{base.name}' is a type, which cannot be extended", node.base.span)
        self._overrides.add(scope.object, node.attributes, scope)
        # Kept for the object, since a block that opens it again may bring the same base.
        inherited = self._inherited.setdefault(scope.object, set())
        if base not in inherited and all(r.template is not base for r in scope.object.recipes):
            inherited.add(base)
            self._overrides.add(scope.object, base.node.attributes, scope)
            self._read(scope.object, base)

    def _recognised(self, node: Named, scope: Scope) -> Named:
        """`signal` and its like are kinds of their own, unless the model has such a class."""
        if not isinstance(node, tree.Declaration) or node.kind != "typed" or node.type is None:
            return node
        word = node.type.span.text
        if word not in tree.OF_FLIGHTS or self._library.find_type(node.type, scope.package):
            return node
        if node.value and word != "limit":
            hint = "; its equation goes in a 'dynamics' section" * (word == "signal")
            raise GtsError(f"a {word} takes no value{hint}", node.value.span)
        return replace(node, kind=word, type=None)

    def _declare(self, node: Named, scope: Scope) -> None:
        first = node.name.segments[0]
        # Keeps the name's place in the order, and quiets its users if it turns out faulty.
        scope.object.members.setdefault(first.name, Link(scope.object.flat(first.name), first.span))
        node = self._recognised(node, scope)
        indices = (index for segment in node.name.segments for index in segment.indices)
        if isinstance(node, tree.Clones | tree.Embeds) or not all(map(_is_literal, indices)):
            self._waiting.append((node, scope))
        else:
            self._expand(self._plan(node, scope))

    def _plan(self, node: Named, scope: Scope) -> _Plan:
        *inner, last = node.name.segments
        levels = len(inner) + sum(len(segment.indices) for segment in node.name.segments)
        self._report.descend(node.name.span, levels)
        self._report.depth -= levels
        indices = [[self._compiler.indices(i, scope) for i in segment.indices] for segment in inner]
        indices.append([self._extent(index, scope) for index in last.indices])
        return _Plan(node, scope, self._content(node, scope), indices)

    def _extent(self, size: tree.Expression | tree.Range, scope: Scope) -> range:
        indices = self._compiler.indices(size, scope)
        if isinstance(size, tree.Range):
            return indices
        if indices.start < 0:
            raise GtsError(f"an array cannot have {indices.start} elements", size.span)
        self._report.foresee(indices.start, size.span)
        return range(1, indices.stop)

    def _content(self, node: Named, scope: Scope) -> Content:
        if isinstance(node, tree.Structure):
            return [Recipe(Template(node, scope.package), node.attributes, scope)]
        if isinstance(node, tree.Embeds):
            return self._original(node.original, scope)
        if isinstance(node, tree.Clones):
            return self._cloned(node, scope)
        if node.type is None:
            return REAL if node.kind == "signal" else BOOLEAN
        if node.kind != "typed":
            return self._library.value_type(node.type, scope.package)
        found = self._library.type(node.type, scope.package)
        if node.value is not None:
            message = "a variable takes its value as (init = ...) or (reset = ...)"
            raise GtsError(f"{message}; a constant is a 'parameter'", node.value.span)
        return [Recipe(found, node.attributes, scope)] if isinstance(found, Template) else found

    def _original(self, path: tree.Path, scope: Scope) -> Entity:
        found = resolve(path, scope, self._compiler.indices, self._report)
        if len(found) != 1:
            raise GtsError(f"this names {len(found)} things, where one is needed", path.span)
        return found[0]

    def _cloned(self, node: tree.Clones, scope: Scope) -> list[Recipe]:
        path = node.original
        template = self._library.find_type(path, scope.package)
        if isinstance(template, Template) and path.segments[0].name not in scope.object.members:
            recipes = [Recipe(template, template.node.attributes, scope)]
        else:
            original = self._original(path, scope)
            if not isinstance(original, Object):
                raise GtsError("only a block or an instance can be cloned", path.span)
            recipes = original.recipes
        holder: Object | None = scope.object
        while holder:
            if {r.template.node for r in holder.recipes} & {r.template.node for r in recipes}:
                raise GtsError("a block cannot hold a clone of itself", path.span)
            holder = holder.owner
        # The clone's own attributes come as an empty block, first so that they outrank the rest.
        own = Template(tree.Structure("block", node.name, (), ()), scope.package)
        return [Recipe(own, node.attributes, scope), *recipes]

    def _least_size(self, plan: _Plan) -> int:
        recipes = plan.content if isinstance(plan.content, list) else []
        extents = [len(indices) for segment in plan.indices for indices in segment]
        # The rows of `x[n][0]` exist, although they are empty.
        counts = list(itertools.accumulate(extents, operator.mul, initial=1))
        each = sum(self._sizes.least(recipe.template) for recipe in recipes)
        return max(counts[-1] * each, max(counts) * _weight(plan))

    def _expand(self, plan: _Plan) -> None:
        segments = plan.node.name.segments
        self._report.foresee(self._least_size(plan), plan.node.name.span)
        owners = [plan.scope.object]
        for segment, indices in zip(segments[:-1], plan.indices, strict=False):
            slots = [slot for owner in owners for slot in _slots(owner, segment, indices)]
            owners = [_object_in(slot, segment.span) for slot in slots]
        weight = _weight(plan)
        for owner in owners:
            for slot in _slots(owner, segments[-1], plan.indices[-1]):
                self._report.grow(weight, plan.node.name.span)
                self._create(plan, slot)

    def _create(self, plan: _Plan, slot: _Slot) -> None:
        node, scope, content, _ = plan
        span, existing = node.name.span, slot.entity
        if isinstance(content, list):
            target = _object_in(slot, span)
            # A block may be opened again, to add to it.
            if target.recipes and not isinstance(node, tree.Structure):
                raise _declared_twice(target, span)
            for recipe in content:
                self._fill(target, recipe)
        elif existing is not None and not _redefines(node, existing):
            raise _declared_twice(existing, span)
        elif isinstance(content, Type):
            assert isinstance(node, tree.Declaration)
            settings = self._overrides.own_settings(node, scope) | given_from_outside(existing)
            slot.store(Leaf(slot.name, node, scope, content, settings))
        else:
            slot.store(Link(slot.name, span, content))


def _weight(plan: _Plan) -> int:
    """What one copy adds to the size of the model, roughly in step with its memory."""
    letters = len(plan.scope.object.name) + sum(len(s.name) for s in plan.node.name.segments)
    return (COMPONENT_SIZE if isinstance(plan.content, list) else 1) + letters // 50


def _is_literal(index: tree.Expression | tree.Range) -> bool:
    bounds = index if isinstance(index, tree.Range) else [index]
    return all(isinstance(bound, tree.Literal) for bound in bounds)


def _slots(owner: Object, segment: tree.Segment, indices: list[range]) -> list[_Slot]:
    """The places that `name[...]...` declares in `owner`; creates the arrays that hold them."""
    entity = owner.members.get(segment.name)
    if isinstance(entity, Link) and entity.target is None:
        entity = None
    store = partial(owner.members.__setitem__, segment.name)
    slots = [_Slot(owner.flat(segment.name), owner, entity, store)]
    for extent in indices:
        arrays = [_array_in(slot, segment.span) for slot in slots]
        slots = [
            _Slot(f"{a.name}[{i}]", owner, a.elements.get(i), partial(a.elements.__setitem__, i))
            for a in arrays
            for i in extent
        ]
    return slots


def _array_in(slot: _Slot, span: Span) -> Array:
    array = slot.entity or Array(slot.name, span)
    if not isinstance(array, Array):
        raise _declared_twice(array, span)
    slot.store(array)
    return array


def _object_in(slot: _Slot, span: Span) -> Object:
    found = slot.entity or Object(slot.name, slot.owner, span)
    if not isinstance(found, Object):
        raise _declared_twice(found, span)
    slot.store(found)
    return found


def _redefines(node: Named, existing: Entity) -> bool:
    """A class may declare again, with another value, a parameter that it inherits."""
    if not (isinstance(node, tree.Declaration) and isinstance(existing, Leaf)):
        return False
    own = (recipe.template.node.members for recipe in existing.scope.object.recipes)
    inherited = not any(existing.node in members for members in own)
    unread = existing.term is None and existing.items is None
    return node.kind == existing.node.kind == "parameter" and inherited and unread


def _declared_twice(existing: Entity, span: Span) -> GtsError:
    other = note("the other declaration is here", existing.span)
    return GtsError(f"'{existing.name}' is declared twice", span, [other])
