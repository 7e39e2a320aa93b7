"""The fly-by-wire case: a flight against hand-written C and NumPy, cut sets, and lifetimes."""

import ctypes
import json
import shutil
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np
from measure import GTS, ROOT, report, run

import gts
from gts.dynamics.simulator import Simulator
from gts.flying.schedule import Fault, Scheduler

MODEL = ROOT / "models" / "fbw" / "lu.gts"
FAULTS = ["Left.Actuator[1].stuck", "Right.Sensor[2].gainChange"]
SURFACES = ("Left", "Right", "Rudder")
PARTS = [
    *(f"PFC[{c}]" for c in (1, 2)),
    *(f"{s}.Actuator[{c}]" for s in SURFACES for c in (1, 2)),
    *(f"{s}.Surface" for s in SURFACES),
    *(f"{s}.Sensor[{i}]" for s in SURFACES for i in (1, 2, 3)),
    *(f"IMU[{i}]" for i in (1, 2, 3)),
]
MODES = ["", "omission", "random", "stuck", "delayed", "trailing", "gainChange", "bias"]
_, OMISSION, RANDOM, STUCK, DELAYED, TRAILING, GAIN_CHANGE, BIAS = range(8)
STEP, STEPS, INJECT, LATE = 0.002, 10_000, 2000, 100
A = np.array(
    [
        [-0.0868, 0.215, -0.977, 0.0539],
        [-32.3, -0.374, 2.40, 0],
        [1.06, -0.0406, -0.0809, 0],
        [0, 1, 0.220, 0],
    ]
)
B = np.array([[0, 0.0179], [-6.35, 6.66], [-1.71, -1.18], [0, 0]])


def codes(events):
    """The mode of each part, from names such as `PFC[1].stuck`."""
    faults = np.zeros(len(PARTS), np.intc)
    for event in events:
        part, _, mode = event.rpartition(".")
        faults[PARTS.index(part)] = MODES.index(mode)
    return faults


def in_c(folder):
    """Compiles flight.c, and gives a function from events to the courses of beta, p, r and phi."""
    library = Path(folder) / "flight.so"
    run("cc", "-O3", "-shared", "-fPIC", "-o", library, Path(__file__).with_name("flight.c"))
    compiled = ctypes.CDLL(str(library))

    def fly(events=(), order=1):
        faults, course = codes(events), np.empty((STEPS + 1, 4))
        compiled.fly(faults.ctypes, order, course.ctypes)
        return course.T

    return fly


def in_numpy(events=()):
    """The same loop by Euler's scheme, with like parts in one array."""
    faults, random = codes(events), np.random.default_rng(0).uniform(-5, 5, (STEPS // 50, 2, 3))
    body, lead, washout = np.zeros(4), np.zeros((2, 1)), np.zeros((2, 1))
    integral, filtered, ram, last_ram = np.zeros((4, 2, 3))
    course, orders = np.zeros((STEPS + 1, 4)), np.zeros((STEPS, 2, 3))
    ailerons, gains = np.array([True, True, False]), np.array([0.9, 0.9, 2.5])
    for n in range(STEPS):
        if n in (0, INJECT):
            now = faults if n else 0 * faults
            computer, actuator, surface = now[:2, None], now[2:8].reshape(3, 2).T, now[8:11]
            sensor = now[[*range(11, 23), 20, 21, 22, 20, 21, 22]].reshape(6, 3)
            scale = np.select([sensor == OMISSION, sensor == GAIN_CHANGE], [0, 1.5], 1)
            offset = np.radians(0.3) * (sensor == BIAS)
            moves, follows, computes = actuator == 0, surface == 0, computer == 0
            held_ram = last_ram * (actuator == STUCK)
            held_angle = last_ram.mean(0) * (surface == STUCK) + 0.216 * (surface == TRAILING)
        angle = np.where(follows, np.where(moves, ram, held_ram).sum(0) / 2, held_angle)
        voted = np.sort(np.concatenate([angle, body[1:]])[:, None] * scale + offset)[:, 1]
        p, r, phi = voted[3:]
        command = -0.2 if n // 2500 % 2 else 0.2
        roll = 0.66 * (phi - command) - 0.145 * r + 2.16 * (p + (11.1 - 25) * lead)
        error = np.where(ailerons, roll, 0.5 * (r - washout)) - 1.33 * voted[:3]
        slope = 100 * (error - filtered)
        order = orders[n] = 0.45 * error + 6 * integral + 0.01 * slope
        if not computes.all():
            wrong = (computer == RANDOM) * random[n // 50]
            wrong += (computer == STUCK) * orders[INJECT - 1]
            order = np.where(computes, order, wrong + (computer == DELAYED) * orders[n - LATE])
        body += STEP * (A @ body + B @ [(angle[0] + angle[1]) / 2, angle[2]])
        lead += STEP * (p - 25 * lead)
        washout += STEP * (r - washout)
        integral += STEP * error
        filtered += STEP * slope
        last_ram, ram = ram, np.clip(ram + STEP / 0.15 * (gains * order - ram), -0.5, 0.5)
        course[n + 1] = body
    return course.T


def in_gts(method):
    """A function that flies all 20 s: a masked fault at the start rules out the saved first 4 s."""
    model = gts.load(MODEL, parameters={"Cruise.method": method})
    system = model._system
    watched = [model._flattened.signal(f"Body.{name}") for name in ("beta", "p", "r", "phi")]
    (flight,) = system.dynamics.flights
    faults = [Fault("IMU[1].bias", 0), *map(Fault, FAULTS)]
    simulator, schedule = (
        Simulator(system, flight, watched),
        Scheduler(system).schedule(faults, flight),
    )
    return lambda: simulator.fly(schedule).values


def fastest(function, times):
    return min(timeit.repeat(function, number=1, repeat=times))


def flights(peer):
    for method, order in ("EULER", 1), ("RK4", 4):
        ours, theirs = in_gts(method), partial(peer, FAULTS, order)
        assert np.abs(ours() - theirs()).max() < 1e-9
        own, other = fastest(ours, 200), fastest(theirs, 200)
        print(f"  ms for a flight by {method}: gts {own * 1e3:.2f}, C {other * 1e3:.2f}")
        report("times as long as C", own / other, 3)
        if order == 1:
            assert np.abs(ours() - in_numpy(FAULTS)).max() < 1e-9
            slow = fastest(partial(in_numpy, FAULTS), 3)
            report(f"times faster than NumPy's {slow:.2f} s", slow / own, 50, at_least=True)


def analysis(name, command, *options):
    done = run(*GTS, command, MODEL, *options, "--json")
    report(f"seconds for {name}", done.seconds, 60)
    report(f"megabytes for {name}", done.megabytes, 1024)
    return json.loads(done.output)


def main():
    if shutil.which("cc"):
        with tempfile.TemporaryDirectory() as folder:
            flights(in_c(folder))
    else:
        print("  flights skipped: they need a C compiler for the peer")
    run(*GTS, "lifetime", MODEL, "--runs", 100)  # Compiles the kernels, if they are not cached.
    counts = analysis("all cut sets to order 3", "cutsets", "--max-order", 3)["by_order"]
    assert (counts["1"], counts["2"]) == (11, 21)
    analysis("2,000 lifetimes", "lifetime", "--runs", 2000, "--seed", 1)
    (bounds,) = analysis("bounds at 500 h", "probability")["results"]
    rare = analysis("a rare-event estimate", "simulate", "--rare", "--runs", 2000, "--seed", 1)
    found = rare["observers"]["Unsafe"]["ever"]
    assert found["lower"] < bounds["lower"] <= bounds["upper"] < found["upper"]
