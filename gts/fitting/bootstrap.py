"""Samples redrawn from a fitted law, and the Kolmogorov-Smirnov test that they calibrate."""

import numpy as np

from gts.fitting.laws import Law
from gts.fitting.likelihood import Batch
from gts.fitting.sample import FEWEST_FAILURES, Floats

REPLICATES = 999

# The scaled distance has all but reached its limiting law by then, so larger samples are redrawn
# at this size, with the same share censored.
MOST_FAILURES = 1000
_MOST_LEVELS = 200


def censoring_levels(logs: Floats, watched: Floats) -> tuple[Floats, Floats]:
    """The log times at which observation ends, the last being never, and the share of each."""
    shares = -np.diff(np.append(1.0, watched))
    if len(logs) > _MOST_LEVELS:
        starts = np.arange(_MOST_LEVELS) * len(logs) // _MOST_LEVELS
        merged = np.add.reduceat(shares, starts)
        logs, shares = np.add.reduceat(logs * shares, starts) / merged, merged
    return np.append(logs, np.inf), np.append(shares, watched[-1] if len(watched) else 1.0)


def redraw(
    law: Law, point: Floats, size: int, levels: Floats, shares: Floats, random: np.random.Generator
) -> Batch:
    """Samples of `size` items. Survivors are only counted, so heavy censoring costs nothing."""
    offset, slope = point
    reach = law.distribution(slope * levels - offset)
    items = random.multinomial(size, shares / shares.sum(), REPLICATES)
    failed = random.binomial(items, reach)
    # The user's sample would have been refused with fewer, so these are no fair comparison.
    usable = failed.sum(axis=1) >= FEWEST_FAILURES
    items, failed = items[usable], failed[usable]
    totals = failed.sum(axis=1)
    present = np.arange(totals.max()) < totals[:, None]
    caps = np.repeat(np.tile(reach, len(failed)), failed.ravel())
    logs = np.zeros(present.shape)
    logs[present] = (law.quantile(caps * random.uniform(1e-300, 1, len(caps))) + offset) / slope
    survivors = (items - failed)[:, :-1].astype(float)
    return Batch(
        logs, present.astype(float), np.broadcast_to(levels[:-1], survivors.shape), survivors
    )


def distance(law: Law, batch: Batch, points: Floats) -> Floats:
    """The largest gap between each sample's Kaplan-Meier curve and its fitted law.

    A gap is weighted by the share of items still watched, or the few at the end would drown the
    rest. With no censoring, or all of it at the end, this is the classic statistic.
    """
    logs = np.hstack([batch.failures, batch.censored])
    order = np.argsort(logs, axis=1, kind="stable")
    logs, failed, counts = (
        np.take_along_axis(part, order, axis=1)
        for part in (
            logs,
            np.hstack([batch.failure_counts, np.zeros(batch.censored.shape)]),
            np.hstack([batch.failure_counts, batch.censored_counts]),
        )
    )
    at_risk = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
    after = np.cumprod(1 - failed / np.maximum(at_risk, 1), axis=1)
    before = np.hstack([np.ones((len(logs), 1)), after[:, :-1]])
    fitted = 1 - law.distribution(points[:, 1:] * logs - points[:, :1])
    watched = at_risk / at_risk[:, :1] / np.maximum(before, 1e-300)
    gaps = watched * np.maximum(np.abs(before - fitted), np.abs(after - fitted))
    return np.asarray(np.where(counts > 0, gaps, 0).max(axis=1))


def scaled(distances: Floats, batch: Batch) -> Floats:
    """Distances made comparable across sample sizes, with Bolshev's correction."""
    failures = batch.failure_counts.sum(axis=1)
    size = failures + batch.censored_counts.sum(axis=1)
    return np.asarray((size * distances + 1 / 6) / np.sqrt(failures))
