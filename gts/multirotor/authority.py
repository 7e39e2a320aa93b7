"""The available control authority index of Du, Quan, Yang and Cai, for many failures at once.

The forces and torques that the live rotors can give form a zonotope. Each of its faces is parallel
to three rotors' columns (two, without yaw), so the normals of the intact frame include those after
any failure, and a normal too many is harmless: no supporting plane is nearer than the boundary.
How far the zonotope reaches along a normal is a sum over the live rotors, so that all cases
together are one product of matrices.
"""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from gts.errors import listing
from gts.multirotor.frames import Frame

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

TOLERANCE = 1e-9
"""A margin below this is rounding error on a case that lies on the boundary."""
NARROW = 1e-3
"""A margin below this can come from writing the positions with three digits."""

_BLOCK = 1 << 17  # Numbers held at once, so that they stay in the cache.


class Zonotope:
    """Each row of a `live` matrix is one case, true for the rotors that work."""

    def __init__(self, columns: Floats, hover: Floats) -> None:
        self.columns, self.hover = columns, hover
        normals = _normals(columns)
        self._reach = np.maximum(normals @ columns, 0).T.copy()
        self._demand = normals @ hover

    def depths(self, live: Flags) -> Floats:
        """The distance from hover to the boundary, if hover is inside; otherwise at most zero."""
        return self._each(live, lambda reach: np.subtract(reach, self._demand, reach).min(axis=1))

    def gap(self, live: Flags) -> float:
        """The distance to hover from outside, where an edge or a corner may be nearest."""
        from scipy.optimize import lsq_linear

        size = float(np.linalg.norm(self.hover))
        if not live.any():
            return size
        columns, hover = self.columns[:, live] / size, self.hover / size
        best = lsq_linear(columns, hover, (0, 1), method="bvls", tol=1e-14, max_iter=1000)
        return size * float(np.linalg.norm(best.fun))

    def growth_needed(self, live: Flags) -> Floats:
        """The factor on all thrusts above which hover is inside; infinite if there is none."""

        def factor(reach: Floats) -> Floats:
            stuck = reach <= TOLERANCE
            hopeless = (stuck & (self._demand >= -TOLERANCE)).any(axis=1)
            most = (self._demand / np.where(stuck, np.inf, reach)).max(axis=1)
            return np.where(hopeless, np.inf, most)

        return self._each(live, factor)

    def _each(self, live: Flags, reduce: Callable[[Floats], Floats]) -> Floats:
        rows = max(16, _BLOCK // len(self._demand))
        found = np.empty(len(live))
        for start in range(0, len(live), rows):
            block = slice(start, start + rows)
            found[block] = reduce(live[block].astype(float) @ self._reach)
        return found


def _normals(columns: Floats) -> Floats:
    axes, count = columns.shape
    padded = np.vstack([columns.T, np.zeros((max(0, axes - count), axes))])
    spans = padded[list(itertools.combinations(range(len(padded)), axes - 1))]
    # Dependent columns still get a normal, along which a zonotope short of full rank is flat.
    normals = np.linalg.svd(spans)[2][:, -1]
    return np.vstack([normals, -normals])


class Authority:
    """What a frame can still do, on all four axes or with yaw given up."""

    def __init__(self, frame: Frame, yaw: bool = True) -> None:
        self.frame, self.yaw = frame, yaw
        x, y = frame.centre
        effects = np.array([(1, y - r.y, r.x - x, r.torque) for r in frame.rotors], dtype=float).T
        arm = np.hypot(effects[1], effects[2]).max()
        units = np.array([1, arm or 1, arm or 1, np.abs(effects[3]).max() or 1]) * frame.weight
        axes = 4 if yaw else 3
        self._columns = (effects * frame.thrusts)[:axes]
        # Verdicts are reached without units, so that a frame's size cannot change them.
        self._scaled = Zonotope(self._columns / units[:axes, None], np.eye(axes)[0])

    def margins(self, live: Flags) -> Floats:
        """Without units. A case is controllable if its margin is above `TOLERANCE`."""
        return self._scaled.depths(live)

    def indices(self, live: Flags) -> Floats:
        """The signed distance from hover to the boundary, in newtons and newton metres."""
        physical = Zonotope(self._columns, self._scaled.hover * self.frame.weight)
        controllable = self.margins(live) > TOLERANCE
        found = np.where(controllable, physical.depths(live), 0.0)
        for case in np.flatnonzero(~controllable):
            gap = physical.gap(live[case])
            found[case] = -gap if gap > TOLERANCE * self.frame.weight else 0.0
        return found

    def ratio_needed(self, live: Flags) -> float | None:
        """The thrust-to-weight ratio above which every case is controllable, if any is enough."""
        ratio = float(self._scaled.growth_needed(live).max()) * self.frame.thrust_to_weight
        return ratio if math.isfinite(ratio) else None

    def why_grounded(self) -> str | None:
        """The reason that the intact frame cannot hover under control, if it cannot."""
        intact = live_after([()], len(self.frame.rotors))
        if self.margins(intact)[0] > TOLERANCE:
            return None
        if needed := self.ratio_needed(intact):
            ratio = self.frame.thrust_to_weight
            cause = f"its thrust-to-weight ratio is {ratio:.6g} and must be above {needed:.6g}"
        elif self.yaw and Authority(self.frame, yaw=False).ratio_needed(intact):
            cause = "with these spins no thrust controls yaw while it stays level"
        else:
            cause = "its rotors do not surround the centre of gravity"
        return f"the frame cannot hover even with every rotor working: {cause}"


def live_after(failures: Sequence[Sequence[int]], count: int) -> Flags:
    """A row for each set of failed rotors, which are numbered from 1."""
    live = np.ones((len(failures), count), dtype=bool)
    rows = [row for row, failed in enumerate(failures) for _ in failed]
    live[rows, [rotor - 1 for failed in failures for rotor in failed]] = False
    return live


def every_case(count: int) -> Flags:
    """All combinations: in row `i`, the rotors that have failed are the set bits of `i`."""
    rows = np.arange(1 << count)
    return np.column_stack([rows >> bit & 1 == 0 for bit in range(count)])


def narrow_warning(live: Flags, margins: Floats) -> str | None:
    """Rounded positions can push a case that lies on the boundary just inside it."""
    narrow = live[(margins > TOLERANCE) & (margins < NARROW)]
    if not len(narrow):
        return None
    fewest_first = narrow[np.argsort(-narrow.sum(axis=1), kind="stable")]
    cases = listing((str((np.flatnonzero(~row) + 1).tolist()) for row in fewest_first), 4)
    return (
        f"with the failed rotors {cases} the frame counts as controllable, but by a margin "
        f"under {NARROW:.1%}, which rounded positions alone can give"
    )
