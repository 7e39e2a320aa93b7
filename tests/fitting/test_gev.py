"""The extreme-value fit, against SciPy, a direct profile, and samples from known laws."""

import numpy as np
import pytest
from scipy import optimize, stats

from gts.fitting.gev import NoFit, fit_gev
from gts.fitting.gev_likelihood import Law, condense, most_likely
from gts.fitting.gev_region import surface
from tests.support import close


def known(shape):
    return stats.genextreme(-shape, 3, 2)


def peer(fit):
    return stats.genextreme(-fit.shape.value, fit.location.value, fit.scale.value)


def ideal(law, count):
    return law.ppf((np.arange(count) + 0.5) / count)


@pytest.mark.parametrize(("shape", "count"), [(-0.6, 200), (0, 50), (0.4, 200), (-0.2, 20_000)])
def test_the_fit_is_scipys(shape, count):
    samples = known(shape).rvs(count, random_state=1)
    limit = known(shape).isf(0.05)
    fit = fit_gev(samples, limit)
    c, location, scale = stats.genextreme.fit(samples, -shape, loc=3, scale=2)
    found = fit.shape.value, fit.location.value, fit.scale.value
    assert found == pytest.approx((-c, location, scale), abs=1e-3)
    assert fit.log_likelihood == close(peer(fit).logpdf(samples).sum(), 1e-7)
    assert fit.exceedance.value == close(peer(fit).sf(limit))
    assert not fit.rejected


def test_tiny_chances_keep_their_digits():
    fit = fit_gev(ideal(known(0), 200), 58)
    assert 1e-14 < fit.exceedance.value < 1e-11
    assert fit.exceedance.value == close(peer(fit).sf(58))
    chances = np.array([0.9, 1e-3, 1e-12])
    assert fit.beyond(fit.passed_with(chances)) == close(chances)
    assert "far extrapolation" in fit.problems[0]


@pytest.mark.parametrize("bend", [0, 1e-13, -1e-13])
def test_a_shape_of_zero_is_gumbels_law(bend):
    law = Law(np.array(bend), np.array(4.0), np.array(1.0))
    x = np.array([-0.5, 0.3, 7])
    assert law.beyond(x) == close(stats.gumbel_r.sf(x, 0.25, 0.25))


def test_units_and_direction_do_not_matter():
    samples = known(-0.1).rvs(80, random_state=2)
    fit, mirrored = fit_gev(samples, 11), fit_gev(5 - 1e-6 * samples, 5 - 11e-6, minima=True)
    assert vars(mirrored.exceedance) == close(vars(fit.exceedance), 1e-3)
    assert (5 - mirrored.location.upper) * 1e6 == close(fit.location.lower, 1e-4)
    assert fit == fit_gev(samples, 11)


def test_the_surface_gives_the_profile_interval():
    x = np.sort(known(0.1).rvs(100, random_state=3))
    x = (x - x[0]) / np.ptp(x)
    best = most_likely(condense(x), 0)
    chances = surface(condense(x), best, 1.92 / len(x)).beyond(np.array(1.2))
    top = stats.genextreme.logpdf(x, -best.shape, best.location, best.scale).sum()

    def drop(free, chance):
        location = 1.2 - stats.genextreme.isf(chance, free[0], 0, free[1])
        return top - stats.genextreme.logpdf(x, free[0], location, free[1]).sum()

    for chance in chances.min(), chances.max():
        found = optimize.minimize(drop, [-0.2, 0.2], (chance,), "Nelder-Mead")
        assert found.fun == close(1.92, 0.01)


def test_intervals_cover_the_truth():
    random = np.random.default_rng(4)
    covered = rejected = 0
    for shape in -0.6, -0.3, 0, 0.4:
        for chance in [0.2, 1e-2, 1e-4] * 4:
            fit = fit_gev(known(shape).rvs(60, random_state=random), known(shape).isf(chance))
            covered += fit.exceedance.lower <= chance <= fit.exceedance.upper
            rejected += fit.rejected
    # At the stated rates, each of these fails less than 3% of the time.
    assert covered >= 43
    assert rejected <= 6


def test_the_far_tail_of_a_normal_law_is_covered():
    fit = fit_gev(ideal(stats.norm, 500), stats.norm.isf(1e-4))
    assert fit.exceedance.value < 1e-5
    assert 1e-4 < fit.exceedance.upper < 3e-3


def test_beyond_the_end_point_the_upper_limit_is_not_zero():
    fit = fit_gev(ideal(known(-0.6), 40), 6.4)
    assert fit.exceedance.value == fit.exceedance.lower == 0
    assert 1e-3 < fit.exceedance.upper < 0.1
    assert "irregular shape" in fit.problems[0]
    assert "end point" in fit.problems[1]


@pytest.mark.parametrize("chance", [0.9, 0.9999])
def test_a_limit_below_most_samples(chance):
    found = fit_gev(ideal(known(0.3), 100), known(0.3).isf(chance)).exceedance
    assert chance - 0.07 < found.lower < chance <= found.upper <= 1


def test_the_shape_stays_above_minus_one():
    fit = fit_gev(ideal(known(-1.5), 100), 4)
    assert fit.shape.value == close(-0.99)
    assert any("at its bound" in problem for problem in fit.problems)


@pytest.mark.parametrize(
    "samples",
    [
        ideal(stats.uniform, 200),
        np.maximum(ideal(stats.norm, 200), -1.2),
        np.append(ideal(stats.norm, 180), ideal(stats.norm(8), 20)),
    ],
)
def test_other_laws_are_rejected(samples):
    fit = fit_gev(samples, 0.9)
    assert fit.rejected
    assert "does not fit" in fit.problems[0]


def test_a_fit_that_contradicts_the_count_is_rejected():
    fit = fit_gev(np.append(ideal(known(0), 2000), [40, 41, 42]), 39)
    assert fit.rejected
    assert any("contradicts the plain count" in problem for problem in fit.problems)


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ([], "too few"),
        (range(19), "too few"),
        ([0] * 30, "all 30 are equal"),
        (1 + np.arange(30) * 2e-16, "all 30 are equal"),
        ([*range(30), np.nan], "1 of 31 are not finite"),
        ([*range(1, 30), *[0] * 20], "20 of 49 are tied at 0"),
        ([*range(6)] * 10, "only 6 values"),
        (10.0 ** np.arange(30), "does not converge"),
        (np.maximum(ideal(stats.norm, 200), -1), "does not converge.* 32 samples are tied at -1"),
    ],
)
def test_hopeless_samples_are_named(samples, message):
    with pytest.raises(NoFit, match=message):
        fit_gev(np.array(samples), 1)
