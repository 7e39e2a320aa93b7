"""Fits against SciPy and closed forms; intervals and the test against many seeds."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from gts import GtsError
from gts.fitting import bootstrap, fit
from gts.fitting.estimation import Estimation
from gts.fitting.laws import LAWS
from gts.fitting.sample import Sample
from gts.plots import save_figure
from tests.support import close


def drawn(seed, size, censoring="none", law="weibull"):
    """Times of scale 1000 and slope 1.5 (1 if exponential), and which of them are failures."""
    random = np.random.default_rng([seed, size])
    scores = LAWS[law].quantile(random.random(size))
    lives = 1000 * np.exp(scores / (1.5 if LAWS[law].free_slope else 1))
    ends = {"none": np.inf, "fixed": 900.0, "random": random.uniform(0, 2500, size)}[censoring]
    return np.minimum(lives, ends), lives <= ends


def sample_of(times, failed):
    return Sample(np.sort(times[failed]), np.sort(times[~failed]))


def covers(estimate, truth):
    return estimate.lower <= truth <= estimate.upper


@pytest.mark.parametrize("censoring", ["none", "fixed", "random"])
def test_estimates_agree_with_scipy(censoring):
    times, failed = drawn(1, 60, censoring)
    fits = fit(times, failed=failed).to_dict()["fits"]
    data = stats.CensoredData.right_censored(times, ~failed)
    for name, law, keys in [
        ("weibull", stats.weibull_min, ("shape", "scale")),
        ("lognormal", stats.lognorm, ("sigma", "median")),
    ]:
        shape, scale = (fits[name][key]["value"] for key in keys)
        assert (shape, 0, scale) == close(law.fit(data, floc=0), 1e-4)
        ours = law(shape, scale=scale)
        height = ours.logpdf(times[failed]).sum() + ours.logsf(times[~failed]).sum()
        assert fits[name]["aic"] == close(4 - 2 * height)
        if censoring == "none":
            assert fits[name]["ks_distance"] == close(stats.kstest(times, ours.cdf).statistic)
    assert fits["exponential"]["rate"]["value"] == close(failed.sum() / times.sum())


@pytest.mark.parametrize(
    ("law", "size", "censoring"),
    [("weibull", 6, "none"), ("lognormal", 25, "random"), ("exponential", 25, "fixed")],
)
def test_intervals_cover_and_the_test_has_its_size(law, size, censoring, monkeypatch):
    monkeypatch.setattr(bootstrap, "REPLICATES", 99)
    slope = 1.5 if LAWS[law].free_slope else 1
    chance = LAWS[law].distribution(slope * math.log(0.1))
    hits = []
    for seed in range(100):
        found = Estimation(LAWS[law], sample_of(*drawn(seed, size, censoring, law)), seed)
        shape = covers(found.slope(), 1.5) if slope > 1 else covers(found.location(), math.log(1e3))
        hits.append([shape, covers(found.probability(100), chance), found.test()[1] > 0.05])
    assert np.sum(hits, axis=0).min() >= stats.binom.ppf(0.001, 100, 0.95)


def test_the_test_allows_for_fitted_parameters():
    times, _ = drawn(3, 40, law="lognormal")
    theirs = stats.goodness_of_fit(stats.norm, np.log(times), statistic="ks", random_state=1)
    assert fit(times).fits["lognormal"].ks_p == pytest.approx(theirs.pvalue, abs=0.05)


def test_a_large_sample_picks_its_law_and_rejects_the_others():
    result = fit(drawn(0, 100_000)[0], interval=100)
    assert (result.best, result.warnings) == ("weibull", ())
    assert result.fits["lognormal"].ks_p == result.fits["exponential"].ks_p == 0.001
    assert covers(result.fits["weibull"].parameters["shape"], 1.5)


def test_the_direct_estimate_is_binomial_or_kaplan_meier():
    times, failed = drawn(2, 80, "fixed")
    direct = fit(times, failed=failed, interval=900).interval.direct
    exact = stats.binomtest(int(failed.sum()), 80).proportion_ci()
    assert (direct.probability.lower, direct.probability.upper) == close(tuple(exact))
    assert direct.per_hour.value == close(failed.mean() / 900)
    times, failed = drawn(2, 80, "random")
    curve = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).cdf
    assert sample_of(times, failed).probability(700).value == close(float(curve.evaluate(700)))


def test_a_fit_that_misses_early_failures_is_called_out():
    # A rare single point of failure beside a redundant pair.
    lives = np.random.default_rng(0).exponential([1e4, 1e3, 1e3], (5000, 3))
    result = fit(np.minimum(lives[:, 0], lives[:, 1:].max(axis=1)) ** 2, interval=1e4)
    assert "is rejected" in result.warnings[0].message
    assert "use the direct estimate" in result.warnings[1].message


def test_nothing_is_estimated_directly_past_the_end_of_observation():
    times, failed = drawn(1, 50, "fixed")
    result = fit(times, failed=failed, interval="1y")
    assert result.interval.direct is None
    assert "extrapolated" in result.warnings[-1].message


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_unit_changes_only_the_scale(unit):
    times, failed = drawn(4, 12, "random")
    plain, scaled = (fit(times * u, failed=failed).fits["weibull"] for u in (1, unit))
    assert scaled.parameters["scale"].upper == close(plain.parameters["scale"].upper * unit, 1e-6)
    assert scaled.ks_p == plain.ks_p


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        ([], {}, "too few"),
        ([1, 2], {}, "too few samples: 2 failures"),
        ([5, 5, 5, 5], {}, "degenerate"),
        ([1, 0, 3], {}, "sample 2: a time is zero"),
        ([1, 2, -3], {}, "negative"),
        ([1, 2, math.nan], {}, "finite"),
        ([1, 2, 3], {"censored": [1, 1, 1]}, "all 3 times are censored"),
        ([1, 2, 3], {"failed": [1, 2, 1]}, "truth value"),
        ([1, 2, 3], {"interval": 0}, "positive"),
    ],
)
def test_bad_samples_are_named(times, options, message):
    with pytest.raises(GtsError, match=message):
        fit(times, **options)


def test_json_and_figure_repeat(tmp_path):
    times, failed = drawn(5, 30, "random")
    outputs = set()
    for _ in range(2):
        result = fit(times, failed=failed, interval=200)
        save_figure(result.figure(), tmp_path / "fit.svg")
        outputs.add((json.dumps(result.to_dict()), (tmp_path / "fit.svg").read_bytes()))
    assert len(outputs) == 1
