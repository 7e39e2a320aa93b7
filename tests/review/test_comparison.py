import json
from math import expm1

import pytest

import gts
from tests.flying.tank import TANK
from tests.support import close, run_gts

TEXT = """include "blocks.gts"; block B parameter Real rate = 1; parameter Integer n = {n};
    Source S[n] (lambda = rate);
    hazard Worn (severity = MINOR, time = 10) = not all(S.out);
    hazard Lost (severity = MAJOR, time = 10, maxPerHour = 1e-4) = not any(S.out); end"""


@pytest.fixture
def files(tmp_path):
    for name, n in ("one", 1), ("$two$", 2):
        (tmp_path / f"{name}.gts").write_text(TEXT.format(n=n))
    return [tmp_path / "one.gts", tmp_path / "$two$.gts"]


def test_rows_follow_the_sweep_for_the_gravest_hazard(files, tmp_path):
    done = run_gts("compare", *files, "--vary", "rate=1e-3,0.1", "--json", "-o", tmp_path / "p.svg")
    rows = json.loads(done.stdout)["rows"]
    assert [(r["model"], r["parameters"], r["lowest_order"], r["verdict"]) for r in rows] == [
        ("one", {"rate": 1e-3}, 1, "not met"),
        ("one", {"rate": 0.1}, 1, "not met"),
        ("$two$", {"rate": 1e-3}, 2, "met"),
        ("$two$", {"rate": 0.1}, 2, "not met"),
    ]
    assert rows[2]["probability"] == close(expm1(-0.01) ** 2)
    picture = (tmp_path / "p.svg").read_text()
    assert "requirement, 0.001" in picture and "$two$" in picture


def test_several_sweeps_combine_and_any_condition_serves(files):
    result = gts.compare(files[:1], "#(S.out) < n", vary={"n": [1, 3], "rate": [0.1, 0.2]}, time=2)
    expected = [-expm1(-2 * n * rate) for n in (1, 3) for rate in (0.1, 0.2)]
    assert [row.probability for row in result.rows] == close(expected)
    assert {row.verdict for row in result.rows} == {None}


def test_a_parameter_that_one_model_lacks_names_that_model(files):
    with pytest.raises(gts.GtsError, match=r"(?s)unknown name 'rate'.*quadrotor.gts"):
        gts.compare([files[0], gts.examples()["quadrotor"]], vary={"rate": [1]})


@pytest.mark.parametrize(
    ("value", "message"),
    [("", "empty value"), ("1e999", "finite numbers"), ("abc", "--vary rate:1:1: error: unknown")],
)
def test_a_bad_swept_value_is_blamed_on_the_sweep(files, value, message):
    with pytest.raises(gts.GtsError, match=message):
        gts.compare(files, vary={"rate": ["1", value]})


def test_exact_curves_are_overlaid(files):
    result = gts.compare(files, curves=5)
    for n, curve in enumerate(result.curves, 1):
        assert curve.exact and len(curve.points) == 50
        expected = [(-expm1(-point.time)) ** n for point in curve.points]
        assert [point.probability for point in curve.points] == close(expected)
    assert len(result.figure().axes[0].lines) == 2 and len(result.full_table().rows) == 100


def test_a_curve_over_flights_is_simulated_unless_it_is_rare(tmp_path):
    (tmp_path / "tank.gts").write_text(TANK)
    for times, statistical in ("100,500", True), ("0.1,1", False):
        (curve,) = gts.compare([tmp_path / "tank.gts"], curves=times).curves
        assert curve.statistical == statistical
        for point in curve.points:
            exact = -expm1(-4e-3 * point.time)  # A leak or a runaway, whatever else has failed.
            assert point.lower * (1 - 1e-9) <= exact <= point.upper * (1 + 1e-9)
