"""The traversal by rising order, after Mahembe: each order's configurations fly as one batch."""

import math
from typing import TYPE_CHECKING, NamedTuple

from gts.explore.collectors import Bags, Collector, Words
from gts.explore.routes import Exhausted, Routes, Search
from gts.limits import Limits
from gts.system.flat import System
from gts.system.semantics import State
from gts.system.top import Top

if TYPE_CHECKING:
    from gts.dynamics.judge import Judge


class Traversal(NamedTuple):
    routes: Routes
    """Its states are the configurations judged: those of no superset of a cut set."""
    holds: list[bool]
    """The verdict on each of them."""
    minimal: list[int]
    """The routes that are minimal cut sets."""
    judge: "Judge"
    limit: str
    """The limit that stopped the search, if one did."""

    @property
    def orders(self) -> list[int]:
        """For each configuration, the fewest failures that lead to it."""
        return [self.routes.collector.order(found[0]) for found in self.routes.routes]


def traverse(
    top: Top, limits: Limits, max_order: int | None = None, ordered: bool = False
) -> Traversal:
    """With no `max_order`, an order is begun only if it fits in `limits.max_configurations`."""
    from gts.dynamics.conditions import without_flights
    from gts.dynamics.judge import Judge

    judge = Judge(top)
    budget = limits.max_configurations if max_order is None else math.inf
    collector = Words() if ordered else Bags()
    search = _Batches(without_flights(top.system), limits, collector, judge, budget)
    routes = search.run(max_order)
    holds = [search.verdicts[state] for state in routes.states]
    return Traversal(routes, holds, list(dict.fromkeys(search.solutions)), judge, search.limit)


class _Batches(Search):
    """Routes of one order cannot hold each other, so their verdicts wait until all are known."""

    def __init__(
        self, system: System, limits: Limits, collector: Collector, judge: "Judge", budget: float
    ) -> None:
        super().__init__(system, limits, None, collector)
        self.judge, self.budget = judge, budget
        self.verdicts: dict[State, bool] = {}
        self.limit = "max_states"

    def _accept(self, candidates: list[tuple[int, int]]) -> list[tuple[int, int]]:
        self._afford(candidates)
        level = super()._accept(candidates)
        settled = (self.states[state] for state, _ in level if state not in self.unsettled)
        new = [state for state in dict.fromkeys(settled) if state not in self.verdicts]
        self.verdicts.update(zip(new, self.judge.holds(new), strict=True))
        safe = []
        for state, route in level:
            if self.verdicts.get(self.states[state]):
                self.solutions.append(route)
            else:
                safe.append((state, route))
        return safe

    def _afford(self, candidates: list[tuple[int, int]]) -> None:
        room = self.budget - len(self.verdicts)
        if len(candidates) <= room:
            return
        new = set()
        for state, route in candidates:
            if state not in new and state not in self.automatic and self._is_open(state, route):
                new.add(state)
                if len(new) > room:
                    self.limit = "max_configurations"
                    raise Exhausted

    def _stops_after(self, level: list[tuple[int, int]]) -> bool:
        """Flights are too dear to go past the order asked for, unless none is left."""
        return any(self._is_open(*longer) for last in level for longer in self._longer(*last))

    def _is_open(self, state: int, route: int) -> bool:
        covered = self.collector.covered
        return not covered(route, self.routes[state]) and not covered(route, self.solutions)
