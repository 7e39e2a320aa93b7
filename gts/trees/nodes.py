"""The parts of a fault tree. A repeated subtree is one object, with several parents."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from gts.errors import printable
from gts.formats.openpsa.operations import Number
from gts.formats.openpsa.terms import Timed
from gts.graphs import strong_components

Formula = Number | Timed
Connective = Literal["and", "or", "atleast", "not"]


class Chance(NamedTuple):
    """A probability as a function of the mission time, and a few words on it for a drawing."""

    formula: Formula | None
    text: str


@dataclass(frozen=True, eq=False, slots=True)
class BasicEvent:
    name: str
    description: str
    chance: Chance


@dataclass(frozen=True, eq=False, slots=True)
class HouseEvent:
    name: str
    description: str
    value: bool


@dataclass(eq=False, slots=True)
class Gate:
    """Only a vote (`atleast`) has a `minimum`. No input comes twice."""

    kind: Connective
    inputs: tuple["Node", ...] = field(repr=False)
    minimum: int = 0
    name: str = ""
    description: str = ""

    @property
    def logic(self) -> str:
        if self.kind == "atleast":
            return f"{self.minimum}/{len(self.inputs)}"
        return self.kind.upper()


Node = Gate | BasicEvent | HouseEvent


def inputs_of(node: Node) -> Sequence[Node]:
    return node.inputs if isinstance(node, Gate) else ()


def bottom_up(top: Node) -> list[Node]:
    """Every node once, after its inputs."""
    return [node for (node,) in strong_components([top], inputs_of)]


def detail(node: Node) -> str:
    """What a node is, in a few characters."""
    if isinstance(node, HouseEvent):
        return str(node.value).lower()
    return node.logic if isinstance(node, Gate) else node.chance.text


@dataclass(frozen=True, eq=False)
class Tree:
    """`notes` say how far the tree is true to the model. Every format carries them."""

    title: str
    top: Gate
    notes: tuple[str, ...]

    @cached_property
    def nodes(self) -> list[Node]:
        """Every node once, before its inputs, and otherwise from left to right."""
        tops: list[Node] = [self.top]
        found = strong_components(tops, lambda node: reversed(inputs_of(node)))
        return [node for (node,) in reversed(found)]

    @cached_property
    def gates(self) -> list[Gate]:
        return [node for node in self.nodes if isinstance(node, Gate)]

    @cached_property
    def events(self) -> list[BasicEvent]:
        return [node for node in self.nodes if isinstance(node, BasicEvent)]


def one_line(text: str) -> str:
    """One line that XML, DOT and a terminal can all hold."""
    return " ".join(printable(text).split())
