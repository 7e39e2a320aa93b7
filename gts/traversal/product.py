"""The joint states of independent groups, likeliest first, and the probability of those left."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gts.markov.matrices import Array

Picks = tuple[tuple[int, int], ...]
"""A joint state: `(group, state)` for each group that is not in its usual state."""


class _Box(NamedTuple):
    """The joint states that go on from `picks` with the alternative `first`, or a later one."""

    picks: Picks
    first: int
    stem: Array
    """The probability of the groups before that of `first`."""


class Product:
    """`chances[g][s]` has the probability of the state `s` of group `g` at each of some times.

    What is not yet taken is held as disjoint boxes, so its probability is a sum of products, and
    keeps its digits however small it is.
    """

    def __init__(self, chances: Sequence[Array], times: int) -> None:
        ranked = [np.argsort(-group.sum(axis=1), kind="stable").tolist() for group in chances]
        self.usual: list[int] = [states[0] for states in ranked]
        self._alternatives = [
            (group, state)
            for group, states in enumerate(ranked)
            for state in states[1:]
            if chances[group][state].any()
        ]
        count = len(self._alternatives)
        self._own = [chances[group][state] for group, state in self._alternatives]
        # With `k` as its first alternative and a stem of 1: the probability of a box, of its
        # likeliest state, and of no alternative at all; and what passing over `k` does to the stem.
        self._mass, self._peak = np.zeros((2, count + 1, times))
        self._none, self._passed = np.ones((2, count + 1, times))
        self._next_group = [count] * count
        for k in reversed(range(count)):
            group = self._alternatives[k][0]
            if k + 1 < count and self._alternatives[k + 1][0] == group:
                self._next_group[k] = self._next_group[k + 1]
            else:
                self._next_group[k], self._passed[k] = k + 1, chances[group][self.usual[group]]
            self._mass[k] = self._own[k] + self._passed[k] * self._mass[k + 1]
            self._peak[k] = np.maximum(self._own[k], self._passed[k] * self._peak[k + 1])
            self._none[k] = self._passed[k] * self._none[k + 1]
        self.taken: list[Picks] = [()]
        self.chances: list[Array] = [self._none[0]]
        """Those of the joint states `taken`."""
        self._boxes = [_Box((), 0, np.ones(times))] if count else []

    @property
    def exhausted(self) -> bool:
        return not self._boxes

    def left(self) -> Array:
        masses = [box.stem * self._mass[box.first] for box in self._boxes]
        total: Array = np.sum([self._mass[-1], *masses], axis=0)
        return total

    def take(self, count: int, weights: Array) -> None:
        """Take the next joint states; `weights` says how much each time counts."""

        def ranked(box: _Box) -> tuple[float, _Box]:
            return -float((box.stem * self._peak[box.first]) @ weights), box

        heap = sorted(map(ranked, self._boxes))
        while heap and count > 0:
            picks, k, stem = heapq.heappop(heap)[1]
            longer = _Box((*picks, self._alternatives[k]), self._next_group[k], stem * self._own[k])
            self.taken.append(longer.picks)
            self.chances.append(longer.stem * self._none[longer.first])
            for box in longer, _Box(picks, k + 1, stem * self._passed[k]):
                if box.first < len(self._alternatives) and box.stem.any():
                    heapq.heappush(heap, ranked(box))
            count -= 1
        self._boxes = [box for _, box in heap]

    def states(self, picks: Picks) -> list[int]:
        """The state of every group."""
        states = self.usual[:]
        for group, state in picks:
            states[group] = state
        return states
