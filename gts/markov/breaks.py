"""Where the integrand over a firing time may jump, bend or peak.

Between such breaks it is smooth. They are also the edges of any window in which alone some state
can be reached: unless the integral is cut there, a narrow window could go unseen.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from gts.graphs import strong_components
from gts.markov.clocks import Clock
from gts.markov.delays import Lifetime, exact
from gts.markov.long_run import TooHard
from gts.markov.races import Branch, Course, Race

_MAX_BREAKS = 2000
_MAX_DEPTH = 4
_ZERO = Fraction(0)


class Breaks(NamedTuple):
    """A firing time is a break if one of `lags` after it is the end of some delay or of time."""

    lags: set[Fraction]
    instants: set[Fraction]
    """The ends of present and future delays that count from known instants, as cohort 0 does."""
    depth: int
    """How many integrals are nested from here on."""


def knots(clock: Clock) -> list[Fraction]:
    """The ages at which the delay ends, can first or last end, or is very likely to end."""
    if isinstance(clock.delay, Fraction):
        return [clock.delay]
    match clock.delay:
        case Lifetime("uniform" | "triangular", args):
            return [exact(arg) for arg in args if arg]
        case Lifetime("normal", (mean, deviation)) if deviation < mean / 3:
            return [exact(mean)]
        case Lifetime("Weibull", (scale, shape)) if shape > 4:
            return [exact(scale)]
        case Lifetime("lognormal", (mu, sigma)) if sigma < 0.3 and mu < 700:
            return [exact(math.exp(mu))]
    return []


def is_final(course: Course, race: Race) -> bool:
    """Whether nothing can follow a random firing in this race."""
    branches = (branch for runner in race.runners for branch in runner.branches)
    return not any(course.races[branch.target].branches for branch in branches)


def find_breaks(course: Course) -> dict[int, Breaks]:
    found: dict[int, Breaks] = {}
    races = course.races
    roots = (branch.target for branch in course.start)
    for (number,) in strong_components(roots, lambda i: (b.target for b in races[i].branches)):
        found[number] = breaks = _breaks(course, races[number], found)
        if breaks.depth > _MAX_DEPTH:
            raise TooHard("too many random delays can follow one another to integrate over them")
    return found


def _breaks(course: Course, race: Race, later: dict[int, Breaks]) -> Breaks:
    lags, instants = {_ZERO}, set()
    for branch, instant in _moves(race):
        after = later[branch.target]
        started, older = _started_and_older(race, course.races[branch.target], branch)
        ends = {_ZERO, *(knot for clock in started for knot in knots(clock))}
        if instant is None:
            instants |= after.instants
            onward = _sums(after.lags, ends)
        else:
            instants |= _sums({instant}, after.instants | ends)
            onward, older = after.lags, older + started
        # Delays that count from different random instants can overtake each other.
        if any(knots(c) and (c.cohort or isinstance(c.delay, Lifetime)) for c in older):
            onward = _sums(onward, {-lag for lag in onward})
        lags |= onward
    depth = max((later[branch.target].depth for branch in race.branches), default=0)
    if not is_final(course, race):
        random = (later[b.target].depth for runner in race.runners for b in runner.branches)
        depth = max(depth, 1 + max(random))
    return Breaks(lags, instants, depth)


def _moves(race: Race) -> Iterator[tuple[Branch, Fraction | None]]:
    """Each branch, with its instant if that is known in advance."""
    for runner in race.runners:
        yield from ((branch, None) for branch in runner.branches)
    for cohort, time, branches in race.deadlines:
        yield from ((branch, None if cohort else time) for branch in branches)


def _started_and_older(race: Race, target: Race, branch: Branch) -> tuple[list[Clock], list[Clock]]:
    kept = {clock.transition for clock in race.clocks}.difference(branch.drawn)
    started = [clock for clock in target.clocks if clock.transition not in kept]
    for transition, delay, _ in started:
        bounded = isinstance(delay, Lifetime) and delay.law in ("uniform", "triangular")
        if bounded and transition not in branch.drawn:
            raise TooHard("a uniform or triangular delay is suspended and later resumed")
    return started, [clock for clock in target.clocks if clock.transition in kept]


def _sums(first: set[Fraction], second: set[Fraction]) -> set[Fraction]:
    found: set[Fraction] = set()
    for term in first:
        found.update(term + other for other in second)
        if len(found) > _MAX_BREAKS:
            raise TooHard("their delays can overtake each other in too many ways")
    return found
