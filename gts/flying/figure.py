"""A response against the fault-free one, a panel for each signal."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gts.dynamics.simulator import Floats
from gts.flying.result import Check, Response, Series
from gts.plots import COLOURS, INK, new_figure, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

WIDTH, PANEL_HEIGHT = 9, 1.7
# A response is cut off this many times the height of the fault-free course and its bands away.
_REACH = 3
_BAND_POINTS = 700


def response_figure(response: Response) -> "Figure":
    figure = new_figure(WIDTH, 1.3 + PANEL_HEIGHT * len(response.series))
    draw_response(figure, response, response.headline)
    return figure


def title(figure: "Figure | SubFigure", text: str) -> None:
    figure.suptitle("\n".join(map(plain, textwrap.wrap(text, 95, max_lines=3))), fontsize=11)


def draw_response(figure: "Figure | SubFigure", response: Response, heading: str) -> None:
    panels = figure.subplots(len(response.series), sharex=True, squeeze=False)[:, 0]
    for axes, (signal, series) in zip(panels, response.series.items(), strict=True):
        checks = [check for check in response.thresholds if check.signal == signal]
        _panel(axes, response.times, series, checks)
        _instants(axes, response)
        axes.set_title(plain(signal), loc="left", fontsize=10)
    panels[-1].set(xlabel="time (s)", xlim=(0, response.duration))
    entries = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=7, frameon=False, fontsize=9
    )
    title(figure, heading)


def _panel(axes: "Axes", times: Floats, series: Series, checks: Sequence[Check]) -> None:
    free = series.fault_free
    frame = [free]
    for check in checks:
        if check.kind == "deviation":
            frame += free - check.limit, free + check.limit
            style = {"color": COLOURS[2], "alpha": 0.15, "linewidth": 0, "label": "threshold band"}
            # Lines are thinned when drawn, but areas are not, and would make a file of megabytes.
            starts = np.arange(0, len(times), len(times) // _BAND_POINTS + 1)
            band = np.minimum.reduceat(frame[-2], starts), np.maximum.reduceat(frame[-1], starts)
            axes.fill_between(times[starts], *band, **style)  # type: ignore[arg-type]
        else:
            frame.append(np.full(1, check.limit))
            axes.axhline(check.limit, color=COLOURS[2], linewidth=1.2, label="threshold")
    low, high = _view(np.concatenate(frame), series.values, bool(checks))
    # Far outside the view, a line only has to leave in the right direction.
    values = series.values.clip(low - 100 * (high - low), high + 100 * (high - low))
    axes.plot(times, values, color=COLOURS[0], linewidth=1.4, label="response")
    axes.plot(times, free, color=INK, linewidth=0.9, linestyle="--", label="fault-free")
    axes.set_ylim(low, high)
    remarks = []
    if crossings := [c.first_crossing for c in checks if c.first_crossing is not None]:
        height = np.nan_to_num(values[np.abs(times - min(crossings)).argmin()], nan=high)
        point = min(crossings), np.clip(height, low, high)
        axes.plot(*point, "o", color=COLOURS[1], clip_on=False, zorder=4, label="first crossing")
        remarks.append(f"crosses at {min(crossings):g} s")
    if np.any((values < low) | (values > high)):
        remarks.append("leaves the scale")
    axes.set_title(", ".join(remarks), loc="right", fontsize=9, color=COLOURS[1])


def _view(frame: Floats, values: Floats, banded: bool) -> tuple[float, float]:
    """All of the response, unless that would flatten the fault-free course and its bands."""
    low, high = float(frame.min()), float(frame.max())
    finite = values[np.isfinite(values)]
    reach = _REACH * (high - low or abs(high) or 1.0)
    if not banded and len(finite) == len(values):
        reach = 1e300
    high = min(float(finite.max(initial=high)), high + reach)
    low = max(float(finite.min(initial=low)), low - reach)
    pad = 0.06 * (high - low or abs(high) or 1.0)
    return low - pad, high + pad


def _instants(axes: "Axes", response: Response) -> None:
    for instant in {fault.time for fault in response.faults if fault.time is not None}:
        axes.axvline(instant, color=COLOURS[1], linewidth=1.1, linestyle=":", label="injection")
    if response.diverged is not None:
        axes.axvspan(
            response.diverged, response.duration, color="#00000014", lw=0, label="diverged"
        )
