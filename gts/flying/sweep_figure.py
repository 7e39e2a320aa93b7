"""The worst ratio to a threshold against the instant of injection, above the worst flight."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gts.dynamics.simulator import Floats
from gts.flying.figure import PANEL_HEIGHT, WIDTH, draw_response, title
from gts.flying.sweep_result import Case, Sweep
from gts.plots import COLOURS, INK, new_figure, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS = 40
_HIGHEST_RATIO = 10


def sweep_figure(sweep: Sweep) -> "Figure":
    felt = [case for case in sweep.sweep if case.unsafe or case.worst.ratio] or sweep.sweep
    cases = felt[:_MOST_ROWS]
    single = len(sweep.sweep) == 1
    heights = [3 if single else 1.6 + 0.2 * len(cases), 1.3 + PANEL_HEIGHT * len(sweep.series)]
    figure = new_figure(WIDTH, sum(heights))
    upper, lower = figure.subfigures(2, height_ratios=heights, squeeze=False)[:, 0]
    axes = upper.add_subplot(xlabel="instant of injection (s)")
    if single:
        _curve(axes, cases[0])
        axes.set_xlim(0, sweep.duration)
    else:
        _map(axes, cases)
    title(upper, sweep.summary + f"; the worst {len(cases)}" * (len(cases) < len(sweep.sweep)))
    draw_response(lower, sweep, f"The worst flight is {sweep.headline}")
    return figure


def _columns(case: Case) -> tuple[Floats, Floats, list[bool]]:
    ratios = np.array([point.ratio for point in case.points], dtype=float)
    instants = np.array([point.instant for point in case.points])
    return instants, ratios, [point.unsafe for point in case.points]


def _curve(axes: "Axes", case: Case) -> None:
    instants, ratios, unsafe = _columns(case)
    cut = bool(np.any(ratios > _HIGHEST_RATIO))
    ratios = ratios.clip(-_HIGHEST_RATIO, _HIGHEST_RATIO)
    axes.plot(instants, ratios, ".-", color=COLOURS[0], linewidth=1.2, markersize=4)
    axes.plot(instants[unsafe], ratios[unsafe], ".", color=COLOURS[1], label="unsafe")
    axes.axhline(1, color=INK, linestyle="--", linewidth=1, label="threshold")
    axes.set_ylabel("worst ratio" + f" (cut at {_HIGHEST_RATIO})" * cut)
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    axes.legend(fontsize=9)


def _map(axes: "Axes", cases: Sequence[Case]) -> None:
    instants = _columns(cases[0])[0]
    ratios = np.array([_columns(case)[1] for case in cases]).clip(-1, _HIGHEST_RATIO)
    rows = np.arange(len(cases))
    half = np.diff(instants).max(initial=0) / 2 or 0.5
    edges = [instants[0] - half, *(instants[1:] + instants[:-1]) / 2, instants[-1] + half]
    mesh = axes.pcolormesh(
        edges,
        np.arange(len(cases) + 1) - 0.5,
        ratios,
        cmap="RdBu_r",
        vmin=0,
        vmax=2,
        rasterized=True,
    )
    unsafe = np.array([_columns(case)[2] for case in cases]).nonzero()
    axes.plot(instants[unsafe[1]], unsafe[0], ".", color="black", markersize=2)
    axes.set_yticks(rows, [plain(case.label) for case in cases])
    axes.invert_yaxis()
    axes.set_title("A dot marks an unsafe flight", loc="right", fontsize=9)
    axes.figure.colorbar(mesh, extend="max", label="worst ratio")
