"""The likelihood of the extreme-value law, in coordinates where every point is a possible law.

The samples x are scaled to run from 0 to 1, and the law is written

    -log F(x) = exp(level - span * w),    w = log(1 + (exp(bend) - 1) * x) / bend.

So w also runs from 0 to 1, and has a Gumbel law. The usual shape is bend / span. No sample can
fall outside the support, the best level has a closed form, and the likelihood is concave in the
span: only the bend is hard. Samples lie along the last axis, and the other axes broadcast.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from gts.fitting.sample import Floats

# Below -1 the likelihood has no maximum: it grows as the end point nears the largest sample.
LEAST_SHAPE, MOST_SHAPE = -0.99, 5.0
# Bends are searched by their inverse sinh. Past these, an end point is a sample, to rounding.
REACH = (float(np.arcsinh(-30)), float(np.arcsinh(100)))
_MOST_POINTS = 1000
_GOLDEN = (5**0.5 - 1) / 2


class Points(NamedTuple):
    """Scaled samples, and the share of the whole that each stands for."""

    x: Floats
    shares: Floats
    censored: float = 0.0
    """For each of these samples, how many others are known only to lie below 0."""


class Law(NamedTuple):
    """One law, or an array of them."""

    bend: Floats
    span: Floats
    level: Floats

    @property
    def shape(self) -> Floats:
        return self.bend / self.span

    @property
    def location(self) -> Floats:
        w = self.level / self.span
        return np.asarray(w * special.exprel(self.bend * w) / special.exprel(self.bend))

    @property
    def scale(self) -> Floats:
        return np.asarray(np.exp(self.shape * self.level) / special.exprel(self.bend) / self.span)

    def intensity(self, x: Floats) -> Floats:
        """-log F(x): 0 above the support and infinite below it."""
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(self.level - self.span * straighten(x, self.bend)))

    def beyond(self, x: Floats) -> Floats:
        return np.asarray(-np.expm1(-self.intensity(x)))


def straighten(x: Floats, bend: Floats) -> Floats:
    bend = np.where(bend == 0, 1e-100, bend)
    with np.errstate(divide="ignore", over="ignore"):
        w = np.log1p(np.maximum(np.expm1(bend) * x, -1)) / bend
    # The largest sample would lose its digits when the end point is close to it.
    return np.where(x == 1, 1.0, w)


def condense(x: Floats) -> Points:
    """A large sorted sample as groups, which shrink to single samples towards both ends.

    Two points stand for each group, with its mean and its variance.
    """
    count = len(x)
    if count <= _MOST_POINTS:
        return Points(x, np.full(count, 1 / count))
    ranks = np.geomspace(1, count / 2, _MOST_POINTS // 3).astype(np.int64)
    starts = np.unique(np.concatenate([[0], ranks, count - ranks]))
    sizes = np.diff(starts, append=count)
    means = np.add.reduceat(x, starts) / sizes
    spreads = np.sqrt(np.add.reduceat((x - np.repeat(means, sizes)) ** 2, starts) / sizes)
    points = np.concatenate([means - spreads, means + spreads]).clip(0, 1)
    return Points(points, np.tile(sizes / count / 2, 2))


class Slices:
    """The likelihood at each of some bends, as a function of the span."""

    def __init__(self, points: Points, bend: Floats) -> None:
        self.bend, self.shares, self.censored = bend, points.shares, points.censored
        self.w = straighten(points.x, bend[..., None])
        self.mean = self.w @ self.shares
        self.least_span = np.maximum(bend / LEAST_SHAPE, bend / MOST_SHAPE)

    def level(self, span: Floats) -> Floats:
        return np.asarray(-np.log(np.exp(-span[..., None] * self.w) @ self.shares + self.censored))

    def height(self, span: Floats) -> Floats:
        """The log-likelihood per sample, at the best level."""
        stretch = np.log(span * special.exprel(self.bend))
        return np.asarray(stretch - (self.bend + span) * self.mean + self.level(span) - 1)

    def best_span(self, tolerance: float = 1e-6) -> Floats:
        """By Newton's method, from the span that matches the variance."""
        variance = (self.w - self.mean[..., None]) ** 2 @ self.shares
        span: Floats = np.maximum(np.pi / np.sqrt(6 * variance), self.least_span)
        for _ in range(50):
            terms = np.exp(-span[..., None] * self.w)
            total = terms @ self.shares + self.censored
            first = np.multiply(terms, self.w, out=terms) @ self.shares / total
            second = np.multiply(terms, self.w, out=terms) @ self.shares / total
            step = (1 / span - self.mean + first) / (1 / span**2 + second - first**2)
            last, span = span, np.maximum(span + step, np.maximum(span / 2, self.least_span))
            if np.all(np.abs(span - last) <= tolerance * span):
                break
        return span

    def peak(self, tolerance: float = 1e-6) -> Floats:
        return self.height(self.best_span(tolerance))

    def best_law(self) -> Law:
        span = self.best_span()
        return Law(self.bend, span, self.level(span))


def most_likely(points: Points, seed: int) -> Law | None:
    """Differential evolution, then a polish. None if the likelihood has no summit in reach."""

    def depth(trials: Floats, /) -> Any:  # SciPy's types do not allow for `vectorized`.
        slices = Slices(points, np.sinh(trials[0]))
        return -slices.height(np.maximum(np.exp(trials[1]), slices.least_span))

    found = optimize.differential_evolution(
        depth,
        optimize.Bounds([REACH[0], 0], [REACH[1], 5]),
        popsize=20,
        tol=0,
        atol=1e-4,
        maxiter=300,
        seed=np.random.default_rng(seed),
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    rough = np.asarray(found.x[0])
    low, high = np.maximum(rough - 0.5, REACH[0]), np.minimum(rough + 0.5, REACH[1])
    polished = golden_section(lambda at: Slices(points, np.sinh(at)).peak(), low, high, 36)
    slices = Slices(points, np.sinh(np.array([polished, rough])))
    law = Slices(points, np.asarray(slices.bend[slices.peak().argmax()])).best_law()
    runaway = law.shape > 0.999 * MOST_SHAPE or polished > 0.999 * REACH[1]
    return law if found.success and not runaway else None


def golden_section(
    height: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int
) -> Floats:
    """Where each of an array of functions is highest."""
    best = low + _GOLDEN * (high - low)
    top = height(best)
    # `far` is the end of the bracket that lies farther from `best`.
    far, near = low, high
    for _ in range(steps):
        trial = far + _GOLDEN * (best - far)
        found = height(trial)
        better = found > top
        far, near = np.where(better, far, near), np.where(better, best, trial)
        best, top = np.where(better, trial, best), np.maximum(found, top)
    return best
