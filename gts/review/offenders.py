"""The cut sets behind a requirement that is not met, the likeliest to occur first.

A requirement limits the chance that a hazard ever holds. With repair or tests, the sets that are
likeliest to hold when the mission ends can be quite other ones.
"""

import math
from contextlib import suppress
from dataclasses import asdict, dataclass

from gts.errors import LimitError
from gts.faulttree.causes import Causes
from gts.faulttree.cutsets import CutSet, rank, with_shares
from gts.faulttree.ever import first_passage, in_states
from gts.faulttree.flown import any_cut_sets
from gts.faulttree.minimal import MinimalSets, Picked, minimal_sets
from gts.faulttree.weights import Weights, weigh
from gts.limits import Limits
from gts.system.expressions import conjunction
from gts.system.groups import side_by_side
from gts.system.top import Top
from gts.traversal.extent import flies

_MOST = 100
# Each set has a chain of its own, so these must be small.
_FEW_STATES = 200
# A factor for each group in a set, which puts the sets of few groups first.
_STEEP = 1e-12


@dataclass(frozen=True)
class Offender(CutSet):
    ever: float | None = None
    """That the states that it leads to are reached in time; `None` where that is too costly."""

    @property
    def figure(self) -> float | None:
        return self.probability if self.ever is None else self.ever


def offenders(
    top: Top, time: float | None, max_order: int | None, limits: Limits
) -> tuple[Offender, ...]:
    try:
        if time is not None and not flies(top.system):
            sets = minimal_sets(top, limits, max_order)
            if weights := weigh(sets.causes.groups, sets.causes.routes, time, limits, []):
                return _ranked(top, sets, weights, limits)
        listed = any_cut_sets(top, time, max_order, _MOST, limits).cut_sets
    except LimitError:
        return ()
    return tuple(Offender(**asdict(found)) for found in listed)


def _ranked(top: Top, sets: MinimalSets, weights: Weights, limits: Limits) -> tuple[Offender, ...]:
    chances: dict[Picked, float | None]
    chances = {tuple(picked): None for _, picked in sets.family.likeliest(weights.of_route, _MOST)}
    reach = _Reach(sets.causes, weights, limits.at_most(max_states=_FEW_STATES))
    with suppress(LimitError):
        # The chance of a set is no product over its groups, so a second product adds candidates.
        small = sets.family.likeliest(lambda part, route: _STEEP * reach.alone(part, route), _MOST)
        candidates = dict.fromkeys([*chances, *(tuple(picked) for _, picked in small)])
        chances = {picked: reach.together(picked) for picked in candidates}
    weighed = [(weights.of_set(picked), picked) for picked in chances]
    listed = with_shares(top, sets, weights, weighed, limits)
    found = [Offender(**asdict(s), ever=p) for s, p in zip(listed, chances.values(), strict=True)]
    return tuple(sorted(found, key=lambda one: rank(CutSet(one.events, one.figure)))[:_MOST])


class _Reach:
    """How likely groups are to have been, at one instant, in the states that routes lead to."""

    def __init__(self, causes: Causes, weights: Weights, limits: Limits) -> None:
        self._causes, self._weights, self._limits = causes, weights, limits
        self._alone: dict[tuple[int, int], float] = {}

    def alone(self, part: int, route: int) -> float:
        if (part, route) not in self._alone:
            self._alone[part, route] = self._solved([(part, route)])
        return self._alone[part, route]

    def together(self, picked: Picked) -> float:
        if len(picked) == 1:
            return self.alone(*picked[0])
        stays = all(math.isclose(self.alone(*one), self._weights.of_route(*one)) for one in picked)
        return self._weights.of_set(picked) if stays else self._solved(picked)

    def _solved(self, picked: Picked) -> float:
        groups, routes = self._causes.groups, self._causes.routes
        goal = conjunction(
            in_states(groups[part], routes[part].led_to(route)) for part, route in picked
        )
        system = side_by_side([groups[part] for part, _ in picked])
        return first_passage(system, goal, self._limits)(self._weights.time)
