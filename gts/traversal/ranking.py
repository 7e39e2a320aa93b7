"""The probability of each cut set that a traversal found, and its share of the risk."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gts.dynamics.conditions import without_flights
from gts.limits import Limits
from gts.system.groups import independent_groups
from gts.system.semantics import State
from gts.system.top import Top
from gts.traversal.bounds import LOOSE, solve_groups, tighten
from gts.traversal.search import Traversal
from gts.traversal.snapshot import Snapshot


class Risk(NamedTuple):
    share: float | None
    overstated: bool


class Ranking:
    """Raises `LimitError` or `MissingProbability` where a group has no solution."""

    def __init__(self, top: Top, traversal: Traversal, time: float, limits: Limits) -> None:
        system = without_flights(top.system)
        self.groups = independent_groups(system)
        self.solutions = solve_groups(self.groups, limits)
        self._chances = [dict(zip(s.states, s.at(time), strict=True)) for s in self.solutions]
        slots = {variable: i for i, variable in enumerate(system.states)}
        self._slots = [[slots[variable] for variable in group.states] for group in self.groups]
        self._routes = traversal.routes
        self._targets: dict[int, list[State]] = defaultdict(list)
        self._shared: set[int] = set()
        for state, routes in zip(self._routes.states, self._routes.routes, strict=True):
            self._shared.update(routes if len(routes) > 1 else ())
            for route in routes:
                self._targets[route].append(state)
        self._parts: dict[str, list[int]] = defaultdict(list)
        for part, group in enumerate(self.groups):
            for event in group.events:
                self._parts[event.name].append(part)
        self._snapshot = Snapshot(system, self.groups, self.solutions, [time], traversal.judge)
        lower, left = tighten(self._snapshot, 1, limits)
        self.lower, self.upper = float(lower[0]), min(1.0, float(lower[0] + left[0]))
        self._within = self._index()

    def probability(self, route: int) -> float:
        """That of the states that the route leads to, in the groups that have a part in it."""
        chances = self._chances
        return math.fsum(
            math.prod(chances[part].get(state, 0.0) for part, state in case)
            for case in self._cases(route)
        )

    def is_shared(self, route: int) -> bool:
        """Whether other events lead to one of its states too."""
        return route in self._shared

    def risk(self, route: int) -> Risk:
        """What was not judged counts as unsafe, in the cut set's states and in the total."""
        snapshot = self._snapshot
        safe: list[float] = []
        unsafe: list[float] = []
        for case in self._cases(route):
            found = sorted((self._within.get(pick, set()) for pick in case), key=len)
            for i in set.intersection(*found) if found else range(len(snapshot.holds)):
                chance = float(snapshot.product.chances[i][0])
                (unsafe if snapshot.holds[i] else safe).append(chance)
        overstated = any(safe)
        if not self.lower or self.upper - self.lower > LOOSE * self.lower:
            return Risk(None, overstated)
        least = math.fsum(unsafe)
        unjudged = max(0.0, self.probability(route) - math.fsum(safe) - least)
        return Risk(
            min(1.0, (least + min(unjudged, self.upper - self.lower)) / self.upper), overstated
        )

    def _cases(self, route: int) -> Sequence[tuple[tuple[int, State], ...]]:
        parts = sorted({part for name in self._routes.names(route) for part in self._parts[name]})
        cases = (
            tuple((part, tuple(state[slot] for slot in self._slots[part])) for part in parts)
            for state in self._targets[route]
        )
        return list(dict.fromkeys(cases))

    def _index(self) -> dict[tuple[int, State], set[int]]:
        """For each state of each group, the configurations judged that have it."""
        product = self._snapshot.product
        within: dict[tuple[int, State], set[int]] = defaultdict(set)
        for number, picks in enumerate(product.taken):
            for part, state in enumerate(product.states(picks)):
                within[part, self.solutions[part].states[state]].add(number)
        return within
