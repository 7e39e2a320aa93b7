"""The multi-level fuzzy evaluation, and the weights at which its class changes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gts.assessment.classes import CLASSES, ROUNDING, Membership, winner
from gts.assessment.criteria import Criterion


@dataclass(frozen=True)
class Shift:
    """The class turns to `severity` as the criterion's weight moves from `weight` to `threshold`.

    Meanwhile the others of its group keep their proportions.
    """

    criterion: str
    weight: float
    threshold: float
    severity: str


def evaluate(top: Criterion, judged: dict[Criterion, Membership]) -> dict[Criterion, Membership]:
    """The membership of every criterion: equations 5 and 7 of Wang et al."""
    found = dict(judged)
    for group in reversed(top.walk()):
        if group.parts:
            found[group] = _mean(group.weights, [found[part] for part in group.parts.values()])
    return found


def _mean(weights: Sequence[float], rows: Sequence[Membership]) -> Membership:
    total = math.fsum(weights)
    return tuple(
        math.fsum(w * share for w, share in zip(weights, column, strict=True)) / total
        for column in zip(*rows, strict=True)
    )


def overall_weights(top: Criterion) -> dict[Criterion, float]:
    found = {top: 1.0}
    for group in top.walk():
        for part, weight in zip(group.parts.values(), group.weights, strict=True):
            found[part] = found[group] * weight
    return found


def shifts(top: Criterion, memberships: dict[Criterion, Membership]) -> list[Shift]:
    """Each way to change the class by one weight, the shortest move first.

    The result is linear in any one weight, so each threshold is where two lines cross.
    """
    found = []
    overall = overall_weights(top)
    for group in top.walk():
        for part, weight, rest in _against_the_rest(group, memberships):
            slope = [overall[group] * (a - b) for a, b in zip(memberships[part], rest, strict=True)]
            for sign, room in (1, 1 - weight), (-1, weight):
                if crossing := _crossing(memberships[top], [sign * s for s in slope], room):
                    distance, rival = crossing
                    threshold = min(1.0, max(0.0, weight + sign * distance))
                    found.append(Shift(part.name, weight, threshold, CLASSES[rival]))
    return sorted(found, key=lambda shift: round(abs(shift.threshold - shift.weight), 10))


def _against_the_rest(
    group: Criterion, memberships: dict[Criterion, Membership]
) -> Iterator[tuple[Criterion, float, Membership]]:
    """Each part, its weight, and the membership that the other parts give without it."""
    if len(group.parts) < 2:
        return
    rows = [memberships[part] for part in group.parts.values()]
    for i, (part, weight) in enumerate(zip(group.parts.values(), group.weights, strict=True)):
        if weight <= 0.5:
            pairs = zip(memberships[group], rows[i], strict=True)
            yield part, weight, tuple((whole - weight * own) / (1 - weight) for whole, own in pairs)
        else:  # That subtraction would lose digits. Others of no weight at all share alike.
            others = group.weights[:i] + group.weights[i + 1 :]
            others = others if any(others) else (1.0,) * len(others)
            yield part, weight, _mean(others, rows[:i] + rows[i + 1 :])


def _crossing(start: Membership, slope: list[float], room: float) -> tuple[float, int] | None:
    """How far along `slope`, within `room`, the class first changes, and to which."""
    chosen = winner(start)
    end = [share + room * rate for share, rate in zip(start, slope, strict=True)]
    if winner(end) == chosen:
        return None  # A line that leads at both ends leads in between.
    gaining = [k for k, rate in enumerate(slope) if rate > slope[chosen] + ROUNDING]
    reach = {k: max(0.0, start[chosen] - start[k]) / (slope[k] - slope[chosen]) for k in gaining}
    distance = min([room, *reach.values()])
    if distance >= room - ROUNDING:
        return room, winner(end)
    level = [k for k in reach if reach[k] <= distance + ROUNDING]
    return distance, level[winner([slope[k] for k in level])]
