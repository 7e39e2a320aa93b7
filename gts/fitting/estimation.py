"""One law fitted to one sample: estimates, their intervals and the test of the fit."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from gts.fitting import bootstrap
from gts.fitting.laws import Curve, Law
from gts.fitting.likelihood import Batch, maximise
from gts.fitting.sample import Floats, Sample
from gts.results import Estimate

Line = Callable[[float], tuple[Floats, Floats]]
"""The laws that give a quantity one value: a point (offset, slope) and a direction from it."""

_CHI_SQUARE = 3.841458820694124
# From this many failures on, the chi-square limit is closer than the bootstrap's own noise.
_MANY_FAILURES = 200
_FARTHEST = 200.0


class Estimation:
    """Log times are measured from their mean, so that no digits depend on the unit."""

    def __init__(self, law: Law, sample: Sample, seed: int) -> None:
        self.law, self._count = law, len(sample.failures)
        self._centre = float(np.log(sample.failures).mean())
        times, counts = np.unique(sample.censored, return_counts=True)
        failures, censored = self._logs(sample.failures)[None], self._logs(times)[None]
        self._data = Batch(failures, np.ones(failures.shape), censored, counts[None].astype(float))
        peak = maximise(law, self._data, self._start())
        self._point, self._height = peak.point[0], float(peak.height[0])
        self._replicates = self._redraw(sample, seed)
        self._refitted = maximise(law, self._replicates, self._point)

    def _logs(self, times: Floats) -> Floats:
        return np.log(times) - self._centre

    def _start(self) -> Floats:
        logs = np.append(self._data.failures, self._data.censored)
        counts = np.append(self._data.failure_counts, self._data.censored_counts)
        slope = 1 / float(np.sqrt(np.mean(logs**2))) if self.law.free_slope else 1.0
        top = slope * logs.max()
        return np.array([top + np.log(counts @ np.exp(slope * logs - top) / self._count), slope])

    def _redraw(self, sample: Sample, seed: int) -> Batch:
        times, watched = sample.censoring()
        levels, shares = bootstrap.censoring_levels(self._logs(times), watched)
        size = round(sample.size * min(1, bootstrap.MOST_FAILURES / self._count))
        random = np.random.default_rng(seed)
        return bootstrap.redraw(self.law, self._point, size, levels, shares, random)

    @property
    def log_likelihood(self) -> float:
        return self._height - self._count * self._centre

    def test(self) -> tuple[float, float]:
        """The Kolmogorov-Smirnov distance and its p-value."""
        own = bootstrap.distance(self.law, self._data, self._point[None])
        others = bootstrap.distance(self.law, self._replicates, self._refitted.point)
        beyond = bootstrap.scaled(others, self._replicates) >= bootstrap.scaled(own, self._data)
        return float(own[0]), (1 + int(beyond.sum())) / (1 + len(others))

    def curve(self) -> Curve:
        offset, slope = self._point
        return Curve(self.law, offset + slope * self._centre, slope)

    def slope(self) -> Estimate:
        """The Weibull shape, or the reciprocal of the lognormal sigma."""
        offset, slope = self._point

        def line(log: float) -> tuple[Floats, Floats]:
            return np.array([offset, math.exp(log)]), np.array([1.0, 0.0])

        return mapped(self._profile(math.log(slope), line, 1.0), np.exp)

    def location(self) -> Estimate:
        """The log of the Weibull scale, or the lognormal mu."""
        offset, slope = self._point
        found = self._profile(offset / slope, lambda log: self._through(log, 0.0), 1 / slope)
        return mapped(found, lambda log: log + self._centre)

    def probability(self, time: float) -> Estimate:
        """The probability of failure by `time`."""
        log = math.log(time) - self._centre
        offset, slope = self._point
        unit = 1 + abs(slope * log) * self.law.free_slope
        found = self._profile(slope * log - offset, lambda score: self._through(log, score), unit)
        return mapped(found, lambda score: float(self.law.distribution(np.array(score))))

    def _through(self, log: float, score: float) -> tuple[Floats, Floats]:
        """The laws that have this score at this log time."""
        offset, slope = self._point
        # Start from a law that still passes through the data, if one does, as Newton's method
        # is slow from far away.
        if self.law.free_slope and abs(log) * slope > 1 and (score + offset) * log > 0:
            slope = (score + offset) / log
        return np.array([slope * log - score, slope]), np.array([log, 1.0]) * self.law.free_slope

    def _profile(self, best: float, line: Line, unit: float) -> Estimate:
        """The values that a likelihood-ratio test does not reject."""
        limit = math.sqrt(self._threshold(line(best)[1]))

        def excess(value: float) -> float:
            drop = self._height - maximise(self.law, self._data, *line(value)).height[0]
            return math.sqrt(max(0.0, 2 * drop)) - limit

        step = unit / math.sqrt(self._count)
        reach = _FARTHEST * unit
        return Estimate(best, _root(excess, best, -step, reach), _root(excess, best, step, reach))

    def _threshold(self, along: Floats) -> float:
        """With few failures, the chi-square limit would give too short an interval."""
        if self._count >= _MANY_FAILURES:
            return _CHI_SQUARE
        held = maximise(self.law, self._replicates, self._point, along)
        ratios = 2 * (self._refitted.height - held.height)
        return max(_CHI_SQUARE, float(np.quantile(ratios, 0.95)))


def _root(excess: Callable[[float], float], start: float, step: float, reach: float) -> float:
    """Where `excess` turns positive on one side of `start`; infinite if not within `reach`."""
    near = start
    while excess(start + step) < 0:
        if abs(step) > reach:
            return math.copysign(math.inf, step)
        near, step = start + step, 2 * step
    return float(brentq(excess, near, start + step, xtol=1e-7 * abs(step)))


def mapped(estimate: Estimate, function: Callable[[float], float]) -> Estimate:
    """The estimate of a monotone function of the quantity."""
    lower, upper = sorted(float(function(end)) for end in (estimate.lower, estimate.upper))
    return Estimate(float(function(estimate.value)), lower, upper)
