import csv
import json
from itertools import combinations
from math import exp, inf, log

import pytest

import gts
from gts.formats.tables import writer
from tests.flying.tank import TANK, tank
from tests.support import ROOT, close, model_of, run_gts


@pytest.fixture(scope="module")
def model():
    return model_of(TANK)


def test_a_response_follows_its_closed_form(model):
    found = model.fly(fault="leak@2", signal="2 * gauge")
    assert found.hazards == {"Off": True}
    assert found.deviations == close({"x": 1 - exp(-2), "2 * gauge": 2 - 2 * exp(-2)}, 1e-8)
    assert (found.extremes["x"].lowest, found.extremes["x"].highest) == close((exp(-2), 1), 1e-8)
    assert 0 <= found.first_crossing - (2 + log(2)) < 0.01
    assert found.thresholds[0].ratio == close(2 - 2 * exp(-2), 1e-8)
    assert found.halved.agrees and not found.warnings


def test_faults_come_at_their_own_instants_in_any_given_order(model):
    found = model.fly(fault=["surge@3", "leak"])
    assert found.series["x"].values[-1] == close(exp(-3) + 0.2 * (1 - exp(-1)), 1e-8)
    assert [(f.event, f.time) for f in found.faults] == [("leak", 1), ("surge", 3)]


def test_at_the_usual_instant_the_verdict_is_the_hazards(model):
    session = model.step()
    for order in 0, 1, 2:
        for faults in combinations(["leak", "surge", "runaway", "drift"], order):
            session.reset()
            session.replay(faults)
            found = model.fly(fault=faults)
            assert found.hazards["Off"] == session.value("Off")
            assert found.deviations["x"] == session.value("deviation(x)")


def test_the_aircraft_is_judged_as_its_hazard_judges_it():
    model = gts.load(ROOT / "models" / "fbw" / "lu.gts")
    session = model.step()
    session.fire("PFC[1].random")
    found = model.fly(fault="PFC[1].random")
    assert found.hazards == {"Unsafe": True}
    assert found.deviations["Body.phi"] == session.value("deviation(Body.phi)")


def test_instant_automatic_events_follow_a_fault():
    model = model_of(
        tank("event seal (delay = Dirac(0));", "seal: leaking and not shut -> shut := true;")
    )
    assert model.fly(fault="leak").deviations == {"x": 0}


def test_a_diverging_flight_is_unsafe_and_can_be_drawn(model, tmp_path):
    found = model.fly(fault="runaway")
    assert found.hazards["Off"] and found.to_dict()["deviations"] == {"x": "inf"}
    assert found.first_crossing == 1.04 and 1.1 <= found.diverged < 1.2
    low, high = found.figure().axes[0].get_ylim()
    assert 0 < low < 0.5 and 1.5 < high < 10
    writer(tmp_path / "a.csv")(found, tmp_path / "a.csv")
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert (rows[0], rows[-1]) == (["time", "x", "x (fault-free)"], ["4.0", "", "1.0"])


def test_a_loop_that_diverges_does_not_sway_a_verdict_on_another():
    text = tank("signal y; hazard Other = highest(y) > 1;").replace(
        "dynamics", "dynamics der(y) := -y;"
    )
    assert model_of(text).fly(fault="runaway").hazards == {"Off": True, "Other": False}


def test_a_lower_limit_is_measured_from_the_fault_free_reading(model):
    (check,) = model.fly("lowest(x) < 0.25", fault="leak").thresholds
    assert check.ratio == close((1 - exp(-3)) / 0.75, 1e-8)
    assert 0 <= check.first_crossing - (1 + log(4)) < 0.01


def test_a_verdict_that_hangs_on_the_step_is_warned_of():
    # Euler leaves 0.9**30 = 0.042 of x, and 0.95**60 = 0.046 at half the step.
    model = model_of(TANK, **{"F.step": 0.1, "F.method": "EULER"})
    found = model.fly("lowest(x) < 0.044", fault="leak")
    assert list(found.hazards.values()) == [True] and not found.halved.agrees
    assert "no longer holds" in found.warnings[-1].message


