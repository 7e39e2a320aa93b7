"""Where a Markov chain ends up, by removing states one at a time (Grassmann, Taksar, Heyman).

Nothing is ever subtracted, so every probability keeps its digits however stiff the chain is.
"""

import heapq
import math
from collections.abc import Iterable, Sequence

from gts.errors import NoExactMethod, listing
from gts.graphs import strong_components
from gts.system.flat import System

Row = Sequence[tuple[int, float]]
"""States, each with a rate or a probability."""

_MAX_DENSE = 5000
_MAX_UPDATES = 100_000_000
SMALLEST_RATE = 1e-280
LARGEST_WEIGHT = 1e20


class TooHard(NoExactMethod):
    """A numerical method gives up. It knows no names, so its caller locates the error."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def located(problem: TooHard, system: System) -> NoExactMethod:
    # Where a group has delays that are neither exponential nor instant, they are the difficulty.
    events = sorted(system.events, key=lambda event: event.law in ("exponential", "constant", None))
    names = listing(event.name for event in events)
    return NoExactMethod(
        f"no exact method applies to the components that depend on each other through {names}: "
        + problem.reason,
        events[0].span,
    )


def long_run(rows: Sequence[Row], start: Row) -> list[float]:
    """The limit of the distribution of the chain whose rates are `rows`."""
    components = strong_components((i for i, _ in start), lambda i: (j for j, _ in rows[i]))
    closed = [sorted(members) for members in components if _is_closed(rows, members)]
    limit = [0.0] * len(rows)
    for members, weight in zip(closed, ending_weights(rows, start, closed), strict=True):
        index = {member: i for i, member in enumerate(members)}
        shares = _stationary([[(index[j], rate) for j, rate in rows[i]] for i in members])
        for member, share in zip(members, shares, strict=True):
            limit[member] = weight * share
    return limit


def _is_closed(rows: Sequence[Row], members: list[int]) -> bool:
    return {j for i in members for j, _ in rows[i]}.issubset(members)


def ending_weights(rows: Sequence[Row], start: Row, closed: list[list[int]]) -> list[float]:
    """The probability of ending in each closed class.

    If the chain starts afresh whenever it enters one, it visits each in that proportion.
    """
    if len(closed) == 1:
        return [1.0]
    index = {member: i for i, members in enumerate(closed, 1) for member in members}
    passing: list[int] = []

    def renamed(row: Row) -> Row:
        for state, _ in row:
            if state not in index:
                passing.append(state)
                index[state] = len(closed) + len(passing)
        return [(index[state], rate) for state, rate in row]

    restarting = [renamed(start), *([(0, 1.0)] for _ in closed)]
    restarting += (renamed(rows[state]) for state in passing)
    return _normalised(_stationary(restarting)[1 : len(closed) + 1])


def _normalised(weights: list[float]) -> list[float]:
    total = checked_rate(math.fsum(weights))
    return [weight / total for weight in weights]


def checked_rate(rate: float) -> float:
    if not rate > SMALLEST_RATE:
        raise TooHard("their long-run probabilities span more than floating point can hold")
    return rate


def _stationary(rows: Sequence[Row]) -> list[float]:
    """For a chain whose states all lead to each other."""
    chain = _Shrinking(rows)
    removed = chain.thin_out()
    weights = [0.0] * len(rows)
    for state, weight in zip(chain.outgoing, _solve_core(chain.outgoing), strict=True):
        weights[state] = weight
    for state, incoming, exit_rate in reversed(removed):
        weight = weights[state] = sum(weights[i] * rate for i, rate in incoming) / exit_rate
        if weight > LARGEST_WEIGHT:
            weights = [other / weight for other in weights]
    return _normalised(weights)


def _solve_core(outgoing: dict[int, dict[int, float]]) -> Iterable[float]:
    if len(outgoing) == 1:
        return [1.0]
    from gts.markov import matrices

    index = {state: i for i, state in enumerate(outgoing)}
    return matrices.stationary([[(index[j], r) for j, r in o.items()] for o in outgoing.values()])


class _Shrinking:
    """A chain that loses its least connected states, until the rest is better off as a matrix."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.outgoing: dict[int, dict[int, float]] = {i: {} for i in range(len(rows))}
        self.sources: list[set[int]] = [set() for _ in rows]
        for i, row in enumerate(rows):
            self._add(i, row, 1.0)

    def thin_out(self) -> list[tuple[int, Row, float]]:
        """The removed states in order, each with its incoming rates and its exit rate."""
        removed, updates = [], 0
        # State 0 stays: it is usually the likeliest, which keeps the others' weights in range.
        queue = sorted((self._cost(i), -i) for i in self.outgoing if i)
        while queue:
            promised, negated = heapq.heappop(queue)
            cost, size = self._cost(-negated), len(self.outgoing)
            if cost > promised:
                heapq.heappush(queue, (cost, negated))
                continue
            if size <= _MAX_DENSE and cost > 100 + size * size / 5000:
                break
            # The states that must still go will hardly cost less than this one.
            if updates + cost * max(1, size - _MAX_DENSE) > _MAX_UPDATES:
                raise TooHard(f"the long run of {len(self.sources):,} states would take too long")
            updates += cost
            removed.append(self._remove(-negated))
        return removed

    def _cost(self, state: int) -> int:
        return len(self.sources[state]) * len(self.outgoing[state])

    def _remove(self, state: int) -> tuple[int, Row, float]:
        row = self.outgoing.pop(state)
        exit_rate = checked_rate(sum(row.values()))
        onward = [(j, rate / exit_rate) for j, rate in row.items()]
        incoming = [(i, self.outgoing[i].pop(state)) for i in self.sources[state]]
        for j in row:
            self.sources[j].remove(state)
        for i, rate in incoming:
            self._add(i, onward, rate)
        return state, incoming, exit_rate

    def _add(self, source: int, row: Row, factor: float) -> None:
        outgoing = self.outgoing[source]
        for target, rate in row:
            if target in outgoing:
                outgoing[target] += factor * rate
            elif target != source:
                outgoing[target] = factor * rate
                self.sources[target].add(source)
