"""Groups that never return to a state: a graph of races between delays of any law."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from gts.errors import NoExactMethod, listing, note
from gts.graphs import strong_components
from gts.markov.clocks import Clock, Configuration
from gts.markov.delays import Lifetime
from gts.markov.dynamics import Dynamics, Outcome
from gts.markov.solution import GroupSolution


class Branch(NamedTuple):
    """A move to the race `target`, which draws the delays of the transitions `drawn`."""

    target: int
    probability: float
    drawn: tuple[int, ...]


class Runner(NamedTuple):
    """A transition with a random delay."""

    transition: int
    lifetime: Lifetime
    branches: tuple[Branch, ...]


class Deadline(NamedTuple):
    """The shortest fixed delay of a cohort."""

    cohort: int
    time: Fraction
    branches: tuple[Branch, ...]


class Race(NamedTuple):
    """A configuration in numbers alone, so that equal groups have equal races."""

    state: int
    clocks: tuple[Clock, ...]
    """The running ones."""
    runners: tuple[Runner, ...]
    deadlines: tuple[Deadline, ...]

    @property
    def branches(self) -> list[Branch]:
        random = [branch for runner in self.runners for branch in runner.branches]
        return random + [branch for deadline in self.deadlines for branch in deadline.branches]


class Course(NamedTuple):
    size: int
    start: tuple[Branch, ...]
    races: tuple[Race, ...]


def solve_races(dynamics: Dynamics, obstacle: int) -> GroupSolution:
    """`obstacle` is a transition whose delay keeps the group from being a Markov chain."""
    explorer = _Explorer(dynamics, obstacle)
    start = explorer.branches(dynamics.start)
    for component in strong_components((branch.target for branch in start), explorer.targets):
        if len(component) > 1:
            raise explorer.cycle_error(component[::-1])
    witnesses = dynamics.witnesses(explorer.configurations)
    index = {state: i for i, state in enumerate(witnesses)}
    races = tuple(
        explorer.races[i]._replace(state=index[configuration.state])
        for i, configuration in enumerate(explorer.configurations)
    )
    steps = ((race.state, races[branch.target].state) for race in races for branch in race.branches)
    return dynamics.solution(witnesses, steps, partial(_at, Course(len(index), start, races)))


def _at(course: Course, time: float) -> Sequence[float]:
    from gts.markov.quadrature import distribution

    return distribution(course, time)


class _Explorer:
    def __init__(self, dynamics: Dynamics, obstacle: int) -> None:
        self.dynamics, self.obstacle = dynamics, obstacle
        self.configurations: list[Configuration] = []
        self.races: dict[int, Race] = {}
        self._numbers: dict[Configuration, int] = {}

    def branches(self, outcomes: list[Outcome], total: float = 1.0) -> tuple[Branch, ...]:
        for target, _, _ in outcomes:
            if target not in self._numbers:
                self._numbers[target] = len(self.configurations)
                self.configurations.append(target)
        return tuple(Branch(self._numbers[t], p / total, drawn) for t, p, drawn in outcomes)

    def targets(self, number: int) -> list[int]:
        self.races[number] = race = self._race(self.configurations[number])
        targets = [branch.target for branch in race.branches]
        if number in targets:
            raise self.cycle_error([number])
        return targets

    def _race(self, source: Configuration) -> Race:
        dynamics = self.dynamics
        clocks = tuple(dynamics.clockwork.running(source))
        runners = [
            Runner(transition, delay, self.branches(dynamics.after_firing(source, transition)))
            for transition, delay, _ in clocks
            if isinstance(delay, Lifetime)
        ]
        for transition, rate in dynamics.rates(source):
            # A firing that changes nothing is no cycle: it just does not count.
            outcomes = dynamics.after_firing(source, transition)
            outcomes = [o for o in outcomes if o.target != source or o.drawn]
            if share := sum(outcome.probability for outcome in outcomes):
                lifetime = Lifetime("exponential", (rate * share,))
                runners.append(Runner(transition, lifetime, self.branches(outcomes, share)))
        deadlines = tuple(
            Deadline(cohort, time, self.branches(dynamics.after_waiting(source, cohort, time)))
            for cohort, time in dynamics.deadlines(source).items()
        )
        return Race(0, clocks, tuple(runners), deadlines)

    def cycle_error(self, cycle: list[int]) -> NoExactMethod:
        events, races = self.dynamics.clockwork.events, [self.races[i] for i in cycle]
        clocks = [clock for race in races for clock in race.clocks]
        culprits = (c.transition for c in clocks if c.cohort or isinstance(c.delay, Lifetime))
        event = events[next(culprits, self.obstacle)]
        if event.law == "Dirac":
            fault = "a fixed delay that can start at a random instant"
        else:
            fault = f"a {event.law} delay"
        repeated = [events[transition] for transition in self._repeated(races, set(cycle))]
        names = listing(other.name for other in repeated)
        return NoExactMethod(
            f"no exact method applies: '{event.name}' has {fault}, among components that can "
            "return to an earlier state, as by a repair or a periodic test",
            event.span,
            [note(f"these events can repeat: {names}", repeated[-1].span)],
        )

    @staticmethod
    def _repeated(races: list[Race], cycle: set[int]) -> list[int]:
        found = []
        for race in races:
            for transition, _, branches in race.runners:
                if any(branch.target in cycle for branch in branches):
                    found.append(transition)
            for cohort, time, branches in race.deadlines:
                if any(branch.target in cycle for branch in branches):
                    found += [c.transition for c in race.clocks if c[1:] == (time, cohort)]
        return found
