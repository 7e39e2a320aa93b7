"""stdlib/aircraft.gts and models/flighttest against conservation laws, closed forms and SciPy."""

import functools
import importlib
import math

import numpy as np
import pytest
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation

import gts
from gts.dynamics.simulator import Simulator
from gts.errors import GtsError
from tests.support import ROOT, model_of, needs_shared

MODELS = ROOT / "models" / "flighttest"
INERTIA = np.array([[2, 0, -0.6], [0, 3, 0], [-0.6, 0, 4.5]])
TUMBLING = """RigidBody B (mass = 2, Ixx = 2, Iyy = 3, Izz = 4.5, Ixz = 0.6,
  gravity = {}, startSpeed = 5, startAlpha = 0.2, startClimb = 0.3,
  p.start = 0.3, q.start = 2, r.start = -0.4);"""


def rig(body, include="aircraft.gts", flight="duration = 10, step = 0.002"):
    return model_of(
        f'include "{include}";\nblock Rig flight F ({flight}, stable = false);\n{body}\nend'
    )


def simulator(model, signals):
    (flight,) = model._system.dynamics.flights
    return Simulator(model._system, flight, [model._flattened.signal(s) for s in signals.split()])


def courses(model, signals, *faults, seed=0):
    response = model.fly(fault=faults, signal=signals.split(), seed=seed)
    return np.array(response.times), *(np.array(response.series[s].values) for s in signals.split())


def function_of(part, inputs, outputs, include=MODELS / "f16.gts", flight="duration = 1, step = 1"):
    """The course of the outputs, given values for the parameters `x0`, `x1`… that `part` reads."""
    drawn = "".join(f"parameter Real x{i} = uniform(0, 1);" for i in range(inputs))
    flown = simulator(rig(drawn + part, include.as_posix(), flight), outputs)
    return lambda x: (
        flown.fly(drawn={d.variable: x[int(d.variable.name[1:])] for d in flown.drawn}).values
    )


@functools.cache
def shipped(name):
    return gts.load(MODELS / f"{name}.gts")


@pytest.fixture
def peer(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("flight_tests")


def test_a_free_body_keeps_its_energy_and_its_momenta_in_space():
    names = "B.p B.q B.r B.u B.v B.w B.e1 B.e2 B.e3 B.e0"
    course = simulator(rig(TUMBLING.format(0)), names).fly().values.T
    spin, speed, attitude = course[:, :3], course[:, 3:6], Rotation.from_quat(course[:, 6:])
    assert spin[:, 1].min() < -1.5  # It has turned over, as a body does about its middle axis.
    energy = (spin * (spin @ INERTIA)).sum(axis=1) / 2 + (speed**2).sum(axis=1)
    for kept in energy, attitude.apply(spin @ INERTIA), attitude.apply(speed):
        assert np.abs(kept - kept[0]).max() < 1e-9
    assert np.abs(np.linalg.norm(course[:, 6:], axis=1) - 1).max() < 1e-12


def test_a_tumbling_body_falls_on_a_parabola_and_meets_the_wind():
    model = rig(TUMBLING.format(9) + "dynamics B.wind := [1, -2, 3];")
    names = "B.north B.east B.height B.heading B.pitch B.bank B.airspeed B.alpha B.beta"
    t, north, east, height, *angles, speed, alpha, beta = courses(model, names)
    ahead, up = 5 * math.cos(0.3), 5 * math.sin(0.3)
    assert np.abs([north - ahead * t, east, height - up * t + 4.5 * t**2]).max() < 1e-7
    air = speed * [np.cos(alpha) * np.cos(beta), np.sin(beta), np.sin(alpha) * np.cos(beta)]
    in_space = Rotation.from_euler("ZYX", np.transpose(angles)).apply(air.T)
    assert np.abs(in_space - np.c_[ahead - 1 + 0 * t, 2 + 0 * t, 9 * t - up - 3]).max() < 1e-7


def test_load_factors_are_forces_over_the_weight():
    model = rig("RigidBody B (mass = 2, gravity = 10); dynamics B.force := [2, 4, -20];")
    _, *factors = courses(model, "B.nx B.ny B.nz")
    assert np.array(factors)[:, -1] == pytest.approx([0.1, 0.2, 1])


def test_an_engine_lags_stops_at_full_thrust_and_fails():
    model = rig(
        "Engine E (maxThrust = 5, startThrust = 1, tau = 2, right = 3, below = 0.5, deadDrag = 1);"
        "dynamics E.command := 9;"
    )
    t, thrust, pitching, yawing = courses(
        model, "E.force[1] E.moment[2] E.moment[3]", "E.failure@4"
    )
    failing = -1 + (6 - 4 * math.exp(-2)) * np.exp(-(t - 4) / 2)
    assert thrust == pytest.approx(np.where(t < 4, 5 - 4 * np.exp(-t / 2), failing), abs=1e-9)
    moment = np.cross([0, 3, 0.5], np.outer(thrust, [1, 0, 0]))
    assert np.c_[pitching, yawing] == pytest.approx(moment[:, 1:])


def test_the_gust_the_actuator_and_the_pilot():
    model = rig(
        "Gust G (amplitude = 3, at = 2, seconds = 4); SurfaceActuator A (rate = 0.1, travel = 0.6);"
        "Pilot P (gain = 2, tau = 0.5, lateBy = 0.3, reaction = 1.5, takeOver = 1);"
        "Boolean rung (init = false); event ring (delay = exponential(1));"
        "transition ring: not rung -> rung := true; assertion P.alerted := rung;"
        "dynamics A.in := -1; P.in := if time < 7 then 1 else 0;"
    )
    t, gust, surface, stick = courses(model, "G.out A.out P.out", "ring@1")
    assert gust == pytest.approx(3 * np.sin(np.pi * (t - 2) / 4) ** 2 * (abs(t - 4) < 2), abs=1e-9)
    assert surface == pytest.approx(np.maximum(-0.1 * t, -0.6), abs=1e-9)

    def step(since):
        return -np.expm1(-np.maximum(t - since, 0) / 0.5)

    def ramp(since):
        return np.maximum(t - since, 0) - 0.5 * step(since)

    assert stick == pytest.approx(2 * (ramp(2.5) - ramp(3.5) - step(7.3)), abs=1e-6)


@pytest.mark.parametrize("tau", [0.2, 1])
def test_turbulence_has_its_intensity(tau):
    model = rig(f"Turbulence T (intensity = 3, tau = {tau});", flight="duration = 4e4, step = 0.04")
    (air,) = simulator(model, "T.out").fly().values
    # Four standard errors, for 20,000 independent values.
    assert abs(air.mean()) < 0.085
    assert air.std() == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("RigidBody B (mass = 0)", "'mass' must be above zero"),
        ("RigidBody B (Ixz = 1)", "positive definite"),
        ("Engine E (startThrust = 2)", "'startThrust' must be between"),
        ("Turbulence T (tau = 0)", "must be above zero"),
        ("Pilot P (lateBy = -1)", "must not be negative"),
    ],
)
def test_impossible_parts_are_refused(part, message):
    with pytest.raises(GtsError, match=message):
        rig(f"{part};")


