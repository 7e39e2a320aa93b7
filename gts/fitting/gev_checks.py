"""Whether the extreme-value law fits: distances, against those of samples redrawn and refitted."""

from typing import NamedTuple

import numpy as np
from scipy import special

from gts.fitting.gev_likelihood import REACH, Law, Points, Slices, golden_section
from gts.fitting.sample import Floats

_REDRAWS = 199
# The scaled distances have settled to their limiting laws by this size.
_LARGEST_REDRAW = 150


class Goodness(NamedTuple):
    ks_p: float
    ad_p: float
    """Of the worse of Anderson and Darling's distance and its form for the upper tail."""


def goodness(x: Floats, law: Law, seed: int) -> Goodness:
    """`x` is the sorted and scaled sample that `law` was fitted to."""
    redrawn = _refitted(float(law.shape), min(len(x), _LARGEST_REDRAW), seed)
    distances = np.column_stack([_distances(law.intensity(x)), _distances(redrawn)])
    ks, whole, tail = (distances[:, None, :] >= distances[:, :, None]).mean(axis=2)
    worse = np.minimum(whole, tail)
    return Goodness(float(ks[0]), float(np.mean(worse <= worse[0])))


def _refitted(shape: float, size: int, seed: int) -> Floats:
    """Sorted samples from a law of this shape, each as -log F under its own fit."""
    gumbel = np.sort(np.random.default_rng(seed).gumbel(size=(_REDRAWS, size)))
    x = gumbel * special.exprel(shape * gumbel)
    x = (x - x[:, :1]) / (x[:, -1:] - x[:, :1])
    points = Points(x, np.full(size, 1 / size))
    low, high = (np.full(_REDRAWS, end) for end in REACH)
    at = golden_section(lambda at: Slices(points, np.sinh(at)).peak(0.01), low, high, 13)
    laws = Slices(points, np.sinh(at)).best_law()
    return Law(*(part[:, None] for part in laws)).intensity(x)


def _distances(intensity: Floats) -> Floats:
    """Kolmogorov and Smirnov's, Anderson and Darling's, and the latter for the upper tail."""
    count = intensity.shape[-1]
    middles = (np.arange(count) + 0.5) / count
    below = np.exp(-intensity)
    log_above = np.log(np.maximum(-np.expm1(-intensity), 1e-300))
    # Stephens's factor makes the distance comparable between sizes.
    ks = (np.abs(below - middles).max(axis=-1) + 0.5 / count) * (count**0.5 + 0.12)
    whole = 2 * (intensity @ middles - log_above @ (1 - middles)) - count
    tail = count / 2 - 2 * (below.sum(axis=-1) + log_above @ (1 - middles))
    return np.array([ks, whole, tail])
