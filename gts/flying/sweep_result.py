"""The result of sweeping the instant of injection, and its tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

from gts.errors import listing
from gts.flying.result import Response, rounded
from gts.flying.schedule import Fault
from gts.results import Cell, Table, as_text, counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Point:
    instant: float
    unsafe: bool
    ratio: float | None
    """The worst over the thresholds, which is that of `metric`."""
    metric: str | None


@dataclass(frozen=True)
class Case:
    """Some faults, injected at each instant in turn."""

    faults: tuple[Fault, ...]
    unsafe: bool
    """At some instant."""
    worst: Point
    points: tuple[Point, ...]

    @classmethod
    def of(cls, faults: Sequence[Fault], points: tuple[Point, ...], worst: Point) -> "Case":
        return cls(tuple(faults), any(point.unsafe for point in points), worst, points)

    @property
    def label(self) -> str:
        return ", ".join(map(str, self.faults))

    @property
    def stretches(self) -> str:
        """The unsafe instants, as `1 to 2.5, 7`."""
        runs = [list(run) for unsafe, run in groupby(self.points, lambda p: p.unsafe) if unsafe]
        ends = (dict.fromkeys(f"{p.instant:g}" for p in (run[0], run[-1])) for run in runs)
        return listing((" to ".join(pair) for pair in ends), 4) or "never"

    def near(self, instant: float, step: float) -> Point | None:
        return next(
            (p for p in self.points if math.isclose(p.instant, instant, abs_tol=step / 2)), None
        )


@dataclass(frozen=True, repr=False)
class Sweep(Response):
    """The cases, worst first. All that a `Response` has is of the worst flight."""

    inject_at: float
    sweep: tuple[Case, ...]

    @property
    def summary(self) -> str:
        points = self.sweep[0].points
        first, last = points[0].instant, points[-1].instant
        span = f"{counted(len(points), 'instant')} from {first:g} to {last:g} s"
        if len(self.sweep) == 1:
            return f"{self.sweep[0].label}: unsafe at {sum(p.unsafe for p in points)} of {span}"
        unsafe = sum(case.unsafe for case in self.sweep)
        when = f"one or more of {span}" if len(points) > 1 else f"{first:g} s"
        return f"{unsafe} of {len(self.sweep)} single faults are unsafe at {when}"

    def table(self) -> Table:
        notes = [
            "Instants between those flown may be worse, and a late fault has little time to show.",
            "",
            *f"The worst flight is {as_text(super().table())}".split("\n"),
        ]
        if len(self.sweep) == 1:
            rows = [_cells(point) for point in self.sweep[0].points]
            return Table(self.summary, ["instant (s)", "unsafe", "ratio", "metric"], rows, notes)
        usual = f"unsafe at {self.inject_at:g} s"
        columns = ["fault", usual, "unsafe at (s)", "worst at (s)", "ratio", "metric"]
        return Table(self.summary, columns, list(map(self._row, self.sweep)), notes)

    def full_table(self) -> Table:
        rows: list[list[Cell]] = [
            [case.label, point.instant, point.unsafe, point.ratio, point.metric]
            for case in self.sweep
            for point in case.points
        ]
        return Table(self.summary, ["faults", "instant", "unsafe", "ratio", "metric"], rows)

    def figure(self) -> "Figure":
        from gts.flying.sweep_figure import sweep_figure

        return sweep_figure(self)

    def _row(self, case: Case) -> list[Cell]:
        usual = case.near(self.inject_at, self.step)
        instant, _, ratio, metric = _cells(case.worst)
        instant = None if ratio == 0 else instant
        return [case.label, usual.unsafe if usual else None, case.stretches, instant, ratio, metric]


def _cells(point: Point) -> list[Cell]:
    metric = point.metric if point.ratio != 0 else ""
    return [point.instant, point.unsafe, rounded(point.ratio), metric]
