"""The verdict on each condition and on each clause, which a reviewer reads first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from gts.errors import GtsError
from gts.faulttree.probability import probability
from gts.report.parts import BOUNDS, EXACT, STATISTICAL
from gts.report.subject import Subject
from gts.results import Estimate, counted, show_cell, within_ceiling
from gts.review.verify import Check, Judgement, verify
from gts.system.top import Top
from gts.times import show_time

if TYPE_CHECKING:
    from gts.flighttest.result import Clause, FlightTest

NO_REQUIREMENT, NOT_COMPUTED = "no requirement", "not computed"
_OFFENDERS = 5
_TIGHT = 0.95


@dataclass(frozen=True, kw_only=True)
class Finding:
    name: str
    kind: str
    """`hazard`, `condition` or `clause`."""
    description: str = ""
    severity: str | None = None
    verdict: str
    """That of `gts verify`, or else `no requirement` or `not computed`."""
    figure: str = ""
    """The probability or the risk, in words."""
    lower: float | None = None
    upper: float | None = None
    """The ends of a condition's probability, which are equal if it is exact."""
    ever: bool = True
    """If not, the probability is that of holding when the mission ends."""
    lowest_order: int | None = None
    checks: tuple[Check, ...] = ()
    method: str = ""
    exactness: str = ""
    problem: tuple[str, ...] = ()
    _command: tuple[str, ...] = ()

    @property
    def command(self) -> tuple[str, ...]:
        return self._command

    @property
    def well_bounded(self) -> bool:
        """Whether the probability of ever holding was computed, to within a few percent."""
        if self.lower is None or self.upper is None or self.exactness == STATISTICAL:
            return False
        return self.ever and self.lower >= _TIGHT * self.upper

    @property
    def offenders(self) -> list[str]:
        """The first few cut sets behind the first requirement that is not met."""
        sets = next((check.cut_sets for check in self.checks if check.cut_sets), ())
        return [", ".join(found.events) for found in sets[:_OFFENDERS]]

    @property
    def ranking(self) -> str:
        return next((check.ranking for check in self.checks if check.cut_sets), "")


def judge_condition(subject: Subject, name: str) -> Finding:
    kind = "hazard" if any(h.name == name for h in subject.system.hazards) else "condition"
    try:
        top = subject.conditions.top(name)
        subject.warnings += subject.conditions.unset_flows(top)
        result = verify([top], subject.time_of(top), subject.plan, subject.limits)
    except GtsError as error:
        problem = tuple(subject.lines(error.diagnostics))
        return Finding(name=name, kind=kind, verdict=NOT_COMPUTED, problem=problem)
    (judged,) = subject.noted(result).hazards
    # Any hazard must be absent when nothing has failed, but that alone earns it no "met".
    required = top.hazard is not None and (len(judged.checks) > 1 or not judged.passed)
    command = subject.command("probability", "--ever", top=name, time=subject.time)
    if top.hazard:
        command = subject.command("verify", *subject.sampling, top=name, time=subject.time)
    finding = Finding(
        name=top.name,
        kind=kind,
        description=top.variable.description,
        severity=judged.severity,
        verdict=judged.verdict if required else NO_REQUIREMENT,
        figure=_probability(judged),
        lower=judged.lower,
        upper=judged.upper,
        lowest_order=judged.lowest_order,
        checks=judged.checks if required else (),
        method=judged.method or "",
        exactness=_exactness(judged),
        _command=tuple(command),
    )
    return finding if subject.flattened or judged.exact else _at_the_end(subject, top, finding)


def _at_the_end(subject: Subject, top: Top, finding: Finding) -> Finding:
    """A tree with tested or repaired events has its usual figure: that the top holds at a time."""
    try:
        time = subject.needed_time(top)
        result = subject.noted(probability(top, [time], False, subject.limits))
    except GtsError:
        return finding
    (point,) = result.results
    ends = " to ".join(map(show_cell, dict.fromkeys((point.lower, point.upper))))
    return replace(
        finding,
        figure=f"{ends} that it holds {show_time(time)}",
        lower=point.lower,
        upper=point.upper,
        ever=False,
        method=result.method,
        exactness=EXACT if result.exact else BOUNDS,
        _command=tuple(subject.command("probability", top=top.name, time=subject.time)),
    )


def _probability(judged: Judgement) -> str:
    if judged.time is None:
        return "no mission time"
    if judged.probability is None:
        return "no exact figure; see its curve"
    ends = [judged.probability] if judged.exact else [judged.lower, judged.upper]
    span = "ever" if judged.time == float("inf") else f"within {judged.time:g} h"
    return f"{' to '.join(map(show_cell, ends))} {span}"


def _exactness(judged: Judgement) -> str:
    if judged.probability is None:
        return ""
    return EXACT if judged.exact else STATISTICAL if judged.statistical else BOUNDS


def judge_clauses(test: "FlightTest") -> list[Finding]:
    method = f"{counted(test.runs, 'flight')} for each scenario, seed {test.seed}"
    findings = []
    for clause in test.clauses:
        own = [scenario for scenario in test.scenarios if scenario.name in clause.scenarios]
        figure = f"{clause.per_hour} per hour" if clause.per_hour else ""
        findings.append(
            Finding(
                name=clause.name,
                kind="clause",
                description=own[0].description if len(own) == 1 else "",
                severity=own[0].severity if len(own) == 1 else None,
                verdict=clause.verdict or NO_REQUIREMENT,
                figure=figure or "; ".join(f"{s.risk} for each flight of {s.name}" for s in own),
                checks=tuple(_checks(clause, test)),
                method=method,
                exactness=STATISTICAL,
            )
        )
    return findings


def _checks(clause: "Clause", test: "FlightTest") -> Iterator[Check]:
    own = [scenario for scenario in test.scenarios if scenario.name in clause.scenarios]
    limits: list[tuple[str, float | None, Estimate | None]]
    limits = [(f"{s.name}: maxRisk", s.max_risk, s.risk) for s in own]
    limits += [(f"{s.name}: maxPerHour", s.max_per_hour, s.per_hour_interval) for s in own]
    if len(own) > 1:
        limits.append(("all scenarios: maxPerHour", clause.max_per_hour, clause.per_hour))
    for name, most, found in limits:
        if most is not None and found is not None:
            verdict = within_ceiling(found.lower, found.upper, most)
            yield Check(f"{name} = {most:g}", verdict, str(found))


def overall(findings: Sequence[Finding]) -> tuple[str, str]:
    """The gravest verdict, and a sentence that counts them all."""
    if not findings:
        return NO_REQUIREMENT, "the model has no hazard, Boolean observer or scenario to judge"
    verdicts = [finding.verdict for finding in findings]
    order = ("not met", NOT_COMPUTED, "inconclusive", "met", NO_REQUIREMENT)
    present = [verdict for verdict in order if verdict in verdicts]
    kinds = " and ".join(
        counted(sum(finding.kind == kind for finding in findings), kind)
        for kind in dict.fromkeys(finding.kind for finding in findings)
    )
    counts = ", ".join(f"{verdicts.count(v)} {'with ' * (v == NO_REQUIREMENT)}{v}" for v in present)
    return "inconclusive" if present[0] == NOT_COMPUTED else present[0], f"{kinds}: {counts}"
