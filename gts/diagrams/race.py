"""Builds a module's BDD under several variable orders in turns, and keeps the first to finish."""

from bisect import bisect_left
from collections.abc import Callable, Iterable

from gts.diagrams.table import Table
from gts.diagrams.translate import Translation
from gts.errors import LimitError
from gts.limits import Limits

# While an order needs no more steps than this, preparing another costs more than it can save.
_EASY_STEPS = 5_000
_EASY_STEPS_PER_INSTRUCTION = 8

# An order that keeps pace with the leader gets an eighth of its steps, and none less than a 16th.
_HANDICAP = 8
_WORST_HANDICAP = 16

# Once the best orders have failed, the others would most likely only delay the refusal.
_MOST_OVERFLOWS = 2


class Entrant:
    """One order, with the record of how many steps it took to get how far."""

    def __init__(self, translation: Translation, table: Table) -> None:
        self.translation = translation
        self.table = table
        self.progress = 0.0
        self._record: list[tuple[float, int]] = []

    def run(self, steps: int) -> bool:
        """Take more steps, and tell whether the diagram is complete."""
        self.table.run(self.table.steps + steps)
        self.progress = self.translation.progress(self.table.instructions_done)
        self._record.append((self.progress, self.table.steps))
        return self.table.finished and not self.table.overflowed

    def handicap(self, leader: "Entrant") -> float:
        """How many of the leader's steps to wait for each of its own."""
        if self is leader:
            return 1
        _, steps = leader._record[bisect_left(leader._record, (self.progress, 0))]
        return min(max(1, _HANDICAP * (self.table.steps / steps) ** 3), _WORST_HANDICAP)


def race(
    translations: Iterable[Translation], table: Callable[[Translation], Table], limits: Limits
) -> Entrant:
    entrants = []
    for translation in translations:
        entrants.append(Entrant(translation, table(translation)))
        if entrants[-1].run(_EASY_STEPS + _EASY_STEPS_PER_INSTRUCTION * len(translation.program)):
            return entrants[-1]
    overflows = 0
    while overflows < _MOST_OVERFLOWS and (entrants := _survivors(entrants, limits)):
        leader = entrants[0]
        entrant = min(entrants, key=lambda entrant: entrant.table.steps * entrant.handicap(leader))
        if entrant.run(min(entrant.table.steps, limits.max_nodes) // 8 + 1):
            return entrant
        overflows += entrant.table.overflowed
    raise too_many_nodes(limits)


def too_many_nodes(limits: Limits) -> LimitError:
    return limits.exceeded("max_nodes", "the decision diagram has too many nodes")


def _survivors(entrants: list[Entrant], limits: Limits) -> list[Entrant]:
    """Those that go on, the most advanced first. Together they may pass the limit by half."""
    kept = [entrant for entrant in entrants if not entrant.table.overflowed]
    kept.sort(key=lambda entrant: entrant.progress, reverse=True)
    while sum(entrant.table.size for entrant in kept) > 1.5 * limits.max_nodes:
        kept.pop()
    return kept
