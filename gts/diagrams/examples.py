"""Finds, for each item of a family, one of the smallest sets that hold it.

One pass up the graph finds the smallest set of each node, and one pass down the smallest way to
complete a set of that node into a set of the root.
"""

from typing import NamedTuple

from gts.diagrams.encoding import bits
from gts.diagrams.sets import EMPTY_SET, NO_SET, Route, Sets


class _Union(NamedTuple):
    """A set as a tree, so that sets can share their pieces. No piece is empty."""

    order: int
    pieces: "tuple[_Union | Route, ...]"


_NOTHING = _Union(0, ())


def smallest_with(sets: Sets) -> dict[tuple[int, int], list[Route]]:
    smallest = _smallest(sets)
    completions = _completions(sets, smallest)
    best: dict[tuple[int, int], _Union] = {}
    for route, node in sets.singles.items():
        if node in completions:
            whole = _join(smallest[node], completions[node])
            for item in bits(route.items):
                if whole.order < best.setdefault((route.part, item), whole).order:
                    best[route.part, item] = whole
    return {item: _routes(best[item]) for item in sorted(best)}


def _join(a: _Union, b: _Union) -> _Union:
    return _Union(a.order + b.order, (a, b)) if a.order and b.order else a if a.order else b


def _smallest(sets: Sets) -> dict[int, _Union]:
    smallest = {node: _Union(sets.lowest[node], (route,)) for route, node in sets.singles.items()}
    smallest[EMPTY_SET] = _NOTHING
    for node, (head, tail, others) in sets.choices.items():
        own = _join(smallest[head], smallest[tail])
        smallest[node] = own if own.order == sets.lowest[node] else smallest[others]
    return smallest


def _completions(sets: Sets, smallest: dict[int, _Union]) -> dict[int, _Union]:
    """Only the nodes that the root leads to have one."""
    completions = {sets.root: _NOTHING}
    for node, (head, tail, others) in reversed(sets.choices.items()):
        if (rest := completions.get(node)) is None:
            continue
        offers = (head, _join(rest, smallest[tail])), (tail, _join(rest, smallest[head]))
        for child, offer in (*offers, (others, rest)):
            if child != NO_SET and offer.order < completions.setdefault(child, offer).order:
                completions[child] = offer
    return completions


def _routes(union: _Union) -> list[Route]:
    routes, pending = [], list(union.pieces)
    while pending:
        piece = pending.pop()
        if isinstance(piece, Route):
            routes.append(piece)
        else:
            pending += piece.pieces
    return sorted(routes)
