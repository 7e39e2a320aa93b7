"""The result of an FMEA, and its tables."""

from collections.abc import Iterable
from dataclasses import dataclass

from gts.errors import listing
from gts.results import Cell, Result, Table, counted
from gts.times import show_time


@dataclass(frozen=True, kw_only=True)
class Row:
    component: str
    event: str
    description: str
    rate: float | None = None
    law: str | None
    probability: float | None = None
    """That of the state that the mode leads its group to."""
    after: tuple[str, ...] = ()
    """The events that must come first. The effects are what this mode adds to theirs."""
    local_effects: tuple[str, ...] = ()
    end_effects: tuple[str, ...] = ()
    hazards: tuple[str, ...]
    """Those that it causes alone; `severity` is the worst of theirs."""
    severity: str | None
    single_point: bool
    order: int | None
    combination: tuple[str, ...]
    """A smallest cut set that holds it, of `combination_hazard`."""
    combination_hazard: str | None


@dataclass(frozen=True, repr=False)
class Fmea(Result):
    root: str
    tops: tuple[str, ...]
    time: float | None
    complete: bool
    max_order: int | None
    """If set, combinations were sought only up to this order."""
    rows: tuple[Row, ...]
    repairs: tuple[str, ...]

    def table(self) -> Table:
        columns = ["event", "rate (/h)", "local effects", "end effects", "consequence"]
        rows: list[list[Cell]] = [
            [
                row.event + (f" (after {', '.join(row.after)})" if row.after else ""),
                "" if row.rate is None else f"{row.rate:g}",
                _joined(effect.removeprefix(f"{row.component}.") for effect in row.local_effects),
                _joined(row.end_effects),
                self._consequence(row),
            ]
            for row in self.rows
        ]
        return Table(self._summary(), columns, rows, self._notes())

    def full_table(self) -> Table:
        columns = [
            *("component", "event", "description", "rate", "law", "probability", "after"),
            *("local_effects", "end_effects", "hazards", "severity", "single_point", "order"),
            *("combination", "combination_hazard"),
        ]
        cells = [[getattr(row, column) for column in columns] for row in self.rows]
        rows = [[_joined(c) if isinstance(c, tuple) else c for c in row] for row in cells]
        notes = self._notes()
        if self.time is not None:
            notes.append(f"Rates are per hour, and probabilities {show_time(self.time)}.")
        flagged = frozenset(i for i, row in enumerate(self.rows) if row.single_point)
        return Table(self._summary(), columns, rows, notes, flagged)

    def _consequence(self, row: Row) -> str:
        if row.single_point:
            return f"single point{f', {row.severity}' if row.severity else ''}"
        if row.combination:
            others = list(row.combination)
            others.remove(row.event)
            hazard = f"{row.combination_hazard} " * (len(self.tops) > 1)
            return f"latent: {hazard}with {', '.join(others)}"
        if not self.tops:
            return ""
        return "none" if self.max_order is None else f"none up to order {self.max_order}"

    def _summary(self) -> str:
        summary = f"{self.root}: {counted(len(self.rows), 'failure mode')}"
        if not self.tops:
            return summary
        singles = sum(row.single_point for row in self.rows)
        return f"{summary}, {counted(singles, 'single point')} of {listing(self.tops)}"

    def _notes(self) -> list[str]:
        notes = [f"Left out as repairs: {listing(self.repairs)}."] if self.repairs else []
        if self.max_order is not None:
            notes.append(f"Combinations were sought only up to order {self.max_order}.")
        if not self.tops:
            notes.append("Single points are not judged: declare a hazard, or give --top.")
        return notes


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(texts)
