"""The minimal ordered paths to the top condition.

Groups are independent, so a path is an interleaving of one word of events from each group, and it
is minimal when no shorter words would do.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gts.explore.collectors import Word, Words, is_subsequence
from gts.faulttree.causes import Causes, find_causes
from gts.faulttree.minimal import MinimalSets, minimal_unions
from gts.limits import Limits
from gts.results import Cell, Result, Table, counted
from gts.system.top import Top

Names = tuple[str, ...]
_Choice = dict[int, Word]


@dataclass(frozen=True, repr=False)
class Sequences(Result):
    top: str
    method: str
    complete: bool
    """Whether there is no minimal sequence besides those listed."""
    max_order: int | None
    """If not complete, the length up to which every sequence is listed."""
    sequences: tuple[Names, ...]

    def table(self) -> Table:
        summary = f"{self.top}: {counted(len(self.sequences), 'minimal sequence')}"
        rows: list[list[Cell]] = [
            [len(names), " -> ".join(names) or "(none)"] for names in self.sequences
        ]
        extent = f"complete only up to order {self.max_order}; see --limit and --max-order"
        note = f"Method: {self.method}; {'complete' if self.complete else extent}."
        return Table(summary, ["order", "events"], rows, [note])


def sequences(top: Top, max_order: int | None, limit: int, limits: Limits) -> Sequences:
    causes = find_causes(top, limits, max_order, ordered=True)
    items = _Items(causes)
    sets = minimal_unions(top, causes, items.into, limits, max_order)
    sets.refuse_if_fruitless(top)
    paths = (path for choice in _minimal(_choices(sets, items)) for path in _interleavings(choice))
    listed = list(itertools.islice(_distinct(paths), limit + 1))
    order = len(listed.pop()) - 1 if len(listed) > limit else sets.order
    listed.sort(key=lambda names: (len(names), names))
    return Sequences(
        top.name, sets.method, order is None, order, tuple(listed), warnings=sets.warnings
    )


class _Items:
    """Gives each word bits of its own, one for each event, so that a diagram can carry it."""

    def __init__(self, causes: Causes) -> None:
        self._routes = causes.routes
        self._masks: dict[tuple[int, int], int] = {}
        self.words: dict[tuple[int, int], Word] = {}
        self.names: dict[int, list[str]] = defaultdict(list)

    def into(self, part: int, states: int) -> list[int]:
        return [self._mask(part, route) for route in self._routes[part].into(states)]

    def _mask(self, part: int, route: int) -> int:
        if (part, route) not in self._masks:
            collector = self._routes[part].collector
            assert isinstance(collector, Words)
            word = collector.words[route]
            mask = self._masks[part, route] = (1 << len(word.names)) - 1 << len(self.names[part])
            self.names[part] += word.names
            self.words[part, mask] = word
        return self._masks[part, route]


def _choices(sets: MinimalSets, items: _Items) -> Iterator[_Choice]:
    """A word for each of some groups, shortest first, fetched in growing batches."""
    seen: set[tuple[tuple[int, int], ...]] = set()
    batch = 64
    while len(seen) < sum(sets.family.by_order.values()):
        for picked in sets.family.smallest(lambda part, bit: items.names[part][bit], batch):
            if tuple(picked) not in seen:
                seen.add(tuple(picked))
                yield {part: items.words[part, mask] for part, mask in picked}
        batch *= 8


def _minimal(choices: Iterator[_Choice]) -> Iterator[_Choice]:
    """The diagram has removed those that can spare a whole word; these can spare part of one."""
    kept: dict[int, list[_Choice]] = defaultdict(list)
    for choice in choices:
        long_parts = [part for part, word in choice.items() if len(word.names) > 1]
        if not any(_within(other, choice) for part in long_parts for other in kept[part]):
            for part in choice:
                kept[part].append(choice)
            yield choice


def _within(small: _Choice, large: _Choice) -> bool:
    if not all(p in large and is_subsequence(w.names, large[p].names) for p, w in small.items()):
        return False
    return sum(len(w.names) for w in small.values()) < sum(len(w.names) for w in large.values())


def _interleavings(choice: _Choice) -> Iterator[Names]:
    """No event of another group can come between two that have no time between them."""
    bursts = [_bursts(word) for word in choice.values()]
    openings = [found[0] for found in bursts if found[0]]
    turns = [group for group, found in enumerate(bursts) for _ in found[1:]]
    for opening in itertools.permutations(openings):
        for order in _arrangements(turns):
            rest = [iter(found[1:]) for found in bursts]
            yield tuple(itertools.chain(*opening, *(next(rest[group]) for group in order)))


def _bursts(word: Word) -> list[list[str]]:
    """The events by the instant at which they fire; the first instant is the very start."""
    bursts: list[list[str]] = [[]]
    for name, at_once in zip(word.names, word.at_once, strict=True):
        if not at_once:
            bursts.append([])
        bursts[-1].append(name)
    return bursts


def _arrangements(items: Sequence[int]) -> Iterator[list[int]]:
    """The distinct orderings of a sorted list with repeats, in lexicographic order."""
    order = list(items)
    while True:
        yield order
        i = next((i for i in range(len(order) - 2, -1, -1) if order[i] < order[i + 1]), None)
        if i is None:
            return
        j = max(j for j in range(i + 1, len(order)) if order[j] > order[i])
        order[i], order[j] = order[j], order[i]
        order[i + 1 :] = order[:i:-1]


def _distinct(paths: Iterator[Names]) -> Iterator[Names]:
    seen: set[Names] = set()
    for path in paths:
        if path not in seen:
            seen.add(path)
            yield path
