"""Boolean conditions on independent multi-state parts, as a shared graph of gates.

A *literal* is `2 * node + negated`, so `literal ^ 1` is its negation and `literal >> 1` indexes
`Circuit.nodes`. Operands always have smaller node numbers than their gate. There is no OR node:
`a or b` is the negation of `not a and not b`.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

FALSE = 0
TRUE = 1


class Kind(Enum):
    CONSTANT = "constant"
    """Node 0, which is false. It is never an operand."""
    TEST = "test"
    """`part` is in one of `states`, a bit mask that never holds state 0."""
    AND = "and"
    """All of two or more distinct `operands`."""
    AT_LEAST = "at least"
    """`minimum` or more of the `operands`, which may repeat; 1 < minimum < len(operands)."""
    UNKNOWN = "unknown"
    """A placeholder, to be removed by `loops.least_fixed_point`."""


class Node(NamedTuple):
    kind: Kind
    operands: tuple[int, ...] = ()
    minimum: int = 0
    """How many operands must hold; for AND, all of them."""
    part: int = -1
    states: int = 0


class Circuit:
    """Part `p` is in exactly one of `sizes[p]` states; state 0 means that nothing has happened.

    Equal gates are one node, whose operands stay in the order in which they were first given.
    """

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self.nodes = [Node(Kind.CONSTANT)]
        self._tests: dict[tuple[int, int], int] = {}
        self._gates: dict[tuple[int, ...], int] = {}

    def test(self, part: int, states: int) -> int:
        """The literal for "`part` is in one of the states of the bit mask `states`"."""
        every_state = (1 << self.sizes[part]) - 1
        if not 0 <= states <= every_state:
            raise ValueError(f"part {part} has only {self.sizes[part]} states")
        negated = states & 1
        if negated:
            states ^= every_state
        if not states:
            return FALSE ^ negated
        literal = self._tests.get((part, states))
        if literal is None:
            literal = self._add(Node(Kind.TEST, part=part, states=states))
            self._tests[part, states] = literal
        return literal ^ negated

    def all_of(self, literals: Iterable[int]) -> int:
        operands = dict.fromkeys(literals)
        operands.pop(TRUE, None)
        if FALSE in operands or any(literal ^ 1 in operands for literal in operands):
            return FALSE
        if len(operands) <= 1:
            return next(iter(operands), TRUE)
        return self._gate(Kind.AND, len(operands), tuple(operands))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, k: int, literals: Iterable[int]) -> int:
        """The literal for "`k` or more of `literals` hold", where a repeat counts again."""
        operands, certain = _without_certainties(list(literals))
        k -= certain
        if k <= 0:
            return TRUE
        if k > len(operands):
            return FALSE
        if k == 1:
            return self.any_of(operands)
        if k == len(operands):
            return self.all_of(operands)
        return self._gate(Kind.AT_LEAST, k, tuple(operands))

    def unknown(self) -> int:
        """A new placeholder for a value that is defined by a loop."""
        return self._add(Node(Kind.UNKNOWN))

    def cone(self, literals: Iterable[int]) -> list[int]:
        """The nodes that `literals` depend on, their own included, operands first."""
        seen = {literal >> 1 for literal in literals}
        pending = list(seen)
        while pending:
            for operand in self.nodes[pending.pop()].operands:
                if operand >> 1 not in seen:
                    seen.add(operand >> 1)
                    pending.append(operand >> 1)
        return sorted(seen)

    def _gate(self, kind: Kind, minimum: int, operands: tuple[int, ...]) -> int:
        key = (minimum, *sorted(operands))
        literal = self._gates.get(key)
        if literal is None:
            literal = self._gates[key] = self._add(Node(kind, operands, minimum))
        return literal

    def _add(self, node: Node) -> int:
        self.nodes.append(node)
        return 2 * len(self.nodes) - 2


def _without_certainties(literals: list[int]) -> tuple[list[int], int]:
    """Drop constants and pairs `x, not x`; also return how many of the dropped hold."""
    counts = Counter(literals)
    paired = {literal: min(count, counts[literal ^ 1]) for literal, count in counts.items()}
    kept = []
    certain = 0
    for literal in literals:
        if literal in (FALSE, TRUE):
            certain += literal
        elif paired[literal]:
            paired[literal] -= 1
            certain += literal & 1
        else:
            kept.append(literal)
    return kept, certain
