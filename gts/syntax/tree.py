"""The syntax tree. Nodes compare by identity, and none changes once parsed."""

from dataclasses import dataclass
from typing import Literal as Either
from typing import NamedTuple, TypeVar, dataclass_transform

from gts.errors import Span

T = TypeVar("T")


@dataclass_transform(eq_default=False)
def node(cls: type[T]) -> type[T]:
    return dataclass(eq=False, repr=False, slots=True)(cls)


# Expressions


@node
class Literal:
    value: bool | int | float | str
    span: Span


class Range(NamedTuple):
    first: "Expression"
    last: "Expression"


class Segment(NamedTuple):
    name: str
    indices: tuple["Expression | Range", ...]
    span: Span


@node
class Path:
    segments: tuple[Segment, ...]
    span: Span

    @property
    def dotted(self) -> str:
        """The names alone, without indices."""
        return ".".join([segment.name for segment in self.segments])

    @property
    def indexed(self) -> bool:
        return any(segment.indices for segment in self.segments)


@node
class Unary:
    operator: str
    operand: "Expression"
    span: Span


@node
class Binary:
    operator: str
    left: "Expression"
    right: "Expression"
    span: Span


@node
class Conditional:
    condition: "Expression"
    then: "Expression"
    otherwise: "Expression"
    span: Span


@node
class Call:
    name: str
    arguments: tuple["Expression", ...]
    span: Span
    named: "Attributes" = ()


@node
class List:
    items: tuple["Expression", ...]
    span: Span


@node
class Comprehension:
    item: "Expression"
    counter: str
    range: Range
    span: Span


Expression = Literal | Path | Unary | Binary | Conditional | Call | List | Comprehension


# Statements


@node
class Assignment:
    target: Path
    value: Expression
    two_way: bool
    span: Span
    derivative: bool = False
    """The target was written `der(target)`."""


@node
class Requirement:
    """What a class demands of its parameters."""

    condition: Expression
    message: Expression
    span: Span


@node
class Sequence:
    statements: tuple["Statement", ...]
    span: Span


@node
class If:
    condition: Expression
    then: "Statement"
    otherwise: "Statement"
    span: Span


@node
class For:
    counter: str
    range: Range
    body: "Statement"
    span: Span


@node
class Transition:
    event: Path
    guard: Expression
    action: "Statement"
    span: Span


@node
class Part:
    event: Path
    mandatory: bool
    span: Span


@node
class Combination:
    """Parts that fire together (`&`), or alternatives (`|`)."""

    together: bool
    operands: tuple["Part | Combination", ...]
    span: Span


@node
class Synchronisation:
    event: Path
    body: Part | Combination
    span: Span


@node
class Hide:
    events: tuple[Path, ...]
    span: Span


Statement = Assignment | Requirement | Sequence | If | For | Transition | Synchronisation | Hide


# Declarations


class Attribute(NamedTuple):
    path: Path
    value: Expression


Attributes = tuple[Attribute, ...]

Kind = Either[
    "typed", "event", "parameter", "observer", "hazard", "signal", "flight", "limit", "scenario"
]
OF_FLIGHTS: tuple[Kind, ...] = "signal", "flight", "limit", "scenario"


@node
class Declaration:
    """One declared name. A `typed` one is a variable or an instance: its type tells which.

    The kinds `OF_FLIGHTS` are parsed as `typed`, since a model may have a class of such a name.
    """

    kind: Kind
    type: Path | None
    name: Path
    attributes: Attributes = ()
    value: Expression | None = None


@node
class Extends:
    base: Path
    attributes: Attributes


@node
class Clones:
    original: Path
    name: Path
    attributes: Attributes


@node
class Embeds:
    original: Path
    name: Path


@node
class Section:
    name: str
    span: Span


@node
class Structure:
    kind: Either["class", "record", "block"]
    name: Path
    attributes: Attributes
    members: tuple["Member", ...]


Member = Declaration | Extends | Clones | Embeds | Structure | Section | Statement


@node
class Include:
    file: str
    span: Span


@node
class Domain:
    name: Path
    constants: tuple[Path, ...]


class Formal(NamedTuple):
    type: Path
    name: str


@node
class Operator:
    name: Path
    result: Path
    formals: tuple[Formal, ...]
    body: Expression


@node
class Package:
    name: Path
    definitions: tuple["Definition", ...]


Definition = Include | Domain | Operator | Package | Structure
