"""The result of an FMEA, and its tables."""

from collections.abc import Iterable
from dataclasses import dataclass

from gts.errors import listing
from gts.flying.margins import Margin
from gts.results import Cell, Result, Table, counted
from gts.times import show_time

_OF_THE_WORST = ("metric", "reading", "limit", "ratio")


@dataclass(frozen=True)
class Combination:
    """A smallest cut set of one hazard that holds a mode."""

    hazard: str
    severity: str | None
    events: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"{self.hazard} ({self.severity})" if self.severity else self.hazard

    def __str__(self) -> str:
        return f"{self.label}: {', '.join(self.events)}"


@dataclass(frozen=True, kw_only=True)
class Row:
    component: str
    event: str
    description: str
    rate: float | None = None
    law: str | None
    probability: float | None = None
    """That it has occurred, and is not repaired, at the mission time."""
    shared: bool = False
    """Other events lead to the same states, so the probability is more than this mode's own."""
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
    combinations: tuple[Combination, ...]
    """One for each hazard that has it in a minimal cut set, the gravest first."""
    first_probability: float | None = None
    """With dynamics: that it is the first of all faults to occur, and does so in time."""
    signals: tuple[str, ...] = ()
    """Those whose equations read something that it changes."""
    margins: tuple[Margin, ...] = ()
    """Its flight against each threshold, the worst first."""

    @property
    def label(self) -> str:
        return self.event + (f" (after {', '.join(self.after)})" if self.after else "")

    @property
    def flight(self) -> str:
        """The thresholds exceeded, or else the nearest."""
        if exceeded := [margin for margin in self.margins if margin.exceeded]:
            return f"exceeds {_joined(exceeded)}"
        if any(margin.ratio != 0 for margin in self.margins):
            return f"nearest {self.margins[0]}"
        if not self.signals:
            return ""
        return f"reaches {listing(self.signals, 3)}" + "; no reading moves" * bool(self.margins)

    @property
    def flight_in_brief(self) -> str:
        more = sum(margin.exceeded for margin in self.margins) - 1
        return f"exceeds {self.margins[0]} and {more} more" if more > 0 else self.flight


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
    times_differ: bool
    """Whether `time` is missing because the hazards do not agree on one."""
    dynamics: bool = False
    """Whether the model has signals."""

    def table(self) -> Table:
        columns = ["event", "rate (/h)", "local effects", "end effects", "consequence"]
        rows: list[list[Cell]] = [
            [
                row.label,
                "" if row.rate is None else f"{row.rate:g}",
                _joined(effect.removeprefix(f"{row.component}.") for effect in row.local_effects),
                _joined(row.end_effects),
                self._consequence(row),
            ]
            for row in self.rows
        ]
        if self.dynamics:
            timed = self.time is not None
            columns[2:2] = ["probability", "comes first"] * timed
            for cells, row in zip(rows, self.rows, strict=True):
                cells[3] = _joined(filter(None, [cells[3], row.flight_in_brief]))
                cells[2:2] = [row.probability, row.first_probability] * timed
        return Table(self._summary(), columns, rows, self._notes())

    def full_table(self) -> Table:
        columns = [
            *("component", "event", "description", "rate", "law", "probability", "after"),
            *("local_effects", "end_effects", "hazards", "severity", "single_point", "order"),
            *("combination", "combination_hazard", "combinations"),
        ]
        columns += ["first_probability", "signals", "flight"] * self.dynamics
        cells = [[getattr(row, column) for column in columns] for row in self.rows]
        rows = [[_joined(c) if isinstance(c, tuple) else c for c in row] for row in cells]
        if self.dynamics:
            columns += _OF_THE_WORST
            for line, row in zip(rows, self.rows, strict=True):
                line += (getattr(row.margins[0], c) if row.margins else None for c in _OF_THE_WORST)
        notes = self._notes()
        if self.time is not None:
            notes += ["Rates are per hour.", *self.about_probabilities() * (not self.dynamics)]
        flagged = frozenset(i for i, row in enumerate(self.rows) if row.single_point)
        return Table(self._summary(), columns, rows, notes, flagged)

    def about_probabilities(self) -> list[str]:
        if self.time is None:
            return []
        notes = [f"A mode's probability is that it is in effect {show_time(self.time)}."]
        if shared := [row.event for row in self.rows if row.shared]:
            notes.append(
                f"That of {listing(shared)} is an upper bound: "
                "it includes other events that lead to the same state."
            )
        return notes

    def _consequence(self, row: Row) -> str:
        if not self.tops:
            return ""
        if not row.combinations:
            bound = "" if self.max_order is None else f" up to order {self.max_order}"
            of = f" of {self.tops[0]}" * (len(self.tops) == 1)
            return f"in no minimal cut set{of}{bound}"
        found = []
        if row.single_point:
            found.append(f"single point{f', {row.severity}' if row.severity else ''}")
        if latent := [self._partners(row, c) for c in row.combinations if len(c.events) > 1]:
            found.append(f"latent: {_joined(latent)}")
        return _joined(found)

    def _partners(self, row: Row, combination: Combination) -> str:
        others = list(combination.events)
        others.remove(row.event)
        hazard = f"{combination.label} " * (len(self.tops) > 1)
        return f"{hazard}with {', '.join(others)}"

    def _summary(self) -> str:
        summary = f"{self.root}: {counted(len(self.rows), 'failure mode')}"
        if not self.tops:
            return summary
        singles = sum(row.single_point for row in self.rows)
        caused = {name for row in self.rows for name in row.hazards}
        if not caused:
            return f"{summary}, no single point"
        names = listing(name for name in self.tops if name in caused)
        return f"{summary}, {counted(singles, 'single point')} of {names}"

    def _coming_first(self) -> str:
        if all(row.first_probability is None for row in self.rows):
            return "The chance that a fault comes first needs all first events to be exponential."
        return "A mode comes first if it occurs in the mission, and before any other fault."

    def _notes(self) -> list[str]:
        notes = [f"Left out as repairs: {listing(self.repairs)}."] if self.repairs else []
        if self.max_order is not None:
            notes.append(f"Combinations were sought only up to order {self.max_order}.")
        if self.dynamics and self.time is not None:
            notes += [*self.about_probabilities(), self._coming_first()]
        if any(row.margins for row in self.rows):
            notes.append("Faults are injected at injectAt; 'gts fly --sweep' tries other instants.")
        if self.times_differ:
            notes.append(
                "The hazards differ in their times, so no probability is given: use --time."
            )
        if not self.tops:
            notes.append("Single points are not judged: declare a hazard, or give --top.")
        return notes


def _joined(items: Iterable[object]) -> str:
    return "; ".join(map(str, items))
