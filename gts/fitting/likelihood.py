"""Maximum likelihood for many censored samples at once.

The log-likelihood is concave in (offset, slope), so Newton's method with step halving finds the
one maximum. SciPy's general fit takes one sample at a time, which is too slow for a bootstrap.
"""

from typing import NamedTuple

import numpy as np

from gts.errors import GtsError
from gts.fitting.laws import Law
from gts.fitting.sample import Floats

_MOST_STEPS = 500
_TOLERANCE = 1e-12


class Batch(NamedTuple):
    """One sample in each row: log times, and how many items each stands for (0 is padding)."""

    failures: Floats
    failure_counts: Floats
    censored: Floats
    censored_counts: Floats


class Peak(NamedTuple):
    """For each sample, the best (offset, slope) and the log-likelihood of the log times there."""

    point: Floats
    height: Floats


def maximise(law: Law, batch: Batch, start: Floats, along: Floats | None = None) -> Peak:
    """Climb from `start`: freely, or only `along` a direction, which may be zero."""
    if along is None and not law.free_slope:
        along = np.array([1.0, 0.0])
    point = np.tile(start, (len(batch.failures), 1))
    height, gradient, curvature = _evaluate(law, batch, point)
    if along is not None and not along.any():
        return Peak(point, height)
    length = np.ones(len(point))
    for _ in range(_MOST_STEPS):
        step = _newton_step(gradient, curvature, along)
        climbing = ~((step * gradient).sum(axis=1) < _TOLERANCE * (1 + np.abs(height)))
        if not climbing.any():
            # The last step is too small for the height to judge, but doubles the correct digits.
            return Peak(point + step, height)
        trial = point + step * length[:, None]
        found = _evaluate(law, batch, trial)
        better = climbing & (found[0] >= height)
        for old, new in zip((point, height, gradient, curvature), (trial, *found), strict=True):
            old[better] = new[better]
        length = np.where(better, np.minimum(1.0, 4 * length), length / 4)
    raise GtsError(f"the {law.name} fit does not converge: the sample is nearly degenerate")


def _newton_step(gradient: Floats, curvature: Floats, along: Floats | None) -> Floats:
    if along is None:
        return np.linalg.solve(curvature, gradient[..., None])[..., 0].astype(float)
    bend = np.maximum(curvature @ along @ along, 1e-6 * np.abs(gradient @ along) + 1e-300)
    return np.outer(gradient @ along / bend, along)


def _evaluate(law: Law, batch: Batch, point: Floats) -> tuple[Floats, Floats, Floats]:
    """The log-likelihood, its gradient and its negated Hessian."""
    offset, slope = point[:, :1], point[:, 1:]
    count = batch.failure_counts.sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        height = count * np.log(point[:, 1])
        gradient, curvature = np.zeros((len(point), 2)), np.zeros((len(point), 2, 2))
        gradient[:, 1], curvature[:, 1, 1] = count / point[:, 1], count / point[:, 1] ** 2
        for terms, logs, counts in (
            (law.log_density, batch.failures, batch.failure_counts),
            (law.log_survival, batch.censored, batch.censored_counts),
        ):
            value, first, second = terms(slope * logs - offset)
            moments = counts * logs
            height += _dot(value, counts)
            gradient[:, 0] -= _dot(first, counts)
            gradient[:, 1] += _dot(first, moments)
            curvature[:, 0, 0] -= _dot(second, counts)
            curvature[:, 0, 1] += _dot(second, moments)
            curvature[:, 1, 1] -= _dot(second, moments * logs)
    curvature[:, 1, 0] = curvature[:, 0, 1]
    return height, gradient, curvature


def _dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", left, right))
