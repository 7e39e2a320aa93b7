"""A sample beside its fitted laws: histogram, distribution, hazard and probability plots."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from numpy.typing import NDArray

from gts.fitting.laws import Curve
from gts.fitting.sample import Floats, Sample
from gts.plots import COLOURS, INK, apply_style, new_figure, plain

_MOST_POINTS = 200
BARS = "#CFD4DA"
_TICKS = np.array([1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.999])


def draw(
    title: str, sample: Sample, curves: dict[str, Curve], best: str | None, unit: str
) -> Figure:
    figure = new_figure(11, 6.6)
    figure.suptitle(plain(title), wrap=True)
    (density, distribution, hazard), papers = figure.subplots(2, 3)
    edges = _edges(sample)
    _draw_sample(sample, edges, density, distribution, hazard)
    times = np.linspace(0, edges[-1], 301)[1:]
    for (name, curve), colour, paper in zip(curves.items(), COLOURS, papers, strict=False):
        label, width = (f"{name} (best)", 2.2) if name == best else (name, 1.2)
        chance, rate = curve.distribution(times), curve.hazard(times)
        for axes, values in (density, rate * (1 - chance)), (distribution, chance), (hazard, rate):
            axes.plot(times, values, color=colour, linewidth=width, label=label)
        _draw_paper(paper, sample, curve, colour)
    density.set(title="Histogram", ylabel=f"Density (1/{unit})")
    distribution.set(title="Distribution", ylabel="Probability of failure")
    hazard.set(title="Hazard", ylabel=f"Failure rate (1/{unit})")
    distribution.legend(fontsize=9)
    for axes in density, distribution, hazard:
        axes.set(xlim=(0, edges[-1]), ylim=(0, None))
        axes.ticklabel_format(scilimits=(-3, 4))
    for axes in figure.axes:
        axes.set_xlabel(f"Time ({unit})")
    apply_style(figure)
    return figure


def _edges(sample: Sample) -> Floats:
    """The last hundredth of the failures would stretch the axis; the papers below show them."""
    end = np.quantile(sample.failures, 0.99, method="higher")
    return np.linspace(0, end, int(np.clip(np.sqrt(len(sample.failures)), 4, 40)) + 1)


def _draw_sample(
    sample: Sample, edges: Floats, density: Axes, distribution: Axes, hazard: Axes
) -> None:
    passed = np.searchsorted(sample.failures, edges, "right")
    # Bars come from the Kaplan-Meier curve, so that censored items count.
    heights = np.diff(sample.distribution[passed]) / np.diff(edges)
    density.stairs(heights, edges, fill=True, color=BARS)
    times = np.append(sample.failures, sample.censored)
    exposure = np.diff([np.minimum(times, edge).sum() for edge in edges])
    hazard.stairs(np.diff(passed) / exposure, edges, fill=True, color=BARS)
    steps = np.unique(
        np.append(sample.failures[thinned(len(sample.failures))], np.linspace(0, edges[-1], 200))
    )
    steps = steps[steps <= edges[-1]]
    reached = sample.distribution[np.searchsorted(sample.failures, steps, "right")]
    distribution.step(steps, reached, where="post", color=INK, linewidth=1, label="sample")


def _draw_paper(axes: Axes, sample: Sample, curve: Curve, colour: str) -> None:
    """On a law's own paper, a sample from it lies along a straight line."""
    shown = thinned(len(sample.failures))
    times = sample.failures[shown]
    middles = (sample.distribution[shown] + sample.distribution[shown + 1]) / 2
    axes.plot(times, curve.law.quantile(middles), ".", color=INK, markersize=4)
    ends = times[[0, -1]]
    axes.plot(ends, curve.score(ends), color=colour)
    axes.set(xscale="log", title=f"{curve.law.name.capitalize()} probability plot")
    if ends[1] > 10 * ends[0]:
        axes.xaxis.set_minor_formatter(NullFormatter())
    low, high = axes.get_ylim()
    ticks = _TICKS if high - low > 4 else np.geomspace(middles[0], middles[-1], 5)
    axes.set_yticks(curve.law.quantile(ticks), [f"{tick:.3g}" for tick in ticks])
    axes.set(ylim=(low, high), ylabel="Probability of failure")


def thinned(count: int) -> NDArray[np.int64]:
    """Which of the sorted samples to mark: all in both tails, and fewer where they crowd."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    ranks = np.geomspace(1, count, _MOST_POINTS // 2).round().astype(np.int64)
    return np.unique(np.append(ranks - 1, count - ranks))
