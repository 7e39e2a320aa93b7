"""Where each node of a drawing goes, in columns and rows, on pages joined by transfers."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gts.trees.nodes import Gate, Node, Tree

MOST_COLUMNS = 10
_MOST_ROWS = 7
_MOST_IN_LINE = 5
_STACK_ROWS = 3
_STACK_COLUMNS = 6
_STACK_WIDTH = 1.1
"""A stack has room on its left for the line that joins it."""


@dataclass
class Shape:
    """A node with what is drawn below it. Offsets are in columns, from its own centre."""

    node: Node
    below: list[tuple[float, list["Shape"]]] = field(default_factory=list)
    """Each input with its offset; several at one offset are a stack."""
    outline: list[tuple[float, float]] = field(default_factory=lambda: [(-0.5, 0.5)])
    """The left and right edge of each row."""
    stacked: bool = False

    @property
    def left(self) -> float:
        return min(left for left, _ in self.outline)

    @property
    def width(self) -> float:
        return max(right for _, right in self.outline) - self.left


class Placed(NamedTuple):
    shape: Shape
    column: float
    row: int


def pages(tree: Tree) -> list[Shape]:
    """The top first, then each subtree that is repeated or did not fit, as it is first met."""
    uses = Counter(node for gate in tree.gates for node in gate.inputs)
    shapes: dict[Node, Shape] = {}
    for gate in reversed(tree.gates):
        inputs = [
            shapes[node]
            if isinstance(node, Gate) and (uses[node] == 1 or node.kind == "not")
            else Shape(node)
            for node in gate.inputs
        ]
        shapes[gate] = _fitted(gate, inputs)
    found = [shapes[tree.top]]
    seen = set()
    for page in found:
        for shape, _, _ in placed(page):
            if is_transfer(shape) and shape.node not in seen:
                seen.add(shape.node)
                found.append(shapes[shape.node])
    return found


def is_transfer(shape: Shape) -> bool:
    return isinstance(shape.node, Gate) and not shape.below


def placed(page: Shape) -> Iterator[Placed]:
    """From left to right, with columns counted from the left edge of the page."""
    pending = [Placed(page, -page.left, 0)]
    while pending:
        shape, column, row = here = pending.pop()
        yield here
        pending += reversed(
            [
                Placed(below, column + offset, row + i)
                for offset, stack in shape.below
                for i, below in enumerate(stack, 1)
            ]
        )


def _fitted(gate: Gate, inputs: list[Shape]) -> Shape:
    """Send inputs to pages of their own, the widest first, until the rest fits."""
    crowded = sum(bool(shape.below) for shape in inputs) > MOST_COLUMNS
    inputs = [Shape(s.node) if crowded or len(s.outline) >= _MOST_ROWS else s for s in inputs]
    while (shape := _arranged(gate, inputs)).width > MOST_COLUMNS:
        widest = max((s for s in inputs if s.below), key=lambda s: s.width)
        inputs = [Shape(s.node) if s is widest else s for s in inputs]
    return shape


def _arranged(gate: Gate, inputs: list[Shape]) -> Shape:
    """Push the inputs together from left to right, as close as their outlines allow."""
    leaves = [shape for shape in inputs if not shape.below]
    stacked = len(leaves) > _MOST_IN_LINE
    columns = [[shape] for shape in inputs if shape.below or not stacked]
    outlines = [shape.outline for (shape,) in columns]
    if stacked:
        rows = max(_STACK_ROWS, math.ceil(len(leaves) / _STACK_COLUMNS))
        rows = math.ceil(len(leaves) / math.ceil(len(leaves) / rows))
        stacks = [leaves[i : i + rows] for i in range(0, len(leaves), rows)]
        columns = stacks + columns
        outlines = [[(0.5 - _STACK_WIDTH, 0.5)] * len(stack) for stack in stacks] + outlines
    offsets: list[float] = []
    edges: list[tuple[float, float]] = []
    for outline in outlines:
        offset = max((a[1] - b[0] for a, b in zip(edges, outline, strict=False)), default=0)
        offsets.append(offset)
        for row, (left, right) in enumerate(outline):
            edges[row : row + 1] = [
                (edges[row][0] if row < len(edges) else left + offset, right + offset)
            ]
    centre = offsets[-1] / 2
    return Shape(
        gate,
        [(offset - centre, column) for offset, column in zip(offsets, columns, strict=True)],
        [(-0.5, 0.5), *((left - centre, right - centre) for left, right in edges)],
        stacked,
    )
