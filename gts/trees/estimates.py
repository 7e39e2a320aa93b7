"""Laws for events that depend on each other, taken as if they did not."""

from typing import NamedTuple

from gts.graphs import reachable
from gts.system.flat import Event
from gts.system.semantics import State
from gts.trees import formulas
from gts.trees.behaviour import Behaviour, Step
from gts.trees.nodes import Chance


class Estimate(NamedTuple):
    chance: Chance
    pessimistic: bool
    """Whatever else happens, the event is no likelier than this to have fired."""
    repair: Event | None = None


def estimate(group: Behaviour, event: Event) -> Estimate:
    """The event is exposed from time 0, at the highest rate that it has in any state."""
    own = {
        state: found
        for state, steps in group.steps.items()
        if (found := [step for step in steps if step.event is event])
    }
    if not own:
        return Estimate(Chance(None, "no probability"), False)
    if event.law == "exponential":
        rate = max(sum(step.arguments[0] for step in steps) for steps in own.values())
        if repair := _repair(group, own):
            return Estimate(formulas.repairable(rate, *repair.arguments), False, repair.event)
        return Estimate(formulas.lifetime(event, [rate]), group.whole)
    steps = [step for found in own.values() for step in found]
    alike = len({(step.transition, step.arguments) for step in steps}) == 1
    pessimistic = group.whole and alike and _is_drawn_once(group, steps[0].transition)
    if steps[0].instant:
        share = max(_share(group, state, found[0]) for state, found in own.items())
        return Estimate(formulas.constant(share), pessimistic)
    return Estimate(formulas.lifetime(event, steps[0].arguments), pessimistic)


def _repair(group: Behaviour, failures: dict[State, list[Step]]) -> Step | None:
    """The slowest exponential step that puts back all that the failure writes."""
    semantics = group.semantics
    failure = next(iter(failures.values()))[0]
    action = semantics.system.transitions[failure.transition].action
    slots = [semantics.slots[assignment.target] for assignment in action]
    sound = {tuple(state[slot] for slot in slots) for state in (semantics.initial, *failures)}
    repairs = [
        step
        for state, steps in group.steps.items()
        if tuple(state[slot] for slot in slots) not in sound
        for step in steps
        if step.exponential and tuple(step.target[slot] for slot in slots) in sound
    ]
    return min(repairs, key=lambda step: step.arguments, default=None)


def _is_enabled(group: Behaviour, transition: int, state: State) -> bool:
    return bool(group.semantics.guards[transition](group.semantics.values(state)))


def _share(group: Behaviour, state: State, step: Step) -> float:
    """The chance of an instant event against the rivals that would disable it."""
    rivals = sum(
        other.weight
        for other in group.steps[state]
        if other is not step
        and other.instant
        and not _is_enabled(group, step.transition, other.target)
    )
    return step.weight / (step.weight + rivals) if rivals else 1.0


def _is_drawn_once(group: Behaviour, transition: int) -> bool:
    """Whether the transition is never enabled again, once it has fired or been disabled."""
    enabled = {state for state in group.steps if _is_enabled(group, transition, state)}
    ends = [
        step.target
        for state in enabled
        for step in group.steps[state]
        if step.transition == transition or step.target not in enabled
    ]
    later = reachable(ends, lambda state: (step.target for step in group.steps[state]))
    return enabled.isdisjoint(later)
