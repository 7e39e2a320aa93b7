"""Machine code only knows that something went wrong. The reference semantics says what."""

from collections.abc import Sequence

from gts.errors import GtsError
from gts.system.flat import System
from gts.system.semantics import Semantics, State, history


def explain(system: System, state: State, firing: int | None, events: Sequence[str]) -> GtsError:
    """The error in this state or in firing from it, reached by these events."""
    semantics = Semantics(system)
    try:
        values = semantics.values(state)
        if firing is not None:
            semantics.fire(firing, values)
        for transition in semantics.enabled(values):
            semantics.arguments(transition, values)
            semantics.weight(transition, values)
    except GtsError as error:
        error.add(history(events))
        return error
    raise AssertionError("machine code found an error that the reference semantics does not")
