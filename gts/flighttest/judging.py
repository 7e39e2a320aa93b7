"""Runs the scenarios of a model, and judges them and their clauses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gts.errors import Diagnostic, GtsError, did_you_mean, listing, note, warning
from gts.flighttest.arithmetic import situation_tree, total
from gts.flighttest.clauses import history, judge_clauses, verdict_on
from gts.flighttest.result import BY_COUNT, Branch, FlightTest, ScenarioRisk
from gts.flighttest.risks import Risks, risks
from gts.flighttest.sorties import Log, Sorties
from gts.flying.schedule import Scheduler
from gts.montecarlo.plan import Plan
from gts.results import counted
from gts.system.flat import SEVERITIES, System
from gts.system.scenarios import Limit, Scenario

USUAL_FLIGHTS = 500


class _Stage(NamedTuple):
    """The flights with some first faults, of those that survived the faults before the last."""

    log: Log
    ranged: Sequence[str]
    risks: Risks
    survivors: np.typing.NDArray[np.bool_]
    """Of all flights."""


def flight_test(system: System, names: Sequence[str], age: float | None, plan: Plan) -> FlightTest:
    scenarios = _chosen(system, names)
    if age is not None:
        scenarios = [replace(scenario, age=age) for scenario in scenarios]
    seed = scenarios[0].flight.seed if plan.seed is None else plan.seed
    campaign = _Campaign(system, replace(plan, runs=plan.runs or USUAL_FLIGHTS), seed)
    rates = {scenario: campaign.rates(scenario) for scenario in scenarios}
    judged, by_count = (
        {s: campaign.judge(s, rates[s], fitted) for s in scenarios} for fitted in (True, False)
    )
    clauses = judge_clauses(system, judged)
    for clause, plain in zip(clauses, judge_clauses(system, by_count), strict=True):
        if clause.passed and not plain.passed:
            message = (
                f"the clause {clause.name} is met by the fitted tails, but not by the count alone"
            )
            campaign.warnings.append(warning(f"{message}: look at their plots, or raise --runs"))
    return FlightTest(
        all(clause.passed for clause in clauses),
        campaign.plan.most_runs,
        seed,
        tuple(judged.values()),
        clauses,
        warnings=tuple(dict.fromkeys(campaign.warnings)),
    )


def _chosen(system: System, names: Sequence[str]) -> list[Scenario]:
    known = {scenario.name: scenario for scenario in system.scenarios}
    if not known:
        raise GtsError("the model declares no scenario, such as: scenario S (faults = [A.stuck]);")
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known) or f"; the model has: {listing(known, 30)}"
            raise GtsError(f"there is no scenario '{name}'{hint}")
    return [known[name] for name in dict.fromkeys(names or known)]


class _Campaign:
    def __init__(self, system: System, plan: Plan, seed: int) -> None:
        self._system, self.plan, self._seed = system, plan, seed
        self._scheduler = Scheduler(system)
        self._stages: dict[tuple[tuple[tuple[str, str], ...], tuple[Limit, ...]], _Stage] = {}
        self.warnings: list[Diagnostic] = []

    def rates(self, scenario: Scenario) -> list[float] | None:
        """Of each fault, in the state that those before it leave."""
        found = []
        for depth, name in enumerate(scenario.faults):
            try:
                laws = self._scheduler.laws(scenario.faults[:depth], name)
            except GtsError as error:
                error.add(note(f"in the scenario '{scenario.name}'", scenario.span))
                raise
            span = scenario.exposure if depth else 0.0
            found.append(math.fsum(_rate(law, args, scenario.age, span) for law, args in laws))
            if not math.isfinite(found[-1]):
                need = (
                    "an 'age' above zero"
                    if laws[0][0] == "Weibull"
                    else "an exponential or Weibull law"
                )
                message = f"'{name}' has no rate per hour: that needs {need}"
                if scenario.max_per_hour is not None:
                    raise GtsError(message, scenario.span)
                self.warnings.append(warning(message, scenario.span))
                return None
        return found

    def judge(self, scenario: Scenario, rates: list[float] | None, fitted: bool) -> ScenarioRisk:
        stages = [self._stage(scenario, depth + 1) for depth in range(len(scenario.faults))]
        log, _, found, _ = stages[-1]
        chances = [s.risks.any if fitted else s.risks.counted.share for s in stages]
        terms = rates and situation_tree(rates, chances, scenario.exposure)
        per_hour = total(terms) if terms else None
        branches = tuple(
            Branch(
                scenario.faults[: k + 1],
                rates[k] if rates else None,
                chances[k],
                stage.risks.counted,
                terms[k] if terms else None,
            )
            for k, stage in enumerate(stages)
        )
        verdict = verdict_on((chances[-1], scenario.max_risk), (per_hour, scenario.max_per_hour))
        occurred = {limit.severity for limit in found.limits if limit.count.passed}
        return ScenarioRisk(
            name=scenario.name,
            clause=scenario.clause or None,
            description=scenario.description,
            passed=verdict in ("met", None),
            verdict=verdict,
            risk=found.any,
            method=found.method,
            count=found.counted,
            per_hour=per_hour.value if per_hour else None,
            per_hour_interval=per_hour,
            max_risk=scenario.max_risk,
            max_per_hour=scenario.max_per_hour,
            age=scenario.age,
            exposure=scenario.exposure if len(stages) > 1 else None,
            severity=next((severity for severity in SEVERITIES if severity in occurred), None),
            diverged=int(log.diverged.sum()),
            out_of_range=int(log.outside.any(axis=1).sum()),
            unknown=int(log.unknown(scenario.limits).sum()),
            limits=found.limits,
            branches=branches,
        )

    def _stage(self, scenario: Scenario, depth: int) -> _Stage:
        key = history(scenario, depth), scenario.limits
        if key not in self._stages:
            sorties = Sorties(self._system, scenario, depth, self._scheduler, self._seed)
            self.warnings += sorties.check()
            whole = sorties.fly(self.plan)
            if not whole.applies.any():
                raise GtsError("no limit's 'when' holds in any flight", scenario.span)
            reached = np.ones(len(whole.extremes), bool)
            reached = self._stage(scenario, depth - 1).survivors if depth > 1 else reached
            log, survivors = whole.rows(reached), reached & ~whole.lost(scenario.limits)
            found = _Stage(log, sorties.ranged, risks(log, scenario.limits, self._seed), survivors)
            self.warnings += _doubts(scenario, depth, found)
            self._stages[key] = found
        return self._stages[key]


def _rate(law: str | None, args: tuple[float, ...], age: float | None, span: float) -> float:
    """The rate at the age or, if it rises, its mean over the `span` that follows."""
    if law == "exponential":
        return args[0]
    if law != "Weibull" or not age:
        return math.nan
    scale, shape = args
    worn = math.exp(min(shape * math.log(age / scale), 300))
    growth = math.expm1(min(shape * math.log1p(span / age), 300)) / span if span else 0.0
    return worn * max(shape / age, growth)


def _doubts(scenario: Scenario, depth: int, stage: _Stage) -> Iterator[Diagnostic]:
    subject = f"with {', then '.join(scenario.faults[:depth])}"
    log, flights = stage.log, len(stage.log.extremes)
    if outside := int(log.outside.any(axis=1).sum()):
        names = [name for name, left in zip(stage.ranged, log.outside.T, strict=True) if left.any()]
        message = (
            f"{outside:,} of {flights:,} flights take {listing(names)} beyond the model's data"
        )
        yield warning(f"{subject}, {message}", scenario.span)
    if diverged := int(log.diverged.sum()):
        yield warning(f"{subject}, {diverged:,} of {flights:,} flights diverge", scenario.span)
    if unknown := int(log.unknown(scenario.limits).sum()):
        message = f"{counted(unknown, 'such flight')} passed no limit; each counts as if it had"
        yield warning(f"{subject}, {message}", scenario.span)
    if unjudged := int((~log.applies.any(axis=1)).sum()):
        message = f"no limit's 'when' holds in {unjudged:,} of {flights:,} flights"
        yield warning(f"{subject}, {message}, which count as safe", scenario.span)
    for limit, found in zip(scenario.limits, stage.risks.limits, strict=True):
        # A fit that the result does not rest on is only remarked on under the table.
        if found.problems and stage.risks.method != BY_COUNT:
            yield warning(f"{subject}, {limit.name}: {'; '.join(found.problems)}", limit.span)
