"""From a study to its result: the class of each condition, and the doubts about it."""

from collections.abc import Iterator

from gts.assessment.classes import CLASSES, NUMERALS, OBJECTIVES, ROUNDING, spoken, winner
from gts.assessment.evaluation import evaluate, overall_weights, shifts
from gts.assessment.hazard_line import hazard_line, identifier
from gts.assessment.result import Assessment, Classified, Judged
from gts.assessment.study import Condition, Study
from gts.errors import printable, warning


def assess(study: Study, near_tie: float) -> Assessment:
    warnings = list(study.warnings)
    found: dict[str, Classified] = {}
    for condition in study.conditions:
        name = identifier(condition.name, found)
        found[name] = result = _classify(condition, name, near_tie)
        warnings += [warning(printable(doubt), condition.span) for doubt in _doubts(result)]
    return Assessment(study.description, tuple(found.values()), warnings=tuple(warnings))


def _classify(condition: Condition, hazard: str, near_tie: float) -> Classified:
    top = condition.criteria
    memberships = evaluate(top, condition.judgements)
    membership = memberships[top]
    chosen = winner(membership)
    second = winner([-1 if k == chosen else share for k, share in enumerate(membership)])
    margin = membership[chosen] - membership[second]
    overall = overall_weights(top)
    weights = {
        part: weight
        for group in top.walk()
        for part, weight in zip(group.parts.values(), group.weights, strict=True)
    }
    severity = CLASSES[chosen]
    description = condition.description or condition.name
    return Classified(
        name=condition.name,
        description=condition.description,
        membership=membership,
        severity=severity,
        numeral=NUMERALS[severity],
        objective=OBJECTIVES[severity],
        runner_up=CLASSES[second],
        margin=margin if margin > ROUNDING else 0.0,
        near_tie=margin <= near_tie + ROUNDING,
        hazard=hazard_line(hazard, severity, description, condition.time, condition.when),
        shifts=tuple(shifts(top, memberships)),
        criteria=tuple(
            Judged(part.name, part.description, weights[part], overall[part], memberships[part])
            for part in top.walk()[1:]
        ),
        comparisons=tuple(opinion for group in top.walk() for opinion in group.opinions),
    )


def _doubts(found: Classified) -> Iterator[str]:
    chosen = CLASSES.index(found.severity)
    first, second = spoken(found.severity), spoken(found.runner_up)
    if found.near_tie:
        kind = "a near tie" if found.margin else "an exact tie"
        ruling = f"leads by {found.margin:.3g}" if found.margin else "is taken, as the graver"
        yield (
            f"'{found.name}' is {kind} between {first} and {second}: {first} {ruling}; "
            f"{found.sensitivity()}"
        )
    # The greatest share can be the mildest opinion, if the others are spread over several classes.
    if (graver := sum(found.membership[chosen + 1 :])) > 0.5 + ROUNDING:
        yield f"'{found.name}' is classed {first}, yet graver classes together hold {graver:.3g}"
