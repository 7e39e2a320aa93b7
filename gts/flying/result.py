"""The result of one flight, and its tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gts.dynamics.simulator import Floats
from gts.flying.margins import Margin
from gts.flying.schedule import Fault
from gts.results import Cell, Result, Table, show_cell

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Series(NamedTuple):
    """A signal at each step; NaN once the flight has diverged."""

    values: Floats
    fault_free: Floats


@dataclass(frozen=True)
class Extremes:
    lowest: float
    highest: float


@dataclass(frozen=True)
class Check(Margin):
    """A margin, with the first instant at which the signal is past the limit."""

    signal: str
    kind: str
    first_crossing: float | None


@dataclass(frozen=True)
class Halved:
    """What the same flight gives at half the step."""

    step: float
    hazards: Mapping[str, bool]
    readings: Mapping[str, float]
    agrees: bool


@dataclass(frozen=True, repr=False)
class Response(Result):
    """All times are in seconds. `series` and `times` hold the signals at every step."""

    flight: str
    faults: tuple[Fault, ...]
    hazards: Mapping[str, bool]
    deviations: Mapping[str, float]
    extremes: Mapping[str, Extremes]
    thresholds: tuple[Check, ...]
    first_crossing: float | None
    diverged: float | None
    method: str
    order: int
    step: float
    duration: float
    seed: int
    drawn: Mapping[str, float]
    halved: Halved
    _times: Floats
    _series: Mapping[str, Series]

    @property
    def times(self) -> Floats:
        return self._times

    @property
    def series(self) -> Mapping[str, Series]:
        return self._series

    @property
    def headline(self) -> str:
        faults = ", ".join(map(str, self.faults)) or "no fault"
        held = [name for name, holds in self.hazards.items() if holds]
        verdict = f"{', '.join(held)} hold{'s' * (len(held) == 1)}" if held else "no hazard holds"
        return f"{self.flight} with {faults}" + f": {verdict}" * bool(self.hazards)

    def table(self) -> Table:
        rows: list[list[Cell]] = []
        for signal, deviation in self.deviations.items():
            ends = self.extremes[signal]
            own: list[Cell] = [signal, *map(rounded, (deviation, ends.lowest, ends.highest))]
            checks = [self._cells(check) for check in self.thresholds if check.signal == signal]
            rows += [own + cells for cells in checks or [["", None, None]]]
        columns = ["signal", "deviation", "lowest", "highest", "threshold", "ratio", "crossed (s)"]
        width = len(columns) if self.thresholds else 4
        return Table(self.headline, columns[:width], [row[:width] for row in rows], self._notes())

    def full_table(self) -> Table:
        columns = ["time", *(f"{n}{end}" for n in self._series for end in ("", " (fault-free)"))]
        data = np.array([self._times.round(12), *(r for s in self._series.values() for r in s)])
        rows = np.where(np.isnan(data), np.array(None), data).T.tolist()
        return Table(self.headline, columns, rows, self._notes())

    def figure(self) -> "Figure":
        from gts.flying.figure import response_figure

        return response_figure(self)

    def _cells(self, check: Check) -> list[Cell]:
        hazard = f" ({check.hazard})" * (len(self.hazards) > 1)
        rule = f"{check.kind} {'>' if check.above else '<'} {check.limit:g}{hazard}"
        return [rule, rounded(check.ratio), check.first_crossing]

    def _notes(self) -> list[str]:
        notes = [] if self.diverged is None else [f"The flight diverges at {self.diverged:g} s."]
        if self.drawn:
            values = (f"{name} = {show_cell(value)}" for name, value in self.drawn.items())
            notes.append(f"Drawn: {', '.join(values)}.")
        scheme = f"{self.method} (order {self.order}), step {self.step:g} s, seed {self.seed}"
        return [
            *notes,
            f"Method: {scheme}; half the step {'dis' * (not self.halved.agrees)}agrees.",
        ]


def rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")
