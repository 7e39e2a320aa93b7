"""Firing given events, with whatever automatic ones they need before, between and after them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from gts.errors import GtsError, listing
from gts.limits import Limits
from gts.stepper.cursor import Cursor, Node, between
from gts.stepper.reasons import refusal
from gts.system.evaluation import Values
from gts.system.expressions import Value, Variable
from gts.system.groups import relevant_part

Wanted = tuple[tuple[int, ...], ...]
"""The events to fire, each as the transitions that would do."""

# Up to this many instant events that cannot matter are tried in every order.
_FEW = 6


class Goal(NamedTuple):
    text: str
    reads: list[Variable]
    holds: Callable[[Values], object]


class NoPath(GtsError):
    """The search ended, and the model is not at fault."""


class _Place(NamedTuple):
    node: Node
    changes: frozenset[tuple[int, Value]]
    """How the state differs from that at the start."""
    wanted: Wanted
    waits: int
    """How many automatic events that take time were needed."""


@dataclass
class Search:
    """Ends in a settled state. With `at_once`, the wanted events all fire before any is reached."""

    cursor: Cursor
    limits: Limits
    wanted: Wanted
    ordered: bool = True
    goal: Goal | None = None
    at_once: bool = False
    goal_last: bool = False
    """The goal may hold in no settled state before the wanted events have all fired."""

    def run(self) -> None:
        """Leaves the cursor at the end of the path, which it looks for where least is left."""
        self._start, self._relevant = list(self.cursor.values), self._relevant_transitions()
        best = _Place(self.cursor.node, frozenset(), self.wanted, 0)
        rank = (len(self.wanted), False)
        for place, settled in self._places(best):
            done = settled and not place.wanted
            if done and (self.goal is None or self.goal.holds(self.cursor.values)):
                return
            if (len(place.wanted), not settled) < rank or place.node is best.node:
                best, rank = place, (len(place.wanted), not settled)
        raise NoPath(self._failure(best))

    def _places(self, place: _Place) -> Iterator[tuple[_Place, bool]]:
        """Each place that can be reached, with the cursor on it, and whether it is settled."""
        seen: set[tuple[frozenset[tuple[int, Value]], Wanted]] = set()
        pending: list[tuple[tuple[int, ...], _Place, int, bool, bool]] = []
        serial = count()
        while True:
            if (place.changes, place.wanted) not in seen:
                if len(seen) >= self.limits.max_states:
                    raise self.limits.exceeded("max_states", "the search found no path so far")
                seen.add((place.changes, place.wanted))
                waiting = self.cursor.waiting()
                yield place, not waiting
                for transition, wanted in self._moves(place.wanted, waiting):
                    asked = wanted != place.wanted
                    waits = place.waits + (not asked and not waiting)
                    # Deepest first, or instant events that commute would be tried in every order.
                    priority = (len(wanted), waits, -place.node.depth, next(serial))
                    ahead = _Place(place.node, place.changes, wanted, waits)
                    heappush(pending, (priority, ahead, transition, asked, bool(waiting)))
            if not pending:
                return
            place = self._take(*heappop(pending)[1:])

    def _take(self, source: _Place, transition: int, asked: bool, instant: bool) -> _Place:
        self.cursor.go(source.node)
        self.cursor.fire(transition, "fire" if asked else "auto", instant)
        if instant and not asked and transition not in self._relevant:
            self._fire_bystanders()
        node, values = self.cursor.node, dict(source.changes)
        for taken in between(source.node, node)[1]:
            values.update(taken.new)
        changes = frozenset(item for item in values.items() if self._start[item[0]] != item[1])
        return _Place(node, changes, source.wanted, source.waits)

    def _fire_bystanders(self) -> None:
        """A crowd of instant events that cannot matter fires as one move."""
        crowd = [t for t in self.cursor.waiting() if t not in self._relevant]
        for transition in crowd if len(crowd) >= _FEW else ():
            if self.cursor.still_first(transition):
                self.cursor.fire(transition, "auto", instant=True)

    def _moves(self, wanted: Wanted, waiting: list[int]) -> Iterator[tuple[int, Wanted]]:
        """Each transition worth trying, with what is still wanted after it."""
        if self.at_once and not waiting:
            return
        early = self.goal_last and wanted and not waiting
        if early and self.goal and self.goal.holds(self.cursor.values):
            return
        for i, transitions in enumerate(wanted[:1] if self.ordered else wanted):
            for transition in self.cursor.permitted(list(transitions)):
                yield transition, wanted[:i] + wanted[i + 1 :]
        if waiting:
            automatic = [t for t in waiting if t in self._relevant] or waiting[:_FEW]
        else:
            automatic = sorted(self.cursor.options()[2] & self._relevant)
        for transition in automatic if waiting else self.cursor.permitted(automatic):
            yield transition, wanted

    def _relevant_transitions(self) -> set[int]:
        """Those that can influence the wanted events or the goal."""
        system = self.cursor.rules.semantics.system
        if not any(event.automatic or event.law == "Dirac" for event in system.events):
            return set()
        reads = [
            v
            for choices in self.wanted
            for t in choices
            for v in system.transitions[t].timing_reads
        ]
        part = relevant_part(system, reads + (self.goal.reads if self.goal else []))
        events = {transition.event for transition in part.transitions}
        return {t for t, transition in enumerate(system.transitions) if transition.event in events}

    def _failure(self, best: _Place) -> str:
        self.cursor.go(best.node)
        if not best.wanted:
            aim = self.goal.text if self.goal else "a settled state"
            return f"these events can fire, but do not lead to {aim}"
        done = [n.step.name for n in best.node.path() if n.step.verb in ("fire", "auto")]
        after = f"after {listing(done[-8:])}, " if done and best.wanted != self.wanted else ""
        start = "" if self.ordered or len(self.wanted) == 1 else "no order works: "
        return start + after + refusal(self.cursor, list(best.wanted[0])).diagnostics[0].message


def settle(cursor: Cursor, limits: Limits) -> None:
    """Fire instant automatic events, the likeliest first, until none is waiting."""
    start, landmark = cursor.node, None
    queue: list[int] = []
    for fired in count():
        # Thousands may wait at once, so they are not all classified again after each firing.
        if not (queue and cursor.still_first(queue[-1])):
            queue = cursor.waiting()[::-1]
        if not queue:
            return
        if cursor.values == landmark or fired >= limits.max_states:
            break
        # Comparing with the state after each power of two firings finds any cycle (Brent).
        if fired.bit_count() == 1:
            landmark = list(cursor.values)
        cursor.fire(queue.pop(), "auto", instant=True)
    looping = cursor.node
    if fired < limits.max_states and _settles_otherwise(cursor, start, limits):
        return
    cursor.go(looping)
    names = listing(node.step.name for node in looping.path()[start.depth + fired // 2 :])
    with cursor.explaining():
        span = cursor.rules.events[queue[-1]].span
        raise GtsError(f"instant events fire without end: {names}", span)


def _settles_otherwise(cursor: Cursor, start: Node, limits: Limits) -> bool:
    """The likeliest choices go round in a circle, but another may lead out of it."""
    cursor.go(start)
    try:
        Search(cursor, limits, ()).run()
    except NoPath:
        return False
    return True
