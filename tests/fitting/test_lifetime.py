"""Simulated lifetimes against closed forms."""

import json
import math

from tests.support import model_of, run_gts

PUMP = """block Pump
  Boolean working (init = true);
  event failure (delay = exponential(0.001));
  transition failure: working -> working := false;
  observer Boolean down = not working;
end"""

# A fifth are dead on arrival, and half of the rest are retired before they can fail.
MIXED = """block Pump
  Integer stage (init = 0);
  event dead (delay = Dirac(0), expectation = 1);
  event start (delay = Dirac(0), expectation = 4);
  event failure (delay = exponential(0.001));
  event retire (delay = exponential(0.001));
  transition
    dead: stage == 0 -> stage := 2;
    start: stage == 0 -> stage := 1;
    failure: stage == 1 -> stage := 2;
    retire: stage == 1 -> stage := 3;
  observer Boolean down = stage == 2;
end"""


def near(estimate, truth):
    """Within twice the 95% interval, so that no choice of random numbers is favoured."""
    return abs(estimate.value - truth) <= estimate.upper - estimate.lower < truth


def test_uncensored_lifetimes():
    result = model_of(PUMP).lifetime(runs=2000, seed=1, interval=100)
    assert (result.runs, result.censored, result.mean_is_restricted) == (2000, 0, False)
    assert near(result.mean, 1000)
    assert near(result.fits["weibull"].parameters["shape"], 1)
    assert near(result.interval.direct.probability, -math.expm1(-0.1))


def test_under_censoring_the_mean_is_restricted_and_the_fit_is_not():
    result = model_of(PUMP).lifetime(runs=2000, seed=1, time=200)
    assert result.censored + result.failures == 2000
    assert near(result.mean, -1000 * math.expm1(-0.2))
    assert near(result.fits["exponential"].parameters["mean"], 1000)
    assert "less than the mean time to failure" in str(result)


def test_histories_that_end_at_once_or_never_are_counted():
    result = model_of(MIXED).lifetime(runs=2000, seed=1, interval=500)
    assert min(result.at_start, result.never) > 300
    assert result.at_start + result.failures + result.never == 2000
    assert result.to_dict()["mean"]["value"] == "inf"
    truth = 0.2 - 0.4 * math.expm1(-1)
    assert near(result.interval.direct.probability, truth)
    assert near(result.interval.fits["exponential"].probability, truth)


def test_with_no_failure_the_bounds_remain():
    result = model_of(PUMP).lifetime(runs=100, seed=1, time=1e-6, interval=1e-6)
    assert (result.best, result.fits) == (None, {})
    assert "all 100 times are censored" in result.warnings[0].message
    assert result.interval.direct.probability.upper > 0.03
    assert result.mean.lower < 0.97e-6


def test_the_fit_command(tmp_path):
    (tmp_path / "t.csv").write_text("time;censored\n10,5;0\n20;0\n29,5;0\n30;1\n")
    found = json.loads(run_gts("fit", tmp_path / "t.csv", "--json").stdout)
    assert round(found["fits"]["exponential"]["mean"]["value"], 9) == 30
    assert {"shape", "scale", "aic", "ks_p"} <= found["fits"]["weibull"].keys()
