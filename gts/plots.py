"""The house style of every plot, and the one way to save it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from gts.errors import printable
from gts.files import pick_format, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# From Okabe and Ito's palette, which readers with any colour vision can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
INK = "#333333"

# The metadata that would differ from one run to the next is switched off.
FORMATS: dict[str, dict[str, Any]] = {
    ".svg": {"Date": None, "Creator": None},
    ".png": {"Software": None},
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "gts",
    "pdf.fonttype": 42,
    "text.usetex": False,
    "text.parse_math": True,
    "savefig.dpi": 150,
}


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, its size in inches."""
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained", facecolor="white")


def save_figure(figure: Figure, path: Path) -> None:
    """Write `.svg`, `.png` or `.pdf` in the house style: the same figure gives the same bytes."""
    import matplotlib

    metadata = pick_format(path, FORMATS)
    with matplotlib.rc_context(_STYLE), replacing(path) as scratch:
        apply_style(figure)
        figure.savefig(scratch, metadata=metadata)


def apply_style(figure: Figure) -> None:
    """Styling the finished figure leaves the caller's global matplotlib settings alone."""
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[:].set_color("#999999")
        axes.tick_params(which="both", color="#999999", labelcolor=INK, labelsize=9)
        axes.set_axisbelow(True)
        if axes.axison:
            axes.grid(color="#E6E6E6", linewidth=0.6)
        if legend := axes.get_legend():
            legend.set_frame_on(False)


def plain(text: str) -> str:
    """A user's text as a title or label that shows just what was written."""
    shown = printable(text).replace("$", r"\$")
    # A legend drops labels that start with an underscore; a zero-width space is invisible.
    return f"\N{ZERO WIDTH SPACE}{shown}" if shown.startswith("_") else shown
