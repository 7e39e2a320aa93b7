"""A fault tree as nested branches, which a browser can fold."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from gts.trees.nodes import BasicEvent, Gate, Node, Tree, detail

# Browsers nest only so deep, and readers far less.
_MOST_LEVELS = 8
_SHOWN_AT_FIRST = 40
_LEVELS_AT_FIRST = 3


@dataclass
class Branch:
    node: Node
    level: int
    number: int | None = None
    """That of a gate to which a transfer leads, on both ends of the transfer."""
    transfer: bool = False
    inputs: list["Branch"] = field(default_factory=list)
    left_out: int = 0
    open: bool = False

    @property
    def symbol(self) -> str:
        if isinstance(self.node, Gate):
            return "transfer" if self.transfer else self.node.kind
        return "basic" if isinstance(self.node, BasicEvent) else "house"

    @property
    def detail(self) -> str:
        passes_on = isinstance(self.node, Gate) and len(self.node.inputs) == 1
        return "" if passes_on and self.symbol in ("and", "or") else detail(self.node)


class Outline(NamedTuple):
    roots: list[Branch]
    """The top, then each subtree that lay too deep."""
    complete: bool


def outline(tree: Tree, most: int) -> Outline:
    """Level by level, so a gate is expanded where it is highest, and a cut costs the lowest."""
    roots = [Branch(tree.top, 0)]
    homes: dict[Node, Branch] = {tree.top: roots[0]}
    pending = deque(roots)
    count, transfers, complete = 1, 0, True
    while pending:
        branch = pending.popleft()
        assert isinstance(branch.node, Gate)
        shown = branch.node.inputs[: max(0, most - count)]
        branch.left_out = len(branch.node.inputs) - len(shown)
        complete &= not branch.left_out
        count += len(shown)
        shallow = 0 < branch.level < _LEVELS_AT_FIRST
        branch.open = branch is roots[0] or (count <= _SHOWN_AT_FIRST and shallow)
        for node in shown:
            below = Branch(node, branch.level + 1)
            branch.inputs.append(below)
            if not isinstance(node, Gate):
                continue
            if node not in homes:
                homes[node] = below if below.level < _MOST_LEVELS else Branch(node, 0)
                roots += [homes[node]] * (homes[node] is not below)
                pending.append(homes[node])
            if (home := homes[node]) is not below:
                if home.number is None:
                    home.number = transfers = transfers + 1
                below.transfer, below.number = True, home.number
    return Outline(roots, complete)
