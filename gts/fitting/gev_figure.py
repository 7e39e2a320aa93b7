"""Extremes beside their fitted law: histogram, quantile plot, and the tail on a log scale."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from gts.fitting.figure import BARS, thinned
from gts.fitting.gev import Gev
from gts.fitting.sample import Floats
from gts.plots import COLOURS, INK, plain

_FIT, _LIMIT = COLOURS[:2]
_LEAST_CHANCE = 1e-15


def draw_gev(
    axes: Sequence[Axes], samples: Floats, fit: Gev | None, limit: float, minima: bool, label: str
) -> None:
    """Fill three axes. Without a fit they show the samples alone."""
    histogram, quantiles, tail = axes
    name = plain(label)
    histogram.set(title="Histogram", xlabel=name, ylabel="Density")
    quantiles.set(title="Quantile plot", xlabel="Fitted", ylabel="Observed")
    side = "below" if minima else "above"
    tail.set(title="Tail", xlabel=name, ylabel=f"Chance of a value {side}", yscale="log")
    worst_first = np.sort(samples[np.isfinite(samples)])[:: 1 if minima else -1]
    count = len(worst_first)
    shown = thinned(count)
    values, chances = worst_first[shown], (shown + 0.5) / max(count, 1)
    if count:
        _draw_histogram(histogram, worst_first, limit)
    tail.plot(values, chances, ".", color=INK, markersize=4, label="samples")
    for each in histogram, tail:
        each.axvline(limit, color=_LIMIT, linestyle="--", linewidth=1.2, label="limit")
    least = 0.1 / max(count, 1)
    if fit:
        _draw_fit(axes, fit, values, chances, limit)
        found = fit.exceedance
        marks = [mark for mark in (found.value, found.upper) if mark > 0]
        least = max(min([least, *(mark / 100 for mark in marks)]), _LEAST_CHANCE)
    else:
        quantiles.text(0.5, 0.5, "No fit", ha="center", color=INK, transform=quantiles.transAxes)
        quantiles.set(xticks=[], yticks=[])
    tail.set_ylim(least, 1.5)
    tail.legend(fontsize=8, loc="best")
    for each in axes:
        each.locator_params(axis="x", nbins=5)


def _draw_histogram(axes: Axes, samples: Floats, limit: float) -> None:
    low, high = samples.min(), samples.max()
    # Equal samples still need a bar that can be seen.
    margin = max(abs(limit - low), abs(low)) / 50 or 0.5
    if high - low > 1e-9 * margin:
        edges = np.linspace(low, high, int(np.clip(np.sqrt(len(samples)), 4, 40)) + 1)
    else:
        edges = np.array([low - margin, high + margin])
    axes.stairs(*np.histogram(samples, edges, density=True), fill=True, color=BARS)


def _draw_fit(
    axes: Sequence[Axes], fit: Gev, values: Floats, chances: Floats, limit: float
) -> None:
    histogram, quantiles, tail = axes
    # A distant limit must not leave the samples with only a few points of the curve.
    grid = np.linspace(values[0], values[-1], 150)
    for end in tail.get_xlim():
        nearest = np.clip(end, values.min(), values.max())
        grid = np.union1d(grid, np.linspace(nearest, end, 100))
    beyond = fit.beyond(grid)
    density = np.abs(np.diff(beyond) / np.diff(grid))
    histogram.plot((grid[1:] + grid[:-1]) / 2, density, color=_FIT)
    tail.plot(grid, beyond, color=_FIT, label="fit (rejected)" if fit.rejected else "fit")
    ends = [fit.exceedance.lower, fit.exceedance.upper]
    tail.plot([limit, limit], ends, "_-", color=_LIMIT, linewidth=3, ms=10, label="95% interval")
    fitted = fit.passed_with(chances)
    quantiles.plot(fitted[[0, -1]], fitted[[0, -1]], color=_FIT)
    quantiles.plot(fitted, values, ".", color=INK, markersize=4)
