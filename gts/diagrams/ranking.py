"""Lists the sets of a family from the cheapest up, in time that depends on those listed.

This is Eppstein's idea for the k shortest paths. A set is a run of decisions, and the options
of each decision lie in a heap that shares its nodes with its neighbours'. Listing a set queues
the next best options of the decisions that it took.
"""

import heapq
import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from gts.diagrams.sets import EMPTY_SET, NO_SET, Route, Sets

# A linked list of nodes, so that sets with a common start can share it.
_Nodes: TypeAlias = "tuple[int, _Nodes] | None"


class _Heap(NamedTuple):
    """A persistent heap, whose top option takes a set of `head` and a set of `tail`."""

    cost: int
    head: int
    tail: int
    left: "_Heap | None" = None
    right: "_Heap | None" = None


def _insert(heap: _Heap | None, option: _Heap) -> _Heap:
    """Going right and then swapping sides keeps the heap balanced (a Braun tree)."""
    path = []
    while heap is not None:
        top, option = (option, heap) if option.cost < heap.cost else (heap, option)
        path.append((top, heap.left))
        heap = heap.right
    heap = _Heap(option.cost, option.head, option.tail)
    for top, sibling in reversed(path):
        heap = _Heap(top.cost, top.head, top.tail, heap, sibling)
    return heap


class _Options:
    """The heap of each choice, built when it is first needed."""

    def __init__(self, sets: Sets, cost: Callable[[Route], int]) -> None:
        self._choices = sets.choices
        self.best = best = [0] * len(sets)
        for route, node in sets.singles.items():
            best[node] = cost(route)
        for node, (head, tail, others) in sets.choices.items():
            own = best[head] + best[tail]
            best[node] = own if others == NO_SET else min(own, best[others])
        self._heaps: dict[int, _Heap] = {}

    def of(self, node: int) -> _Heap:
        chain, last = [], node
        while last in self._choices and last not in self._heaps:
            chain.append(last)
            last = self._choices[last][2]
        heap = self._heaps.get(last)
        if heap is None and last != NO_SET:
            heap = self._heaps[last] = _Heap(self.best[last], last, EMPTY_SET)
        for link in reversed(chain):
            head, tail, _ = self._choices[link]
            option = _Heap(self.best[head] + self.best[tail], head, tail)
            heap = self._heaps[link] = _insert(heap, option)
        return self._heaps[node]


def cheapest_first(sets: Sets, cost: Callable[[Route], int]) -> Iterator[list[Route]]:
    """Every set, by rising sum of the costs of its routes."""
    if sets.root == NO_SET:
        return
    options = _Options(sets, cost)
    routes = {node: route for route, node in sets.singles.items()}
    tickets = itertools.count()
    queue: list[tuple[int, int, _Heap, _Nodes, _Nodes]] = [
        (0, next(tickets), options.of(sets.root), None, None)
    ]
    while queue:
        total, _, heap, taken, undecided = heapq.heappop(queue)
        while True:
            for rival in (heap.left, heap.right):
                if rival is not None:
                    rival_total = total + rival.cost - heap.cost
                    heapq.heappush(queue, (rival_total, next(tickets), rival, taken, undecided))
            for node in (heap.tail, heap.head):
                if node in routes:
                    taken = node, taken
                elif node != EMPTY_SET:
                    undecided = node, undecided
            if undecided is None:
                break
            node, undecided = undecided
            heap = options.of(node)
        found = []
        while taken is not None:
            node, taken = taken
            found.append(routes[node])
        yield sorted(found)
