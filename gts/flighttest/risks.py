"""From the extremes of many flights to the risk of passing each limit, and any."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gts.fitting.gev import Gev, NoFit, fit_gev
from gts.flighttest.arithmetic import exactly, product, total
from gts.flighttest.result import BY_COUNT, BY_FIT, Count, LimitRisk
from gts.flighttest.sorties import Log
from gts.montecarlo.intervals import proportion
from gts.results import Estimate, counted
from gts.system.expressions import TRUE
from gts.system.scenarios import Limit


class Risks(NamedTuple):
    limits: tuple[LimitRisk, ...]
    any: Estimate
    method: str
    counted: Count


def risks(log: Log, limits: Sequence[Limit], seed: int) -> Risks:
    """The fits are summed only if they tell the whole story; else the count stands."""
    each = tuple(_risk(log, limits, column, seed) for column in range(len(limits)))
    count = _count(int(log.lost(limits).sum()), len(log.extremes))
    overlapping = (log.passed(limits).sum(axis=1) > 1).any()
    if overlapping or log.unknown(limits).any() or any(x.method != BY_FIT for x in each):
        return Risks(each, count.share, BY_COUNT, count)
    apart = bool((log.applies.sum(axis=1) <= 1).all())
    found = total((x.risk for x in each), independent=apart)
    # Limits on the same flights may be passed together, so their sum is no lower bound.
    lower = found.lower if apart else max(x.risk.lower for x in each)
    return Risks(each, Estimate(min(found.value, 1.0), lower, min(found.upper, 1.0)), BY_FIT, count)


def _count(hits: int, flights: int) -> Count:
    return Count(hits, flights, proportion(hits, flights) if flights else Estimate(0.0, 0.0, 1.0))


def _risk(log: Log, limits: Sequence[Limit], column: int, seed: int) -> LimitRisk:
    limit, samples = limits[column], log.extremes[log.applies[:, column], column]
    count = _count(int(log.passed(limits)[:, column].sum()), len(log.extremes))
    fit: Gev | None = None
    if diverged := int(np.isinf(samples).sum()):
        problems: tuple[str, ...] = (f"no fit, as {counted(diverged, 'flight')} diverged",)
    else:
        try:
            fit = fit_gev(samples, limit.bound, minima=limit.lower, seed=seed)
            problems = fit.problems
        except NoFit as error:
            problems = (error.diagnostics[0].message,)
    risk, method = count.share, BY_COUNT
    if fit and not fit.rejected:
        share = exactly(1.0) if limit.when is TRUE else proportion(len(samples), count.flights)
        found = product(share, fit.exceedance)
        # Beyond all the flights a fit is a guess at the tail, so only the count bounds the risk.
        upper = found.upper if count.passed else max(found.upper, count.share.upper)
        risk, method = Estimate(found.value, found.lower, min(upper, 1.0)), BY_FIT
    extremes = [float(f(samples)) if len(samples) else None for f in (np.min, np.median, np.max)]
    return LimitRisk(
        *(
            limit.name,
            limit.description,
            limit.severity,
            limit.metric.text,
            limit.bound,
            limit.lower,
        ),
        len(samples),
        extremes[0],
        extremes[1],
        extremes[2],
        risk,
        method,
        count,
        fit,
        problems,
        samples,
    )
