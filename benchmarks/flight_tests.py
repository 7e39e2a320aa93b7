"""Virtual flight tests of the F-16: 500 flights against SciPy's solve_ivp, and their memory."""

import csv
import functools
import math
import time

import numpy as np
from measure import ROOT, SHARED, python, report, run
from scipy.integrate import solve_ivp

import gts

MODEL = ROOT / "models" / "flighttest" / "sensor-faults.gts"
DATA = SHARED / "flight" / "f16-aerodynamics.csv"
COEFFICIENTS = ("CX", "CY", "CZ", "Cl", "Cm", "Cn")
FACTORS = ("", "p_hat", "q_hat", "r_hat", "aileron", "rudder")
GRAVITY, DENSITY, AREA, SPAN, CHORD = 32.17, 2.377e-3, 300, 30, 11.32
MASS = 20500 / GRAVITY
INERTIA = np.array([[9496, 0, -982], [0, 55814, 0], [-982, 0, 63100]])
INVERSE = np.linalg.inv(INERTIA)
SPEED, ALPHA, ELEVATOR, THRUST = 502, 0.02539, -0.03157, 1742
RATES = np.radians([60, 80, 120])
# The noise is drawn as often as the pilot is late, so each such stretch is one call of solve_ivp.
STRETCH, STEPS, STRETCHES = 0.2, 10, 50
JUDGED = ("Body.alpha", "Body.nz", "Body.p")
NOISES = ("Side.white", "Down.white")
FLIGHTS, TIMED = 500, 10


@functools.cache
def terms():
    with DATA.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    powers = [[int(row[f"{x}_power"]) for x in ("alpha", "beta", "elevator")] for row in rows]
    values = [[float(r["value"]) * (r["coefficient"] == c) for r in rows] for c in COEFFICIENTS]
    return np.array(values), np.array(powers), np.array([FACTORS.index(r["times"]) for r in rows])


def coefficients(alpha, beta, elevator, *factors):
    values, powers, times = terms()
    products = np.power([alpha, beta, elevator], powers).prod(axis=1)
    return values @ (products * np.array([1, *factors])[times])


def airframe(state, surfaces, wind):
    """The slopes of u, v, w, p, q, r, bank, pitch and heading, and what is judged.

    Unlike the model, this has Euler angles for the attitude, and the inertia as a matrix.
    """
    u, v, w, p, q, r = state[:6]
    (sb, sp, sh), (cb, cp, ch) = np.sin(state[6:9]), np.cos(state[6:9])
    east = np.array([cp * sh, sb * sp * sh + cb * ch, cb * sp * sh - sb * ch])
    down = np.array([-sp, sb * cp, cb * cp])
    air = state[:3] - wind[0] * east - wind[1] * down
    speed = math.hypot(*air)
    alpha, beta = math.atan2(air[2], air[0]), math.asin(air[1] / speed)
    lengths = np.array([SPAN, CHORD, SPAN])
    rates = state[3:6] * lengths / (2 * speed)
    loads = coefficients(alpha, beta, surfaces[0], *rates, *surfaces[1:])
    loads *= DENSITY / 2 * speed**2 * AREA
    loads[0] += THRUST
    spin = np.array([[0, -r, q], [r, 0, -p], [-q, p, 0]])
    linear = loads[:3] / MASS + GRAVITY * down - spin @ [u, v, w]
    angular = INVERSE @ (loads[3:] * lengths - spin @ INERTIA @ state[3:6])
    turn = (q * sb + r * cb) / cp
    return [*linear, *angular, p + turn * sp, q * cb - r * sb, turn], (alpha, -loads[2] / 20500, p)


