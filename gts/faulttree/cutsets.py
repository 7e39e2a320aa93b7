"""Minimal cut sets: all counted, and the likeliest listed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gts.errors import listing
from gts.faulttree.minimal import MinimalSets, Picked, minimal_sets
from gts.faulttree.shares import shares
from gts.faulttree.weights import Weights, weigh
from gts.limits import Limits
from gts.results import Cell, Result, Table, counted
from gts.system.top import Top
from gts.times import show_time

SHARED_NOTE = "* Other events lead to the same state, and the figure includes them."


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float | None
    """That of the group states that it leads to. It ranks the sets, and is not to be summed."""
    share: float | None = None
    """P(top and those states) / P(top). Sets overlap, so shares need not sum to 1."""
    shared: bool = False
    """Other events lead to those states too, so the figure is more than this set's own."""
    overstated: bool = False
    """The probability is known to include states in which the top condition does not hold."""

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
            [len(found.events), *[found.probability, _percent(found.share)] * timed, found.text]
            for found in self.cut_sets
        ]
        notes = [f"Method: {self.method}; {'complete' if self.complete else 'not complete'}."]
        if timed and self.time is not None:
            notes[0] += f" Probabilities {show_time(self.time)}."
        if any(found.shared for found in self.cut_sets):
            notes.append(SHARED_NOTE)
        if marked := [", ".join(s.events) or "(none)" for s in self.cut_sets if s.overstated]:
            names = listing(f"{{{events}}}" for events in marked)
            notes.append(
                f"The probability of {names} includes states in which {self.top} does not hold; "
                "the share leaves them out."
            )
        if timed and any(found.share is None for found in self.cut_sets):
            notes.append(
                "A share is left out where it is too costly, or the top has probability 0."
            )
        if len(rows) < self.count:
            which = "likeliest" if timed else "first"
            notes.append(f"The {len(rows):,} {which} are listed; --limit lists more.")
        return Table(
            summary, ["order", *["probability", "share (%)"] * timed, "events"], rows, notes
        )


def cut_sets(
    top: Top, time: float | None, max_order: int | None, limit: int, limits: Limits
) -> CutSets:
    sets = minimal_sets(top, limits, max_order)
    sets.refuse_if_fruitless(top)
    causes, family = sets.causes, sets.family
    warnings = list(sets.warnings)
    weights = None if time is None else weigh(causes.groups, causes.routes, time, limits, warnings)
    if weights is None:
        smallest = family.smallest(lambda part, bit: causes.routes[part].events[bit].name, limit)
        listed = [CutSet(sets.names(picked), None) for picked in smallest]
    else:
        listed = with_shares(top, sets, weights, family.likeliest(weights.of_route, limit), limits)
    return CutSets(
        top.name,
        sets.method,
        sets.order is None,
        sets.order,
        time,
        sum(family.by_order.values()),
        family.by_order,
        tuple(sorted(listed, key=rank)),
        warnings=tuple(warnings),
    )


def with_shares(
    top: Top,
    sets: MinimalSets,
    weights: Weights,
    weighed: Sequence[tuple[float, Picked]],
    limits: Limits,
) -> list[CutSet]:
    shared = [{r for rs in found.routes if len(rs) > 1 for r in rs} for found in sets.causes.routes]
    return [
        CutSet(
            sets.names(picked),
            probability,
            share.value,
            any(route in shared[part] for part, route in picked),
            share.overstated,
        )
        for (probability, picked), share in zip(
            weighed, shares(top, sets, weights, weighed, limits), strict=True
        )
    ]


def rank(found: CutSet) -> tuple[float, int, tuple[str, ...]]:
    # Rounded, so that sets that differ only in the order of a product go by name.
    return -float(f"{found.probability or 0:.12e}"), len(found.events), found.events


def _percent(share: float | None) -> float | None:
    return None if share is None else float(f"{100 * share:.3g}")
