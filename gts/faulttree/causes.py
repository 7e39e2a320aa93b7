"""The top condition over the states that events can reach, with time ignored."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from gts.diagrams.circuit import Circuit
from gts.errors import Diagnostic, LimitError
from gts.explore.moves import doubts
from gts.explore.routes import Routes, find_routes
from gts.faulttree.encoding import Space, encode, joint_state, mask_of
from gts.faulttree.symbolic import TooManyValues
from gts.limits import Limits
from gts.system.flat import System
from gts.system.semantics import Semantics, State
from gts.system.top import Top
from gts.traversal.extent import is_enumerable
from gts.traversal.search import Traversal, traverse

# A group with more states is searched with the top condition in view, to skip supersets.
SMALL_GROUP = 5000

_Search = Callable[..., Routes]


@dataclass(frozen=True)
class Causes:
    """Part `i` of the circuit is `groups[i]`, and its states are those of `routes[i]`."""

    groups: list[System]
    routes: list[Routes]
    circuit: Circuit
    root: int
    searched: bool
    limit: str = "max_states"
    """What stopped the search, if it stopped before the order asked for."""

    @property
    def order(self) -> int | None:
        """The order up to which all is known, if a search stopped short."""
        return min((r.order for r in self.routes if r.order is not None), default=None)

    @property
    def warnings(self) -> list[Diagnostic]:
        return doubts([routes.mover for routes in self.routes])


def find_causes(
    top: Top, limits: Limits, max_order: int | None = None, ordered: bool = False
) -> Causes:
    if not is_enumerable(top.system, limits):
        return traversed(top, traverse(top, limits, max_order, ordered))
    groups = top.groups
    search: _Search = partial(find_routes, max_order=max_order, ordered=ordered)
    small = limits.at_most(max_states=SMALL_GROUP)
    routes = [_small_routes(search, group, small, limits) for group in groups]
    large = [
        i for i, r in enumerate(routes) if r.order is not None and r.order < _or_inf(max_order)
    ]
    if large and len(groups) == 1:
        return _search_whole(search, top, limits)
    for i in large:
        routes[i] = search(groups[i], limits, goal=_goal(top, routes, i))
    try:
        evaluation = encode(top.system, spaces_of(groups, routes), limits)
    except TooManyValues:
        return _search_whole(search, top, limits)
    root = evaluation.when(evaluation.values[top.variable], True)
    searched = bool(large) or any(found.order is not None for found in routes)
    return Causes(groups, routes, evaluation.circuit, root, searched)


def traversed(top: Top, traversal: Traversal) -> Causes:
    routes = traversal.routes
    circuit = Circuit([len(routes.states)])
    root = circuit.test(0, mask_of(traversal.holds))
    return Causes([top.system], [routes], circuit, root, True, traversal.limit)


def spaces_of(groups: list[System], routes: list[Routes]) -> list[Space]:
    return [Space(g, r.states, r.path) for g, r in zip(groups, routes, strict=True)]


def _or_inf(order: int | None) -> float:
    return float("inf") if order is None else order


def _small_routes(search: _Search, group: System, small: Limits, limits: Limits) -> Routes:
    try:
        return search(group, small)
    except LimitError:
        return search(group, limits)


def _goal(top: Top, routes: list[Routes], part: int) -> Callable[[State], bool]:
    """Whether a state of one group is enough for the top condition, with the others at rest."""
    semantics = Semantics(top.system)
    holds = semantics.evaluator(top.variable)
    joint = list(joint_state(top.system, top.groups, [found.states[0] for found in routes]))
    slots = [semantics.slots[variable] for variable in top.groups[part].states]

    def goal(state: State) -> bool:
        for slot, value in zip(slots, state, strict=True):
            joint[slot] = value
        return bool(holds(semantics.values(tuple(joint))))

    return goal


def _search_whole(search: _Search, top: Top, limits: Limits) -> Causes:
    semantics = Semantics(top.system)
    holds = semantics.evaluator(top.variable)
    goal = cache(lambda state: bool(holds(semantics.values(state))))
    routes = search(top.system, limits, goal=goal)
    circuit = Circuit([len(routes.states)])
    root = circuit.test(0, mask_of([goal(state) for state in routes.states]))
    return Causes([top.system], [routes], circuit, root, searched=True)
