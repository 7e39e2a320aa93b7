"""An error that a random history ran into, with the trace that leads to it."""

import math
from collections.abc import Sequence

from gts.errors import GtsError, listing
from gts.system.flat import Curve, System
from gts.system.semantics import history
from gts.system.trace import Step, transition_labels

# Enough of an endless chain to see it go round.
_LOOP_STEPS = 200

Firings = Sequence[tuple[float, int]]


class FaultyHistory(GtsError):
    """`trace` replays in the stepper; it is empty where the history was too long to keep."""

    trace: tuple[Step, ...] = ()


def with_trace(error: GtsError, system: System, firings: Firings) -> FaultyHistory:
    labels = transition_labels(system)
    traced = FaultyHistory(error.diagnostics)
    traced.trace = tuple(Step("fire", labels[t], time=time) for time, t in firings)
    return traced


def endless(system: System, firings: Firings, at_once: int) -> FaultyHistory:
    """The last `at_once` of the firings came with no time between them."""
    events = [system.transitions[t].event for _, t in firings]
    looping = events[-(at_once // 2 + 1) :]
    message = f"instant events fire without end: {listing(event.name for event in looping)}"
    before = max(0, len(firings) - at_once)
    path = history([event.name for event in events[: before + 1]])
    return with_trace(
        GtsError(message, looping[0].span, [path]), system, firings[: before + _LOOP_STEPS]
    )


def refuse_long_run(times: Sequence[float]) -> None:
    if math.inf in times:
        raise GtsError("a simulation needs a finite time; 'gts probability' gives the long run")


def refuse_curves(system: System) -> None:
    if events := [event for event in system.events if isinstance(event.delay, Curve)]:
        raise GtsError(
            "these events have a probability at each time but no law of delay, so they cannot be "
            f"simulated: {listing(e.name for e in events)}; 'gts probability' solves the tree",
            events[0].span,
        )
