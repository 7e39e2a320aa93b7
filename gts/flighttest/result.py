"""What `flighttest` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gts.dynamics.simulator import Floats
from gts.fitting.gev import Gev
from gts.plots import new_figure, plain
from gts.results import Cell, Estimate, Result, Table, Verdict, counted, within_ceiling

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BY_FIT, BY_COUNT = "GEV fit", "count"


@dataclass(frozen=True)
class Count:
    passed: int
    flights: int
    share: Estimate

    def __str__(self) -> str:
        return f"{self.passed:,} of {self.flights:,}"


@dataclass(frozen=True)
class LimitRisk:
    """`risk` and `count` are over all flights; the rest is over those that it `applies` to."""

    name: str
    description: str
    severity: str | None
    metric: str
    limit: float
    lower: bool
    applies: int
    least: float | None
    median: float | None
    most: float | None
    risk: Estimate
    method: str
    count: Count
    fit: Gev | None
    problems: tuple[str, ...]
    _samples: Floats = field(repr=False, compare=False)

    @property
    def text(self) -> str:
        return f"{self.name}: {self.metric} {'<' if self.lower else '>'} {self.limit:.4g}"


@dataclass(frozen=True)
class Branch:
    """Of the situation tree: an accident after the last of these faults, and none before it."""

    faults: tuple[str, ...]
    rate: float | None
    risk: Estimate
    count: Count
    per_hour: Estimate | None


@dataclass(frozen=True)
class ScenarioRisk:
    """`risk` is that of passing any limit, for a flight that survives all faults but the last."""

    name: str
    clause: str | None
    description: str
    passed: bool
    verdict: Verdict | None
    """`None` where no requirement is stated."""
    risk: Estimate
    method: str
    count: Count
    per_hour: float | None
    """Over all the `branches`."""
    per_hour_interval: Estimate | None
    max_risk: float | None
    max_per_hour: float | None
    age: float | None
    exposure: float | None
    severity: str | None
    """That of the gravest limit that a flight passed."""
    diverged: int
    out_of_range: int
    unknown: int
    """Of those flights, how many passed no limit. They count as if they had."""
    limits: tuple[LimitRisk, ...]
    branches: tuple[Branch, ...]


@dataclass(frozen=True)
class Clause:
    name: str
    passed: bool
    verdict: Verdict | None
    scenarios: tuple[str, ...]
    complete: bool
    """Whether all its scenarios were flown."""
    per_hour: Estimate | None
    max_per_hour: float | None
    mean_of_orders: float | None
    """Where its scenarios are the orders of one set of faults, the figure of Wang and others."""


@dataclass(frozen=True, repr=False)
class FlightTest(Result):
    passed: bool
    runs: int
    seed: int
    scenarios: tuple[ScenarioRisk, ...]
    clauses: tuple[Clause, ...]

    def table(self) -> Table:
        judged = [clause for clause in self.clauses if clause.verdict]
        met = f"{sum(c.passed for c in judged)} of {counted(len(judged), 'clause')} met"
        head = f"{'PASSED' if self.passed else 'FAILED'}: {met}" if judged else "No requirement"
        summary = f"{head}; {counted(self.runs, 'flight')} for each scenario, seed {self.seed}"
        rows = [row for scenario in self.scenarios for row in _rows(scenario)]
        notes = [line for scenario in self.scenarios for line in _remarks(scenario)]
        notes += [line for clause in self.clauses for line in _verdict(clause)]
        notes.append(
            "Statistical: intervals are 95%, and a requirement is met only by the upper end."
        )
        columns = [
            "scenario",
            "quantity",
            "value",
            "lower",
            "upper",
            "method",
            "counted",
            "verdict",
        ]
        flagged = {i for i, row in enumerate(rows) if row[-1] not in ("", "met")}
        return Table(summary, columns, rows, notes, flagged)

    def figure(self) -> "Figure":
        from gts.fitting.gev_figure import draw_gev

        shown = [(scenario, limit) for scenario in self.scenarios for limit in scenario.limits]
        figure = new_figure(11, 3.1 * len(shown))
        strips = figure.subfigures(len(shown), squeeze=False)[:, 0]
        for strip, (scenario, limit) in zip(strips, shown, strict=True):
            axes = list(strip.subplots(1, 3))
            draw_gev(axes, limit._samples, limit.fit, limit.limit, limit.lower, limit.metric)
            strip.suptitle(plain(f"{scenario.name}, {limit.text}"), fontsize=11, fontweight="bold")
        return figure


def _rows(scenario: ScenarioRisk) -> Iterator[list[Cell]]:
    def row(
        quantity: str, found: Estimate, method: str, count: Count | str, most: float | None = None
    ) -> list[Cell]:
        ends = found.value, found.lower, found.upper
        verdict = "" if most is None else within_ceiling(found.lower, found.upper, most)
        return [scenario.name, quantity, *ends, method, str(count), verdict]

    for limit in scenario.limits:
        yield row(limit.text, limit.risk, limit.method, limit.count)
    yield row("any limit", scenario.risk, scenario.method, scenario.count, scenario.max_risk)
    for branch in scenario.branches if len(scenario.branches) > 1 else ():
        if branch.per_hour:
            yield row(
                f"per hour after {', '.join(branch.faults)}", branch.per_hour, "", branch.count
            )
    if per_hour := scenario.per_hour_interval:
        yield row("per hour", per_hour, "", "", scenario.max_per_hour)


def _remarks(scenario: ScenarioRisk) -> Iterator[str]:
    facts = [scenario.description.rstrip(".")] if scenario.description else []
    if scenario.exposure is not None:
        facts.append(
            f"a later fault has {scenario.exposure:g} h to follow, "
            "and its risks are for the flights that survive until then"
        )
    if scenario.max_risk is not None:
        facts.append(f"maxRisk is {scenario.max_risk:g}")
    if scenario.severity:
        kinds = [x for x in scenario.limits if x.severity and x.count.passed]
        shares = ", ".join(f"{x.name} {x.count.share.value:.1%} ({x.severity})" for x in kinds)
        facts.append(f"severity {scenario.severity}, from {shares}")
    if scenario.out_of_range or scenario.diverged:
        facts.append(
            f"{scenario.out_of_range:,} left the data's range and {scenario.diverged:,} diverged"
        )
    if facts:
        yield f"{scenario.name}: {'; '.join(facts)}."
    for limit in scenario.limits:
        if limit.method == BY_COUNT:
            unused = f"; its {limit.fit.exceedance.value:.3g} is not used" if limit.fit else ""
            yield f"{scenario.name}, {limit.name}: {'; '.join(limit.problems)}{unused}."


def _verdict(clause: Clause) -> Iterator[str]:
    if clause.verdict is None:
        return
    text = f"Clause {clause.name}: {clause.verdict}"
    if clause.per_hour and clause.max_per_hour is not None:
        text += f". It has {clause.per_hour} per hour; maxPerHour is {clause.max_per_hour:g}"
    yield text + ("." if clause.complete else "; not all of its scenarios were flown.")
    if clause.mean_of_orders is not None:
        yield (
            f"  Wang and others take the mean of the orders, {clause.mean_of_orders:.3g}, which "
            "also divides the risk of each single fault; the verdict rests on the sum."
        )
