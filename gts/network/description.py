"""What every reader yields: parts, links and statements, each with its place in the input."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gts.errors import GtsError

Blame = Callable[[str], GtsError]
"""Turns a problem into an error that names a cell, a shape or an arrow."""

Need = str | int
"""`any`, `all`, or how many of the links into one input must carry; 0 for an input with none."""


@dataclass(frozen=True)
class Part:
    """An instance. In `needs`, the key "" stands for every input that has no entry of its own."""

    name: str
    kind: str
    parameters: str
    needs: Mapping[str, Need]
    blame: Blame


class Link(NamedTuple):
    """A port left empty is found from the class."""

    source: str
    target: str
    output: str
    input: str
    blame: Blame


class Statement(NamedTuple):
    """One declaration of a parameter, an observer or a hazard, with its semicolon."""

    text: str
    blame: Blame


@dataclass
class Network:
    parts: dict[str, Part] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)

    def add(self, part: Part) -> None:
        if self.parts.setdefault(part.name, part) is not part:
            raise part.blame(f"there are two components named '{part.name}'")