def test_signals_that_no_hazard_reads_are_checked_at_half_the_step_too():
    model = model_of(TANK, **{"F.step": 0.5, "F.method": "EULER"})
    found = model.fly("leaking", fault="leak@3")
    assert "lowest(x) goes from 0.25 to 0.3164" in found.warnings[-1].message


def test_drawn_parameters_follow_the_seed_and_are_reported():
    model = model_of(tank("parameter Real k = uniform(1, 2);").replace("0) - x", "0) - k * x"))
    first, again, other = (model.fly(seed=seed) for seed in (1, 1, 2))
    assert first.drawn == again.drawn != other.drawn and first.deviations == {"x": 0}
    k = first.drawn["k"]
    assert first.extremes["x"].lowest == close(1 / k + (1 - 1 / k) * exp(-4 * k), 1e-7)


def test_a_hazard_over_two_flights_needs_a_choice():
    text = tank("flight G (duration = 2, step = 0.01, injectAt = 1.5);").replace("(x);", "(x, F);")
    model = model_of(
        text.replace("deviation(x) > 0.5", "deviation(x, F) > 0.5 or lowest(x, G) < 0.7")
    )
    with pytest.raises(gts.GtsError, match="choose the flight"):
        model.fly()
    found = model.fly(flight="F", fault="leak@3.9")
    assert found.hazards["Off"] and not found.thresholds[0].exceeded
    assert "at injectAt: G" in found.warnings[0].message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fault": "laek"}, "did you mean 'leak'"),
        ({"fault": ["leak", "leak@2"]}, "not enabled after leak"),
        ({"fault": "leak@soon"}, "EVENT@SECONDS"),
        *(({"fault": f"leak@{t}"}, "outside the flight") for t in (-1, 3.999, 4, "nan", inf)),
        ({"flight": "G"}, "no flight 'G'"),
        ({"signal": "z"}, "unknown name"),
        ({"seed": -1}, "--seed"),
        ({"sweep": True, "fault": "leak@1"}, "no @SECONDS"),
        ({"every": 0}, "--every"),
        ({"start": 3, "end": 2}, "before --start"),
        ({"end": 5}, "outside the flight"),
        ({"sweep": True, "top": "leaking"}, "needs a hazard"),
    ],
)
def test_bad_input(model, options, message):
    with pytest.raises(gts.GtsError, match=message):
        model.fly(**options)


def test_a_model_with_no_flight_is_refused():
    with pytest.raises(gts.GtsError, match="declares no flight"):
        gts.load(ROOT / "models" / "cooling.gts").fly()


def test_a_sweep_gives_the_closed_form_at_each_instant(model):
    found = model.fly(fault="leak", start=0.5, every=1)
    (case,) = found.sweep
    assert [p.instant for p in case.points] == [0.5, 1, 1.5, 2.5, 3.5]
    assert [p.ratio for p in case.points] == close(
        [2 - 2 * exp(p.instant - 4) for p in case.points], 1e-8
    )
    assert case.stretches == "0.5 to 2.5" and found.faults[0].time == 0.5


def test_the_command_sweeps_every_single_fault(tmp_path):
    (tmp_path / "t.gts").write_text(TANK)
    done = run_gts("fly", tmp_path / "t.gts", "--sweep", "--json", "-o", tmp_path / "s.svg")
    found = json.loads(done.stdout)
    cases = [(case["faults"][0]["event"], case["unsafe"]) for case in found["sweep"]]
    assert cases == [("runaway", True), ("leak", True), ("surge", False), ("drift", False)]
    assert found["hazards"] == {"Off": True}
    assert "2 of 4 single faults" in (tmp_path / "s.svg").read_text()
