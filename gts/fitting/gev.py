"""The generalised extreme-value law, fitted to extremes, and the chance of passing a limit."""

import math
from dataclasses import dataclass, field

import numpy as np

from gts.errors import GtsError
from gts.fitting.gev_checks import goodness
from gts.fitting.gev_likelihood import LEAST_SHAPE, Law, Slices, condense, most_likely
from gts.fitting.gev_region import surface
from gts.fitting.sample import Floats
from gts.montecarlo.intervals import proportion
from gts.results import Estimate, counted

_FEWEST_SAMPLES = 20
_FEWEST_VALUES = 10
_MOST_TIED = 0.25
_SIGNIFICANCE = 0.05
_IRREGULAR = -0.5
_Z = 1.96


class NoFit(GtsError):
    """The samples are too few or degenerate, or the fit does not converge."""


@dataclass(frozen=True)
class _Scaling:
    """Takes the mildest sample to 0 and the worst to 1. For minima, `width` is negative."""

    start: float
    width: float

    def __call__(self, values: Floats | float) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(np.subtract(values, self.start) / self.width)


@dataclass(frozen=True)
class Gev:
    """A positive `shape` is a heavy tail. For minima the law is mirrored about its `location`."""

    location: Estimate
    scale: Estimate
    shape: Estimate
    log_likelihood: float
    ks_p: float
    ad_p: float
    exceedance: Estimate
    rejected: bool
    problems: tuple[str, ...]
    _law: Law = field(repr=False, compare=False)
    _scaling: _Scaling = field(repr=False, compare=False)

    def beyond(self, values: Floats) -> Floats:
        """The fitted chance of passing each value."""
        return self._law.beyond(self._scaling(values))

    def passed_with(self, chances: Floats) -> Floats:
        """The values that are passed with these chances."""
        gumbel = -np.log(-np.log1p(-chances))
        moved = self._law._replace(level=self._law.level + gumbel)
        return self._scaling.start + self._scaling.width * moved.location


def fit_gev(samples: Floats, limit: float, *, minima: bool = False, seed: int = 0) -> Gev:
    """Fit by maximum likelihood; `exceedance` is the chance of an extreme beyond `limit`."""
    samples = np.asarray(samples, dtype=float)
    if not math.isfinite(limit):
        raise GtsError(f"the limit must be finite, and {limit} is not")
    _refuse_degenerate(samples)
    low, high = float(samples.min()), float(samples.max())
    scaling = _Scaling(high, low - high) if minima else _Scaling(low, high - low)
    x, at, count = np.sort(scaling(samples)), scaling(limit), len(samples)
    points = condense(x)
    law = most_likely(points, seed)
    if law is None:
        ties = np.count_nonzero(x == 0)
        cause = f", as {ties:,} samples are tied at {scaling.start:g}" * bool(ties > 1)
        raise NoFit(f"the fit does not converge: the likelihood has no maximum{cause}")
    region = surface(points, law, _deviate(count, float(law.shape)) ** 2 / 2 / count)
    whole = _range(law.beyond(at), region.beyond(at))
    fit = goodness(x, law, seed)
    objections = _objections(fit.ad_p, whole, plain_count(samples, limit, minima))
    width = abs(scaling.width)
    height = float(Slices(points, law.bend).height(law.span))
    return Gev(
        location=_range(*(scaling.start + scaling.width * each.location for each in (law, region))),
        scale=_range(width * law.scale, width * region.scale),
        shape=_range(law.shape, region.shape),
        log_likelihood=count * (height - math.log(width)),
        ks_p=fit.ks_p,
        ad_p=fit.ad_p,
        exceedance=_widened_by_tail(whole, x, at, seed),
        rejected=bool(objections),
        problems=(*objections, *_cautions(float(law.shape), whole.value, count, bool(at >= 1))),
        _law=law,
        _scaling=scaling,
    )


def passing(samples: Floats, limit: float, minima: bool) -> int:
    return int(np.count_nonzero(samples < limit if minima else samples > limit))


