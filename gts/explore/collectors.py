"""Two ways to collect the counted events along a path: with their order, or without.

Either gives each collection a number, its *route*; 0 is the empty one.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from gts.diagrams.encoding import bits
from gts.system.flat import Event


class Collector(Protocol):
    def extended(self, route: int, event: Event, at_once: bool) -> int: ...

    def order(self, route: int) -> int: ...

    def covered(self, route: int, others: Iterable[int]) -> bool:
        """Whether one of the others is this route, or a part of it."""

    def names(self, route: int) -> list[str]: ...


class Bags:
    """A route is a bit mask, where each bit stands for one occurrence of `events[bit]`."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self._bits: dict[Event, list[int]] = defaultdict(list)
        self._masks: dict[Event, int] = defaultdict(int)

    def extended(self, route: int, event: Event, at_once: bool) -> int:
        occurrences, known = (route & self._masks[event]).bit_count(), self._bits[event]
        if occurrences == len(known):
            known.append(1 << len(self.events))
            self._masks[event] |= known[-1]
            self.events.append(event)
        return route | known[occurrences]

    def order(self, route: int) -> int:
        return route.bit_count()

    def covered(self, route: int, others: Iterable[int]) -> bool:
        return any(other | route == route for other in others)

    def names(self, route: int) -> list[str]:
        return [self.events[bit].name for bit in bits(route)]


class Word(NamedTuple):
    names: tuple[str, ...]
    at_once: tuple[bool, ...]
    """For each event, whether it follows the one before with no time between."""


class Words:
    """A route is an index into `words`, and its parts are its subsequences."""

    def __init__(self) -> None:
        self.words = [Word((), ())]
        self._numbers: dict[tuple[int, Event, bool], int] = {}

    def extended(self, route: int, event: Event, at_once: bool) -> int:
        number = self._numbers.setdefault((route, event, at_once), len(self.words))
        if number == len(self.words):
            word = self.words[route]
            self.words.append(Word((*word.names, event.name), (*word.at_once, at_once)))
        return number

    def order(self, route: int) -> int:
        return len(self.words[route].names)

    def covered(self, route: int, others: Iterable[int]) -> bool:
        names = self.words[route].names
        return any(is_subsequence(self.words[other].names, names) for other in others)

    def names(self, route: int) -> list[str]:
        return list(self.words[route].names)


def is_subsequence(part: tuple[str, ...], whole: tuple[str, ...]) -> bool:
    if len(part) >= len(whole):
        return part == whole
    rest = iter(whole)
    return all(name in rest for name in part)
