"""One group as basic events, and sets of its states as conditions on those events."""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from gts.diagrams.encoding import bits
from gts.explore.routes import Routes
from gts.trees import exact
from gts.trees.behaviour import Behaviour
from gts.trees.estimates import Estimate, estimate
from gts.trees.naming import Wording
from gts.trees.nodes import BasicEvent

# Telling the routes of a group apart takes time cubic in their number.
_MOST_ROUTES = 300


class Term(NamedTuple):
    """All events of `route` have occurred, and none of the sets in `unless` has in full."""

    route: int
    unless: tuple[int, ...] = ()


class Group:
    """`masks` are the sets of states that the tree asks about.

    When the events of several routes have all occurred, the group counts as having taken the first
    of them in `ranked`. No route comes after a part of itself, so each alone leads where it does in
    the model, and the cut sets are kept.
    """

    def __init__(self, routes: Routes, masks: Collection[int], wording: Wording) -> None:
        self.routes, self._masks, self._wording = routes, masks, wording
        self._behaviour = behaviour = Behaviour(routes)
        self._ends: dict[int, int] = {}
        for state, found in enumerate(routes.routes):
            for route in found:
                self._ends[route] = self._ends.get(route, 0) | 1 << state
        self._small = behaviour.whole and len(self._ends) <= _MOST_ROUTES
        self._chances = None
        self.conditional = False
        if self._small:
            self._chances = exact.two_states(behaviour) or exact.shocks(behaviour, masks)
            if not self._chances:
                self._chances = exact.branches(behaviour)
                self.conditional = bool(self._chances)
        self.events: dict[int, BasicEvent] = {}
        self.estimates: dict[int, Estimate] = {}

    @property
    def exact(self) -> bool:
        return bool(self._chances)

    @property
    def keeps_cut_sets(self) -> bool:
        """Whether the events that have occurred tell, in any order, which masks hold."""
        return self._small and all(
            ends & mask in (0, ends) for ends in self._ends.values() for mask in self._masks
        )

    def event(self, bit: int) -> BasicEvent:
        if bit not in self.events:
            event = self.routes.events[bit]
            if not self._chances:
                self.estimates[bit] = estimate(self._behaviour, event)
            chance = self._chances[bit] if self._chances else self.estimates[bit].chance
            occurrence = self.routes.events[: bit + 1].count(event)
            self.events[bit] = BasicEvent(*self._wording.event(event, occurrence), chance)
        return self.events[bit]

    def terms(self, mask: int) -> list[Term]:
        """The group is in a state of the mask if one of these holds."""
        if not self._small:
            return [Term(route) for route in sorted(self.routes.into(mask))]
        inside = [route for route in self.ranked if self._ends[route] & mask]
        terms: list[Term] = []
        for route in sorted(inside, key=int.bit_count):
            smaller = [term for term in terms if _within(term.route, route)]
            if all(term.unless for term in smaller):
                unless = self._overriding(route, mask)
                if not any(_excludes(unless, term.unless) for term in smaller):
                    terms.append(Term(route, unless))
        return terms

    @cached_property
    def ranked(self) -> list[int]:
        """Routes that do more come first, so that a common cause outranks a single failure."""
        width = len(self.routes.events)
        ranked = sorted(self._ends, key=lambda route: f"{route:0{width}b}"[::-1], reverse=True)
        if self.conditional:
            return ranked
        changes = {~mask if mask & 1 else mask for mask in self._masks}
        effects = {r: sum(bool(ends & m) for m in changes) for r, ends in self._ends.items()}
        return sorted(ranked, key=lambda r: -max(n for p, n in effects.items() if _within(p, r)))

    def _overriding(self, route: int, mask: int) -> tuple[int, ...]:
        """The smallest sets of further events with which a route out of the mask comes first."""
        inside: list[int] = []
        found = set()
        for earlier in self.ranked[: self.ranked.index(route)]:
            if self._ends[earlier] & mask:
                inside.append(earlier)
            elif not any(_within(other, route | earlier) for other in inside):
                found.add(earlier & ~route)
        minimal = [a for a in found if not any(b != a and _within(b, a) for b in found)]
        return tuple(sorted(minimal, key=lambda events: list(bits(events))))


def _within(part: int, whole: int) -> bool:
    return part | whole == whole


def _excludes(absent: tuple[int, ...], others: tuple[int, ...]) -> bool:
    """Whether none of the other sets can be complete while none of the first is."""
    return all(any(_within(events, other) for events in absent) for other in others)
