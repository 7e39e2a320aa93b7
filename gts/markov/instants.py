"""Removing the states that last no time from a state graph."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from gts.errors import GtsError
from gts.markov.dynamics import endless
from gts.markov.matrices import Array
from gts.markov.sparse import closed_classes, normalised, without_loops
from gts.markov.state_graph import StateGraph
from gts.native.program import Ints
from gts.system.semantics import Semantics

_MOST_NAMED = 1000


def lasting_chain(graph: StateGraph) -> tuple[csr_array, Array]:
    """The rates between the states that last, and the distribution over them at the start."""
    moves, fleeting = graph.moves, graph.fleeting
    if not fleeting.any():
        return without_loops(moves), np.eye(1, len(fleeting))[0]
    instant = diags_array(fleeting.astype(float)) @ moves
    classes = np.where(fleeting, closed_classes(instant), -1)
    if (trapped := classes[classes >= 0]).size:
        raise _endless(graph, np.flatnonzero(classes == trapped[0]))
    landing = _landing(instant, fleeting)[:, ~fleeting]
    return without_loops(moves[~fleeting] @ landing), landing[[0]].toarray()[0]


def _landing(instant: csr_array, fleeting: Ints) -> csr_array:
    """Where the instant moves from each state end.

    Each squaring doubles the number of moves followed. What remains in a cycle soon underflows,
    however rarely it is left, so the result is exact to rounding.
    """
    staying = diags_array((~fleeting).astype(float))
    landing = normalised(without_loops(instant) + staying)
    while fleeting[landing.indices].any():
        landing = normalised(without_loops(landing @ landing) + staying)
    return landing


def _endless(graph: StateGraph, cycle: Ints) -> GtsError:
    system = graph.states.program.system
    semantics = Semantics(system)
    events = []
    for state in graph.states.only(cycle[:_MOST_NAMED]):
        values = semantics.values(state)
        enabled = {t: system.transitions[t].event for t in semantics.enabled(values)}
        due = [t for t, event in enabled.items() if event.law != "exponential"]
        events += [enabled[t] for t in [t for t in due if semantics.weight(t, values)] or due]
    return endless(events, graph.path(cycle[0]))