@needs_shared
def test_the_coefficients_are_those_of_the_table(peer):
    inputs = ["alpha", "beta", "elevator", "p", "q", "r", "aileron", "rudder"]
    wiring = "".join(f"A.{name} := x{i};" for i, name in enumerate(inputs))
    outputs = " ".join(f"A.{name}" for name in peer.COEFFICIENTS)
    ours = function_of(f"F16Aerodynamics A; dynamics {wiring}", 8, outputs)
    for point in np.random.default_rng(0).uniform(-0.8, 0.8, (50, 8)):
        assert ours(point)[:, 0] == pytest.approx(peer.coefficients(*point), abs=1e-11)


@functools.cache
def accelerations():
    """Of u, w, q, p and r, given alpha, elevator, thrust, beta, p, r, aileron and rudder."""
    course = function_of(
        """F16Airframe A (
          Body.u.start = 502 * cos(x0) * cos(x3), Body.v.start = 502 * sin(x3),
          Body.w.start = 502 * sin(x0) * cos(x3), Body.e0.start = cos(x0 / 2),
          Body.e2.start = sin(x0 / 2), Body.p.start = x4, Body.r.start = x5, Jet.thrust.start = x2);
        dynamics A.elevator := x1; A.aileron := x6; A.rudder := x7;""",
        8,
        "A.Body.u A.Body.w A.Body.q A.Body.p A.Body.r",
        flight="duration = 1, step = 1, method = EULER",  # So one step adds just the slope.
    )
    return lambda x: np.diff(course(x))[:, 0]


def trim():
    return fsolve(lambda x: accelerations()([*x, 0, 0, 0, 0, 0])[:3], [0.1, 0, 1000])


def test_the_f16_trims_at_the_reference():
    alpha, elevator, thrust = trim()
    assert (round(alpha, 5), round(elevator, 5), round(thrust)) == (0.02539, -0.03157, 1742)


def test_the_f16_has_the_reference_derivatives():
    point, slopes = np.r_[trim(), np.zeros(5)], accelerations()
    rolling, yawing = np.transpose(
        [(slopes(point + nudge) - slopes(point - nudge))[3:] / 2e-6 for nudge in 1e-6 * np.eye(8)]
    )
    found = [*rolling[[3, 5, 6]], *yawing[[3, 5, 7]]]
    printed = [round(slope, 2 if abs(slope) > 10 else 3) for slope in found]
    assert printed == [-32.93, 0.608, -41.95, 12.29, -0.467, -3.368]
    # The reference prints -3.523. In closed form it is this, from Clp and Cnp at the trim.
    scale = 2.377e-3 * 502 * 300 * 30**2 / 4 / (9496 * 63100 - 982**2)
    assert rolling[4] == pytest.approx(scale * (63100 * -0.41491 + 982 * 0.01859), rel=1e-5)
    assert round(rolling[4], 4) == -3.5225


@needs_shared
@pytest.mark.parametrize(("seed", "load_at", "roll_at"), [(0, 1, 3), (1, 2.4, 1)])
def test_flights_agree_with_scipy(peer, seed, load_at, roll_at):
    faults = f"LoadSensor.stuck@{load_at}", f"RollSensor.stuck@{roll_at}"
    response, ours = peer.in_gts(shipped("sensor-faults"), seed, *faults)
    errors = np.abs(ours - peer.in_scipy(response, load_at, roll_at, 1e-7)).max(axis=1)
    assert (errors < 5e-4 * np.ptp(ours, axis=1)).all()


def test_the_twin_starts_in_trim_and_is_read_at_touchdown():
    calm = {f"{name}.intensity": 0 for name in ("Along", "Side", "Down")}
    model = gts.load(MODELS / "engine-out.gts", parameters={**calm, "gustSpeed": 0})
    names = "Body.airspeed Body.height Body.east sink offset impact"
    t, speed, height, east, sink, offset, impact = courses(model, names, "Left.failure@8")
    assert np.abs([speed - 55, sink - 55 * math.sin(0.0524)])[:, t < 8].max() < 0.05
    down = np.argmax(height < 0)
    assert east[down] < -1  # It swings toward the dead engine.
    assert [offset.max(), impact.max()] == pytest.approx([-east[down], sink[down]], rel=0.01)
