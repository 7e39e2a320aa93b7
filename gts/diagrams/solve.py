"""Solves a circuit once, to then answer questions on its probability and minimal sets."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from gts.diagrams.bounds import bounds
from gts.diagrams.cases import Case, probabilities_in
from gts.diagrams.circuit import Circuit
from gts.diagrams.conditional import Conditionals
from gts.diagrams.family import Family
from gts.diagrams.forest import Forest, Plan
from gts.diagrams.minimal import Routes, minimal_sets
from gts.diagrams.truncated import TruncatedForest, small_limits
from gts.diagrams.unions import Holds, Item, Overlap, union_overlaps, union_probabilities
from gts.errors import LimitError
from gts.limits import Limits


class Solution:
    """`parts` lists, in order, the parts that the root still tests after simplification."""

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self.parts = tuple(forest.encodings)

    def witness(self) -> dict[int, int] | None:
        """States that make the root true, with the fewest parts out of state 0, or None."""
        forest = self._forest
        costs = forest.costs(lambda _: 1.0)
        if costs[forest.root] == math.inf:
            return None
        states = {}
        pending = [forest.root]
        while pending:
            edge = pending.pop()
            if costs[edge] == 0:
                continue
            index, low, high = forest.nodes[3 * (edge >> 1) : 3 * (edge >> 1) + 3]
            variable = forest.variables[index]
            if costs[low] == costs[edge]:
                pending.append(low)
            elif isinstance(variable, int):
                pending += [variable, high]
            else:
                states[variable.encoding.part] = variable.encoding.first_state(variable.position)
                pending.append(high)
        return dict(sorted(states.items()))

    def probability(self, weights: Sequence[Sequence[float]]) -> float:
        """The probability of the root, where `weights[part][state]` sum to 1 for each part.

        Nothing is subtracted, so the result has the relative precision of the weights.
        """
        return min(self._forest.probability(weights), 1.0)

    def probabilities_in(
        self, weights: Sequence[Sequence[float]], cases: Iterable[Case]
    ) -> Iterator[float]:
        """That probability with each case's weights for some parts, as far as a budget goes."""
        return probabilities_in(self._forest, weights, cases)

    def minimal_sets(self, routes: Routes, max_order: int | None = None) -> Family:
        """The minimal unions of one route per part, over all states that make the root true.

        A route is a bit mask over a part's own items, and `routes(part, states)` gives the minimal
        ones into any state of the mask `states`. State 0 always has the empty route.
        """
        return Family(minimal_sets(self._forest, routes), max_order)

    def conditionals(self, weights: Sequence[Sequence[float]]) -> Conditionals:
        return Conditionals(self._forest, weights)

    def union_probabilities(
        self,
        routes: Routes,
        wanted: Sequence[Sequence[Item]],
        holds: Holds,
        weights: Sequence[Sequence[float]],
    ) -> list[float | None]:
        """For each list of items, the probability of the union of the minimal sets with any."""
        sets = minimal_sets(self._forest, routes)
        return union_probabilities(self._forest, sets, wanted, holds, weights)

    def union_overlaps(
        self,
        routes: Routes,
        wanted: Sequence[Sequence[Item]],
        holds: Holds,
        weights: Sequence[Sequence[float]],
        condition: tuple[Circuit, int],
    ) -> list[Overlap]:
        """How each of those unions lies to a literal of a circuit over the weighed states."""
        sets = minimal_sets(self._forest, routes)
        return union_overlaps(self._forest, sets, wanted, holds, weights, condition)


def solve(circuit: Circuit, root: int, limits: Limits) -> Solution:
    """Build the decision diagrams of the literal `root`, which must be free of unknowns."""
    return Solution(Forest(Plan.of(circuit, root), limits))


def minimal_sets_up_to(
    circuit: Circuit, root: int, routes: Routes, max_order: int, limits: Limits
) -> Family:
    """The sets of `Solution.minimal_sets`, also where the whole diagram is out of reach."""
    plan = Plan.of(circuit, root)
    with suppress(LimitError):
        return Solution(Forest(plan, small_limits(circuit, limits))).minimal_sets(routes, max_order)
    with suppress(LimitError):
        forest = TruncatedForest(plan, limits, routes, max_order)
        return Family(minimal_sets(forest, routes), max_order, whole=False)
    # At a high order, the images under each budget outnumber the nodes of the whole diagram.
    return Solution(Forest(plan, limits)).minimal_sets(routes, max_order)


def probability_bounds(
    circuit: Circuit, root: int, weights_list: Sequence[Sequence[Sequence[float]]], limits: Limits
) -> list[tuple[float, float]]:
    """For each set of weights, a lower and an upper bound on the probability of `root`."""
    return bounds(Plan.of(circuit, root), weights_list, limits) if weights_list else []
