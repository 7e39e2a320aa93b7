"""The distribution of a course of races, by nested integrals over the firing times.

A node of those integrals is a history with a weight. Histories move through the races in batches,
and the whole sum is repeated with finer rules until two agree on every state.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gts.markov import panels
from gts.markov.breaks import find_breaks, is_final, knots
from gts.markov.delays import Lifetime, exact
from gts.markov.densities import log_density, log_survival
from gts.markov.long_run import TooHard
from gts.markov.matrices import Array
from gts.markov.races import Branch, Course, Race, Runner

_TOLERANCE = 1e-10
_UNDERFLOW = 1e-290
_MAX_WORK = 100_000_000
"""Nodes, over all attempts."""
_BATCH_OVERHEAD = 1000
_BATCH_NODES = 50_000
_MAX_FINENESS = 2000
_NEGLIGIBLE = 1e-20
"""Of the least likely state. `_MAX_WORK` histories this light are still far within tolerance."""

_Time = Fraction | float
"""Exact, or infinite."""


class _Batch(NamedTuple):
    """Histories that have just entered a race."""

    race: int
    horizon: _Time
    """The end of time, counted as the delays of cohort 0 are."""
    weight: Array
    left: dict[int, Array]
    """The time to each cohort's deadline, oldest first. The horizon is a deadline of cohort 0."""
    ages: dict[int, Array]
    """Of the random delays that have run at all, by transition."""

    def take(self, rows: slice | NDArray[np.intp] | NDArray[np.bool_]) -> "_Batch":
        return self._replace(
            weight=self.weight[rows],
            left={cohort: left[rows] for cohort, left in self.left.items()},
            ages={transition: age[rows] for transition, age in self.ages.items()},
        )


