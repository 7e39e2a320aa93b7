"""A frame from above, beside its matrix of double failures."""

import itertools
import math
from collections.abc import Mapping

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch, Rectangle

from gts.multirotor.frames import Frame
from gts.plots import COLOURS, INK, new_figure, plain

Verdicts = Mapping[tuple[int, int], tuple[bool, float]]
"""For two failed rotors, or one named twice: whether control is kept, and the index."""

_KEPT, _LOST = "#CDEBE1", "#F2B98F"
_MOST_WITH_NUMBERS = 12


def draw(title: str, frame: Frame, verdicts: Verdicts) -> Figure:
    figure = new_figure(10, 5.5)
    figure.suptitle(plain(title), color=INK, fontsize=11)
    panels = 2 if verdicts else 1
    keys = _draw_frame(figure.add_subplot(1, panels, 1), frame)
    if verdicts:
        keys += _draw_matrix(figure.add_subplot(1, panels, 2), len(frame.rotors), verdicts)
    # Axes of equal aspect mislead the automatic layout, so the legend's room is set aside.
    figure.set_layout_engine("constrained", rect=(0, 0.08, 1, 0.92))
    figure.legend(handles=keys, loc="lower center", ncols=5, fontsize=9, frameon=False)
    return figure


def _draw_frame(axes: Axes, frame: Frame) -> list[Artist]:
    """Returns the keys for the legend, as does `_draw_matrix`."""
    stacks: dict[tuple[float, float], list[int]] = {}
    for i, rotor in enumerate(frame.rotors):
        stacks.setdefault((round(rotor.y, 12), round(rotor.x, 12)), []).append(i)
    gaps = [math.dist(*pair) for pair in itertools.combinations(stacks, 2)]
    radius = max(0.4 * min(gaps), 0.04 * max(gaps))
    hub = [sum(values) / len(stacks) for values in zip(*stacks, strict=True)]
    for place, stack in stacks.items():
        axes.plot(*zip(hub, place, strict=True), color="#BBBBBB", linewidth=2.5, zorder=1)
        for depth, i in enumerate(stack):
            colour = COLOURS[0 if frame.rotors[i].torque > 0 else 3]
            size = radius * 0.82**depth
            axes.add_patch(Circle(place, size, fc="white", ec=colour, linewidth=2.5, zorder=2))
        label = "\n".join(f"{i + 1} {'P' if frame.rotors[i].torque > 0 else 'N'}" for i in stack)
        axes.text(*place, label, ha="center", va="center", color=INK, fontsize=9)
    (centre,) = axes.plot(*frame.centre[::-1], "o", color=INK, label="centre of gravity")
    spins = [
        Patch(fc="white", ec=COLOURS[0], linewidth=2, label="P, counter-clockwise"),
        Patch(fc="white", ec=COLOURS[3], linewidth=2, label="N, clockwise"),
    ]
    axes.set(aspect="equal", xlabel="y, to the right (m)", ylabel="x, forward (m)")
    return [*spins, centre]


def _draw_matrix(axes: Axes, count: int, verdicts: Verdicts) -> list[Artist]:
    for (row, column), (kept, index) in verdicts.items():
        corner = column - 0.5, row - 0.5
        axes.add_patch(Rectangle(corner, 1, 1, fc=_KEPT if kept else _LOST, ec="white"))
        if count <= _MOST_WITH_NUMBERS:
            size = min(9, 72 / count)
            axes.text(column, row, f"{index:.2g}", ha="center", va="center", fontsize=size)
    ticks = range(1, count + 1, 1 + count // 21)
    axes.set(xlim=(0.5, count + 0.5), ylim=(count + 0.5, 0.5), xticks=ticks, yticks=ticks)
    axes.set(aspect="equal", xlabel="failed rotor", ylabel="failed rotor")
    return [Patch(fc=_KEPT, label="controllable"), Patch(fc=_LOST, label="lost")]
