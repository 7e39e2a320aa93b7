"""The reference timed semantics: one random history, slowly and plainly.

Times are fractions, so that delays of 0.1 and then 0.2 end at the same instant as one of 0.3.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random
from typing import NamedTuple

from gts.errors import GtsError, listing
from gts.system.evaluation import Values
from gts.system.flat import Curve, Event
from gts.system.semantics import Semantics, State, history

Hours = Fraction | float
"""A float only for infinity."""


class Firing(NamedTuple):
    time: float
    transition: int
    values: Values
    """Those after the firing."""


def _normal(random: Random, mean: float, deviation: float) -> float:
    while (delay := random.normalvariate(mean, deviation)) < 0:
        pass
    return delay


_DRAWS: dict[str, Callable[..., float]] = {
    "exponential": lambda random, rate: random.expovariate(rate) if rate else math.inf,
    "Dirac": lambda _, time: time,
    "constant": lambda random, p=1.0: 0.0 if random.random() < p else math.inf,
    "uniform": Random.uniform,
    "Weibull": Random.weibullvariate,
    "normal": _normal,
    "lognormal": Random.lognormvariate,
    "triangular": lambda random, low, mode, high: random.triangular(low, high, mode),
}


def timed_history(
    semantics: Semantics, state: State, until: float, random: Random, most_at_once: int
) -> Iterator[Firing]:
    """The firings up to and at the finite time `until`. All clocks start at time 0, in `state`.

    More than `most_at_once` firings in one instant are taken for an endless chain.
    """
    clocks, end = _Clocks(semantics, until, random), _exact(until)
    names: list[str] = []
    before_this_instant = 0
    try:
        values = semantics.values(state)
        clocks.update(values)
        while (time := min(clocks.due.values(), default=math.inf)) <= end:
            if time > clocks.now:
                clocks.now, before_this_instant = time, len(names)
            transition = clocks.take(values)
            event = semantics.system.transitions[transition].event
            if len(names) - before_this_instant >= most_at_once:
                looping = listing(names[-(most_at_once // 2 + 1) :])
                raise GtsError(f"instant events fire without end: {looping}", event.span)
            names.append(event.name)
            values = semantics.after(transition, values)
            clocks.update(values)
            yield Firing(float(time), transition, values)
    except GtsError as error:
        error.add(history(names))
        raise


class _Clocks:
    def __init__(self, semantics: Semantics, until: float, random: Random) -> None:
        self.semantics, self.until, self.random = semantics, until, random
        self.events = [transition.event for transition in semantics.system.transitions]
        self.now: Hours = Fraction(0)
        self.due: dict[int, Hours] = {}
        self.remaining: dict[int, Hours] = {}
        self.rates: dict[int, tuple[float, ...]] = {}

    def update(self, values: Values) -> None:
        """Stop the clocks of disabled transitions, and start those that are missing."""
        enabled = self.semantics.enabled(values)
        for transition in self.due.keys() - enabled:
            left = self.due.pop(transition) - self.now
            if self.events[transition].memory:
                self.remaining[transition] = left
        for transition in enabled:
            if self.events[transition].law == "exponential":
                self._follow_rate(transition, values)
            if transition in self.remaining:
                self.due[transition] = self.now + self.remaining.pop(transition)
            elif transition not in self.due:
                self.due[transition] = self.now + _exact(self._draw(transition, values))

    def take(self, values: Values) -> int:
        """Choose among the transitions that are due now, and use up its clock."""
        due = sorted(t for t, time in self.due.items() if time == self.now)
        weights = [self.semantics.weight(transition, values) for transition in due]
        (chosen,) = self.random.choices(due, weights if any(weights) else None)
        del self.due[chosen]
        return chosen

    def _follow_rate(self, transition: int, values: Values) -> None:
        rate = self.semantics.arguments(transition, values)
        if self.rates.get(transition) != rate:
            self.rates[transition] = rate
            self.due.pop(transition, None)
            self.remaining.pop(transition, None)

    def _draw(self, transition: int, values: Values) -> float:
        event = self.events[transition]
        if isinstance(event.delay, Curve):
            return _lifetime(event, event.delay, self.random.random(), self.until)
        arguments = self.semantics.arguments(transition, values)
        try:
            return _DRAWS[event.law or "constant"](self.random, *arguments)
        except OverflowError:
            return math.inf


def _lifetime(event: Event, curve: Curve, level: float, until: float) -> float:
    """When the probability of being down passes `level`, by bisection."""
    if not curve.permanent:
        problem = f"'{event.name}' has a probability at each time, but no law of when it occurs"
        raise GtsError(problem, event.span)
    if curve.at(0.0)[1] > level:
        return 0.0
    if curve.at(until)[1] <= level:
        return math.inf
    early, late = 0.0, until
    while early < (middle := (early + late) / 2) < late:
        early, late = (early, middle) if curve.at(middle)[1] > level else (middle, late)
    return late


def _exact(hours: float) -> Hours:
    return Fraction(repr(hours)) if math.isfinite(hours) else hours
