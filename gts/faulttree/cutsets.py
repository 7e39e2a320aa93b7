"""Minimal cut sets: all counted, and the likeliest listed."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from gts.diagrams.solve import solve
from gts.errors import Diagnostic, LimitError, MissingProbability, warning
from gts.faulttree.causes import Causes, find_causes
from gts.faulttree.chances import jumps, missing_delays
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.results import Cell, Result, Table, counted
from gts.system.top import Top
from gts.times import show_time

Weights = list[dict[int, float]]


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float | None
    """That of the group states that it leads to. It ranks the sets, and is not to be summed."""
    shared: bool = False
    """Other events lead to those states too, so the figure is more than this set's own."""

    @property
    def text(self) -> str:
        return (", ".join(self.events) or "(none)") + " *" * self.shared


@dataclass(frozen=True, repr=False)
class CutSets(Result):
    top: str
    method: str
    complete: bool
    """Whether there is no minimal cut set besides those counted."""
    max_order: int | None
    """If not complete, the order up to which every set is counted."""
    time: float | None
    count: int
    by_order: Mapping[int, int]
    cut_sets: tuple[CutSet, ...]

    def table(self) -> Table:
        orders = ", ".join(f"{count:,} of order {k}" for k, count in self.by_order.items())
        summary = f"{self.top}: {counted(self.count, 'minimal cut set')}"
        summary += "" if self.complete else f" up to order {self.max_order}"
        summary += f" ({orders})" if orders else ""
        timed = any(found.probability is not None for found in self.cut_sets)
        rows: list[list[Cell]] = [
            [len(found.events), *[found.probability] * timed, found.text] for found in self.cut_sets
        ]
        notes = [f"Method: {self.method}; {'complete' if self.complete else 'not complete'}."]
        if timed and self.time is not None:
            notes[0] += f" Probabilities {show_time(self.time)}."
        if any(found.shared for found in self.cut_sets):
            notes.append("* Other events lead to the same state, and the figure includes them.")
        if len(rows) < self.count:
            which = "likeliest" if timed else "first"
            notes.append(f"The {len(rows):,} {which} are listed; --limit lists more.")
        return Table(summary, ["order", *["probability"] * timed, "events"], rows, notes)


def cut_sets(
    top: Top, time: float | None, max_order: int | None, limit: int, limits: Limits
) -> CutSets:
    causes = find_causes(top, limits, max_order)
    bound = min((k for k in (max_order, causes.order) if k is not None), default=None)
    family = solve(causes.circuit, causes.root, limits).minimal_sets(
        lambda part, states: causes.routes[part].into(states), bound
    )
    by_order = family.by_order
    complete = 0 in by_order or (causes.order is None and not family.truncated)
    warnings = causes.warnings + _sanity(top, by_order, complete)
    if not complete and bound != max_order:
        warnings.append(_stopped(top, bound, by_order, limits))
    weights = None if time is None else _weights(top, causes, time, limits, warnings)

    def named(picked: list[tuple[int, int]]) -> tuple[str, ...]:
        return tuple(sorted(n for part, route in picked for n in causes.routes[part].names(route)))

    if weights is None:
        smallest = family.smallest(lambda part, bit: causes.routes[part].events[bit].name, limit)
        listed = [CutSet(named(picked), None) for picked in smallest]
    else:
        likeliest = family.likeliest(lambda part, route: weights[part][route], limit)
        shared = [{r for rs in found.routes if len(rs) > 1 for r in rs} for found in causes.routes]
        listed = [
            CutSet(named(picked), probability, any(route in shared[part] for part, route in picked))
            for probability, picked in likeliest
        ]
    return CutSets(
        top.name,
        "bounded search" if causes.searched else "decision diagram",
        complete,
        None if complete else bound,
        time,
        sum(by_order.values()),
        by_order,
        tuple(sorted(listed, key=_rank)),
        warnings=tuple(warnings),
    )


def _rank(found: CutSet) -> tuple[float, int, tuple[str, ...]]:
    # Rounded, so that sets that differ only in the order of a product go by name.
    return -float(f"{found.probability or 0:.12e}"), len(found.events), found.events


def _sanity(top: Top, by_order: Mapping[int, int], complete: bool) -> list[Diagnostic]:
    if 0 in by_order:
        return [top.holds_at_start()]
    return [top.never_holds()] if complete and not by_order else []


def _stopped(
    top: Top, order: int | None, by_order: Mapping[int, int], limits: Limits
) -> Diagnostic:
    problem = f"there are too many states to search past order {order}"
    if not by_order:
        raise limits.exceeded("max_states", f"'{top.name}' has no cut set so far, but {problem}")
    return warning(limits.exceeded("max_states", problem).diagnostics[0].message)


def _weights(
    top: Top, causes: Causes, time: float, limits: Limits, warnings: list[Diagnostic]
) -> Weights | None:
    """For each route of each group, the probability of the states that it leads to."""
    weights: Weights = []
    try:
        solutions = [solve_group(group, limits) for group in causes.groups]
        warnings += jumps(causes.groups, solutions, [time])
        for solution, routes in zip(solutions, causes.routes, strict=True):
            chance = dict(zip(solution.states, solution.at(time), strict=True))
            terms: dict[int, list[float]] = defaultdict(list)
            for state, found in zip(routes.states, routes.routes, strict=True):
                for route in found:
                    terms[route].append(chance.get(state, 0.0))
            weights.append({route: math.fsum(listed) for route, listed in terms.items()})
    except (LimitError, MissingProbability) as error:
        reason = error.diagnostics[0]
        warnings.append(warning(f"the sets have no probability: {reason.message}", reason.span))
        return None
    warnings += missing_delays(top.system)
    return weights
