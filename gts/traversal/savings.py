"""How many flights each of the traversal's three reductions saved."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass

from gts.dynamics.conditions import without_flights
from gts.errors import GtsError
from gts.explore.routes import find_routes
from gts.limits import Limits
from gts.system.flat import System
from gts.system.groups import independent_groups
from gts.system.top import Top
from gts.traversal.extent import is_steered
from gts.traversal.search import Traversal

_FEW_STATES = 5000


@dataclass(frozen=True)
class Savings:
    """The last four add up to `configurations`. A count is `None` where it cannot be had."""

    configurations: int | None
    """All that a search with no reduction would fly."""
    flown: int
    supersets: int | None
    cannot_matter: int
    symmetric: int

    def __str__(self) -> str:
        saved = {
            "supersets of cut sets": self.supersets,
            "with a fault that cannot matter": self.cannot_matter,
            "symmetric copies": self.symmetric,
        }
        total = "" if self.configurations is None else f" of {self.configurations:,}"
        counts = ", ".join(f"{n:,} {what}" for what, n in saved.items() if n is not None)
        return f"Configurations flown: {self.flown:,}{total}. Flights saved: {counts}."


def savings(top: Top, traversal: Traversal, max_order: int | None, limits: Limits) -> Savings:
    first: dict[Hashable, int] = {}
    masked = symmetric = 0
    judged = sorted(zip(traversal.orders, traversal.routes.states, strict=True), key=lambda j: j[0])
    for order, state in judged:
        identity = traversal.judge.identity(state)
        if identity not in first:
            first[identity] = order
        elif first[identity] < order:
            masked += 1
        else:
            symmetric += 1
    depth = max_order if traversal.routes.order is None else traversal.routes.order
    relevant, total = _count(top.system, depth, limits), _count(top.whole, depth, limits)
    if relevant is None:
        return Savings(None, len(first), None, masked, symmetric)
    total = total or relevant
    return Savings(total, len(first), relevant - len(judged), masked + total - relevant, symmetric)


def _count(system: System, depth: int | None, limits: Limits) -> int | None:
    """The configurations up to an order: orders add up over independent groups."""
    if is_steered(system):
        return None
    limits = limits.at_most(max_states=_FEW_STATES) if depth is None else limits
    by_order = Counter({0: 1})
    for group in independent_groups(without_flights(system)):
        try:
            routes = find_routes(group, limits, depth)
        except GtsError:
            return None  # A count is a courtesy: the analysis itself never meets these states.
        if routes.order is not None and (depth is None or routes.order < depth):
            return None
        own = Counter(routes.collector.order(found[0]) for found in routes.routes)
        before, by_order = by_order, Counter()
        for a, many in before.items():
            by_order.update(
                {a + b: many * n for b, n in own.items() if depth is None or a + b <= depth}
            )
    return by_order.total()
