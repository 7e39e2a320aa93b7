"""The states of one group, each with the minimal collections of counted events that reach it.

Such a collection is a *route*: see `collectors`.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from gts.diagrams.encoding import bits
from gts.errors import GtsError, listing
from gts.explore.collectors import Bags, Collector, Words
from gts.explore.moves import Mover
from gts.graphs import reachable
from gts.limits import Limits
from gts.system.flat import Event, System
from gts.system.semantics import Semantics, State, history

# What a search may spend, for each state that it is allowed: firings, subset tests, and values
# of variables, which is what bounds the time and memory of a group with very many variables.
_FIRINGS_PER_STATE = 10
_TESTS_PER_STATE = 200
_VALUES_PER_STATE = 500
# A route takes memory in proportion to its order.
_STATES_PER_ORDER = 50
# Below this many states, going past the order asked for is free and tells if the list is whole.
_FEW_STATES = 100


class Routes(NamedTuple):
    states: list[State]
    """The settled states. No counted event is needed to reach the first."""
    routes: list[list[int]]
    """For each state, its minimal routes."""
    collector: Collector
    order: int | None
    """The order up to which every route was found; `None` if the search ran to its end."""
    path: Callable[[int], list[str]]
    """The names of the firings that lead to a state."""
    mover: Mover

    @property
    def events(self) -> list[Event]:
        """For each bit of an unordered route, its event."""
        assert isinstance(self.collector, Bags)
        return self.collector.events

    def into(self, states: int) -> list[int]:
        """The minimal routes into any state of a bit mask."""
        order, covered = self.collector.order, self.collector.covered
        found = sorted({route for i in bits(states) for route in self.routes[i]})
        minimal: list[int] = []
        for _, alike in itertools.groupby(sorted(found, key=order), key=order):
            minimal += [route for route in alike if not covered(route, minimal)]
        return minimal

    def led_to(self, route: int) -> list[State]:
        """The states to which this route is a minimal one."""
        return [s for s, found in zip(self.states, self.routes, strict=True) if route in found]

    def names(self, route: int) -> list[str]:
        return self.collector.names(route)


def find_routes(
    group: System,
    limits: Limits,
    max_order: int | None = None,
    goal: Callable[[State], bool] | None = None,
    ordered: bool = False,
) -> Routes:
    """Search by rising order. Routes that include one into a `goal` state are not followed."""
    return Search(group, limits, goal, Words() if ordered else Bags()).run(max_order)


class Exhausted(Exception):
    """The search cannot finish the order that it is at."""


class Search:
    def __init__(
        self,
        group: System,
        limits: Limits,
        goal: Callable[[State], bool] | None,
        collector: Collector,
    ) -> None:
        self.limits, self.goal, self.collector = limits, goal, collector
        self.semantics = Semantics(group)
        self.mover = Mover(self.semantics)
        self.states = [self.semantics.initial]
        self.numbers = {self.semantics.initial: 0}
        self.parents = [(0, -1)]
        self.routes: list[list[int]] = [[]]
        self.automatic: dict[int, list[int]] = {}
        """For each state that was visited, where its automatic events lead."""
        self.counted: dict[int, list[int]] = {}
        """Its counted transitions, which are not fired unless the next order is searched."""
        self.targets: dict[int, list[int]] = {}
        self.unsettled: set[int] = set()
        self.goals: set[int] = set()
        self.solutions: list[int] = []
        self.firings = self.tests = 0

    def run(self, max_order: int | None) -> Routes:
        order, level = -1, [(0, 0)]
        try:
            while level := self._accept(level):
                order += 1
                if max_order is not None and order >= max_order and self._stops_after(level):
                    return self._result(order)
                if order * _STATES_PER_ORDER > self.limits.max_states:
                    return self._result(order)
                level = [longer for state, route in level for longer in self._longer(state, route)]
        except Exhausted:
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

    def _stops_after(self, level: list[tuple[int, int]]) -> bool:
        """Whether to stop at the order asked for, rather than see if the search ends by itself."""
        return len(self.states) > _FEW_STATES

    def _accept(self, candidates: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Keep the routes of one order that are minimal, and follow the automatic moves."""
        accepted = []
        solutions, covered = self.solutions[:], self.collector.covered
        for state, route in candidates:
            known = self.routes[state]
            self.tests += len(known) + len(solutions) + 1
            if self.tests > _TESTS_PER_STATE * self.limits.max_states:
                raise Exhausted
            if covered(route, known) or covered(route, solutions):
                continue
            known.append(route)
            if state not in self.automatic:
                self._visit(state)
            if state in self.goals:
                self.solutions.append(route)
            else:
                accepted.append((state, route))
            candidates += [(target, route) for target in self.automatic[state]]
        return accepted

    def _longer(self, state: int, route: int) -> list[tuple[int, int]]:
        transitions, events = self.counted[state], self.mover.events
        if state not in self.targets:
            self.targets[state] = self._fired(state, transitions)
        at_once = state in self.unsettled
        return [
            (target, self.collector.extended(route, events[t], at_once))
            for t, target in zip(transitions, self.targets[state], strict=True)
        ]

    def _visit(self, state: int) -> None:
        if len(self.automatic) >= self.limits.max_states:
            raise Exhausted
        with self._located(state):
            settled, allowed = self.mover.firable(self.semantics.values(self.states[state]))
            if settled and self.goal and self.goal(self.states[state]):
                self.goals.add(state)
        self.automatic[state] = self._fired(state, [t for t, counted in allowed if not counted])
        self.counted[state] = [t for t, counted in allowed if counted]
        if not settled:
            self.unsettled.add(state)

    def _fired(self, state: int, transitions: list[int]) -> list[int]:
        if not transitions:
            return []
        most = self.limits.max_states
        self.firings += len(transitions)
        held = len(self.states) * len(self.semantics.slots)
        if self.firings > _FIRINGS_PER_STATE * most or held > _VALUES_PER_STATE * most:
            raise Exhausted
        with self._located(state):
            values = self.semantics.values(self.states[state])
            return [self._number(self.semantics.fire(t, values), state, t) for t in transitions]

    @contextmanager
    def _located(self, state: int) -> Iterator[None]:
        try:
            yield
        except GtsError as error:
            error.add(history(self.path(state)))
            raise

    def _number(self, state: State, parent: int, transition: int) -> int:
        number = self.numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
            self.parents.append((parent, transition))
            self.routes.append([])
        return number

    def _result(self, order: int | None) -> Routes:
        self._refuse_endless_chains()
        size = self.collector.order
        routes = {
            state: [route for route in self.routes[state] if order is None or size(route) <= order]
            for state in self.automatic
            if state not in self.unsettled
        }
        kept = [state for state, found in routes.items() if found]
        return Routes(
            [self.states[state] for state in kept],
            [routes[state] for state in kept],
            self.collector,
            order,
            lambda i: self.path(kept[i]),
            self.mover,
        )

    def _refuse_endless_chains(self) -> None:
        """A state that can never settle would hide every cut set that passes through it."""
        sources: dict[int, list[int]] = defaultdict(list)
        for state in self.unsettled:
            for target in self.automatic[state]:
                sources[target].append(state)
        exits = [state for state in sources if state not in self.unsettled]
        trapped = self.unsettled.difference(reachable(exits, lambda state: sources.get(state, ())))
        if trapped:
            events = list(self._automatic_events(sorted(trapped)))
            message = f"instant events fire without end: {listing(e.name for e in events)}"
            raise GtsError(message, events[0].span, [history(self.path(min(trapped)))])

    def _automatic_events(self, states: Iterable[int]) -> Iterator[Event]:
        for state in states:
            _, allowed = self.mover.firable(self.semantics.values(self.states[state]))
            yield from (self.mover.events[t] for t, counted in allowed if not counted)
