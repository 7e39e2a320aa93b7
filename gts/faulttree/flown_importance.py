"""True bounds on the importance measures, where there are too many configurations to fly."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gts.dynamics.conditions import without_flights
from gts.errors import LimitError, note
from gts.faulttree.chances import jumps, missing_delays
from gts.faulttree.importance import Importance, Measures, Subject, importance, rank, subjects_of
from gts.faulttree.occurrence import Occurrences
from gts.limits import Limits
from gts.results import Cell, Table, counted, show_cell
from gts.system.groups import independent_groups
from gts.system.top import Top
from gts.times import show_time
from gts.traversal.extent import most_configurations

if TYPE_CHECKING:
    from gts.traversal.snapshot import Snapshot

# More than a difference of two sums can lose to rounding, as a fraction of the larger.
_ROUNDING = 1e-13
_NO_UNIONS = "Fussell-Vesely needs every cut set; 'gts cutsets' gives shares of the risk"


@dataclass(frozen=True)
class Bounded(Measures):
    """The figures are upper bounds, but for the exact `probability`."""

    lower: Measures = field(default_factory=Measures)

    def cells(self) -> list[Cell]:
        return [self.probability, *map(_between, self.lower.cells()[1:], super().cells()[1:])]


@dataclass(frozen=True, repr=False)
class BoundedImportance(Importance):
    lower: float
    """The top's `probability` is the upper bound."""

    def table(self) -> Table:
        ends = f"{show_cell(self.lower)} to {show_cell(self.probability)}"
        summary = f"{self.top}: probability {ends} {show_time(self.time)}"
        return super().table()._replace(summary=summary)


def any_importance(top: Top, time: float, limits: Limits, fussell_vesely: bool) -> Importance:
    """Exact if every input of the flights can be flown, and otherwise bounds."""
    if most_configurations(top.system) <= limits.max_configurations:
        return importance(top, time, limits, fussell_vesely)
    from gts.dynamics.judge import Judge
    from gts.traversal.bounds import solve_groups, tighten
    from gts.traversal.snapshot import Snapshot

    system = without_flights(top.system)
    groups = independent_groups(system)
    try:
        solutions = solve_groups(groups, limits)
    except LimitError as error:
        error.add(note("'gts cutsets' names the components that recur most"))
        raise
    snapshot = Snapshot(system, groups, solutions, [time], Judge(top))
    lower, left = (float(end[0]) for end in tighten(snapshot, 1, limits))
    weights = [solution.at(time) for solution in solutions]
    pasts = [Occurrences(group, limits) for group in groups]
    events, components = subjects_of(top.whole, groups, solutions, pasts, weights)

    def measured(subjects: list[Subject]) -> Mapping[str, Measures]:
        found = [(s.name, _bounded(s, snapshot, weights, left)) for s in subjects]
        return dict(sorted(found, key=rank))

    judged = counted(len(snapshot.holds), "configuration")
    return BoundedImportance(
        top.name,
        time,
        f"independent groups, {judged} judged by flight",
        False,
        min(1.0, lower + left),
        measured(events),
        measured(components),
        lower,
        warnings=(*missing_delays(system), *jumps(groups, solutions, [time])),
    )


def _bounded(
    subject: Subject, snapshot: "Snapshot", weights: list[Sequence[float]], left: float
) -> Measures:
    """Each measure rises with the unsafe probability that has the failure, and falls with the
    rest. So its ends come from taking what was not judged as unsafe on one side only.
    """
    masks = {part: mask for part, mask in subject.states.items() if mask is not None}
    if len(masks) < len(subject.states):
        return Measures(reason="the state does not tell whether this failure is in effect")
    chance, other = 0.0, 1.0
    for part, mask in masks.items():
        inside, outside = (
            math.fsum(w for i, w in enumerate(weights[part]) if mask >> i & 1 == side)
            for side in (1, 0)
        )
        chance, other = chance + other * inside, other * outside
    if not chance or not other:
        return Measures(chance, reason=f"its probability is {chance:g}, so one case never arises")
    safe_with, unsafe_with, unsafe_without = snapshot.split(masks)
    open_with, slack = chance - safe_with - unsafe_with, _ROUNDING * chance
    more_with, more_without = (min(left, max(0, x + slack)) for x in (open_with, left - open_with))
    low = _measures(chance, other, unsafe_with, unsafe_without + more_without)
    high = _measures(chance, other, unsafe_with + more_with, unsafe_without)
    if not unsafe_with + unsafe_without:
        reason = "no unsafe configuration was found, so there are no ratios"
        return Bounded(chance, high.birnbaum, reason=reason, lower=Measures(chance, low.birnbaum))
    return Bounded(
        chance, high.birnbaum, high.criticality, None, high.raw, high.rrw, _NO_UNIONS, low
    )


def _measures(chance: float, other: float, with_it: float, without: float) -> Measures:
    given, given_not, total = with_it / chance, without / other, with_it + without
    birnbaum = given - given_not
    if not total:
        return Measures(chance, birnbaum)
    rrw = total / given_not if given_not else math.inf
    return Measures(chance, birnbaum, birnbaum * chance / total, None, given / total, rrw)


def _between(low: Cell, high: Cell) -> Cell:
    if not isinstance(low, float) or not isinstance(high, float):
        return None
    return " to ".join(dict.fromkeys([f"{low:.4g}", f"{high:.4g}"]))
