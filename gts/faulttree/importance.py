"""How much each failure and each component matters to the probability of the top condition."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gts.diagrams.conditional import Conditionals
from gts.errors import LimitError, listing
from gts.faulttree.chances import Chances, jumps, missing_delays
from gts.faulttree.fussell_vesely import cut_set_unions
from gts.faulttree.occurrence import Occurrences, mask_where
from gts.limits import Limits
from gts.markov.group import GroupSolution
from gts.results import Cell, Result, Table, show_cell
from gts.system.expressions import Variable
from gts.system.flat import Event, System
from gts.system.top import Top
from gts.times import show_time

_COLUMNS = "probability", "Birnbaum", "criticality", "Fussell-Vesely", "RAW", "RRW"


@dataclass(frozen=True)
class Measures:
    probability: float | None = None
    birnbaum: float | None = None
    criticality: float | None = None
    fussell_vesely: float | None = None
    raw: float | None = None
    rrw: float | None = None
    reason: str | None = None
    """Why some figures are missing."""

    def because(self, reason: str) -> "Measures":
        return replace(self, reason=f"{self.reason}; {reason}" if self.reason else reason)

    def cells(self) -> list[Cell]:
        return [
            self.probability,
            self.birnbaum,
            self.criticality,
            self.fussell_vesely,
            self.raw,
            self.rrw,
        ]


@dataclass(frozen=True, repr=False)
class Importance(Result):
    top: str
    time: float
    method: str
    exact: bool
    probability: float
    events: Mapping[str, Measures]
    """By falling criticality, as are the components."""
    components: Mapping[str, Measures]

    def table(self) -> Table:
        labelled = [(f"{name} (component)", found) for name, found in self.components.items()]
        listed = [*self.events.items(), *labelled]
        kind = "exact" if self.exact else "guaranteed bounds"
        notes = [f"Method: {self.method}; {kind}. What cannot influence the top is left out."]
        reasons = defaultdict(list)
        for name, found in listed:
            if found.reason:
                reasons[found.reason].append(name)
        notes += [f"{listing(names)}: {reason}." for reason, names in reasons.items()]
        if any(round(found.fussell_vesely or 0, 9) > 1 for _, found in listed):
            notes.append("Fussell-Vesely passes 1 where another failure can mask a cut set.")
        return Table(
            f"{self.top}: probability {show_cell(self.probability)} {show_time(self.time)}",
            ["name", *_COLUMNS],
            [[name, *found.cells()] for name, found in listed],
            notes,
        )


class Subject(NamedTuple):
    """An event or a component."""

    name: str
    states: dict[int, int | None]
    """By part, the mask of the states in which it counts as failed, if they tell."""
    events: list[Event]


def importance(top: Top, time: float, limits: Limits, fussell_vesely: bool = True) -> Importance:
    chances = Chances(top, limits)
    weights = chances.weights(time)
    conditionals = chances.diagram.conditionals(weights)
    pasts = [Occurrences(group, limits) for group in top.groups]
    events, components = subjects_of(top.whole, top.groups, chances.groups, pasts, weights)
    subjects = events + components
    found = [_measures(subject, conditionals) for subject in subjects]
    total = conditionals.probability
    if not fussell_vesely:
        found = [measures.because("Fussell-Vesely was not asked for") for measures in found]
    elif total:
        try:
            unions = cut_set_unions(chances, pasts, weights, [s.events for s in subjects])
            found = [_with_union(m, union, total) for m, union in zip(found, unions, strict=True)]
        except LimitError as error:
            reason = f"no Fussell-Vesely, since {error.diagnostics[0].message}"
            found = [measures.because(reason) for measures in found]
    named = [(subject.name, measures) for subject, measures in zip(subjects, found, strict=True)]
    warnings = missing_delays(top.system) + chances.doubts()
    return Importance(
        top.name,
        time,
        "decision diagram over independent groups",
        True,
        total,
        dict(sorted(named[: len(events)], key=rank)),
        dict(sorted(named[len(events) :], key=rank)),
        warnings=(*warnings, *jumps(top.groups, chances.groups, [time])),
    )


def _owner(name: str) -> str:
    return name.rpartition(".")[0]


def subjects_of(
    whole: System,
    groups: Sequence[System],
    solutions: Sequence[GroupSolution],
    pasts: Sequence[Occurrences],
    weights: Sequence[Sequence[float]],
) -> tuple[list[Subject], list[Subject]]:
    """The failures, and the components."""
    events = [
        Subject(e.name, {part: mask_where(past.occurred(e), found.states, weights[part])}, [e])
        for part, (past, found) in enumerate(zip(pasts, solutions, strict=True))
        for e in past.failures
    ]
    names = {component.name for component in whole.components}
    subjects: dict[str, Subject] = {}
    for part, group in enumerate(groups):
        owned: dict[str, list[Variable]] = defaultdict(list)
        for variable in group.states:
            owned[_owner(variable.name)].append(variable)
        for name in sorted(owned.keys() & names):
            down = pasts[part].down(owned[name])
            if (mask := mask_where(down, solutions[part].states, weights[part])) != 0:
                subjects.setdefault(name, Subject(name, {}, [])).states[part] = mask
    for event in (event for past in pasts for event in past.failures):
        if _owner(event.name) in subjects:
            subjects[_owner(event.name)].events.append(event)
    return events, list(subjects.values())


def _measures(subject: Subject, conditionals: Conditionals) -> Measures:
    states = {part: mask for part, mask in subject.states.items() if mask is not None}
    if len(states) < len(subject.states):
        return Measures(reason="the state does not tell whether this failure is in effect")
    chance, given, given_not, birnbaum = conditionals.contrast(states)
    total = conditionals.probability
    if not total:
        reason = "the top condition has probability 0, so there are no ratios"
        return Measures(chance, birnbaum, reason=reason)
    found = Measures(
        chance,
        birnbaum,
        None if birnbaum is None else birnbaum * (chance / total),
        raw=None if given is None else given / total,
        rrw=None if given_not is None else total / given_not if given_not else math.inf,
    )
    if birnbaum is None:
        return found.because(
            f"its probability is {int(given is not None)}, so one case never arises"
        )
    return found


def _with_union(measures: Measures, union: float | str, total: float) -> Measures:
    if isinstance(union, str):
        return measures.because(union)
    return replace(measures, fussell_vesely=union / total)


def rank(entry: tuple[str, Measures]) -> tuple[bool, float, str]:
    name, criticality = entry[0], entry[1].criticality
    # Rounded, so that equals go by name.
    return criticality is None, -float(f"{criticality or 0:.10e}"), name
