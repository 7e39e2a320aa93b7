"""Moves between configurations that last: all that happens in one instant is a single move."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from gts.errors import GtsError, listing
from gts.graphs import strong_components
from gts.limits import Limits
from gts.markov.clocks import NEW, Clock, Clockwork, Configuration, Wait
from gts.markov.delays import Lifetime
from gts.markov.long_run import ending_weights
from gts.markov.solution import GroupSolution
from gts.system.expressions import Expr
from gts.system.flat import Event, System
from gts.system.semantics import State, history

_Spread = list[tuple[Configuration, float]]


class Outcome(NamedTuple):
    """`drawn` holds the transitions whose delay was drawn during the move."""

    target: Configuration
    probability: float
    drawn: tuple[int, ...] = ()


class Dynamics:
    def __init__(self, system: System, limits: Limits, absorbing: Expr | None) -> None:
        self.clockwork = Clockwork(system, limits)
        semantics = self.clockwork.semantics
        self._absorbing = None if absorbing is None else semantics.evaluator(absorbing)
        self._instant: dict[Configuration, _Spread] = {}
        self._settled: dict[Configuration, _Spread] = {}
        start = self._outcomes(self.clockwork.initial, running=[], cohort=0)
        self.start = sorted(start, key=lambda outcome: -outcome.probability)

    def rates(self, source: Configuration) -> list[tuple[int, float]]:
        return [] if self._absorbs(source) else self.clockwork.rates(source)

    def deadlines(self, source: Configuration) -> dict[int, Fraction]:
        """For each cohort, the shortest of its running fixed delays."""
        found: dict[int, Fraction] = {}
        for _, delay, cohort in self.clockwork.running(source):
            if isinstance(delay, Fraction):
                found[cohort] = min(delay, found.get(cohort, delay))
        return found

    def after_firing(self, source: Configuration, transition: int) -> list[Outcome]:
        """A transition fires at a random instant: the fixed delays it starts are a new cohort."""
        target = self.clockwork.fire(source, transition)
        if not target.clocks:
            return [Outcome(target, 1.0)]
        return self._outcomes(target, self.clockwork.running(source), self.free_cohort(source))

    def free_cohort(self, source: Configuration) -> int:
        taken = {clock.cohort for clock in source.clocks}
        return next(cohort for cohort in count(1) if cohort not in taken)

    def after_waiting(self, source: Configuration, cohort: int, time: Fraction) -> list[Outcome]:
        """The fixed delays of one cohort run down by `time`, and those that end then fire."""
        running = self.clockwork.running(source)
        clocks = tuple(
            _run_down(clock, time) if clock.cohort == cohort and clock in running else clock
            for clock in source.clocks
        )
        return self._outcomes(self.clockwork.with_clocks(source, clocks), running, cohort)

    def witnesses(self, reached: Iterable[Configuration]) -> dict[State, Configuration]:
        """The distinct states, the initial one first, each with a configuration that has it."""
        found: dict[State, Configuration] = {}
        for configuration in reached:
            found.setdefault(configuration.state, configuration)
        initial = self.clockwork.initial.state
        return {initial: found[initial], **found} if initial in found else found

    def solution(
        self,
        witnesses: dict[State, Configuration],
        steps: Iterable[tuple[int, int]],
        at: Callable[[float], Sequence[float]],
    ) -> GroupSolution:
        path, examples = self.clockwork.path, list(witnesses.values())
        moves = {(source, target) for source, target in steps if source != target}
        return GroupSolution(list(witnesses), moves, at, lambda state: path(examples[state]))

    def _absorbs(self, configuration: Configuration) -> bool:
        if self._absorbing is None:
            return False
        try:
            return bool(self._absorbing(self.clockwork.situation(configuration.state).values))
        except GtsError as error:
            error.add(history(self.clockwork.path(configuration)))
            raise

    def _outcomes(self, entry: Configuration, running: list[Clock], cohort: int) -> list[Outcome]:
        if entry not in self._settled:
            self._settled[entry] = self._settle(entry)
        before = {clock.transition for clock in running}
        outcomes = []
        for target, probability in self._settled[entry]:
            enabled = self.clockwork.situation(target.state).clocked
            kept = () if self._absorbs(target) else target.clocks
            clocks = tuple(
                _enrolled(clock, clock.transition in before, clock.transition in enabled, cohort)
                for clock in kept
            )
            drawn = tuple(clock.transition for clock in kept if clock.cohort == NEW)
            outcomes.append(Outcome(self.clockwork.with_clocks(target, clocks), probability, drawn))
        return outcomes

    def _settle(self, entry: Configuration) -> _Spread:
        """Where the chains of instant moves from `entry` end."""
        components = strong_components([entry], self._instant_targets)
        moves = self._instant
        for component in components:
            targets = {target for member in component for target, _ in moves[member]}
            if targets and targets.issubset(component):
                raise self._endless(component[::-1])
        order = [member for component in reversed(components) for member in component]
        ends = [member for member in order if not moves[member]]
        if len(ends) == 1:
            return [(ends[0], 1.0)]
        if len(order) > len(components) or any(t == m for m in order for t, _ in moves[m]):
            return self._leave_cycles(entry, order, ends)
        mass: dict[Configuration, float] = defaultdict(float, {entry: 1.0})
        for member in order:
            for target, chance in moves[member]:
                mass[target] += mass[member] * chance
        return [(end, mass[end]) for end in ends]

    def _leave_cycles(
        self, entry: Configuration, members: list[Configuration], ends: list[Configuration]
    ) -> _Spread:
        index = {member: i for i, member in enumerate(members)}
        rows = [[(index[target], p) for target, p in self._instant[member]] for member in members]
        weights = ending_weights(rows, [(index[entry], 1.0)], [[index[end]] for end in ends])
        return list(zip(ends, weights, strict=True))

    def _instant_targets(self, source: Configuration) -> list[Configuration]:
        if source not in self._instant:
            self._instant[source] = self.clockwork.instant_moves(source)
        return [target for target, _ in self._instant[source]]

    def _endless(self, cycle: list[Configuration]) -> GtsError:
        clockwork = self.clockwork
        events = [clockwork.events[t] for member in cycle for t, _ in clockwork.due(member)]
        return endless(events, clockwork.path(cycle[0]))


def endless(events: Sequence[Event], path: Sequence[str]) -> GtsError:
    return GtsError(
        "instant transitions fire without end, so time never passes: "
        + listing(event.name for event in events),
        events[0].span,
        [history(path)],
    )


def _run_down(clock: Clock, time: Fraction) -> Clock:
    if not isinstance(clock.delay, Fraction):
        return clock
    return Clock(clock.transition, clock.delay - time or Wait.NONE, clock.cohort)


def _enrolled(clock: Clock, ran: bool, runs: bool, cohort: int) -> Clock:
    """The clock once an instant is over, that instant being a known one for `cohort`."""
    transition, delay, own = clock
    if isinstance(delay, Lifetime | Wait):
        return Clock(transition, delay)
    if own in (NEW, cohort) or not ran:
        return Clock(transition, delay, cohort if runs else 0)
    return clock if runs else Clock(transition, Wait.UNKNOWN)