@lru_cache(maxsize=1024)
def distribution(course: Course, time: float) -> Sequence[float]:
    integrator = _Integrator(course, time if time == math.inf else exact(time))
    # Branches of `np.where` that are not chosen may be undefined. A NaN that counts fails the test.
    with np.errstate(all="ignore"):
        fineness = 4
        previous = integrator.run(fineness, negligible=0.0)
        while (fineness := fineness * 3 // 2) <= _MAX_FINENESS:
            result = integrator.run(fineness, _NEGLIGIBLE * previous.min())
            agree = np.all(abs(result - previous) <= _TOLERANCE * result + _UNDERFLOW)
            if agree and abs(result.sum() - 1) <= _TOLERANCE / 10:
                return tuple((result / result.sum()).tolist())
            previous = result
    raise _inaccurate()


def _inaccurate() -> TooHard:
    return TooHard("the integral over their delays cannot be brought to full accuracy")


class _Integrator:
    def __init__(self, course: Course, horizon: _Time) -> None:
        self.course, self.horizon = course, horizon
        self.breaks = find_breaks(course)
        self.work: list[int] = []

    def run(self, fineness: int, negligible: float) -> Array:
        # The next attempt outgrows the last about as the last outgrew the one before.
        if len(self.work) > 1 and sum(self.work) + self.work[-1] ** 2 / self.work[-2] > _MAX_WORK:
            raise _inaccurate()
        self.work.append(0)
        self.fineness, self.negligible = fineness, negligible
        self.totals = np.zeros(self.course.size)
        # Generators, so that only one batch for each level of nesting is in memory.
        pending = [self._start()]
        while pending:
            batch = next(pending[-1], None)
            if batch is None:
                pending.pop()
            else:
                pending.append(self._advance(batch))
        return self.totals

    def _spend(self, work: int) -> None:
        self.work[-1] += work + _BATCH_OVERHEAD
        if sum(self.work) > _MAX_WORK:
            raise _inaccurate()

    def _start(self) -> Iterator[_Batch]:
        for target, probability, _ in self.course.start:
            left = np.array([float(_due(self.course.races[target], self.horizon)[0])])
            yield _Batch(target, self.horizon, np.array([probability]), {0: left}, {})

    def _advance(self, batch: _Batch) -> Iterator[_Batch]:
        race = self.course.races[batch.race]
        self._spend(len(batch.weight))
        lefts = np.array(list(batch.left.values()))
        limit, first = lefts.min(axis=0), lefts.argmin(axis=0)
        quiet = sum((_log_waiting(r, batch, limit) for r in race.runners), np.zeros_like(limit))
        survivors = _waited(race, batch, limit, np.zeros_like(limit), batch.weight * np.exp(quiet))
        for position, cohort in enumerate(batch.left):
            yield from self._meet_deadline(survivors.take(first == position), cohort)
        if is_final(self.course, race) and (shares := _fixed_shares(race, batch)):
            self._finish(race, shares, float(batch.weight @ -np.expm1(quiet)))
        elif race.runners:
            yield from self._integrate(batch, limit)

    def _finish(self, race: Race, shares: list[float], mass: float) -> None:
        for runner, share in zip(race.runners, shares, strict=True):
            for target, probability, _ in runner.branches:
                self.totals[self.course.races[target].state] += mass * share * probability

    def _meet_deadline(self, batch: _Batch, cohort: int) -> Iterator[_Batch]:
        race = self.course.races[batch.race]
        deadline = next((d for d in race.deadlines if d.cohort == cohort), None)
        if deadline is None or (cohort == 0 and deadline.time > batch.horizon):
            self.totals[race.state] += batch.weight.sum()
        else:
            horizon = batch.horizon - deadline.time if cohort == 0 else batch.horizon
            yield from self._follow(batch, deadline.branches, horizon, cohort)

    def _integrate(self, batch: _Batch, limit: Array) -> Iterator[_Batch]:
        race = self.course.races[batch.race]
        rule = panels.tanh_sinh(self.fineness, max(_decades(r.lifetime) for r in race.runners))
        scale = min(_typical(runner.lifetime) for runner in race.runners)
        shifts = self._shifts(batch, limit)
        most_panels = 1 + sum(len(amounts) for _, amounts in shifts)
        size = max(1, _BATCH_NODES // (most_panels * len(rule.odds)))
        for start in range(0, len(limit), size):
            rows = slice(start, start + size)
            breaks = np.hstack([panels.exact_sums(t[rows], amounts) for t, amounts in shifts])
            nodes = panels.nodes(rule, breaks, limit[rows], scale)
            self._spend(breaks.size + len(nodes.row) * len(race.runners))
            yield from self._fire(batch.take(start + nodes.row), nodes)

    def _shifts(self, batch: _Batch, limit: Array) -> list[tuple[Array, Array]]:
        """Each break of each history is one of these times plus one of the amounts beside it."""
        race, (lags, instants, _) = self.course.races[batch.race], self.breaks[batch.race]
        due = _due(race, batch.horizon)
        ends: list[tuple[Array, Sequence[_Time]]] = [
            (batch.left[0], [end - due[0] for end in (batch.horizon, *instants) if end < math.inf])
        ]
        for clock in race.clocks:
            if isinstance(clock.delay, Fraction):
                ends.append((batch.left[clock.cohort], [clock.delay - due[clock.cohort]]))
            else:
                ends.append((-batch.ages.get(clock.transition, np.zeros_like(limit)), knots(clock)))
        shifts = []
        for times, offsets in ends:
            self._spend(30 * len(offsets) * len(lags))
            amounts = np.unique([float(offset - lag) for offset in offsets for lag in lags])
            inside = (amounts > -times.max()) & (amounts < (limit - times).max())
            shifts.append((times, amounts[inside]))
        return shifts

    def _fire(self, batch: _Batch, nodes: panels.Nodes) -> Iterator[_Batch]:
        race, time = self.course.races[batch.race], nodes.base + nodes.offset
        later = _waited(race, batch, nodes.base, nodes.offset, batch.weight * nodes.weight)
        usable = (later.weight > 0) & (time > 0) & (time < math.inf)
        waiting = [_log_waiting(runner, batch, time) for runner in race.runners]
        for i, runner in enumerate(race.runners):
            log = sum(waiting[:i] + waiting[i + 1 :], _log_firing(runner, batch, time))
            fired = later._replace(weight=np.where(usable, later.weight * np.exp(log), 0.0))
            yield from self._follow(fired, runner.branches, batch.horizon, None)

    def _follow(
        self, batch: _Batch, branches: Sequence[Branch], horizon: _Time, fired: int | None
    ) -> Iterator[_Batch]:
        """Take the branches; `fired` is the cohort whose deadline this is, if any."""
        before = _due(self.course.races[batch.race], batch.horizon)
        for target, probability, drawn in branches:
            race, weight = self.course.races[target], batch.weight * probability
            if not race.runners and not race.deadlines:
                self.totals[race.state] += weight.sum()
                continue
            left, after = {}, _due(race, horizon)
            for cohort in filter(after.__contains__, {**batch.left, **after}):
                if cohort == fired or cohort not in before:
                    left[cohort] = np.full_like(weight, float(after[cohort]))
                elif after[cohort] == before[cohort]:
                    left[cohort] = batch.left[cohort]
                else:
                    left[cohort] = batch.left[cohort] + float(after[cohort] - before[cohort])
            ages = {t: age for t, age in batch.ages.items() if t not in drawn}
            kept = ~(weight <= self.negligible)
            if kept.any():
                yield _Batch(target, horizon, weight, left, ages).take(kept)


def _due(race: Race, horizon: _Time) -> dict[int, _Time]:
    due: dict[int, _Time] = {deadline.cohort: deadline.time for deadline in race.deadlines}
    return {**due, 0: min(horizon, due.get(0, horizon))}


def _waited(race: Race, batch: _Batch, base: Array, offset: Array, weight: Array) -> _Batch:
    """The histories, `base + offset` later."""
    left = {c: np.maximum((time - base) - offset, 0.0) for c, time in batch.left.items()}
    ages = dict(batch.ages)
    for transition, lifetime, _ in race.runners:
        if lifetime.law != "exponential":
            ages[transition] = ages.get(transition, 0.0) + (base + offset)
    return batch._replace(weight=weight, left=left, ages=ages)


def _log_waiting(runner: Runner, batch: _Batch, time: Array) -> Array:
    """That the delay lasts for `time` more, given that it has lasted so far."""
    age = batch.ages.get(runner.transition)
    if age is None:
        return log_survival(runner.lifetime, time)
    return log_survival(runner.lifetime, age + time) - log_survival(runner.lifetime, age)


def _log_firing(runner: Runner, batch: _Batch, time: Array) -> Array:
    age = batch.ages.get(runner.transition)
    if age is None:
        return log_density(runner.lifetime, time)
    return log_density(runner.lifetime, age + time) - log_survival(runner.lifetime, age)


def _fixed_shares(race: Race, batch: _Batch) -> list[float]:
    """Each runner's share of the firings, where that needs no integral and loses no digits."""
    if len(race.runners) == 1 and race.runners[0].transition not in batch.ages:
        return [1.0]
    if any(runner.lifetime.law != "exponential" for runner in race.runners):
        return []
    rates = [runner.lifetime.args[0] for runner in race.runners]
    return [rate / sum(rates) for rate in rates]


def _decades(lifetime: Lifetime) -> float:
    """How near to the ends the nodes must come. Early failures make a density infinite at 0."""
    shape = lifetime.args[1] if lifetime.law == "Weibull" else 1.0
    return min(250.0, 40 / min(shape, 1.0))


def _typical(lifetime: Lifetime) -> float:
    match lifetime:
        case "exponential", (rate,):
            return 1 / rate
        case "lognormal", (mu, _):
            return math.exp(min(mu, 700))
        case "Weibull", (scale, _):
            return scale
    return max(lifetime.args)
