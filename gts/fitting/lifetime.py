"""Simulated times to the first occurrence of a condition, and the laws that fit them.

The procedure is that of Lu, Zhuang, Dong and Liang, "Model-Based Safety Analysis for the
Fly-by-Wire System by Using Monte Carlo Simulation", but it stops on the width of an interval.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import stdtrit

from gts.errors import Diagnostic, GtsError, LimitError, warning
from gts.fitting.comparison import best_of, check_interval, doubts, fit_laws, inspection
from gts.fitting.result import Lifetime
from gts.fitting.sample import Floats, Sample
from gts.limits import Limits
from gts.montecarlo.first_times import first_times
from gts.montecarlo.intervals import positive_mean, proportion
from gts.montecarlo.plan import Plan
from gts.results import Estimate
from gts.system.top import Top


def lifetime(
    top: Top, time: float | None, interval: float | None, plan: Plan, limits: Limits
) -> Lifetime:
    """Histories are censored at `time`, if given. `interval` defaults to the hazard's time."""
    horizon = math.inf if time is None else time
    if horizon <= 0:
        raise GtsError("--time must be positive: it is when histories are censored")
    check_interval(interval)
    if interval is None and 0 < (top.default_time or 0) < math.inf:
        interval = top.default_time
    found = first_times(top, horizon, plan, limits)
    times = np.sort(found.times)
    if not len(times):
        raise LimitError("no history was finished")
    ended = times[np.isfinite(times)]
    unended, at_start = len(times) - len(ended), int((ended == 0).sum())
    never = unended if math.isinf(horizon) else 0
    sample = Sample(ended[at_start:], np.full(unended - never, horizon))
    fits, chances = ({}, {}) if sample.obstacle() else fit_laws(sample, interval, found.seed)
    within = None
    if interval is not None:
        chances = {law: _overall(p, at_start, never, len(times)) for law, p in chances.items()}
        within = inspection(Sample(ended, np.full(unended, horizon)), interval, chances)
    left_out = _left_out(sample, at_start, never, len(times))
    return Lifetime(
        top=top.name,
        runs=len(times),
        seed=found.seed,
        events_fired=found.events_fired,
        interrupted=found.interrupted,
        time=time,
        unit="h",
        at_start=at_start,
        failures=len(sample.failures),
        censored=len(sample.censored),
        never=never,
        mean=_mean(times, horizon),
        mean_is_restricted=len(sample.censored) > 0,
        best=best_of(fits),
        fits=fits,
        interval=within,
        sample=sample,
        warnings=(*found.warnings, *left_out, *doubts(sample, fits, within)),
    )


def _overall(chance: Estimate, at_start: int, never: int, runs: int) -> Estimate:
    """A fit's probability, with the histories that no law can describe put back."""
    start = proportion(at_start, runs) if at_start else Estimate(0, 0, 0)
    later = runs - at_start
    ends = proportion(later - never, later) if never else Estimate(1, 1, 1)
    return Estimate(
        start.value + (1 - start.value) * ends.value * chance.value,
        start.lower + (1 - start.lower) * ends.lower * chance.lower,
        start.upper + (1 - start.upper) * ends.upper * chance.upper,
    )


def _left_out(sample: Sample, at_start: int, never: int, runs: int) -> Iterator[Diagnostic]:
    scope = "the laws describe only the other runs, but the probabilities count all"
    if at_start:
        yield warning(f"the condition holds at time 0 in {at_start:,} of {runs:,} runs: {scope}")
    if never:
        yield warning(
            f"the condition never occurs in {never:,} of {runs:,} runs, so the mean is infinite: "
            + scope
        )
    if obstacle := sample.obstacle():
        yield warning(f"no law was fitted: {obstacle}")


def _mean(times: Floats, horizon: float) -> Estimate:
    """The mean of the times, each cut off at the horizon."""
    cut = np.minimum(times, horizon)
    value = float(cut.mean())
    if math.isinf(value):
        return Estimate(value, value, value)
    if np.isfinite(times).all():
        return positive_mean(float(cut.sum()), float(cut @ cut), float(cut.max()), len(cut))
    # With few failures, the spread seen says little. Two imagined runs at each extreme keep the
    # interval honest, as in Agresti and Coull's interval for a proportion.
    lower = _bounds(np.append(cut, [0.0, 0.0]))[0]
    upper = _bounds(np.append(cut, [horizon, horizon]))[1]
    return Estimate(value, min(lower, value), min(max(upper, value), horizon))


def _bounds(times: Floats) -> tuple[float, float]:
    """Student's interval on the log of the mean, as lifetimes are positive and skewed."""
    mean, count = float(times.mean()), len(times)
    if count < 2:
        return 0.0, math.inf
    if not mean:
        return 0.0, 0.0
    spread = float(stdtrit(count - 1, 0.975) * (times / mean).std(ddof=1)) / math.sqrt(count)
    return mean * math.exp(-spread), mean * math.exp(spread)
