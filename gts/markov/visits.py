"""The long run of a sparse chain, from how often it visits each state between two visits to a hub.

The visits are a series of non-negative terms, one for each sweep of Gauss and Seidel. If a block
of sweeps multiplies every entry by a factor between `a` and `b`, so does each later one: the rest
of the series lies between two geometric ones, and the sweeps go on until those agree.
"""

import numpy as np
from scipy.sparse import csr_array, triu

from gts.markov.long_run import TooHard, long_run
from gts.markov.matrices import Array, stochastic
from gts.markov.sparse import Inflows, closed_classes, normalised, only, ratios, sources, to_rows
from gts.native.jit import kernel
from gts.native.program import Ints

_BLOCK = 24
_MAX_SWEEPS = 20_000
_MAX_COST = 1e11
_MAX_ELIMINATED = 200_000
_TOLERANCE = 1e-11
_ROUNDING = 1e-15
_SEED = 1e-260
"""Starts in every state, so that a trap shows itself even if the way into it underflows."""
_NEGLIGIBLE = 1e-280
_SCALE = 1e80
"""What a visit counts as in the sweeps, so that the seeds change no digit."""
_RAREST_EXIT = 1e-50


class _Unsettled(Exception):
    """The sweeps cannot vouch for their result."""


def limit(rates: csr_array, start: Array) -> Array:
    """The limit of the distribution. Every state must be reachable."""
    try:
        return _by_sweeps(rates, start)
    except _Unsettled:
        if len(start) > _MAX_ELIMINATED:
            raise TooHard(f"the long run of {len(start):,} states would take too long") from None
    return np.array(long_run(to_rows(rates), [(int(i), start[i]) for i in np.flatnonzero(start)]))


def _by_sweeps(rates: csr_array, start: Array) -> Array:
    jumps, exits, classes = normalised(rates), rates.sum(axis=1), closed_classes(rates)
    closed = np.flatnonzero(classes >= 0)
    _, members = np.unique(classes[closed], return_inverse=True)
    weights: Array = np.ones(1)
    if members.any():
        weights = np.bincount(members, _entries(jumps, start, classes < 0)).astype(float)
    # No move leads from one closed class to another, so they are solved side by side.
    inside = jumps if len(closed) == len(start) else jumps[closed][:, closed]
    visits = _excursion(inside, _hubs(inside, members))
    stays = visits / np.where(exits[closed], exits[closed], 1)
    found = np.zeros_like(start)
    found[closed] = weights[members] * (stays / np.bincount(members, stays)[members])
    return stochastic(found)


def _entries(jumps: csr_array, start: Array, passing: Ints) -> Array:
    """How likely each state of the closed classes is to be the first of them to be entered."""
    leaving = jumps[passing]
    inside, out = leaving[:, passing], leaving[:, ~passing]
    hub = _hubs(inside, np.zeros(inside.shape[0], np.intp))
    before = _visits(only(inside, ~hub[sources(inside)]), start[passing])
    # However often it returns to the hub, it leaves in the proportions of a single excursion.
    after = _excursion(inside, hub) @ out
    if after.sum() < _RAREST_EXIT:
        raise _Unsettled
    entries: Array = start[~passing] + (before * ~hub) @ out + before[hub] * stochastic(after)
    return entries


def _hubs(jumps: csr_array, classes: Ints) -> Ints:
    """Marks a much visited state in each class. Only the speed depends on the choice."""
    inflows, vector, total = Inflows(jumps), np.ones(len(classes)), np.zeros(len(classes))
    for _ in range(8 * _BLOCK):
        inflows.multiply(vector, vector)
        total += vector
    order = np.lexsort((-total, classes))
    hubs = np.zeros(len(classes), bool)
    hubs[order[np.unique(classes[order], return_index=True)[1]]] = True
    return hubs


def _excursion(jumps: csr_array, hubs: Ints) -> Array:
    return _visits(only(jumps, ~hubs[jumps.indices]), hubs.astype(float))


def _visits(jumps: csr_array, start: Array) -> Array:
    """The expected visits to each state, where the chain sooner or later leaves them all."""
    inflows, term = Inflows(jumps), start * _SCALE + _SEED
    onward = triu(jumps, format="csr")
    _spread(onward.indptr, onward.indices, onward.data, term)
    total, earlier = np.zeros_like(term), np.zeros_like(term)
    for _ in range(int(min(_MAX_SWEEPS, _MAX_COST / inflows.cost)) // _BLOCK):
        block = np.zeros_like(term)
        for _ in range(_BLOCK):
            block += term
            inflows.multiply(term, term)
        total += block
        low, high = ratios(block, earlier, _NEGLIGIBLE)
        low, high, earlier = low * (1 - _ROUNDING), high * (1 + _ROUNDING), block
        if high < 1:
            least, most = block * (low / (1 - low)), block * (high / (1 - high))
            if np.all(most - least <= _TOLERANCE * (total + least)):
                return (total + (least + most) / 2) / _SCALE
    raise _Unsettled


@kernel
def _spread(starts: Ints, targets: Ints, chances: Array, visits: Array) -> None:
    """The first term: the visits by moves that all lead to later states."""
    for state in range(len(visits)):
        for i in range(starts[state], starts[state + 1]):
            visits[targets[i]] += visits[state] * chances[i]
