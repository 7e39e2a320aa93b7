"""Carrying a distribution through the phases of a schedule."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from gts.graphs import reachable
from gts.markov import transient
from gts.markov.delays import exact
from gts.markov.long_run import Row, TooHard, long_run
from gts.markov.matrices import Array, dense, repeated, stochastic
from gts.markov.phases import Phase, Schedule

_MAX_COST = 1e11
"""In the unit of `transient.cost`."""
_PHASE_OVERHEAD = 20_000
_JUMP_COST = 1000


def distribution(schedule: Schedule, time: float) -> Sequence[float]:
    small = sum(len(phase.states) for phase in schedule.opening + schedule.cycle) <= transient.SMALL
    return (_shared if small else _distribution)(schedule, time)


def _distribution(schedule: Schedule, time: float) -> Sequence[float]:
    first = (schedule.opening or schedule.cycle)[0]
    start = dense([schedule.start], len(first.states))[0]
    if time == math.inf:
        phase, vector = schedule.cycle[0], _limit(schedule, start)
    else:
        phase, vector = _at(schedule, start, exact(time))
    by_state = np.bincount(phase.states, vector, schedule.size).astype(np.float64)
    return tuple(stochastic(by_state).tolist())


_shared = lru_cache(maxsize=4096)(_distribution)


def _at(schedule: Schedule, vector: Array, time: Fraction) -> tuple[Phase, Array]:
    """The phase that is under way at `time`, and the distribution over its states."""
    phases = schedule.opening + schedule.cycle
    opened, time = _completed(schedule.opening, time)
    turns = passed = 0
    period = sum(phase.duration or 0 for phase in schedule.cycle)
    if opened == len(schedule.opening) and period:
        turns, time = divmod(time, period)
        passed, time = _completed(schedule.cycle, time)
    current = phases[opened + passed]
    last_cost = transient.cost(current.rates, float(time))
    _afford(_cost(phases[: opened + passed]) + last_cost, phases)
    vector = _through(phases[:opened], phases[opened], vector)
    vector = _turned(schedule.cycle, vector, turns)
    vector = _through(schedule.cycle[:passed], current, vector)
    return current, transient.evolve(current.rates, vector, float(time))


def _completed(phases: Sequence[Phase], time: Fraction) -> tuple[int, Fraction]:
    """How many of the phases are over by `time`, and the time left after them."""
    for i, phase in enumerate(phases):
        if phase.duration is None or time < phase.duration:
            return i, time
        time -= phase.duration
    return len(phases), time


def _through(phases: Sequence[Phase], following: Phase, start: Array) -> Array:
    for phase, after in zip(phases, [*phases[1:], following], strict=False):
        evolved = transient.evolve(phase.rates, start, float(phase.duration or 0))
        start = np.zeros((*start.shape[:-1], len(after.states)))
        for i, row in enumerate(phase.jumps):
            for j, chance in row:
                start[..., j] += chance * evolved[..., i]
        start = stochastic(start)
    return start


def _turned(cycle: Sequence[Phase], vector: Array, turns: int) -> Array:
    if not turns:
        return vector
    stepwise = _cost(cycle) * min(turns, 10**18)
    if _matrix_cost(cycle, turns.bit_length()) < stepwise:
        return repeated(vector, _turn_matrix(cycle, turns.bit_length()), turns)
    _afford(stepwise, cycle)
    for _ in range(turns):
        vector = _through(cycle, cycle[0], vector)
    return vector


def _turn_matrix(cycle: Sequence[Phase], squarings: int) -> Array:
    _afford(_matrix_cost(cycle, squarings), cycle)
    return _through(cycle, cycle[0], np.eye(len(cycle[0].states)))


def _matrix_cost(cycle: Sequence[Phase], squarings: int) -> float:
    size = max(len(phase.states) for phase in cycle)
    rows = 1 if size <= transient.SMALL else size
    return _cost(cycle) * rows + squarings * size**3 / 10


def _limit(schedule: Schedule, start: Array) -> Array:
    opening, cycle = schedule.opening, schedule.cycle
    _afford(_cost(opening), opening)
    entry = _support(_through(opening, cycle[0], start))
    if cycle[0].duration is None:
        return np.array(long_run(cycle[0].rates, entry))
    limit = np.array(long_run([_support(row) for row in _turn_matrix(cycle, 1)], entry))
    if _keeps_changing(cycle, [state for state, _ in _support(limit)]):
        raise TooHard(
            "fixed delays keep them changing periodically, so they settle to no long-run "
            "probability; ask for a finite time"
        )
    return limit


def _support(vector: Array) -> Row:
    return [(int(i), float(vector[i])) for i in np.flatnonzero(vector)]


def _keeps_changing(cycle: Sequence[Phase], entries: list[int]) -> bool:
    def successors(node: tuple[int, int]) -> list[tuple[int, int]]:
        k, i = node
        within = [(k, j) for j, _ in cycle[k].rates[i]]
        return within + [((k + 1) % len(cycle), j) for j, _ in cycle[k].jumps[i]]

    return any(
        cycle[k].states[i] != cycle[following].states[j]
        for k, i in reachable(((0, i) for i in entries), successors)
        for following, j in successors((k, i))
    )


def _cost(phases: Iterable[Phase]) -> float:
    return sum(
        transient.cost(phase.rates, float(phase.duration or 0))
        + _JUMP_COST * len(phase.states)
        + _PHASE_OVERHEAD
        for phase in phases
    )


def _afford(cost: float, phases: Sequence[Phase]) -> None:
    if cost > _MAX_COST:
        raise transient.too_long(max(len(phase.states) for phase in phases))
