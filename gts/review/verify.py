"""Each hazard against its requirement. What is inconclusive does not pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gts.errors import Diagnostic, GtsError, LimitError
from gts.faulttree.cutsets import SHARED_NOTE
from gts.faulttree.minimal import MinimalSets, minimal_sets
from gts.limits import Limits
from gts.montecarlo.plan import Plan
from gts.results import Cell, Result, Table, Verdict, counted, gravest, show_cell, within_ceiling
from gts.review.chance import Chance, best_chance
from gts.review.offenders import Offender, offenders
from gts.system.flat import Hazard
from gts.system.top import Top
from gts.traversal.extent import flies

_ON_SCREEN = 10
# With no `minOrder`, the lowest order is only information, and is sought this far at first.
_USUAL_ORDER = 2


@dataclass(frozen=True)
class Check:
    requirement: str
    verdict: Verdict
    found: str
    cut_sets: tuple[Offender, ...] = ()
    """The sets that are too small, or those that weigh most."""

    @property
    def ranking(self) -> str:
        """What the cut sets are ranked by, to follow their heading."""
        if not self.cut_sets or self.cut_sets[0].probability is None:
            return ""
        if self.cut_sets[0].ever is None:
            return ", by the chance that each holds when the mission ends"
        return ", by the chance that each occurs in the mission"


@dataclass(frozen=True)
class Judgement:
    name: str
    severity: str | None
    passed: bool
    verdict: Verdict
    lowest_order: int | None
    time: float | None
    probability: float | None
    """Of ever holding within `time`; the upper bound, where only bounds are known."""
    lower: float | None
    upper: float | None
    method: str | None
    exact: bool | None
    statistical: bool
    checks: tuple[Check, ...]
    stated_time: float | None = None
    """The hazard's own mission time, which `time` may have replaced."""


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
            if hazard.stated_time not in (None, hazard.time):
                notes.append(
                    f"{hazard.name} is judged over {hazard.time:g} h, "
                    f"not the {hazard.stated_time:g} h that it states."
                )
            if len(hazard.checks) == 1:
                notes.append(f"{hazard.name} states no minOrder, maxProbability or maxPerHour.")
        flagged = frozenset(i for i, (_, check) in enumerate(checks) if check.verdict != "met")
        columns = ["hazard", "requirement", "verdict", "found"]
        summary += counted(len(self.hazards), "hazard")
        summary += " (statistical)" * any(hazard.statistical for hazard in self.hazards)
        return Table(summary, columns, rows, notes, flagged)


def _offenders(hazard: Judgement, check: Check) -> list[str]:
    if not check.cut_sets:
        return []
    lines = [f"Cut sets of {hazard.name} behind '{check.requirement}'{check.ranking}:"]
    for found in check.cut_sets[:_ON_SCREEN]:
        chance = "" if found.figure is None else f"{show_cell(found.figure):>12}  "
        lines.append(f"  {chance}{found.text}")
    if any(found.shared for found in check.cut_sets[:_ON_SCREEN]):
        lines.append(f"  {SHARED_NOTE}")
    return lines + ["  ... 'gts cutsets' lists them all"] * (len(check.cut_sets) > _ON_SCREEN)


def verify(tops: Sequence[Top], time: float | None, plan: Plan, limits: Limits) -> Verification:
    warnings: list[Diagnostic] = []
    judged = tuple(_Judge(top, time, plan, limits, warnings).judgement() for top in tops)
    passed = all(hazard.passed for hazard in judged)
    return Verification(passed, judged, warnings=tuple(dict.fromkeys(warnings)))


class _Ceiling(NamedTuple):
    """The probability, divided by `hours`, may be at `most` this."""

    name: str
    most: float
    hours: float

    def verdict(self, chance: Chance) -> Verdict:
        return within_ceiling(chance.lower / self.hours, chance.upper / self.hours, self.most)


def _ceilings(hazard: Hazard, time: float | None) -> list[_Ceiling]:
    given = [
        ("maxProbability", hazard.max_probability, 1.0),
        ("maxPerHour", hazard.max_per_hour, time or 1.0),
    ]
    return [_Ceiling(name, most, hours) for name, most, hours in given if most is not None]


def allowance(top: Top, time: float | None) -> float | None:
    ceilings = _ceilings(top.hazard, time) if top.hazard else []
    return min((ceiling.most * ceiling.hours for ceiling in ceilings), default=None)


class _Judge:
    def __init__(
        self, top: Top, time: float | None, plan: Plan, limits: Limits, warnings: list[Diagnostic]
    ) -> None:
        self.top, self.plan, self.limits, self.warnings = top, plan, limits, warnings
        self.hazard = top.hazard or Hazard(top.variable)
        self.time = self.hazard.time if time is None else time
        self.obstacle = ""
        self.ceilings = _ceilings(self.hazard, self.time)
        if self.ceilings and self.time is None:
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
        chance = self._chance()
        checks += [self._limit(ceiling, chance) for ceiling in self.ceilings]
        if lowest is not None and (doubt := self.top.never_holds()) in self.warnings:
            self.warnings.remove(doubt)  # It has cut sets; their probability is merely 0.
        verdict = gravest(check.verdict for check in checks)
        return Judgement(
            self.top.name,
            self.hazard.severity,
            verdict == "met",
            verdict,
            lowest,
            self.time,
            chance.value if chance else None,
            chance.lower if chance else None,
            chance.upper if chance else None,
            chance.method if chance else None,
            chance.exact if chance else None,
            bool(chance and chance.statistical),
            tuple(checks),
            self.hazard.time,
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

    def _chance(self) -> Chance | None:
        if self.time is None:
            return None
        decides = self._decides if self.ceilings else None
        return best_chance(self.top, self.time, decides, self.plan, self.limits, self.warnings)

    def _decides(self, chance: Chance) -> bool:
        return all(ceiling.verdict(chance) != "inconclusive" for ceiling in self.ceilings)

    def _limit(self, ceiling: _Ceiling, chance: Chance | None) -> Check:
        requirement = f"{ceiling.name} = {ceiling.most:g}"
        if chance is None:
            return Check(requirement, "inconclusive", "no method applies; see the warnings")
        ends = [chance.upper] if chance.exact else [chance.lower, chance.upper]
        found = " to ".join(show_cell(end / ceiling.hours) for end in ends)
        found += (
            f" {'per hour, over' if ceiling.name == 'maxPerHour' else 'within'} {self.time:g} h"
        )
        found += " (statistical, 95%)" * chance.statistical
        verdict = ceiling.verdict(chance)
        # With no order given, a search by flights stops by itself where it gets costly.
        order = None if chance.exact or flies(self.top.system) else 3
        return Check(requirement, verdict, found, () if verdict == "met" else self._cut_sets(order))

    def _cut_sets(self, max_order: int | None) -> tuple[Offender, ...]:
        return offenders(self.top, self.time, max_order, self.limits)
