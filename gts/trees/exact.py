"""The groups whose states are exactly a function of independent basic events.

Each function gives a `Chance` for each bit of the group's routes, or `None` if it does not apply.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from gts.diagrams.encoding import bits
from gts.system.flat import Event
from gts.system.semantics import State
from gts.trees import formulas
from gts.trees.behaviour import Behaviour, Step
from gts.trees.formulas import in_a_row, op
from gts.trees.nodes import Chance, Formula

Chances = dict[int, Chance]


def two_states(group: Behaviour) -> Chances | None:
    """One failure with any law; or an exponential one, with a repair or a periodic test."""
    if len(group.steps) != 2 or group.routes.routes != [[0], [1]]:
        return None
    up, down = group.routes.states
    failures = [step for step in group.steps[up] if step.target == down]
    idle = [step for step in group.steps[up] if step.target == up]
    if len(failures) != 1:
        return None
    failure = failures[0]
    match idle, group.steps[down]:
        case [], []:
            return {0: formulas.lifetime(failure.event, failure.arguments)}
        case _, [back] if back.target != up or not failure.exponential:
            return None
        case [], [repair] if repair.exponential:
            return {0: formulas.repairable(*failure.arguments, *repair.arguments)}
        case [test], [back] if test == back and test.event.law == "Dirac":
            return {0: formulas.tested(*failure.arguments, *test.arguments)}
    return None


def shocks(group: Behaviour, masks: Iterable[int]) -> Chances | None:
    """Exponential events whose order does not matter, such as common causes.

    Each can then be thought to strike once, at its own rate, whether or not it has an effect.
    """
    steps = [step for listed in group.steps.values() for step in listed]
    rates = {step.event: step.arguments for step in steps}
    if not all(s.exponential and s.counted and s.arguments == rates[s.event] for s in steps):
        return None
    after = {(state, s.event): s.target for state, listed in group.steps.items() for s in listed}
    if len(after) != len(steps) or not all(_is_one_way(group, mask) for mask in masks):
        return None

    def fire(state: State, *events: Event) -> State:
        for event in events:
            state = after.get((state, event), state)
        return state

    for (state, a), b in itertools.product(after, rates):
        if fire(state, a, b) != (fire(state, a) if a is b else fire(state, b, a)):
            return None
    return {bit: formulas.lifetime(e, rates[e]) for bit, e in enumerate(group.routes.events)}


def _is_one_way(group: Behaviour, mask: int) -> bool:
    """Whether the side of the mask that lacks the first state is never left."""
    states = group.routes.states
    far = {state for i, state in enumerate(states) if (mask >> i & 1) != (mask & 1)}
    return all(step.target in far for state in far for step in group.steps[state])


class _Firing(NamedTuple):
    """It happens in a `share` of all histories, after exponential waits of these `rates`."""

    share: float
    rates: tuple[float, ...]


def branches(group: Behaviour) -> Chances | None:
    """Histories that fork and never meet, with each event on one branch: competing modes, a spare.

    An event gets its probability given that its branch was reached and that no earlier rival fired.
    """
    firings = _unfold(group)
    if firings is None:
        return None
    chances = {}
    left: dict[int, dict[tuple[float, ...], float]] = {}
    for route in sorted(firings)[1:]:
        bit = route.bit_length() - 1
        parent, firing = route ^ 1 << bit, firings[route]
        if parent not in left:
            left[parent] = defaultdict(float, {firings[parent].rates: firings[parent].share})
        chances[bit] = _given(firing, left[parent])
        left[parent][firing.rates] -= firing.share
    return chances


def _unfold(group: Behaviour) -> dict[int, _Firing] | None:
    """For each route, how its last event comes to fire."""
    routes = group.routes
    firings = {0: _Firing(1.0, ())}
    ends = set()
    pending = [(group.semantics.initial, 0, firings[0])]
    for state, route, reached in pending:
        steps = group.steps[state]
        if not any(step.instant for step in steps):
            ends.add((state, route))
        forks = _forks(steps, reached)
        if forks is None or len(pending) > len(group.steps) * (len(routes.events) + 1):
            return None
        for step, firing in zip(steps, forks, strict=True):
            longer = route
            if step.counted:
                free = (i for i, e in enumerate(routes.events) if e is step.event)
                longer |= next((1 << i for i in free if not route >> i & 1), 0)
                if longer in firings or longer - route < route:
                    return None
                firings[longer] = firing
            pending.append((step.target, longer, firing))
    minimal = {(s, r) for s, found in zip(routes.states, routes.routes, strict=True) for r in found}
    last_events = {max(bits(route)) for route in firings if route}
    distinct = len(ends) == len(firings) == len(last_events) + 1
    return firings if distinct and ends == minimal else None


def _forks(steps: list[Step], reached: _Firing) -> list[_Firing] | None:
    if all(step.exponential and step.counted for step in steps):
        weights = [step.arguments[0] for step in steps]
        rates = (*reached.rates, sum(weights)) if any(weights) else reached.rates
    elif all(step.instant for step in steps) and sum(not step.counted for step in steps) == 1:
        weights, rates = [step.weight for step in steps], reached.rates
        if not any(weights):
            return None
    else:
        return None
    if len(rates) > 2:
        return None
    return [_Firing(w and reached.share * w / sum(weights), rates) for w in weights]


def _given(firing: _Firing, condition: dict[tuple[float, ...], float]) -> Chance:
    """`condition` is a weighted sum of the probabilities that waits of these rates have ended."""
    if not firing.share:
        return formulas.constant(0)
    if list(condition) == [firing.rates]:
        return formulas.constant(firing.share / max(condition[firing.rates], firing.share))
    part = _scaled(firing.share, firing.rates)
    if condition == {(): 1.0} and firing.share == 1 and len(firing.rates) == 1:
        return Chance(part, f"λ = {firing.rates[0]:.4g}/h")
    whole = op("add", 0, *(_scaled(share, rates) for rates, share in condition.items()))
    return Chance(formulas.ratio(part, whole), "conditional p(t)")


def _scaled(share: float, rates: tuple[float, ...]) -> Formula:
    return in_a_row(rates) if share == 1 else op("mul", share, in_a_row(rates))
