"""Flight tests of a model whose extremes have known laws."""

import json
import math

import pytest
from scipy import stats

import gts
from gts.flighttest.arithmetic import exactly, situation_tree, total
from tests.support import close, model_of, run_gts

# After a fault, x ramps to a standard Gumbel variate. `sign` turns the first one upside down.
RIG = """
class Part
  parameter Real u = uniform(0, 1);
  Boolean bad (init = false);
  event failure (delay = exponential(1.2e-5));
  signal push, x;
  transition failure: not bad -> bad := true;
  dynamics
    push := if bad then 5 - log(-log(u)) else 0;
    der(x) := push;
end
block Rig
  parameter Real sign = uniform(-1, 1);
  Part A (failure.delay = Weibull(11547.005, 2));
  Part B;
  signal a;
  signal b {};
  flight F (duration = 2, step = 0.25, injectAt = 1);
  dynamics
    a := if sign > 0 then A.x else -A.x;
    b := B.x;
  limit Up (when = sign > 0, severity = MAJOR) = highest(a) > 7;
  limit Down (when = sign <= 0, severity = HAZARDOUS) = lowest(a) < -8;
  limit Far (severity = CATASTROPHIC) = deviation(b) > 8;
  {}
end
"""
SINGLE = 'scenario S (clause = "1.2", faults = A.failure, limits = [Up, Down], age = 200, {});'
PAIRS = """
  scenario AB (clause = "2", faults = [A.failure, B.failure], age = 200, exposure = 1000,
               maxPerHour = 1.0e-6);
  scenario BA (clause = "2", faults = [B.failure, A.failure], age = 200, exposure = 1000);
"""


def beyond(level):
    return -math.expm1(-math.exp(5 - level))


R1, R2 = (beyond(7) + beyond(8)) / 2, beyond(8)


def rig(scenarios, valid="", **parameters):
    return model_of(RIG.format(valid, scenarios), **parameters)


def covers(estimate, value):
    return estimate.lower <= value <= estimate.upper


def test_the_situation_tree_of_wang_and_others():
    def hourly(rates, risks):
        return total(situation_tree(rates, list(map(exactly, risks)), 1)).value

    q12, q21 = hourly([3e-6, 1.2e-5], [0.0395, 0.35]), hourly([1.2e-5, 3e-6], [0.0683, 0.43])
    assert q12 == close(3e-6 * 0.0395 + 3e-6 * (1 - 0.0395) * 1.2e-5 * 0.35)
    assert (f"{(q12 + q21) / 2:.3g}", f"{q12 + q21:.3g}") == ("4.69e-07", "9.38e-07")


def test_each_sign_is_judged_by_its_own_limit():
    result = rig(SINGLE.format("maxPerHour = 5.0e-7")).flighttest(runs=2000)
    (found,) = result.scenarios
    up, down = found.limits
    assert (found.method, found.severity, result.passed) == ("GEV fit", "HAZARDOUS", True)
    assert up.applies + down.applies == 2000
    for samples in up._samples, -down._samples:
        assert stats.kstest(samples, stats.gumbel_r(5).cdf).pvalue > 0.01
    assert down.risk.value == close(down.applies / 2000 * down.fit.exceedance.value)
    assert covers(found.risk, R1) and covers(found.count.share, R1)
    assert found.per_hour == close(3e-6 * found.risk.value, 1e-6)


def test_the_rate_of_a_weibull_law_follows_the_age():
    model = rig(SINGLE.format("maxPerHour = 5.0e-7"))
    young, old = (model.flighttest(runs=100, age=age).scenarios[0] for age in (100, 2000))
    assert old.per_hour == close(20 * young.per_hour)
    assert (young.verdict, old.verdict) == ("met", "not met")


def test_a_clause_sums_both_orders_and_counts_each_branch_once():
    again = 'scenario A1 (clause = "2", faults = [A.failure], limits = [Up, Down], age = 200);'
    result = rig(PAIRS + again).flighttest(runs=1000)
    (clause,), (ab, ba, _) = result.clauses, result.scenarios
    assert ab.count.flights == 1000 - ab.branches[0].count.passed
    assert covers(ab.risk, R2) and covers(ba.risk, R1)
    worn = (1200**2 - 200**2) / 11547.005**2  # A's cumulative hazard over the exposure.
    assert ba.branches[1].rate == close(worn / 1000)
    second = 3e-6 * (1 - R1) * 1.2e-5 * 1000 * R2 + 1.2e-5 * (1 - R2) * worn * R1
    assert covers(clause.per_hour, 3e-6 * R1 + 1.2e-5 * R2 + second)
    assert clause.per_hour.value == close(ab.per_hour + ba.per_hour)


