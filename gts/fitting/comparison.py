"""All three laws on one sample: which is best, and how far it can be trusted."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gts.errors import Diagnostic, GtsError, warning
from gts.fitting.estimation import Estimation, mapped
from gts.fitting.inputs import Times
from gts.fitting.laws import LAWS
from gts.fitting.result import Fit, Inspection, LawFit, Risk
from gts.fitting.sample import Sample
from gts.results import Estimate, counted

_LEVEL = 0.05
_FEW_FAILURES = 10


def fit_times(given: Times, interval: float | None, seed: int) -> Fit:
    check_interval(interval)
    if interval is not None and given.unit != "h":
        raise GtsError(f"--interval is a time, but the table counts {given.unit}")
    times, failed = np.array(given.times, float), np.array(given.failed, bool)
    sample = Sample(np.sort(times[failed]), np.sort(times[~failed]))
    if obstacle := sample.obstacle():
        raise GtsError(obstacle)
    fits, chances = fit_laws(sample, interval, seed)
    result = Fit(
        samples=sample.size,
        failures=len(sample.failures),
        censored=len(sample.censored),
        seed=seed,
        unit=given.unit,
        reading=given.reading,
        best=best_of(fits),
        fits=fits,
        interval=None if interval is None else inspection(sample, interval, chances),
        sample=sample,
    )
    return replace(result, warnings=tuple(doubts(sample, fits, result.interval)))


def check_interval(interval: float | None) -> None:
    if interval is not None and not 0 < interval < math.inf:
        raise GtsError(f"an inspection interval must be positive and finite, not {interval:g}")


def fit_laws(
    sample: Sample, interval: float | None, seed: int
) -> tuple[dict[str, LawFit], dict[str, Estimate]]:
    """Each law's fit, and its probability of failure within the interval."""
    fits, chances = {}, {}
    for name, law in LAWS.items():
        found = Estimation(law, sample, seed)
        aic = 2 * (1 + law.free_slope) - 2 * found.log_likelihood
        fits[name] = LawFit(
            _parameters(found), found.log_likelihood, aic, *found.test(), found.curve()
        )
        if interval is not None:
            chances[name] = found.probability(interval)
    return fits, chances


def _parameters(found: Estimation) -> dict[str, Estimate]:
    location = found.location()
    scale = mapped(location, np.exp)
    if found.law.name == "weibull":
        return {"shape": found.slope(), "scale": scale}
    if found.law.name == "lognormal":
        return {"mu": location, "sigma": mapped(found.slope(), np.reciprocal), "median": scale}
    return {"rate": mapped(scale, np.reciprocal), "mean": scale}


def best_of(fits: dict[str, LawFit]) -> str | None:
    return min(fits, key=lambda name: fits[name].aic, default=None)


def inspection(sample: Sample, time: float, chances: dict[str, Estimate]) -> Inspection:
    def risk(chance: Estimate) -> Risk:
        return Risk(chance, mapped(chance, lambda value: value / time))

    direct = sample.probability(time)
    return Inspection(
        time,
        int(np.searchsorted(sample.failures, time, "right")),
        risk(direct) if direct else None,
        {name: risk(chance) for name, chance in chances.items()},
    )


def doubts(
    sample: Sample, fits: dict[str, LawFit], within: Inspection | None
) -> Iterator[Diagnostic]:
    best = best_of(fits)
    if best is None:
        return
    count = len(sample.failures)
    if count < _FEW_FAILURES:
        yield warning(f"with only {count} failures, neither AIC nor the test can tell laws apart")
    if fits[best].ks_p <= _LEVEL:
        tied = len(np.unique(sample.failures)) < 0.9 * count
        yield warning(
            f"the best fit, {best}, is rejected by the Kolmogorov-Smirnov test "
            f"(p = {fits[best].ks_p:.3g}): do not rely on its figures or their intervals"
            + "; many times are equal, and rounding alone can cause this"
            * tied
        )
    if within and (doubt := _doubt_within(within, best)):
        yield warning(doubt)


def _doubt_within(within: Inspection, best: str) -> str | None:
    span = f"{within.time:g} h"
    if within.direct is None:
        return f"observation ended before {span}, so the fits are extrapolated and unchecked there"
    direct, fitted = within.direct.probability, within.fits[best].probability.value
    if not direct.lower <= fitted <= direct.upper:
        return (
            f"within {span}, the {best} fit gives {fitted:.4g} and disagrees with the direct "
            f"estimate, {direct}: use the direct estimate"
        )
    if within.failures < _FEW_FAILURES:
        return (
            f"{counted(within.failures, 'failure')} within {span} cannot confirm the fits there, "
            f"and a law fitted to whole lifetimes can be far too low early on: the data alone "
            f"allow up to {direct.upper:.4g}"
        )
    return None