def plain_count(samples: Floats, limit: float, minima: bool) -> Estimate:
    """The share of the samples that pass the limit, with its exact interval."""
    return proportion(passing(samples, limit, minima), len(samples))


def _refuse_degenerate(samples: Floats) -> None:
    count = len(samples)
    if bad := np.count_nonzero(~np.isfinite(samples)):
        raise NoFit(f"degenerate samples: {bad:,} of {count:,} are not finite")
    if count < _FEWEST_SAMPLES:
        raise NoFit(f"too few samples: a fit needs {_FEWEST_SAMPLES}, and there are {count}")
    values, repeats = np.unique(samples, return_counts=True)
    width = float(values[-1]) - float(values[0])
    if width <= 1e-13 * np.abs(values).max():
        raise NoFit(f"degenerate samples: all {count:,} are equal, at {values[0]:g}")
    if math.isinf(width):
        raise NoFit("degenerate samples: their range is not finite")
    if repeats.max() > _MOST_TIED * count:
        tied = f"{repeats.max():,} of {count:,} are tied at {values[repeats.argmax()]:g}"
        raise NoFit(f"degenerate samples: {tied}")
    if len(values) < _FEWEST_VALUES:
        raise NoFit(f"degenerate samples: they are tied at only {counted(len(values), 'value')}")


def _deviate(count: int, shape: float) -> float:
    """The root of the deviance that bounds 95% intervals, with allowances found by simulation.

    It is 1.96 for a large sample, and nears 2.45 (two degrees of freedom) as the shape nears -1.
    """
    irregularity = min(max((_IRREGULAR - shape) / 0.5, 0), 1)
    return _Z + 4 / count + 0.49 * irregularity


def _widened_by_tail(whole: Estimate, x: Floats, at: Floats, seed: int) -> Estimate:
    """Take in the interval from a fit to the worst samples alone, with the rest censored.

    The bulk decides the whole fit. A law that is only near the family, such as the normal, passes
    the tests and yet has a far tail well outside that fit's interval.
    """
    threshold = x[-round(2 * len(x) ** (2 / 3)) - 1]
    worst = x[x > threshold]
    if len(worst) < _FEWEST_VALUES or worst[0] == 1:
        return whole
    scaling = _Scaling(threshold, 1 - threshold)
    points = condense(scaling(worst))._replace(censored=len(x) / len(worst) - 1)
    law = most_likely(points, seed)
    if law is None:
        return whole
    # Short of the threshold, the tail says only that the chance is no less than at it.
    chances = surface(points, law, _Z**2 / 2 / len(worst)).beyond(np.maximum(scaling(at), 0))
    lower = min(whole.lower, float(chances.min())) if at >= threshold else whole.lower
    return Estimate(whole.value, lower, max(whole.upper, float(chances.max())))


def _range(value: Floats, others: Floats) -> Estimate:
    every = np.append(others, value)
    return Estimate(float(value), float(every.min()), float(every.max()))


def _objections(ad_p: float, fitted: Estimate, direct: Estimate) -> list[str]:
    found = []
    if ad_p <= _SIGNIFICANCE:
        found.append(f"the extreme-value law does not fit (Anderson-Darling p = {ad_p:.2g})")
    if fitted.upper < direct.lower or fitted.lower > direct.upper:
        found.append(f"the fitted chance, {fitted}, contradicts the plain count, {direct}")
    return found


def _cautions(shape: float, chance: float, count: int, unreached: bool) -> list[str]:
    found = []
    if shape < _IRREGULAR:
        where = "at its bound" if shape < LEAST_SHAPE + 1e-6 else f"below {_IRREGULAR}"
        found.append(f"irregular shape: {shape:.2f} is {where}, so the intervals are approximate")
    if chance == 0:
        found.append("the limit is beyond the fitted end point, which is no proof of zero risk")
    elif unreached and chance * count < 0.1:
        found.append("far extrapolation: no sample is near the limit, so the law is untested there")
    return found
