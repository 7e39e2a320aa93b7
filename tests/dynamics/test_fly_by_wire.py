"""The fly-by-wire case against the papers, a reference simulation, and the loop in benchmarks/."""

import functools
import importlib
import itertools
import shutil

import numpy as np
import pytest

import gts
from gts.dynamics.simulator import Simulator
from gts.flying.schedule import Fault, Scheduler
from gts.limits import Limits
from tests.support import ROOT, sets_of

CHANNELS = "Left", "Right", "Rudder"
BODY = "Body.beta", "Body.p", "Body.r", "Body.phi"
TRAILING = {f"{channel}.Surface.trailing" for channel in CHANNELS}
COMPUTERS = {f"PFC[{c}].{m}" for c in (1, 2) for m in ("omission", "random", "stuck", "delayed")}


@functools.cache
def fbw(name, limits=None, **parameters):
    return gts.load(gts.examples()[f"fbw/{name}"], parameters=parameters, limits=limits)


@functools.cache
def flier(name, signals=BODY, method="RK4"):
    """From events to the courses of the signals. `Model.fly` would compile for each flight."""
    model = fbw(name, **{"Cruise.method": method})
    system, watched = model._system, [model._flattened.signal(text) for text in signals]
    (flight,) = system.dynamics.flights
    simulator, scheduler = Simulator(system, flight, watched), Scheduler(system)
    return lambda *events: simulator.fly(scheduler.schedule(map(Fault, events), flight)).values


def ratio(*events):
    """How near Lu's aircraft comes to the nearest of its thresholds."""
    deviations = np.abs(flier("lu")(*events) - flier("lu")()).max(axis=1)
    return max(deviations / [0.15, 0.45, 0.45, 0.15])


@pytest.mark.parametrize("name", ["lu", "dong", "dong-monitored"])
def test_there_are_62_failure_modes(name):
    assert fbw(name).flatten().count("  event ") == 62


def test_the_fault_free_flight():
    _, p, _, phi = flier("lu")()
    assert phi[2450] == pytest.approx(0.201, abs=5e-4)
    assert p.max() == pytest.approx(0.30, abs=5e-3)


def test_the_margins_of_single_faults():
    ratios = {event: ratio(event) for event in Scheduler(fbw("lu")._system).single_faults()}
    unsafe = [ratios.pop(event) for event in COMPUTERS | TRAILING]
    assert min(unsafe) == pytest.approx(2.09, abs=0.005)
    assert 0.32 < max(ratios.values()) < 0.34


@pytest.mark.skipif(not shutil.which("cc"), reason="the peer is written in C")
def test_flights_agree_with_the_hand_written_loop(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    peer = importlib.import_module("flight").in_c(tmp_path)
    for events in (
        ["PFC[1].stuck", "Left.Actuator[2].stuck"],
        ["PFC[2].delayed", "Left.Actuator[2].omission", "Right.Actuator[2].omission"],
        ["PFC[1].omission", "Rudder.Surface.trailing"],
        ["IMU[1].bias", "IMU[2].gainChange", "Right.Surface.stuck"],
        ["Left.Sensor[1].omission", "Left.Sensor[3].omission"],
    ):
        assert np.abs(flier("lu", method="EULER")(*events) - peer(events)).max() < 1e-9, events


def test_single_points_and_pairs():
    triples = "IMU", *(f"{channel}.Sensor" for channel in CHANNELS)
    pairs = [
        (f"{triple}[{i}].omission", f"{triple}[{j}].omission")
        for triple in triples
        for i, j in itertools.combinations((1, 2, 3), 2)
    ]
    pairs += [("Left.Surface.stuck", "Right.Surface.stuck")]
    pairs += [
        (f"{one}.Surface.stuck", f"{other}.Actuator[{c}].{mode}")
        for one, other in itertools.permutations(("Left", "Right"))
        for c in (1, 2)
        for mode in ("omission", "stuck")
    ]
    expected = {*map(frozenset, pairs), *(frozenset([e]) for e in COMPUTERS | TRAILING)}
    assert len(expected) == 11 + 21
    assert {frozenset(s.events) for s in fbw("lu").cutsets(max_order=2).cut_sets} == expected


def test_monitors_leave_three_of_eleven_single_points():
    few = Limits(max_configurations=100)  # Enough for order 1; more only refines the shares.
    assert sets_of(fbw("dong", few).cutsets(max_order=1)) == COMPUTERS | TRAILING
    assert sets_of(fbw("dong-monitored", few).cutsets(max_order=1)) == TRAILING


@pytest.mark.parametrize("mode", ["omission", "random", "stuck", "delayed"])
def test_a_monitor_shuts_its_computer_down_and_the_other_takes_over(mode):
    names = "PFC[1].running", "PFC[2].running", "PFC[2].out[1]", "PFC[2].order[1]"
    first, second, out, order = flier("dong-monitored", names)(f"PFC[1].{mode}")
    shutdown = first.argmin()
    assert 4 < 0.002 * shutdown < 5.1
    assert not first[shutdown:].any() and second.all()
    assert np.allclose(out[shutdown:], 2 * order[shutdown:])


def test_a_second_fault_can_mask_a_single_point():
    assert ratio("PFC[1].delayed") > 1 > ratio("PFC[1].delayed", "Left.Actuator[1].omission")


def test_the_bounds_at_500_hours():
    (point,) = fbw("lu").probability().results
    assert 5.1e-4 <= point.lower <= point.upper <= 5.21e-4


def test_the_weibull_fit_is_near_the_reference():
    fit = fbw("lu").lifetime(runs=200, seed=1).fits["weibull"].parameters
    assert fit["shape"].lower < 1.33 < fit["shape"].upper
    assert fit["scale"].lower < 3.4e5 < fit["scale"].upper


def test_attacks():
    spoofed = {f"Bank[{i}].spoofing Bank[{j}].spoofing" for i, j in ((1, 2), (1, 3), (2, 3))}
    assert sets_of(fbw("attack").cutsets()) == {*spoofed, "Link.injection Link.keyTheft"}
    assert sets_of(fbw("attack", **{"Link.signed": False}).cutsets()) == {
        *spoofed,
        "Link.injection",
    }
