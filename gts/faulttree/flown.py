"""The minimal cut sets of a condition that reads a flight, with an account of the flights."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from gts.errors import Diagnostic, GtsError, LimitError, MissingProbability, listing, warning
from gts.faulttree.causes import traversed
from gts.faulttree.chances import jumps, missing_delays
from gts.faulttree.cutsets import CutSet, CutSets, cut_sets, rank
from gts.faulttree.minimal import sets_of
from gts.limits import Limits
from gts.results import Table, counted
from gts.system.top import Top
from gts.traversal.extent import flies, flights_read, is_enumerable, is_steered
from gts.traversal.savings import Savings, savings
from gts.traversal.search import Traversal, traverse

_ON_SCREEN = 8


@dataclass(frozen=True)
class Scheme:
    """How a flight was integrated."""

    name: str
    method: str
    order: int
    step: float
    duration: float
    inject_at: float
    seed: int

    def __str__(self) -> str:
        return (
            f"Flight {self.name}: {self.duration:g} s, faults at {self.inject_at:g} s; "
            f"{self.method} (order {self.order}), step {self.step:g} s, noise seed {self.seed}."
        )


@dataclass(frozen=True)
class Recurrence:
    component: str
    cut_sets: int
    lowest_order: int


@dataclass(frozen=True)
class Change:
    """A configuration whose verdict is another at half the step."""

    events: tuple[str, ...]
    holds_at_half_step: bool


@dataclass(frozen=True)
class StepCheck:
    configurations: int
    changed: tuple[Change, ...]

    def __str__(self) -> str:
        verdicts = counted(self.configurations, "verdict")
        return f"Halving the step changes {len(self.changed) or 'none'} of {verdicts}."


@dataclass(frozen=True, repr=False)
class FlownCutSets(CutSets):
    flights: tuple[Scheme, ...]
    traversal: Savings | None = None
    """`None` if every input of the flight was flown, for a diagram, or transitions fly too."""
    components: tuple[Recurrence, ...] = ()
    """By the number of cut sets that they are in."""
    step_check: StepCheck | None = None

    def table(self) -> Table:
        table = super().table()
        notes = list(table.notes)
        if not self.complete and self.max_order is not None:
            notes.append(f"--max-order {self.max_order + 1} searches the next order.")
        if recurring := [c for c in self.components[:_ON_SCREEN] if c.cut_sets > 1]:
            names = ", ".join(f"{c.component} ({c.cut_sets:,})" for c in recurring)
            notes.append(f"Components in the most cut sets: {names}.")
        notes += [str(part) for part in (self.traversal, *self.flights, self.step_check) if part]
        return table._replace(notes=notes)


def any_cut_sets(
    top: Top,
    time: float | None,
    max_order: int | None,
    limit: int,
    limits: Limits,
    check_step: bool = False,
) -> CutSets:
    """By a traversal if the condition reads a flight, and otherwise as `cut_sets`."""
    if not flies(top.system):
        if check_step:
            raise GtsError(f"--check-step needs a flight, and '{top.name}' reads none")
        return cut_sets(top, time, max_order, limit, limits)
    if check_step and is_steered(top.system):
        name = flights_read(top.system)[0].metric.flight.name
        raise GtsError(
            "--check-step cannot follow transitions that read a flight; "
            f"run again with half the step, by --set {name}.step=..., and compare"
        )
    traversal = traverse(top, limits, max_order)
    cut_short = traversal.routes.order not in (None, max_order)
    if cut_short and not check_step and is_enumerable(top.system, limits):
        # The model is large but its flight reads little of it, which suits a diagram.
        found = cut_sets(top, time, max_order, limit, limits)
        given = {field.name: getattr(found, field.name) for field in fields(found)}
        return FlownCutSets(**given, flights=_schemes(top))
    result = _listed(top, traversal, time, max_order, limit, limits)
    return _with_step_check(result, top, traversal) if check_step else result


def _listed(
    top: Top,
    traversal: Traversal,
    time: float | None,
    max_order: int | None,
    limit: int,
    limits: Limits,
) -> FlownCutSets:
    sets = sets_of(top, traversed(top, traversal), limits, max_order)
    sets.refuse_if_fruitless(top)
    # The budget ending a search is the usual course here, which the result itself tells.
    usual = sets.obstacle if traversal.limit == "max_configurations" else None
    warnings = [doubt for doubt in sets.warnings if doubt.message != usual]
    routes = traversal.routes
    found = {route: CutSet(tuple(sorted(routes.names(route))), None) for route in traversal.minimal}
    ranked = None if time is None else _ranked(top, traversal, found, time, limit, limits, warnings)
    return FlownCutSets(
        top.name,
        "traversal by rising order, judged by flights",
        sets.order is None,
        sets.order,
        time,
        len(found),
        sets.family.by_order,
        tuple(ranked or sorted(found.values(), key=rank)[:limit]),
        _schemes(top),
        None if is_steered(top.system) else savings(top, traversal, max_order, limits),
        _recurring(list(found.values())),
        warnings=tuple(warnings),
    )


def _ranked(
    top: Top,
    traversal: Traversal,
    found: dict[int, CutSet],
    time: float,
    limit: int,
    limits: Limits,
    warnings: list[Diagnostic],
) -> list[CutSet] | None:
    from gts.traversal.ranking import Ranking

    if not found or not limit:
        return None
    try:
        ranking = Ranking(top, traversal, time, limits)
    except (LimitError, MissingProbability) as error:
        reason = error.diagnostics[0]
        warnings.append(warning(f"no probabilities are given: {reason.message}", reason.span))
        return None
    warnings += missing_delays(top.system) + jumps(ranking.groups, ranking.solutions, [time])
    weighed = {r: replace(s, probability=ranking.probability(r)) for r, s in found.items()}
    listed = []
    for route in sorted(weighed, key=lambda route: rank(weighed[route]))[:limit]:
        share, overstated = ranking.risk(route)
        shared = ranking.is_shared(route)
        listed.append(replace(weighed[route], share=share, shared=shared, overstated=overstated))
    return listed


def _schemes(top: Top) -> tuple[Scheme, ...]:
    flights = dict.fromkeys(node.metric.flight for node in flights_read(top.system))
    return tuple(
        Scheme(f.name, f.method, f.order, f.step, f.duration, f.inject_at, f.seed) for f in flights
    )


def _recurring(sets: Sequence[CutSet]) -> tuple[Recurrence, ...]:
    counts: Counter[str] = Counter()
    lowest: dict[str, int] = {}
    for found in sorted(sets, key=lambda found: len(found.events)):
        for name in {event.rpartition(".")[0] or event for event in found.events}:
            counts[name] += 1
            lowest.setdefault(name, len(found.events))
    names = sorted(counts, key=lambda name: (-counts[name], lowest[name], name))
    return tuple(Recurrence(name, counts[name], lowest[name]) for name in names)


def _with_step_check(result: FlownCutSets, top: Top, traversal: Traversal) -> FlownCutSets:
    from gts.dynamics.judge import Judge

    routes = traversal.routes
    again = Judge(top, halved=True).holds(routes.states)
    changed = [
        Change(tuple(sorted(routes.names(found[0]))), after)
        for found, before, after in zip(routes.routes, traversal.holds, again, strict=True)
        if before != after
    ]
    warnings = list(result.warnings)
    if changed:
        names = listing(f"{{{', '.join(change.events)}}}" for change in changed)
        message = f"halving the step changes the verdict on {names}; choose a smaller step"
        warnings.append(warning(message, flights_read(top.system)[0].metric.flight.span))
    check = StepCheck(len(again), tuple(changed))
    return replace(result, step_check=check, warnings=tuple(warnings))
