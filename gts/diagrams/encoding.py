"""Encodes a multi-state part as Boolean variables.

States that no test tells apart form a *class*. A part with k classes takes k - 1 adjacent
variables: the first that is true names the class, and if none is, the class is that of state 0.
"""

import math
from collections.abc import Iterable, Sequence


def bits(mask: int) -> list[int]:
    """The positions of the ones in `mask`, in time linear in its length."""
    digits = bin(mask)[:1:-1]
    positions = []
    position = digits.find("1")
    while position >= 0:
        positions.append(position)
        position = digits.find("1", position + 1)
    return positions


class Encoding:
    """`classes` holds a mask of states for each variable."""

    __slots__ = ("_default_states", "_states", "classes", "part")

    def __init__(self, part: int, size: int, tests: Iterable[int]) -> None:
        classes = [(1 << size) - 1]
        for test in tests:
            classes = [half for old in classes for half in (old & ~test, old & test) if half]
        # No test holds state 0, so its class has stayed first.
        self.part = part
        self.classes = classes[1:]
        self._default_states, *self._states = map(bits, classes)

    def first_state(self, variable: int) -> int:
        return self._states[variable][0]

    def chances(self, weights: Sequence[float]) -> list[tuple[float, float]]:
        """How likely each variable is to be true and false, given that those before are false."""
        rest = math.fsum([weights[state] for state in self._default_states])
        chances = []
        for states in self._states[:0:-1]:
            own = math.fsum([weights[state] for state in states])
            total = own + rest
            chances.append((own / total, rest / total) if total else (0.0, 1.0))
            rest = total
        chances.append((math.fsum([weights[state] for state in self._states[0]]), rest))
        return chances[::-1]
