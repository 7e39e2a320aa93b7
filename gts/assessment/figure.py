"""The membership of each failure condition in the five classes, as bars."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from gts.assessment.classes import CLASSES, Membership, spoken, winner
from gts.errors import GtsError
from gts.plots import COLOURS, INK, apply_style, new_figure, plain

_MOST_PANELS = 60
_OTHERS = "#CFD4DA"


def draw(conditions: Sequence[tuple[str, str, bool, Membership]]) -> Figure:
    """Each condition is a name, a verdict, whether that is a near tie, and a membership."""
    count = len(conditions)
    if count > _MOST_PANELS:
        raise GtsError(f"a picture holds {_MOST_PANELS} conditions, not {count}; write a table")
    columns = min(3, math.ceil(math.sqrt(count)))
    rows = math.ceil(count / columns)
    figure = new_figure(5.2 * columns, 3.3 * rows)
    highest = max(max(membership) for *_, membership in conditions)
    for i, (name, verdict, near_tie, membership) in enumerate(conditions):
        axes = figure.add_subplot(rows, columns, i + 1)
        colours = [_OTHERS] * len(CLASSES)
        colours[winner(membership)] = COLOURS[1 if near_tie else 0]
        bars = axes.bar(list(map(spoken, CLASSES)), membership, color=colours)
        axes.bar_label(bars, [f"{round(m, 3):g}" for m in membership], color=INK, padding=2)
        title = [*textwrap.wrap(name, 46, max_lines=2), verdict + ", a near tie" * near_tie]
        axes.set_title("\n".join(map(plain, title)), fontsize=11)
        axes.set(ylim=(0, 1.15 * highest), ylabel="Membership")
    apply_style(figure)
    return figure