def loop(t, state, before, noise, stuck, alerted, drawn):
    """After the airframe come the surfaces, the wind, the stick, and the angle rolled."""
    surfaces, wind, stick = state[9:12], state[12:14], state[14:16]
    slopes, (alpha, load, p) = airframe(state, surfaces, wind)
    step = drawn["elevatorStep"] if stuck[0] else math.radians(2) * (load - math.cos(ALPHA))
    orders = [
        ELEVATOR + step - math.radians(2) * stick[0] + 0.2 * state[4],
        0.12 * ((drawn["falseRollRate"] if stuck[1] else p) - stick[1]),
        0.5 * (state[5] - alpha * p),
    ]
    moving = np.minimum(RATES, np.maximum(-RATES, (orders - surfaces) / 0.05))
    wanted, grip = np.zeros(2), min(1, (t - alerted - drawn["reaction"]) / 0.2)
    if grip > 0:
        seen = before(t - STRETCH)
        wanted = grip * np.array([12 * (ALPHA - seen[7]) * math.cos(seen[6]), -seen[16]])
    return np.concatenate([slopes, moving, (noise - wind) / 2, (wanted - stick) / 0.15, [p]])


def in_scipy(response, load_at=math.inf, roll_at=math.inf, tolerance=1e-5):
    """The judged signals at every step, with the draws and noise of a flight by gts."""
    state, before, judged = np.zeros(17), None, []
    state[[0, 2, 7, 9]] = SPEED * math.cos(ALPHA), SPEED * math.sin(ALPHA), ALPHA, ELEVATOR
    noises = np.array([response.series[name].values[STEPS // 2 :: STEPS] for name in NOISES])
    for n in range(STRETCHES):
        times = np.linspace(n * STRETCH, (n + 1) * STRETCH, STEPS + 1)
        stuck = times[1] > load_at, times[1] > roll_at
        given = before, noises[:, n], stuck, min(load_at, roll_at), response.drawn
        options = {"rtol": tolerance, "atol": tolerance / 10, "dense_output": True}
        solved = solve_ivp(loop, times[[0, -1]], state, args=given, **options)
        state, before = solved.y[:, -1], solved.sol
        course = before(times[1 if n else 0 :]).T
        judged += [airframe(x, x[9:12], x[12:14])[1] for x in course]
    return np.array(judged).T


def in_gts(model, seed, *faults):
    response = model.fly(fault=faults, signal=[*JUDGED, *NOISES], seed=seed)
    return response, np.array([response.series[name].values for name in JUDGED])


def speed():
    model = gts.load(MODEL)
    slow, errors = 0, []
    for seed in range(TIMED):
        response, ours = in_gts(model, seed, "LoadSensor.stuck@1")
        start = time.perf_counter()
        theirs = in_scipy(response, load_at=1, tolerance=1e-4)
        slow += (time.perf_counter() - start) * FLIGHTS / TIMED
        exact = in_scipy(response, load_at=1, tolerance=1e-9)
        errors.append([np.abs(course - exact)[1].max() for course in (ours, theirs)])
    own, other = np.max(errors, axis=0)
    print(f"  largest error of the load factor in g: gts {own:.1g}, solve_ivp {other:.1g}")
    model.flighttest(scenario="Load", runs=FLIGHTS)  # Compiles the flight, if it is not cached.
    start = time.perf_counter()
    model.flighttest(scenario="Load", runs=FLIGHTS, seed=1)
    fast = time.perf_counter() - start
    print(f"  seconds for {FLIGHTS} flights: gts {fast:.2f} on all cores, with its fits;")
    print(f"    solve_ivp {slow:.0f} on one, scaled from {TIMED} flights")
    report("times faster than solve_ivp", slow / fast, 50, at_least=True)


def memory():
    code = "import gts, sys; gts.load(sys.argv[1]).flighttest('Load', runs=int(sys.argv[2]))"
    command = python(code, MODEL)
    run(*command, FLIGHTS)  # Compiling would take more memory than the flights.
    few, many = (run(*command, runs).megabytes for runs in (FLIGHTS, 20_000))
    print(f"  megabytes: {few:.0f} for {FLIGHTS} flights, {many:.0f} for 20,000")
    report("times the memory for 40 times the flights", many / few, 1.2)


def main():
    memory()
    if DATA.exists():
        speed()
    else:
        print("  speed skipped: the peer needs the table of coefficients")
