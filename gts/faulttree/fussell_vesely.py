"""The probability of the union of the minimal cut sets that hold any of some events."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from gts.diagrams.solve import solve
from gts.diagrams.unions import Overlap
from gts.errors import LimitError
from gts.faulttree.causes import find_causes
from gts.faulttree.chances import Chances
from gts.faulttree.occurrence import Occurrences, mask_where
from gts.faulttree.permanence import tests_with_signs
from gts.system.flat import Event

# The cut sets of a larger diagram would be too many to join.
_MOST_NODES = 5_000_000

_UNTOLD = "the state does not tell whether its cut sets have occurred"
_CONTESTED = (
    "no Fussell-Vesely, since order or automatic events decide whether its cut sets cause the "
    "top, and other cut sets may be the cause instead"
)


def cut_set_unions(
    chances: Chances,
    pasts: Sequence[Occurrences],
    weights: Sequence[Sequence[float]],
    wanted: Sequence[Sequence[Event]],
) -> list[float | str]:
    """Each is a probability, or why there is none; raises `LimitError` past the budget."""
    causes = find_causes(chances.top, chances.limits)
    if causes.order is not None or causes.groups != chances.top.groups:
        raise LimitError("the cut sets are known only from a bounded search")
    items: dict[Event, list[tuple[int, int]]] = {}
    for part, routes in enumerate(causes.routes):
        for bit, event in enumerate(routes.events):
            items.setdefault(event, []).append((part, bit))

    @cache
    def holds(part: int, route: int) -> int | None:
        counts = Counter(e for bit, e in enumerate(causes.routes[part].events) if route >> bit & 1)
        answers = [pasts[part].occurred(event, times) for event, times in counts.items()]
        states = chances.groups[part].states
        told = {s: True for s in states if all(found.get(s) for found in answers)}
        told |= {s: False for s in states if any(found.get(s) is False for found in answers)}
        return mask_where(told, states, weights[part])

    limits = replace(chances.limits, max_nodes=min(chances.limits.max_nodes, _MOST_NODES))
    chosen = [[item for event in events for item in items.get(event, ())] for events in wanted]

    def into(part: int, states: int) -> list[int]:
        return causes.routes[part].into(states)

    try:
        diagram = solve(causes.circuit, causes.root, limits)
        if _failures_decide(chances, pasts, weights, [routes.events for routes in causes.routes]):
            unions = diagram.union_probabilities(into, chosen, holds, weights)
            return [_UNTOLD if union is None else union for union in unions]
        top = chances.circuit, chances.root
        return list(map(_as_cause, diagram.union_overlaps(into, chosen, holds, weights, top)))
    except LimitError:
        raise LimitError("the unions of the cut sets take too much work") from None


def _failures_decide(
    chances: Chances,
    pasts: Sequence[Occurrences],
    weights: Sequence[Sequence[float]],
    events: Sequence[Sequence[Event]],
) -> bool:
    """Whether the top depends only on which failures are in effect, as that of a tree does."""
    tests = defaultdict(list)
    for part, states in tests_with_signs(chances.circuit, chances.root):
        tests[part].append(states)
    for part, masks in tests.items():
        counts = Counter(events[part]).items()
        told = [pasts[part].occurred(e, n + 1) for e, most in counts for n in range(most)]
        outcomes = defaultdict(set)
        for i, state in enumerate(chances.groups[part].states):
            if weights[part][i]:
                failures = tuple(found.get(state) for found in told)
                outcomes[failures].add(tuple(mask >> i & 1 for mask in masks))
        if any(len(found) > 1 for found in outcomes.values()):
            return False
    return True


def _as_cause(union: Overlap) -> float | str:
    """The sets are the cause if they always bring the top, or if no other set can have."""
    if union.inside is None:
        return _UNTOLD
    return union.inside if 0 in (union.outside, union.contested) else _CONTESTED
