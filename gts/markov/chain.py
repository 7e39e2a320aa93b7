"""A large Markov group. Its states and moves stay in arrays, and sets of states are flags."""

import math
from array import array
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from gts.markov import sparse, transient, visits
from gts.markov.instants import lasting_chain
from gts.markov.long_run import TooHard, located
from gts.markov.matrices import Array, exponential
from gts.markov.solution import GroupSolution
from gts.markov.state_graph import StateGraph
from gts.markov.uniformisation import longest_time, uniformised
from gts.native.program import Ints


class Chain:
    """If the graph is `cut`, the last row of `rates` stands for all that was not explored."""

    def __init__(self, graph: StateGraph) -> None:
        self.rates, self.start = lasting_chain(graph)
        self.cut = graph.cut
        self._numbers = np.flatnonzero(~graph.fleeting)[: len(self.start) - bool(self.cut)]
        self.states = graph.states.only(self._numbers)
        self.absorbed = graph.absorbed[self._numbers]
        self._graph = graph._replace(moves=self.rates)  # Only its paths are still needed.
        self._at = lru_cache(maxsize=1)(lambda time: self._solve(self.rates, self.start, time))

    def solution(self) -> GroupSolution:
        return GroupSolution(self.states, _Steps(self.rates), self.at, self.path, self)

    def path(self, state: int) -> list[str]:
        return self._graph.path(self._numbers[state])

    def at(self, time: float) -> Sequence[float]:
        """If the graph is cut, these are conditional on having stayed in the part explored."""
        explored = self._at(time)[: len(self.states)]
        total = explored.sum()
        shares = explored / total if total else np.eye(1, len(explored))[0]
        return array("d", shares.tobytes())

    def explored(self, time: float) -> tuple[float, float]:
        """How likely it is to have stayed in the part explored, and to have left it."""
        chances = self._at(time)
        return float(chances[: len(self.states)].sum()), float(chances[len(self.states) :].sum())

    def flags(self, mask: int) -> Ints:
        packed = np.frombuffer(mask.to_bytes(len(self.states) // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=len(self.states), bitorder="little").astype(bool)

    def within(self, inside: Ints, time: float) -> float:
        return min(1.0, float(self._at(time)[: len(inside)][inside].sum()))

    def leaves(self, inside: Ints) -> bool:
        return bool((inside[sparse.sources(self.rates)] & ~inside[self.rates.indices]).any())

    def entered(self, inside: Ints, time: float) -> float:
        """How likely it is to have ever been in one of these states."""
        if not (count := int((outside := self._reached_before(inside)).sum())):
            return 1.0
        # All the states inside become one, the last.
        leaving = self.rates[outside]
        numbers = np.where(outside, np.cumsum(outside) - 1, count)
        starts = np.append(leaving.indptr, leaving.nnz)
        rates = csr_array((leaving.data, numbers[leaving.indices], starts), (count + 1, count + 1))
        rates.sum_duplicates()
        start = np.bincount(numbers, self.start, count + 1).astype(float)
        return float(self._solve(rates, start, time)[-1]) if inside.any() else 0.0

    def _reached_before(self, inside: Ints) -> Ints:
        stopped = sparse.only(self.rates, ~inside[sparse.sources(self.rates)])
        steps = dijkstra(
            stopped, indices=np.flatnonzero(self.start), unweighted=True, min_only=True
        )
        reached: Ints = np.isfinite(steps) & ~inside
        return reached

    def _solve(self, rates: csr_array, start: Array, time: float) -> Array:
        try:
            return distribution(rates, start, time)
        except TooHard as problem:
            raise located(problem, self.states.program.system) from None


def distribution(rates: csr_array, start: Array, time: float) -> Array:
    """The probability of each state at a time. Every state must be reachable."""
    if time == 0 or not rates.nnz:
        return start
    if time == math.inf:
        return visits.limit(rates, start)
    if transient.is_dense(len(start), rates.nnz, rates.sum(axis=1).max(), time):
        return start @ exponential(sparse.to_rows(rates), time)
    early = longest_time(rates)
    at_rest = _at_rest(rates, start, early) if time > early else None
    return uniformised(rates, start, time) if at_rest is None else at_rest


def _at_rest(rates: csr_array, start: Array, time: float) -> Array | None:
    """The long run, if it is reached by this time: a chain that is entry by entry within some
    factor of its limit stays so, as its matrix has no negative entry.
    """
    limit = visits.limit(rates, start)
    if (limit[start > 0] == 0).any():
        return None
    return limit if np.allclose(uniformised(rates, start, time), limit, 1e-9, 0) else None


def mask_from(flags: Ints) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class _Steps(Collection[tuple[int, int]]):
    def __init__(self, rates: csr_array) -> None:
        self._rates = rates

    def __len__(self) -> int:
        return int(self._rates.nnz)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(sparse.sources(self._rates).tolist(), self._rates.indices.tolist(), strict=True)

    def __contains__(self, step: object) -> bool:
        return any(step == own for own in self)
