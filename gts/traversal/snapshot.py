"""The configurations that a system of independent groups can be in at given times."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from gts.dynamics.judge import Judge
from gts.graphs import reachable
from gts.markov.group import GroupSolution
from gts.markov.matrices import Array
from gts.system.flat import System
from gts.system.semantics import State
from gts.traversal.product import Picks, Product


def joiner(system: System, groups: Sequence[System]) -> Callable[[Sequence[State]], State]:
    """The function that makes one state of the system out of a state of each group."""
    places = {v: (g, i) for g, group in enumerate(groups) for i, v in enumerate(group.states)}
    order = [places[variable] for variable in system.states]
    return lambda states: tuple([states[group][i] for group, i in order])


class Snapshot:
    """Bounds on "holds at T". No configuration is skipped: a second fault can mask a first."""

    method = "independent groups"

    def __init__(
        self,
        system: System,
        groups: Sequence[System],
        solutions: Sequence[GroupSolution],
        times: Sequence[float],
        judge: Judge,
    ) -> None:
        self.solutions, self._judge, self._join = solutions, judge, joiner(system, groups)
        chances = [np.array([found.at(time) for time in times]).T for found in solutions]
        self.product = Product(chances, len(times))
        self.holds: list[bool] = []
        """The verdict on each joint state that the product has taken."""
        self._judge_the_new()

    @property
    def exhausted(self) -> bool:
        return self.product.exhausted

    def deepen(self, count: int, weights: Array) -> None:
        self.product.take(count, weights)
        self._judge_the_new()

    def measure(self) -> tuple[Array, Array]:
        """The probability of the unsafe configurations, and of those not judged."""
        return self._sum([i for i, holds in enumerate(self.holds) if holds]), self.product.left()

    def split(self, masks: Mapping[int, int]) -> tuple[float, float, float]:
        """Of the configurations judged, at the first time: the probability of the safe and of the
        unsafe ones in which some group is in a state of its mask, and of the other unsafe ones.
        """
        product = self.product
        terms: dict[tuple[bool, bool], list[float]] = defaultdict(list)
        for picks, chance, holds in zip(product.taken, product.chances, self.holds, strict=True):
            states = product.states(picks)
            inside = any(mask >> states[group] & 1 for group, mask in masks.items())
            terms[inside, holds].append(float(chance[0]))
        return (
            math.fsum(terms[True, False]),
            math.fsum(terms[True, True]),
            math.fsum(terms[False, True]),
        )

    def perhaps_over(self) -> Array:
        """The probability of the safe configurations that can follow one not known to be safe."""
        product = self.product
        numbers = {picks: i for i, picks in enumerate(product.taken)}
        sources: list[dict[int, list[int]]] = [defaultdict(list) for _ in self.solutions]
        for group, solution in enumerate(self.solutions):
            for before, after in solution.steps:
                sources[group][after].append(before)

        def earlier(picks: Picks) -> Iterator[Picks]:
            for group, state in enumerate(product.states(picks)):
                for before in sources[group].get(state, ()):
                    others = [pick for pick in picks if pick[0] != group]
                    unusual = before != product.usual[group]
                    yield tuple(sorted([*others, *[(group, before)] * unusual]))

        unknown = -1
        later: dict[int, list[int]] = defaultdict(list)
        for picks, number in numbers.items():
            for source in earlier(picks):
                later[numbers.get(source, unknown)].append(number)
        unsafe = [i for i, holds in enumerate(self.holds) if holds]
        tainted = reachable([unknown, *unsafe], lambda number: later.get(number, ()))
        return self._sum([i for i in tainted if i != unknown and not self.holds[i]])

    def _sum(self, numbers: list[int]) -> Array:
        chances = self.product.chances
        total: Array = np.sum([np.zeros_like(chances[0]), *(chances[i] for i in numbers)], axis=0)
        return total

    def _judge_the_new(self) -> None:
        new = map(self.product.states, self.product.taken[len(self.holds) :])
        self.holds += self._judge.holds(list(map(self._state, new)))

    def _state(self, numbers: list[int]) -> State:
        return self._join([s.states[n] for s, n in zip(self.solutions, numbers, strict=True)])