def test_a_clause_that_was_flown_in_part_is_not_met():
    result = rig(PAIRS).flighttest("AB", runs=200)
    assert (result.scenarios[0].passed, result.clauses[0].verdict) == (True, "inconclusive")
    assert not rig(PAIRS).flighttest("BA", runs=20).passed


def test_no_verdict_rests_on_a_tail_that_no_flight_reached():
    scenario = "limit L = highest(b) > 40;"
    scenario += "scenario S (faults = B.failure, limits = L, maxRisk = 0.001);"
    (found,) = rig(scenario).flighttest(runs=200).scenarios
    assert (found.method, found.verdict) == ("GEV fit", "inconclusive")
    assert found.risk.upper == close(1 - 0.025 ** (1 / 200))


def test_an_instant_may_be_drawn():
    scenario = "parameter Real t = uniform(0, 1); scenario S (faults = B.failure, at = t);"
    (found,) = rig(scenario, **{"B.u": 0.5}).flighttest(runs=50).scenarios
    push = 5 - math.log(-math.log(0.5))
    assert (found.limits[2].least, found.limits[2].most) == (close(push), close(2 * push))


def test_the_seed_decides_the_result_and_the_threads_do_not():
    model = rig(SINGLE.format("maxRisk = 0.5"))
    one, two, other = (
        model.flighttest(runs=100, seed=seed, workers=workers).scenarios[0].limits[0].most
        for seed, workers in ((1, 1), (1, 2), (2, 2))
    )
    assert one == two != other


def test_flights_beyond_the_data_are_counted_as_lost():
    model = rig("scenario S (faults = B.failure, limits = Far);", valid="(valid = [-1, 6])")
    result = model.flighttest(runs=1000)
    (found,) = result.scenarios
    assert (found.method, found.count.flights) == ("count", 1000)
    assert found.count.passed == found.out_of_range == found.unknown + found.limits[0].count.passed
    assert covers(found.risk, beyond(6))
    assert any("take b beyond the model's data" in w.message for w in result.warnings)


def test_extremes_that_never_vary_are_counted_and_not_fitted():
    model = rig("scenario S (faults = B.failure, limits = Far);", **{"B.u": 0.99})
    (found,) = model.flighttest(runs=50).scenarios
    assert (found.method, found.risk.value, found.limits[0].fit) == ("count", 1, None)


def test_the_flat_model_reads_back_as_itself():
    flat = rig(PAIRS, valid="(valid = [-1, 6])").flatten()
    assert model_of(flat).flatten() == flat


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ("", "declares no scenario"),
        ("scenario S;", "needs its events"),
        ("scenario S (faults = [A.bad]);", "not the name of an event"),
        ("scenario S (faults = [B.failure], at = [1, 2]);", "2 instants for 1 faults"),
        ("scenario S (faults = [B.failure], at = 5);", "outside the flight"),
        ("scenario S (faults = [B.failure, B.failure]);", "not enabled after B.failure"),
        ("scenario S (faults = [B.failure, A.failure], at = [1, 0.5]);", "in their order"),
        ("scenario S (faults = A.failure, maxPerHour = 1);", "needs an 'age'"),
        (
            "limit L (when = sign > 2) = highest(a) > 1;"
            "scenario S (faults = B.failure, limits = L);",
            "holds in any flight",
        ),
        ("limit L = highest(a) < 1;", "a limit is one of"),
        ("limit L = max(highest(a), highest(b)) > 1;", "a limit is one of"),
        ("limit L (when = A.bad) = highest(a) > 1;", "'when' must be a constant"),
    ],
)
def test_errors(scenario, message):
    with pytest.raises(gts.GtsError, match=message):
        rig(scenario).flighttest(runs=5)


def test_the_command_fails_on_a_clause_that_is_not_met(tmp_path):
    (tmp_path / "rig.gts").write_text(RIG.format("", SINGLE.format("maxRisk = 0.01")))
    done = run_gts("flighttest", tmp_path / "rig.gts", "--json", "-o", tmp_path / "fits.svg")
    (found,) = json.loads(done.stdout)["scenarios"]
    assert (done.returncode, found["name"], found["passed"]) == (1, "S", False)
    assert found["risk"]["lower"] < R1 < found["risk"]["upper"]
    assert "highest(a) &gt; 7" in (tmp_path / "fits.svg").read_text()
