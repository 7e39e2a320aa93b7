"""The result of a simulation, as JSON, as a table and as curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.results import Cell, Estimate, Result, Table, counted, show_cell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_EVENTS_ON_SCREEN = 12
_MOST_PANELS = 12
# With no repair, "value at T" and "ever true" coincide, and both must show.
_LINE_STYLES = {"final": "-", "mean": "-.", "ever": "--"}
_CAPTIONS = {
    "final": "value at T",
    "mean": "time average",
    "ever": "ever true",
    "entries": "times it turned true",
    "first": "first occurrence (h)",
}


@dataclass(frozen=True, kw_only=True)
class Measures:
    """A number counts as true while it is not 0. Rare-event sampling gives only `ever`."""

    final: Estimate | None = None
    mean: Estimate | None = None
    ever: Estimate
    entries: Estimate | None = None
    first: Estimate | None = None
    """The mean time of the first occurrence, among the histories that have one."""


@dataclass(frozen=True)
class Moment:
    time: float
    observers: Mapping[str, Measures]


@dataclass(frozen=True, repr=False, kw_only=True)
class Simulation(Result):
    method: str
    exact: bool = False
    trusted: bool = True
    """False where the intervals themselves are in doubt; a warning says why."""
    runs: int
    seed: int
    events_fired: int
    interrupted: bool
    time: float
    observers: Mapping[str, Measures]
    """At `time`, the last of those asked for."""
    by_time: tuple[Moment, ...]
    firings: Mapping[str, Estimate] = field(default_factory=dict)
    """For each event, how often it fires in a history."""
    _curves: tuple[Moment, ...] = ()

    def table(self) -> Table:
        table = self._table(_EVENTS_ON_SCREEN)
        return table._replace(rows=[[*row[:3], *_distinguished(row[3:])] for row in table.rows])

    def full_table(self) -> Table:
        return self._table(len(self.firings))

    def figure(self) -> "Figure":
        from gts.plots import new_figure, plain

        moments = self._curves or self.by_time
        names = list(self.observers)[:_MOST_PANELS]
        if not names:
            raise GtsError("there is nothing to draw: declare an observer, or give --top")
        columns = 1 if len(names) < 4 else 2
        rows = -(-len(names) // columns)
        figure = new_figure(7 if columns == 1 else 11, 0.6 + 2.8 * rows)
        times = [moment.time for moment in moments]
        for i, name in enumerate(names):
            axes = figure.add_subplot(rows, columns, i + 1)
            measures = [moment.observers[name] for moment in moments]
            # Where it is true from the start, or is a number, "ever" says nothing.
            for key in ["final", "mean"] + ["ever"] * (measures[0].ever.value < 1):
                found = [e for own in measures if (e := getattr(own, key))]
                if found:
                    marker = "o" if len(times) < 10 else None
                    values, style = [e.value for e in found], _LINE_STYLES[key]
                    axes.plot(times, values, ls=style, label=_CAPTIONS[key], marker=marker)
                    band = [e.lower for e in found], [e.upper for e in found]
                    color = axes.lines[-1].get_color()
                    axes.fill_between(times, *band, alpha=0.18, color=color, linewidth=0)
            axes.set(title=plain(name), xlabel="T (h)", xlim=(0, None))
            axes.legend()
        left_out = len(self.observers) - len(names)
        more = f"; {counted(left_out, 'more observer')} not drawn" if left_out else ""
        figure.suptitle(f"{self.runs:,} histories, seed {self.seed}, 95% intervals{more}")
        return figure

    def _table(self, most_events: int) -> Table:
        rows: list[list[Cell]] = [
            [name, moment.time, caption, found.value, found.lower, found.upper]
            for name in self.observers
            for moment in self.by_time
            for key, caption in _CAPTIONS.items()
            if (found := getattr(moment.observers[name], key))
        ]
        busiest = sorted(self.firings.items(), key=lambda item: -item[1].value)[:most_events]
        rows += [[name, self.time, "firings", e.value, e.lower, e.upper] for name, e in busiest]
        notes = [f"Method: {self.method}; statistical, with 95% intervals."]
        notes += ["The intervals cannot be trusted: see the warnings."] * (not self.trusted)
        if len(busiest) < len(self.firings):
            notes.append(f"The {len(busiest)} busiest events are listed; --json and -o give all.")
        summary = (
            f"{self.runs:,} histories, {counted(self.events_fired, 'event')}, seed {self.seed}"
        )
        columns = ["name", "T (h)", "measure", "estimate", "lower", "upper"]
        return Table(summary + " (interrupted)" * self.interrupted, columns, rows, notes)


def _distinguished(numbers: Sequence[Cell]) -> Sequence[Cell]:
    """More digits, where the usual ones would hide the whole interval."""
    if len(set(map(show_cell, numbers))) < len(set(numbers)):
        return [f"{number:.12g}" for number in numbers]
    return numbers
