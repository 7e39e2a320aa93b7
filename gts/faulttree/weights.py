"""How likely the states that events lead to are at a time, to rank what is listed."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gts.errors import Diagnostic, LimitError, MissingProbability, warning
from gts.explore.routes import Routes
from gts.faulttree.chances import jumps, missing_delays
from gts.limits import Limits
from gts.markov.group import solve_group
from gts.system.flat import System


class Weights(NamedTuple):
    time: float
    states: list[list[float]]
    routes: list[dict[int, float]]
    """For each route of each group, the probability of the states that it leads to."""
    whole: bool
    """Whether the states hold all the probability: timing can reach one that no route does."""

    def of_route(self, part: int, route: int) -> float:
        return self.routes[part][route]

    def of_set(self, picked: Sequence[tuple[int, int]]) -> float:
        return math.prod(sorted(self.of_route(*one) for one in picked), start=1.0)


def weigh(
    groups: Sequence[System],
    found: Sequence[Routes],
    time: float,
    limits: Limits,
    warnings: list[Diagnostic],
) -> Weights | None:
    """`None`, with a warning, where a group has no exact solution."""
    try:
        solutions = [solve_group(group, limits) for group in groups]
        chances = [dict(zip(s.states, s.at(time), strict=True)) for s in solutions]
        warnings += jumps(groups, solutions, [time])
    except (LimitError, MissingProbability) as error:
        reason = error.diagnostics[0]
        warnings.append(warning(f"no probabilities are given: {reason.message}", reason.span))
        return None
    warnings += missing_delays(*groups)
    states = [
        [chance.pop(state, 0.0) for state in routes.states]
        for chance, routes in zip(chances, found, strict=True)
    ]
    whole = not any(any(left.values()) for left in chances)
    return Weights(time, states, list(map(_by_route, found, states)), whole)


def _by_route(routes: Routes, chances: list[float]) -> dict[int, float]:
    terms: dict[int, list[float]] = defaultdict(list)
    for chance, found in zip(chances, routes.routes, strict=True):
        for route in found:
            terms[route].append(chance)
    return {route: math.fsum(listed) for route, listed in terms.items()}
