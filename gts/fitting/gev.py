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
    # Any seed is allowed, and the optimiser takes only 32 bits.
    law = most_likely(points, seed % 2**32)
    if law is None:
        raise NoFit("the fit does not converge: the likelihood grows with ever heavier tails")
    near, far = (surface(points, law, z**2 / 2 / count) for z in _deviates(count, float(law.shape)))
    chance = float(law.beyond(at))
    exceedance = Estimate(
        chance, min(chance, float(near.beyond(at).min())), max(chance, float(far.beyond(at).max()))
    )
    fit = goodness(x, law, seed)
    objections = _objections(fit.ad_p, exceedance, plain_count(samples, limit, minima))
    width = abs(scaling.width)
    height = float(Slices(points, law.bend).height(law.span))
    return Gev(
        location=_range(*(scaling.start + scaling.width * each.location for each in (law, far))),
        scale=_range(width * law.scale, width * far.scale),
        shape=_range(law.shape, far.shape),
        log_likelihood=count * (height - math.log(width)),
        ks_p=fit.ks_p,
        ad_p=fit.ad_p,
        exceedance=exceedance,
        rejected=bool(objections),
        problems=(*objections, *_cautions(float(law.shape), chance, count, bool(at >= 1))),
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


def _deviates(count: int, shape: float) -> tuple[float, float]:
    return 1.96, 1.96 + 2 / math.sqrt(count)


def _range(value: Floats, others: Floats) -> Estimate:
    return Estimate(float(value), float(others.min()), float(others.max()))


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
