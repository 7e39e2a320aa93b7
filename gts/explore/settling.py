"""Where a state comes to rest when no time passes."""

from gts.errors import GtsError
from gts.explore.moves import Mover
from gts.system.semantics import State

_MOST_INSTANT_STEPS = 10_000


def settled(mover: Mover, state: State) -> State:
    """Where the instant automatic events lead, taking the first wherever there is a choice."""
    if not any(event.law == "Dirac" for event in mover.events):
        return state
    for _ in range(_MOST_INSTANT_STEPS):
        values = mover.semantics.values(state)
        at_rest, allowed = mover.firable(values)
        if at_rest:
            return state
        transition = next(t for t, counted in allowed if not counted)
        state = mover.semantics.fire(transition, values)
    event = mover.events[transition]
    raise GtsError(f"instant events fire without end, among them '{event.name}'", event.span)
