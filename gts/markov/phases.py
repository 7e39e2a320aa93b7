"""Groups that are Markov chains between instants known in advance.

A purely Markov group is the case of a single phase without end.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from gts.graphs import reachable
from gts.markov.clocks import Configuration
from gts.markov.delays import Lifetime
from gts.markov.dynamics import Dynamics, Outcome
from gts.markov.long_run import Row
from gts.markov.solution import GroupSolution


class Phase(NamedTuple):
    """A Markov chain. After `duration`, `jumps` leads from its states to the next phase's."""

    states: tuple[int, ...]
    """For each state of the chain, which state of the group it is."""
    rates: tuple[Row, ...]
    duration: Fraction | None
    jumps: tuple[Row, ...]


class Schedule(NamedTuple):
    """A group in numbers alone, so that equal groups have equal schedules."""

    size: int
    start: Row
    opening: tuple[Phase, ...]
    cycle: tuple[Phase, ...]
    """What repeats for ever after `opening`: phases with a duration, or one without."""


class NotPhased(Exception):
    """The delay of `transition` ends at a random instant, and is not exponential."""

    def __init__(self, transition: int) -> None:
        self.transition = transition


class _Stretch(NamedTuple):
    """A phase before its configurations are numbered."""

    members: dict[Configuration, int]
    duration: Fraction | None
    jumps: list[list[Outcome]]


def solve_phased(dynamics: Dynamics) -> GroupSolution:
    explorer = _Explorer(dynamics)
    stretches, again = explorer.stretches()
    witnesses = dynamics.witnesses(member for s in stretches for member in s.members)
    index = {state: i for i, state in enumerate(witnesses)}
    phases = tuple(
        Phase(
            tuple(index[member.state] for member in members),
            tuple(_row(explorer.rates(member).items(), members) for member in members),
            duration,
            tuple(_row((outcome[:2] for outcome in row), following.members) for row in jumps),
        )
        for (members, duration, jumps), following in zip(
            stretches, [*stretches[1:], stretches[again]], strict=True
        )
    )
    start = _row((outcome[:2] for outcome in dynamics.start), stretches[0].members)
    schedule = Schedule(len(index), start, phases[:again], phases[again:])
    return dynamics.solution(witnesses, _steps(phases, again), partial(_at, schedule))


def _row(spread: Iterable[tuple[Configuration, float]], index: dict[Configuration, int]) -> Row:
    return tuple((index[target], value) for target, value in spread)


def _steps(phases: tuple[Phase, ...], again: int) -> Iterator[tuple[int, int]]:
    for phase, following in zip(phases, [*phases[1:], phases[again]], strict=True):
        for rows, targets in (phase.rates, phase.states), (phase.jumps, following.states):
            for i, row in enumerate(rows):
                yield from ((phase.states[i], targets[j]) for j, _ in row)


def _at(schedule: Schedule, time: float) -> Sequence[float]:
    if schedule.size == 1:
        return (1.0,)
    from gts.markov.timeline import distribution

    return distribution(schedule, time)


class _Explorer:
    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics = dynamics
        self._rates: dict[Configuration, dict[Configuration, float]] = {}

    def stretches(self) -> tuple[list[_Stretch], int]:
        """The phases in order, and the position of the one that follows the last."""
        dynamics, clockwork = self.dynamics, self.dynamics.clockwork
        found: list[_Stretch] = []
        positions: dict[frozenset[Configuration], int] = {}
        entries, explored = dynamics.start, 0
        while True:
            members = reachable((outcome.target for outcome in entries), self.rates)
            position = positions.setdefault(frozenset(members), len(found))
            if position < len(found):
                return found, position
            explored += len(members)
            if explored > clockwork.limits.max_states:
                raise clockwork.too_many_states(members[-1])
            index = {member: i for i, member in enumerate(members)}
            deadlines = [dynamics.deadlines(member) for member in members if member.clocks]
            duration = min((deadline[0] for deadline in deadlines if deadline), default=None)
            if duration is None:
                return [*found, _Stretch(index, None, [])], position
            jumps = [dynamics.after_waiting(member, 0, duration) for member in members]
            found.append(_Stretch(index, duration, jumps))
            entries = [outcome for outcomes in jumps for outcome in outcomes]

    def rates(self, source: Configuration) -> dict[Configuration, float]:
        if source not in self._rates:
            for clock in self.dynamics.clockwork.running(source):
                if clock.cohort or isinstance(clock.delay, Lifetime):
                    raise NotPhased(clock.transition)
            rates = self._rates[source] = {}
            for transition, rate in self.dynamics.rates(source):
                for target, probability, _ in self.dynamics.after_firing(source, transition):
                    if target != source:
                        rates[target] = rates.get(target, 0.0) + rate * probability
        return self._rates[source]
