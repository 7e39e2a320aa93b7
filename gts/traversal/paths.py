"""The joint Markov chain of a system, grown from its likeliest configurations."""

import heapq
import math
from array import array
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from gts.dynamics.judge import Judge
from gts.limits import Limits
from gts.markov.chain import distribution
from gts.markov.clocks import Configuration, TooManyStates, is_memoryless
from gts.markov.dynamics import Dynamics
from gts.markov.long_run import TooHard, located
from gts.markov.matrices import Array
from gts.system.flat import Event, System
from gts.system.semantics import State
from gts.traversal.product import Product
from gts.traversal.snapshot import joiner

# A joint configuration is one integer, with this many bits for the number of each group's own.
_BITS = 32
_UNKNOWN, _UNSAFE = 0, 1


def is_clockless(event: Event) -> bool:
    """Whether its delay is exponential, or is decided the instant that it is drawn."""
    return is_memoryless(event) or event.law == "constant"


def is_markov(system: System) -> bool:
    return all(map(is_clockless, system.events))


class _Group:
    """One group's chain, explored only as far as it is asked about."""

    def __init__(self, system: System, limits: Limits, shift: int) -> None:
        self._dynamics, self.shift = Dynamics(system, limits, None), shift
        self._configurations: list[Configuration] = []
        self._numbers: dict[Configuration, int] = {}
        self._moves: dict[int, list[tuple[int, float]]] = {}
        self.start = [(self._number(o.target), o.probability) for o in self._dynamics.start]

    def state(self, joint: int) -> State:
        return self._configurations[self._own(joint)].state

    def moves(self, joint: int) -> list[tuple[int, float]]:
        """What each move adds to the joint configuration, and its rate."""
        own = self._own(joint)
        if own not in self._moves:
            source = self._configurations[own]
            self._moves[own] = [
                (self._number(target) - own << self.shift, rate * chance)
                for transition, rate in self._dynamics.rates(source)
                for target, chance, _ in self._dynamics.after_firing(source, transition)
                if target != source and chance
            ]
        return self._moves[own]

    def _own(self, joint: int) -> int:
        return joint >> self.shift & (1 << _BITS) - 1

    def _number(self, configuration: Configuration) -> int:
        if configuration not in self._numbers:
            self._numbers[configuration] = len(self._configurations)
            self._configurations.append(configuration)
        return self._numbers[configuration]


class Paths:
    """Bounds from a chain in which all that is not judged is one state, never left.

    With `ever` the unsafe configurations are another such state, which gives the first passage.
    """

    method = "joint Markov chain"

    def __init__(
        self,
        system: System,
        groups: Sequence[System],
        times: Sequence[float],
        ever: bool,
        judge: Judge,
        limits: Limits,
    ) -> None:
        self._system, self._times, self._ever, self._judge = system, times, ever, judge
        self._groups = [_Group(group, limits, i * _BITS) for i, group in enumerate(groups)]
        self._join = joiner(system, groups)
        self.holds: list[bool] = []
        self.obstacle: TooManyStates | None = None
        """Why it can go no deeper: one group has too many states."""
        self._rows: dict[int, int] = {}
        """For each configuration that was judged, its state in the chain."""
        self._unsafe = [False, True]
        self._sources, self._rates = array("l"), array("d")
        self._targets: list[int] = []
        self._start, self._other_starts = self._starts(limits.max_configurations)
        self._frontier = defaultdict(float, self._start)
        """What is reached and not judged, with a guess at how likely that is. It only steers."""

    @property
    def exhausted(self) -> bool:
        return not self._frontier and not self._other_starts

    def deepen(self, count: int, weights: Array) -> None:
        horizon = max(time for time, weight in zip(self._times, weights, strict=True) if weight)
        frontier = self._frontier
        while frontier and count > 0 and not self.obstacle:
            batch = heapq.nlargest(count, frontier, key=frontier.__getitem__)
            states = [self._join([group.state(joint) for group in self._groups]) for joint in batch]
            for joint, holds in zip(batch, self._judge.holds(states), strict=True):
                try:
                    self._add(joint, holds, horizon)
                except TooManyStates as error:
                    self.obstacle = error.with_traceback(None)
                    return
                self.holds.append(holds)
            count -= len(batch)

    def measure(self) -> tuple[Array, Array]:
        """The probability of being in an unsafe state, and of having left what was judged."""
        size, rows = len(self._unsafe), self._rows
        targets = np.array([rows.get(joint, _UNKNOWN) for joint in self._targets], np.int32)
        sources = np.array(self._sources, np.int32)
        rates = csr_array((np.array(self._rates), (sources, targets)), shape=(size, size))
        start = np.zeros(size)
        start[_UNKNOWN] = self._other_starts
        for joint, chance in self._start.items():
            start[rows.get(joint, _UNKNOWN)] += chance
        reached = (start > 0) | (np.bincount(targets, minlength=size) > 0)
        rates, found = rates[reached][:, reached], np.zeros((len(self._times), size))
        try:
            found[:, reached] = [distribution(rates, start[reached], time) for time in self._times]
        except TooHard as problem:
            raise located(problem, self._system) from None
        return found[:, self._unsafe].sum(axis=1), found[:, _UNKNOWN]

    def _starts(self, most: int) -> tuple[dict[int, float], float]:
        """The likeliest ways in which the first instant ends, and the probability of the rest."""
        product = Product([np.array([[p] for _, p in group.start]) for group in self._groups], 1)
        product.take(most, np.ones(1))
        starts: dict[int, float] = defaultdict(float)
        for picks, chance in zip(product.taken, product.chances, strict=True):
            picked = zip(self._groups, product.states(picks), strict=True)
            starts[sum(group.start[i][0] << group.shift for group, i in picked)] += float(chance[0])
        return starts, float(product.left()[0])

    def _add(self, joint: int, holds: bool, horizon: float) -> None:
        if holds and self._ever:
            del self._frontier[joint]
            self._rows[joint] = _UNSAFE
            return
        moves = [move for group in self._groups for move in group.moves(joint)]
        guess = self._frontier.pop(joint)
        row = self._rows[joint] = len(self._unsafe)
        self._unsafe.append(holds)
        total = sum(rate for _, rate in moves)
        stay = -math.expm1(-total * horizon) / total if total else 0.0
        for change, rate in moves:
            target = joint + change
            self._sources.append(row)
            self._targets.append(target)
            self._rates.append(rate)
            if target not in self._rows:
                self._frontier[target] += guess * stay * rate
