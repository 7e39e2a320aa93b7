"""Profile-likelihood intervals for the extreme-value law.

The profile interval of any quantity is its range over the laws whose likelihood is within a given
drop of the best. Tracing that region's surface once gives every interval, and needs no special
case for a limit outside the fitted support.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from gts.fitting.gev_likelihood import REACH, Law, Points, Slices
from gts.fitting.sample import Floats

_BENDS, _SPANS = 49, 25
_HALVINGS = 22


def surface(points: Points, best: Law, drop: float) -> Law:
    """A mesh of the laws whose log-likelihood per sample is `drop` below the best."""
    floor = float(Slices(points, best.bend).height(best.span)) - drop
    least, most = _reach(points, best, floor)
    bends = np.append(np.sinh(_between(least, most, _BENDS)), best.bend)
    slices = Slices(points, bends[Slices(points, bends).peak() >= floor])
    middle = slices.best_span()
    outside = np.array([np.maximum(slices.least_span, middle / 8), middle * 8])
    ends = _edge(lambda span: slices.height(span) >= floor, np.array([middle, middle]), outside)
    spans = _between(ends[0], ends[1], _SPANS)
    spare = np.maximum(slices.height(spans) - floor, 0)
    # Moving the level by u from its best costs exp(u) - 1 - u per sample.
    outside = np.array([-1 - spare, np.sqrt(2 * spare)])
    shifts = _edge(lambda u: np.expm1(u) - u <= spare, np.zeros_like(outside), outside)
    return Law(slices.bend, spans, slices.level(spans) + shifts)


def _reach(points: Points, best: Law, floor: float) -> Floats:
    """The inverse sinh of the least and the greatest bend. The region may be in several pieces."""

    def inside(at: Floats) -> NDArray[np.bool_]:
        return Slices(points, np.sinh(at)).peak() >= floor

    grid = np.sort(np.append(np.linspace(*REACH, 40), np.arcsinh(best.bend)))
    ends = np.flatnonzero(inside(grid))[[0, -1]]
    return _edge(inside, grid[ends], grid[np.clip(ends + np.array([-1, 1]), 0, len(grid) - 1)])


def _between(low: Floats, high: Floats, count: int) -> Floats:
    """Closer together at the ends, so that they are evenly spread round an ellipse."""
    shares = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return np.asarray(low + np.multiply.outer(shares, high - low))


def _edge(holds: Callable[[Floats], NDArray[np.bool_]], inside: Floats, outside: Floats) -> Floats:
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        held = holds(middle)
        inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
    return inside
