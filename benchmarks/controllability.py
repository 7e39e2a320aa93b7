"""All 65,536 failure combinations of a 16-rotor frame, against a SciPy linear program for each."""

import time

import numpy as np
from measure import report
from scipy.optimize import linprog

from gts.multirotor import controllability
from gts.multirotor.authority import TOLERANCE, Authority, every_case
from gts.multirotor.frames import frame_of, ring, torques

SPINS, RATIO, SAMPLE = "PN" * 8, 2.5, 2000


def ours(frame):
    """Seconds and verdicts. Finding the faces and listing the cases are on the clock."""
    start = time.perf_counter()
    verdicts = Authority(frame).margins(every_case(len(SPINS))) > TOLERANCE
    return time.perf_counter() - start, verdicts


def theirs(columns, hover):
    """Full rank, and a hover with every throttle at least some slack away from both stops."""
    count = columns.shape[1]
    if count < 4 or np.linalg.matrix_rank(columns, tol=1e-9) < 4:
        return False
    slack = np.ones((count, 1))
    stops = np.block([[-np.eye(count), slack], [np.eye(count), slack]])
    balance = np.hstack([columns, np.zeros((4, 1))])
    best = linprog([0] * count + [-1], stops, [0] * count + [1] * count, balance, hover)
    return best.status == 0 and -best.fun > 1e-7


def main():
    frame = frame_of(ring(torques(SPINS), coaxial=False), RATIO)
    seconds, verdicts = min((ours(frame) for _ in range(3)), key=lambda run: run[0])
    columns = np.array([[1, r.x, r.y, r.torque] for r in frame.rotors]).T * frame.thrusts
    live = every_case(len(SPINS))
    sample = np.random.default_rng(1).choice(len(live), SAMPLE, replace=False)
    start = time.perf_counter()
    expected = [theirs(columns[:, row], [frame.weight, 0, 0, 0]) for row in live[sample]]
    scaled = (time.perf_counter() - start) * len(live) / SAMPLE
    assert verdicts[sample].tolist() == expected
    start = time.perf_counter()
    controllability(SPINS, thrust_to_weight=RATIO, max_failures=len(SPINS))
    indexed = time.perf_counter() - start
    print(f"  seconds: gts {seconds:.3f} ({indexed:.1f} with every signed index), ", end="")
    print(f"linear programs {scaled:.0f} (scaled from a random {SAMPLE:,} of {len(live):,})")
    report("times faster than a linear program each", scaled / seconds, 20, at_least=True)
