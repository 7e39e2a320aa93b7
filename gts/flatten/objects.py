"""The tree of named things that instantiation builds, and how a path finds one."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from gts.errors import GtsError, Span, did_you_mean
from gts.flatten.library import Template
from gts.flatten.report import Report, Reported
from gts.flatten.types import Term
from gts.syntax import tree
from gts.system.expressions import Type


class Reads(IntEnum):
    """What an expression may read. Each allows what the one before it does."""

    DISCRETE = 0
    DRAWN = 1
    SIGNALS = 2


class Scope(NamedTuple):
    """Where an expression is read. `bound` holds loop counters and operators' arguments."""

    object: "Object"
    package: str = ""
    bound: Mapping[str, Term] = {}
    reads: Reads = Reads.DISCRETE

    def binding(self, name: str, term: Term) -> "Scope":
        return Scope(self.object, self.package, {**self.bound, name: term}, self.reads)

    def reading(self, reads: Reads) -> "Scope":
        return self if reads is self.reads else self._replace(reads=reads)


class Setting(NamedTuple):
    """An attribute or a parameter's value. The lowest `rank` wins, and that is the outermost."""

    value: tree.Expression
    scope: Scope
    rank: float
    span: Span


class Recipe(NamedTuple):
    """How an object was filled, so that a clone can be filled alike."""

    template: Template
    attributes: tree.Attributes
    scope: Scope


@dataclass(eq=False, slots=True)
class Object:
    """An instance or a block. With no recipe, it was only implied by a dotted declaration."""

    name: str
    owner: "Object | None"
    span: Span | None
    members: dict[str, "Entity"] = field(default_factory=dict)
    settings: dict[str, Setting] = field(default_factory=dict)
    recipes: list[Recipe] = field(default_factory=list)

    @property
    def is_record(self) -> bool:
        return any(recipe.template.node.kind == "record" for recipe in self.recipes)

    def flat(self, member: str) -> str:
        return f"{self.name}.{member}" if self.name else member


@dataclass(eq=False, slots=True)
class Array:
    name: str
    span: Span
    elements: dict[int, "Entity"] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Leaf:
    """Anything declared but an instance. `term` is its meaning or, for a list, `items`."""

    name: str
    node: tree.Declaration
    scope: Scope
    type: Type
    settings: dict[str, Setting]
    term: Term | None = None
    faulty: bool = False
    items: Array | None = None
    read: bool = False

    @property
    def is_list(self) -> bool:
        listed = isinstance(self.node.value, tree.List | tree.Comprehension)
        return listed and self.node.kind == "parameter" and not self.node.name.segments[-1].indices

    @property
    def span(self) -> Span:
        return self.node.name.span

    @property
    def noun(self) -> str:
        kind = "variable" if self.node.kind == "typed" else self.node.kind
        return f"an {kind}" if kind[0] in "eo" else f"a {kind}"


@dataclass(eq=False, slots=True)
class Link:
    """A second name for `target`; with none, a name whose declaration is not expanded yet."""

    name: str
    span: Span
    target: "Entity | None" = None


Entity = Object | Array | Leaf | Link
Found = Object | Array | Leaf
Indexer = Callable[[tree.Expression | tree.Range, Scope], range]


class NotYet(Reported):
    """The path leads through a declaration that is not expanded yet, or that failed."""


class UnknownName(GtsError):
    pass


class OutOfRange(GtsError):
    """No error where a constant condition rules the code out."""


def resolve(
    path: tree.Path,
    scope: Scope,
    indexer: Indexer,
    report: Report,
    opened: Callable[[Found], Found] | None = None,
) -> list[Found]:
    """What a path names. An array that it passes through without an index fans out."""
    found: list[Found] = [scope.object]
    for position, segment in enumerate(path.segments):
        single = len(found) == 1 and isinstance(found[0], Object)
        holders = found if single else elements(found, report)
        found = [_member(holder, segment, position == 0) for holder in holders]
        if opened:
            found = list(map(opened, found))
        for index in segment.indices:
            indices = indexer(index, scope)
            report.foresee(len(found) * len(indices), segment.span)
            found = [_element(array, i, segment.span) for array in found for i in indices]
    return found


def elements(found: list[Found], report: Report) -> list[Found]:
    """The things found, with each array replaced by its elements."""
    pending, flat, seen = found[::-1], [], 0
    while pending:
        entity = pending.pop()
        if isinstance(entity, Array):
            # Through second names and lists, arrays can share their elements or hold themselves.
            seen += len(entity.elements)
            report.foresee(seen, entity.span)
            pending += [_followed(entity.elements[i]) for i in sorted(entity.elements)[::-1]]
        else:
            flat.append(entity)
    return list(flat)


def walk(root: Object) -> Iterator[Object | Leaf]:
    """Every object and leaf under its own name, in the order of the declarations."""
    pending: list[Entity] = [root]
    while pending:
        entity = pending.pop()
        if isinstance(entity, Array):
            pending += reversed(entity.elements.values())
        elif not isinstance(entity, Link):
            yield entity
            if isinstance(entity, Object):
                pending += reversed(entity.members.values())


def _followed(entity: Entity) -> Found:
    while isinstance(entity, Link):
        if entity.target is None:
            raise NotYet
        entity = entity.target
    return entity


def _member(holder: Found, segment: tree.Segment, first: bool) -> Found:
    name = segment.name
    if not isinstance(holder, Object):
        raise GtsError(f"'{holder.name}' is not a component, so it has no '{name}'", segment.span)
    if name in holder.members:
        return _followed(holder.members[name])
    if name == "owner":
        if holder.owner is None:
            raise GtsError("the root has no owner", segment.span)
        return holder.owner
    if name == "main" and first:
        while holder.owner:
            holder = holder.owner
        return holder
    if first and holder.owner and name in holder.owner.members:
        raise UnknownName(f"unknown name '{name}'; did you mean 'owner.{name}'?", segment.span)
    problem = f"unknown name '{name}'" if first else f"'{holder.name or 'main'}' has no '{name}'"
    raise UnknownName(problem + did_you_mean(name, holder.members), segment.span)


def _element(array: Found, index: int, span: Span) -> Found:
    if not isinstance(array, Array):
        raise GtsError(f"'{array.name}' is not an array", span)
    if index not in array.elements:
        known = array.elements
        extent = f"runs from {min(known)} to {max(known)}" if known else "is empty"
        raise OutOfRange(f"'{array.name}' has no element {index}: it {extent}", span)
    return _followed(array.elements[index])
