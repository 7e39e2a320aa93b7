"""The probability of the union of the minimal cut sets that hold any of some events."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gts.diagrams.solve import solve
from gts.errors import LimitError
from gts.faulttree.causes import find_causes
from gts.faulttree.chances import Chances
from gts.faulttree.occurrence import Occurrences, mask_where
from gts.system.flat import Event

# The cut sets of a larger diagram would be too many to join.
_MOST_NODES = 5_000_000


def cut_set_unions(
    chances: Chances,
    pasts: Sequence[Occurrences],
    weights: Sequence[Sequence[float]],
    wanted: Sequence[Sequence[Event]],
) -> list[float | None]:
    """`None` where the states do not tell; raises `LimitError` past the budget."""
    causes = find_causes(chances.top, chances.limits)
    if causes.order is not None or causes.groups != chances.top.groups:
        raise LimitError("the cut sets are known only from a bounded search")
    items: dict[Event, list[tuple[int, int]]] = {}
    for part, routes in enumerate(causes.routes):
        for bit, event in enumerate(routes.events):
            items.setdefault(event, []).append((part, bit))

    def holds(part: int, route: int) -> int | None:
        counts = Counter(e for bit, e in enumerate(causes.routes[part].events) if route >> bit & 1)
        answers = [pasts[part].occurred(event, times) for event, times in counts.items()]
        states = chances.groups[part].states
        told = {s: True for s in states if all(found.get(s) for found in answers)}
        told |= {s: False for s in states if any(found.get(s) is False for found in answers)}
        return mask_where(told, states, weights[part])

    limits = replace(chances.limits, max_nodes=min(chances.limits.max_nodes, _MOST_NODES))
    try:
        return solve(causes.circuit, causes.root, limits).union_probabilities(
            lambda part, states: causes.routes[part].into(states),
            [[item for event in events for item in items.get(event, ())] for events in wanted],
            holds,
            weights,
        )
    except LimitError:
        raise LimitError("the unions of the cut sets take too much work") from None
