"""The verdict on a clause, from those of its scenarios and their total risk."""

import math
from collections import defaultdict

from gts.flighttest.arithmetic import total
from gts.flighttest.result import Clause, ScenarioRisk
from gts.results import Estimate, Verdict, gravest, within_ceiling
from gts.system.flat import System
from gts.system.printing import show
from gts.system.scenarios import Limit, Scenario


def judge_clauses(system: System, judged: dict[Scenario, ScenarioRisk]) -> tuple[Clause, ...]:
    """A scenario that names no clause is its own."""
    by_clause: dict[str, dict[Scenario, ScenarioRisk]] = defaultdict(dict)
    for scenario, found in judged.items():
        by_clause[scenario.clause or scenario.name][scenario] = found
    flown = {scenario.name for scenario in judged}
    others = [scenario for scenario in system.scenarios if scenario.name not in flown]
    return tuple(
        _clause(name, found, [other for other in others if other.clause == name])
        for name, found in by_clause.items()
    )


def history(scenario: Scenario, depth: int) -> tuple[tuple[str, str], ...]:
    """The first faults with their instants, which decide the flights."""
    return tuple(zip(scenario.faults[:depth], map(show, scenario.instants), strict=False))


def verdict_on(*demands: tuple[Estimate | None, float | None]) -> Verdict | None:
    verdicts = [
        within_ceiling(e.lower, e.upper, most) for e, most in demands if e and most is not None
    ]
    return gravest(verdicts) if verdicts else None


def _clause(name: str, judged: dict[Scenario, ScenarioRisk], unflown: list[Scenario]) -> Clause:
    """Scenarios that start alike share a branch, which counts once."""
    terms: dict[tuple[object, frozenset[Limit]], Estimate | None] = {}
    for scenario, found in judged.items():
        for depth, branch in enumerate(found.branches, 1):
            timing = scenario.age, scenario.exposure if depth > 1 else None
            terms[(history(scenario, depth), timing), frozenset(scenario.limits)] = branch.per_hour
    kept = [
        term
        for (course, limits), term in terms.items()
        if not any(course == other and limits < more for other, more in terms)
    ]
    per_hour = None if None in kept else total(filter(None, kept))
    ceilings = [s.max_per_hour for s in (*judged, *unflown) if s.max_per_hour is not None]
    ceiling = min(ceilings, default=None)
    verdicts = [verdict_on((per_hour, ceiling)), *(found.verdict for found in judged.values())]
    undecided = ceiling is not None and (per_hour is None or bool(unflown))
    if undecided or any(scenario.max_risk is not None for scenario in unflown):
        verdicts.append("inconclusive")
    verdict = gravest(filter(None, verdicts)) if any(verdicts) else None
    orders = (
        len({s.faults for s in judged}) > 1 and len({tuple(sorted(s.faults)) for s in judged}) == 1
    )
    hourly = [found.per_hour for found in judged.values() if found.per_hour is not None]
    mean = math.fsum(hourly) / len(hourly) if orders and per_hour else None
    names = tuple(scenario.name for scenario in judged)
    return Clause(
        name, verdict in ("met", None), verdict, names, not unflown, per_hour, ceiling, mean
    )
