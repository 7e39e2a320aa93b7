"""Each hazard against its requirement. Only a proof passes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from gts.errors import Diagnostic, GtsError, LimitError
from gts.faulttree.cutsets import CutSet, cut_sets
from gts.faulttree.minimal import MinimalSets, minimal_sets
from gts.faulttree.probability import Probability, probability
from gts.limits import Limits
from gts.results import Cell, Result, Table, counted, show_cell
from gts.system.flat import Hazard
from gts.system.top import Top

Verdict = Literal["met", "not met", "inconclusive"]

_OFFENDERS = 100
_ON_SCREEN = 10
# With no `minOrder`, the lowest order is only information, and is sought this far at first.
_USUAL_ORDER = 2


@dataclass(frozen=True)
class Check:
    requirement: str
    verdict: Verdict
    found: str
    cut_sets: tuple[CutSet, ...] = ()
    """The sets that are too small, or those that weigh most."""


@dataclass(frozen=True)
class Judgement:
    name: str
    severity: str | None
    passed: bool
    verdict: Verdict
    lowest_order: int | None
    time: float | None
    probability: float | None
    """Of ever holding within `time`; the upper bound where it is not exact."""
    lower: float | None
    upper: float | None
    method: str | None
    exact: bool | None
    checks: tuple[Check, ...]


@dataclass(frozen=True, repr=False)
class Verification(Result):
    passed: bool
    hazards: tuple[Judgement, ...]

    def table(self) -> Table:
        met = sum(hazard.passed for hazard in self.hazards)
        summary = f"{'PASSED' if self.passed else 'FAILED'}: requirements are met for {met} of "
        checks = [(hazard, check) for hazard in self.hazards for check in hazard.checks]
        rows: list[list[Cell]] = [[h.name, c.requirement, c.verdict, c.found] for h, c in checks]
        distinct = {(h.name, c.cut_sets[:_ON_SCREEN]): (h, c) for h, c in reversed(checks)}
        notes = [line for pair in reversed(distinct.values()) for line in _offenders(*pair)]
        for hazard in self.hazards:
            if hazard.method:
                notes.append(f"Method for {hazard.name}: {hazard.method}.")
            if len(hazard.checks) == 1:
                notes.append(f"{hazard.name} states no minOrder, maxProbability or maxPerHour.")
        flagged = frozenset(i for i, (_, check) in enumerate(checks) if check.verdict != "met")
        columns = ["hazard", "requirement", "verdict", "found"]
        return Table(summary + counted(len(self.hazards), "hazard"), columns, rows, notes, flagged)


def _offenders(hazard: Judgement, check: Check) -> list[str]:
    if not check.cut_sets:
        return []
    lines = [f"Cut sets of {hazard.name} behind '{check.requirement}':"]
    for found in check.cut_sets[:_ON_SCREEN]:
        chance = "" if found.probability is None else f"{show_cell(found.probability):>12}  "
        lines.append(f"  {chance}{found.text}")
    return lines + ["  ... 'gts cutsets' lists them all"] * (len(check.cut_sets) > _ON_SCREEN)


def verify(tops: Sequence[Top], time: float | None, limits: Limits) -> Verification:
    warnings: list[Diagnostic] = []
    judged = tuple(_Judge(top, time, limits, warnings).judgement() for top in tops)
    passed = all(hazard.passed for hazard in judged)
    return Verification(passed, judged, warnings=tuple(dict.fromkeys(warnings)))


class _Judge:
    def __init__(
        self, top: Top, time: float | None, limits: Limits, warnings: list[Diagnostic]
    ) -> None:
        self.top, self.limits, self.warnings = top, limits, warnings
        self.hazard = top.hazard or Hazard(top.variable)
        self.time = self.hazard.time if time is None else time
        self.obstacle = ""
        limited = self.hazard.max_probability is not None or self.hazard.max_per_hour is not None
        if limited and self.time is None:
            message = f"'{top.name}' limits a probability, but has no 'time'; add one, or --time"
            raise GtsError(message, top.variable.span)
        if self.hazard.max_per_hour is not None and self.time in (0, float("inf")):
            raise GtsError("'maxPerHour' needs a finite time above zero", top.variable.span)

    def judgement(self) -> Judgement:
        sets = self._small_sets()
        lowest = min(sets.family.by_order, default=None) if sets else None
        checks = [self._order("absent when fault-free", 1, sets, lowest)]
        if self.hazard.min_order is not None:
            wanted = self.hazard.min_order
            checks.append(self._order(f"minOrder = {wanted}", wanted, sets, lowest))
        result = self._probability()
        if self.hazard.max_probability is not None:
            checks.append(self._limit("maxProbability", self.hazard.max_probability, 1, result))
        if self.hazard.max_per_hour is not None and self.time:
            checks.append(self._limit("maxPerHour", self.hazard.max_per_hour, self.time, result))
        verdicts = {check.verdict for check in checks}
        verdict: Verdict = "not met" if "not met" in verdicts else min(verdicts)
        point = result.results[0] if result else None
        return Judgement(
            self.top.name,
            self.hazard.severity,
            verdict == "met",
            verdict,
            lowest,
            self.time,
            point.probability if point else None,
            point.lower if point else None,
            point.upper if point else None,
            result.method if result else None,
            result.exact if result else None,
            tuple(checks),
        )

    def _small_sets(self) -> MinimalSets | None:
        """Enough cut sets to judge by, and to tell the lowest order if that can be done."""
        sets = None
        for order in max(_USUAL_ORDER, (self.hazard.min_order or 0) - 1), None:
            try:
                sets = minimal_sets(self.top, self.limits, order)
            except LimitError as error:
                self.obstacle = error.diagnostics[0].message
                break
            if sets.family.by_order or sets.order is None or sets.obstacle:
                break
        self.warnings += sets.warnings if sets else ()
        return sets

    def _order(
        self, requirement: str, wanted: int, sets: MinimalSets | None, lowest: int | None
    ) -> Check:
        if sets is None:
            return Check(requirement, "inconclusive", self.obstacle)
        small = sum(count for order, count in sets.family.by_order.items() if order < wanted)
        if lowest == 0 and small:
            return Check(requirement, "not met", "it holds with no failure")
        if small:
            found = f"{counted(small, 'cut set')} of a lower order"
            return Check(requirement, "not met", found, self._cut_sets(wanted - 1))
        if lowest is not None:
            return Check(requirement, "met", f"the lowest order is {lowest}")
        if sets.order is None:
            return Check(requirement, "met", "it can never hold")
        verdict: Verdict = "met" if sets.order >= wanted - 1 else "inconclusive"
        return Check(requirement, verdict, f"no cut set up to order {sets.order}")

    def _probability(self) -> Probability | None:
        if self.time is None:
            return None
        try:
            result = probability(self.top, [self.time], True, self.limits)
        except LimitError as error:
            self.obstacle = error.diagnostics[0].message
            return None
        self.warnings += result.warnings
        return result

    def _limit(self, name: str, most: float, hours: float, result: Probability | None) -> Check:
        requirement = f"{name} = {most:g}"
        if result is None:
            return Check(requirement, "inconclusive", self.obstacle)
        (point,) = result.results
        lower, upper = point.lower / hours, point.upper / hours
        found = show_cell(upper) if result.exact else f"{show_cell(lower)} to {show_cell(upper)}"
        found += f" {'per hour, over' if name == 'maxPerHour' else 'within'} {point.time:g} h"
        if upper <= most:
            return Check(requirement, "met", found)
        verdict: Verdict = "not met" if lower > most else "inconclusive"
        return Check(requirement, verdict, found, self._cut_sets(None if result.exact else 3))

    def _cut_sets(self, max_order: int | None) -> tuple[CutSet, ...]:
        try:
            return cut_sets(self.top, self.time, max_order, _OFFENDERS, self.limits).cut_sets
        except LimitError:
            return ()
