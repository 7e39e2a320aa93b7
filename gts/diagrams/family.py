"""The minimal sets of a condition: counted in full, and listed as far as asked."""

import math
from collections.abc import Callable
from itertools import islice

from gts.diagrams.encoding import bits
from gts.diagrams.examples import smallest_with
from gts.diagrams.ranking import cheapest_first
from gts.diagrams.sets import EMPTY_SET, NO_SET, Route, Sets

# Weights are ranked by their logarithms in fixed point, where sums are exact in any order.
_LOG_SCALE = 2**48
# A cost counts items in its lowest bits, which settles ties; a zero weight outranks all else.
_ORDER_BITS = 32
_COST_OF_ZERO = 1 << 160

# Ranking by name takes a bit for each name in each node. Past this, an order is listed in full.
_MOST_NAME_BITS = 1 << 31
_MOST_SORTED = 200_000


class Family:
    """A set is a list of `(part, route)` by part, and its order is its number of items.

    `by_order` counts the sets, and `truncated` tells whether `max_order` may have left any out.
    """

    def __init__(self, sets: Sets, max_order: int | None, whole: bool = True) -> None:
        """Unless `whole`, the `sets` are right only up to `max_order`."""
        self._sets = sets if max_order is None else sets.up_to(max_order)
        self.truncated = sets.root != NO_SET and self._sets is not sets
        self.truncated |= not whole and self._sets.root != EMPTY_SET
        self.by_order = self._sets.count_by_order()

    def likeliest(
        self, weight: Callable[[int, int], float], limit: int
    ) -> list[tuple[float, list[tuple[int, int]]]]:
        """The `limit` sets with the largest product of weights; ties go to the lower order."""
        weights = {route: weight(*route) for route in self._sets.singles}

        def cost(route: Route) -> int:
            if weights[route] == 0:
                return _COST_OF_ZERO
            return (round(-math.log2(weights[route]) * _LOG_SCALE) << _ORDER_BITS) + _order([route])

        def is_possible(routes: list[Route]) -> bool:
            return all(map(weights.__getitem__, routes))

        limit = min(limit, sum(self.by_order.values()))
        found = list(filter(is_possible, islice(cheapest_first(self._sets, cost), limit)))
        if len(found) < limit:
            # The rest all tie at zero, whatever their other weights.
            by_order = cheapest_first(self._sets, lambda route: _order([route]))
            found += islice((s for s in by_order if not is_possible(s)), limit - len(found))
        # Sorted factors give equal products to sets with the same weights.
        listed = [(math.prod(sorted([weights[r] for r in s]), start=1.0), s) for s in found]
        listed.sort(key=lambda entry: (-entry[0], _order(entry[1]), entry[1]))
        return [(product, list(routes)) for product, routes in listed]

    def smallest(self, name: Callable[[int, int], str], limit: int) -> list[list[tuple[int, int]]]:
        """The first `limit` sets by order, then by their sorted item names.

        Only when both the diagram and the last order listed are huge may the choice within that
        order depart from the names. It is repeatable even then.
        """
        limit = min(limit, sum(self.by_order.values()))
        if limit <= 0:
            return []
        last_order, through_last_order = self._order_reaching(limit)
        sets = self._sets.up_to(last_order)
        names = {r: [name(r.part, item) for item in bits(r.items)] for r in sets.singles}
        every_name = sorted({text for texts in names.values() for text in texts})
        ranked = every_name[: _MOST_NAME_BITS // max(len(sets), limit)]
        # Of two sets of one order, the first holds the first name that they do not share.
        shifts = {text: shift for shift, text in enumerate(reversed(ranked))}

        def cost(route: Route) -> int:
            bonus = sum(1 << shifts[text] for text in names[route] if text in shifts)
            return (len(names[route]) << len(ranked) + _ORDER_BITS) - bonus

        wanted = limit
        if len(ranked) < len(every_name) and self.by_order[last_order] <= _MOST_SORTED:
            wanted, shifts, ranked = through_last_order, {}, []
        found = list(islice(cheapest_first(sets, cost), wanted))
        found.sort(key=lambda s: (_order(s), sorted([text for r in s for text in names[r]])))
        return [list(routes) for routes in found[:limit]]

    def smallest_with(self) -> dict[tuple[int, int], list[tuple[int, int]]]:
        """For each `(part, item)` that is in any set, one set of the lowest order that holds it."""
        return {item: list(routes) for item, routes in smallest_with(self._sets).items()}

    def _order_reaching(self, count: int) -> tuple[int, int]:
        """The order of the `count`-th smallest set, and how many sets have at most that order."""
        total = 0
        for order, sets in self.by_order.items():
            total += sets
            if total >= count:
                return order, total
        raise ValueError(f"there are fewer than {count} sets")


def _order(routes: list[Route]) -> int:
    return sum([route.items.bit_count() for route in routes])
