"""The states of one group, each with the minimal collections of counted events that reach it.

A *route* is such a collection, as a bit mask: each bit stands for one occurrence of an event.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from gts.diagrams.encoding import bits
from gts.errors import GtsError, listing
from gts.explore.moves import Mover
from gts.graphs import reachable
from gts.limits import Limits
from gts.system.flat import Event, System
from gts.system.semantics import Semantics, State, history

# What a search may spend, for each state that it is allowed: firings, and subset tests.
_FIRINGS_PER_STATE = 10
_TESTS_PER_STATE = 200
# A route takes memory in proportion to its order.
_STATES_PER_ORDER = 50
# Below this many states, going past the order asked for is free and tells if the list is whole.
_FEW_STATES = 500


class Routes(NamedTuple):
    states: list[State]
    """The settled states. No counted event is needed to reach the first."""
    routes: list[list[int]]
    """For each state, its minimal routes."""
    events: list[Event]
    """For each bit of a route, its event."""
    order: int | None
    """The order up to which every route was found; `None` if the search ran to its end."""
    path: Callable[[int], list[str]]
    """The names of the firings that lead to a state."""
    mover: Mover

    def into(self, states: int) -> list[int]:
        """The minimal routes into any state of a bit mask."""
        found = {route for i in bits(states) for route in self.routes[i]}
        minimal: list[int] = []
        for route in sorted(found, key=int.bit_count):
            if not _covered(route, minimal):
                minimal.append(route)
        return minimal

    def names(self, route: int) -> list[str]:
        return [self.events[bit].name for bit in bits(route)]


def _covered(route: int, others: list[int]) -> bool:
    return any(other | route == route for other in others)


def find_routes(
    group: System,
    limits: Limits,
    max_order: int | None = None,
    goal: Callable[[State], bool] | None = None,
) -> Routes:
    """Search by rising order. Routes that include one into a `goal` state are not followed."""
    return _Search(group, limits, goal).run(max_order)


class _Exhausted(Exception):
    pass


class _Search:
    def __init__(self, group: System, limits: Limits, goal: Callable[[State], bool] | None) -> None:
        self.limits, self.goal = limits, goal
        self.semantics = Semantics(group)
        self.mover = Mover(self.semantics)
        self.states = [self.semantics.initial]
        self.numbers = {self.semantics.initial: 0}
        self.parents = [(0, -1)]
        self.routes: list[list[int]] = [[]]
        self.moves: dict[int, list[tuple[Event | None, int]]] = {}
        """For each expanded state, its counted event (or `None`) and target of each move."""
        self.unsettled: set[int] = set()
        self.goals: set[int] = set()
        self.solutions: list[int] = []
        self.events: list[Event] = []
        self.bits: dict[Event, list[int]] = defaultdict(list)
        self.masks: dict[Event, int] = defaultdict(int)
        self.firings = self.tests = 0

    def run(self, max_order: int | None) -> Routes:
        order, level = -1, [(0, 0)]
        try:
            while level := self._accept(level):
                order += 1
                if max_order is not None and order >= max_order and len(self.states) > _FEW_STATES:
                    return self._result(order)
                if order * _STATES_PER_ORDER > self.limits.max_states:
                    return self._result(order)
                level = [
                    (target, self._extended(route, event))
                    for state, route in level
                    for event, target in self.moves[state]
                    if event
                ]
        except _Exhausted:
            if order < 0:
                problem = "automatic events alone lead to too many states"
                raise self.limits.exceeded("max_states", problem) from None
            return self._result(order)
        return self._result(None)

    def path(self, state: int) -> list[str]:
        names = []
        while state:
            state, transition = self.parents[state]
            names.append(self.mover.events[transition].name)
        return names[::-1]

    def _accept(self, candidates: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Keep the routes of one order that are minimal, and follow the automatic moves."""
        accepted = []
        solutions = self.solutions[:]
        for state, route in candidates:
            known = self.routes[state]
            self.tests += len(known) + len(solutions) + 1
            if self.tests > _TESTS_PER_STATE * self.limits.max_states:
                raise _Exhausted
            if _covered(route, known) or _covered(route, solutions):
                continue
            known.append(route)
            if state not in self.moves:
                self._expand(state)
            if state in self.goals:
                self.solutions.append(route)
            accepted.append((state, route))
            candidates += [(target, route) for event, target in self.moves[state] if not event]
        return accepted

    def _expand(self, state: int) -> None:
        try:
            settled, moves = self.mover.options(self.semantics.values(self.states[state]))
            if settled and self.goal and self.goal(self.states[state]):
                self.goals.add(state)
        except GtsError as error:
            error.add(history(self.path(state)))
            raise
        self.firings += len(moves)
        most = self.limits.max_states
        if len(self.moves) >= most or self.firings > _FIRINGS_PER_STATE * most:
            raise _Exhausted
        if not settled:
            self.unsettled.add(state)
        self.moves[state] = [
            (self.mover.events[t] if counted else None, self._number(target, state, t))
            for t, target, counted in moves
        ]

    def _number(self, state: State, parent: int, transition: int) -> int:
        number = self.numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
            self.parents.append((parent, transition))
            self.routes.append([])
        return number

    def _extended(self, route: int, event: Event) -> int:
        occurrences, known = (route & self.masks[event]).bit_count(), self.bits[event]
        if occurrences == len(known):
            known.append(1 << len(self.events))
            self.masks[event] |= known[-1]
            self.events.append(event)
        return route | known[occurrences]

    def _result(self, order: int | None) -> Routes:
        self._refuse_endless_chains()
        routes = {
            state: [r for r in self.routes[state] if order is None or r.bit_count() <= order]
            for state in self.moves
            if state not in self.unsettled
        }
        kept = [state for state, found in routes.items() if found]
        return Routes(
            [self.states[state] for state in kept],
            [routes[state] for state in kept],
            self.events,
            order,
            lambda i: self.path(kept[i]),
            self.mover,
        )

    def _refuse_endless_chains(self) -> None:
        """A state that can never settle would hide every cut set that passes through it."""
        sources: dict[int, list[int]] = defaultdict(list)
        for state in self.unsettled:
            for event, target in self.moves[state]:
                if not event:
                    sources[target].append(state)
        exits = [state for state in sources if state not in self.unsettled]
        trapped = self.unsettled.difference(reachable(exits, lambda state: sources.get(state, ())))
        if trapped:
            moves = [
                move
                for state in sorted(trapped)
                for move in self.mover.options(self.semantics.values(self.states[state])).moves
            ]
            events = [self.mover.events[move.transition] for move in moves if not move.counted]
            message = f"instant events fire without end: {listing(e.name for e in events)}"
            raise GtsError(message, events[0].span, [history(self.path(min(trapped)))])
