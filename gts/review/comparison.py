"""The result of comparing models: a table, and a plot with the requirement's line."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.plots import COLOURS, INK, new_figure, plain
from gts.results import Cell, Result, Table, counted, show_cell
from gts.system.expressions import Value
from gts.system.printing import show_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from gts.review.curves import Curve
    from gts.review.verify import Judgement

_MARKERS = "osD^vPX"
_LINES = "-", "--", "-.", ":"


@dataclass(frozen=True)
class Row:
    model: str
    parameters: Mapping[str, Value]
    top: str
    time: float | None
    lowest_order: int | None
    probability: float | None
    lower: float | None
    upper: float | None
    method: str | None
    exact: bool | None
    statistical: bool
    limit: float | None
    """The largest probability that the hazard's requirement allows."""
    verdict: str | None
    """`None` where no requirement is stated."""

    @classmethod
    def of(
        cls, model: str, parameters: Mapping[str, Value], found: "Judgement", limit: float | None
    ) -> "Row":
        figures = found.probability, found.lower, found.upper, found.method, found.exact
        verdict = found.verdict if len(found.checks) > 1 else None
        subject = model, parameters, found.name, found.time, found.lowest_order
        return cls(*subject, *figures, found.statistical, limit, verdict)

    @property
    def shown(self) -> Cell:
        if self.exact is not False:
            return self.probability
        kind = "statistical" if self.statistical else "bounds"
        return f"{show_cell(self.lower)} to {show_cell(self.upper)} ({kind})"


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    rows: tuple[Row, ...]
    curves: "tuple[Curve, ...]" = ()

    def table(self) -> Table:
        varied = list(self.rows[0].parameters)
        columns = ["model", *varied, "condition", "T (h)", "lowest order", "probability", "verdict"]
        rows: list[list[Cell]] = [
            [
                row.model,
                *map(show_value, row.parameters.values()),
                *(row.top, row.time, row.lowest_order, row.shown, row.verdict or ""),
            ]
            for row in self.rows
        ]
        models = counted(len({row.model for row in self.rows}), "model")
        flagged = {i for i, row in enumerate(self.rows) if row.verdict not in ("met", None)}
        summary = f"{models}: the probability that the condition has ever held by T"
        notes = ["Exact, unless marked.", *map(_curve_note, self.curves)]
        return Table(summary, columns, rows, notes, flagged)

    def full_table(self) -> Table:
        """With curves, their points."""
        table = self.table()
        if not self.curves:
            return table
        varied = list(self.rows[0].parameters)
        columns = ["model", *varied, "condition", "T (h)", "probability", "lower", "upper", "kind"]
        rows: list[list[Cell]] = [
            [c.model, *map(show_value, c.parameters.values()), c.top, *astuple(point), _kind(c)]
            for c in self.curves
            for point in c.points
        ]
        return Table(table.summary, columns, rows, table.notes[1:])

    def figure(self) -> "Figure":
        if self.curves:
            return _over_time(self.curves)
        rows = [row for row in self.rows if row.probability]
        if not rows:
            raise GtsError("there is no probability above 0 to draw; is --time missing?")
        swept = next(iter(rows[0].parameters), None)
        numeric = swept and all(type(row.parameters[swept]) in (int, float) for row in rows)
        figure = new_figure(9, 5 if numeric else 1.6 + 0.4 * len(rows))
        axes = figure.add_subplot()
        if swept and numeric:
            _curves(axes, rows, swept)
        else:
            _dots(axes, rows)
        for limit in sorted({row.limit for row in rows if row.limit}):
            line = axes.axhline if numeric else axes.axvline
            line(limit, color=INK, linestyle="--", linewidth=1.2, label=f"requirement, {limit:.3g}")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
        conditions = dict.fromkeys(f"{row.top} within {row.time:.4g} h" for row in rows)
        hidden = len(self.rows) - len(rows)
        missing = f"\n({counted(hidden, 'row')} with no probability, or 0, not drawn)" * bool(
            hidden
        )
        axes.set_title(plain(", ".join(conditions)) + missing, wrap=True)
        return figure


def _name(row: "Row | Curve", without: str | None = None) -> str:
    given = [f"{name} = {show_value(v)}" for name, v in row.parameters.items() if name != without]
    return ", ".join([row.model, *given])


def _label(row: Row, without: str | None = None) -> str:
    return plain(_name(row, without) + " (not exact)" * (not row.exact))


def _kind(curve: "Curve") -> str:
    return "exact" if curve.exact else "statistical" if curve.statistical else "bounds"


def _curve_note(curve: "Curve") -> str:
    last = curve.points[-1]
    ends = " to ".join(map(show_cell, dict.fromkeys((last.lower, last.upper))))
    return f"Curve of {_name(curve)}: {ends} at {last.time:g} h ({_kind(curve)}; {curve.method})."


def _over_time(curves: "Sequence[Curve]") -> "Figure":
    figure = new_figure(9, 5)
    axes = figure.add_subplot(xlabel="time (h)", ylabel="probability")
    for i, curve in enumerate(curves):
        times, values, lower, upper = zip(*map(astuple, curve.points), strict=True)
        colour, line = COLOURS[i % len(COLOURS)], _LINES[i // len(COLOURS) % len(_LINES)]
        kind = "" if curve.exact else f" ({_kind(curve)}{', 95% band' * curve.statistical})"
        marker = "o" if len(times) < 20 else ""
        axes.plot(
            times, values, color=colour, ls=line, marker=marker, label=plain(_name(curve) + kind)
        )
        axes.fill_between(times, lower, upper, color=colour, alpha=0.2, linewidth=0)
    ends = [curve.points[-1].probability for curve in curves if curve.points[-1].probability]
    if ends and min(ends) < 0.01:
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)
    if 0 < 100 * times[0] <= times[-1]:
        axes.set_xscale("log")
    else:
        axes.set_xlim(0, times[-1])
    axes.legend()
    conditions = ", ".join(dict.fromkeys(curve.top for curve in curves))
    axes.set_title(plain(f"{conditions}: the probability that it has ever held"), wrap=True)
    return figure


def _curves(axes: "Axes", rows: Sequence[Row], swept: str) -> None:
    curves: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for row in rows:
        curves[_label(row, swept)].append((float(row.parameters[swept]), row.probability or 0))
    for i, (label, points) in enumerate(curves.items()):
        axes.plot(
            *zip(*sorted(points), strict=True),
            label=label,
            color=COLOURS[i % len(COLOURS)],
            marker=_MARKERS[i % len(_MARKERS)],
            markerfacecolor="none",
            linestyle=_LINES[i // len(COLOURS) % len(_LINES)],
        )
    values = [float(row.parameters[swept]) for row in rows]
    scale = "log" if 0 < 20 * min(values) < max(values) else "linear"
    axes.set(xlabel=plain(swept), ylabel="probability", xscale=scale, yscale="log")


def _dots(axes: "Axes", rows: Sequence[Row]) -> None:
    colours = [COLOURS[row.verdict not in ("met", None)] for row in rows]
    axes.scatter([row.probability or 0 for row in rows], range(len(rows)), c=colours, zorder=3)
    axes.set_yticks(range(len(rows)), [_label(row) for row in rows])
    axes.set(xlabel="probability", xscale="log", ylim=(len(rows) - 0.5, -0.5))
