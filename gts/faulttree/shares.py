"""How much of the probability of the top condition lies in the states that a cut set leads to."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gts.diagrams.cases import Case
from gts.diagrams.solve import Solution, solve
from gts.errors import LimitError
from gts.explore.routes import Routes
from gts.faulttree.causes import Causes
from gts.faulttree.chances import Chances
from gts.faulttree.minimal import MinimalSets, Picked
from gts.faulttree.permanence import tests_with_signs
from gts.faulttree.weights import Weights
from gts.limits import Limits
from gts.system.semantics import State
from gts.system.top import Top

_FEW_NODES = 200_000


class Share(NamedTuple):
    value: float | None = None
    overstated: bool = False
    """Whether the top condition may be false in the states that the set leads to."""


class _Solved(NamedTuple):
    """The top condition over some list of states for each group."""

    diagram: Solution
    states: Sequence[Sequence[State]]
    weights: Sequence[Sequence[float]]


def shares(
    top: Top,
    sets: MinimalSets,
    weights: Weights,
    listed: Sequence[tuple[float, Picked]],
    limits: Limits,
) -> list[Share]:
    """For each set with its probability: P(top and the states that it leads to) / P(top)."""
    causes = sets.causes
    every_state = weights.whole and not causes.searched
    try:
        if sets.diagram and every_state:
            solved = _Solved(sets.diagram, [r.states for r in causes.routes], weights.states)
        else:
            solved = _over_lasting_states(top, weights.time, limits)
    except LimitError:
        return [Share()] * len(listed)
    total = solved.diagram.probability(solved.weights)
    if not total:
        return [Share()] * len(listed)
    if every_state and _each_set_suffices(causes):
        return [Share(min(chance / total, 1.0)) for chance, _ in listed]
    if len(causes.groups) == 1:
        # A search may have taken all groups as one, and then no state outside its own is read.
        diagram = solve(causes.circuit, causes.root, limits)
        solved = _Solved(diagram, [causes.routes[0].states], weights.states)
    cases = _cases(causes, solved, [picked for _, picked in listed])
    found = [
        Share(min(chance * given / total, 1.0), chance > 0 and not math.isclose(given, 1))
        for given, (chance, _) in zip(
            solved.diagram.probabilities_in(solved.weights, cases), listed, strict=False
        )
    ]
    return found + [Share()] * (len(listed) - len(found))


def _over_lasting_states(top: Top, time: float, limits: Limits) -> _Solved:
    """Raises `LimitError` where this would cost far more than the sets did."""
    chances = Chances(top, limits.at_most(max_nodes=_FEW_NODES))
    return _Solved(chances.diagram, [g.states for g in chances.groups], chances.weights(time))


def _each_set_suffices(causes: Causes) -> bool:
    """A proof that the top holds wherever a set leads, whatever the other groups do."""
    if any(states & 1 for _, states in tests_with_signs(causes.circuit, causes.root)):
        return False
    listed = ([route for found in group.routes for route in found] for group in causes.routes)
    return all(len(routes) == len(set(routes)) for routes in listed)


def _cases(causes: Causes, solved: _Solved, listed: Sequence[Picked]) -> Iterator[Case]:
    """For each set, the weights of its groups, given that they are where it leads."""
    targets = [_targets(routes) for routes in causes.routes]

    def given(part: int, route: int) -> list[float]:
        pairs = zip(solved.states[part], solved.weights[part], strict=True)
        kept = [weight if state in targets[part][route] else 0.0 for state, weight in pairs]
        total = math.fsum(kept)
        return [weight / total for weight in kept] if total else kept

    return ({part: given(part, route) for part, route in picked} for picked in listed)


def _targets(routes: Routes) -> dict[int, set[State]]:
    targets = defaultdict(set)
    for state, found in zip(routes.states, routes.routes, strict=True):
        for route in found:
            targets[route].add(state)
    return targets
