"""Each library component against its closed form."""

from math import comb, exp, expm1, factorial

import pytest

import gts
from tests.support import chance, close, model_of, sets_of


def plant(body, **parameters):
    files = "components", "blocks", "common_cause", "repair"
    includes = "".join(f'include "{name}.gts";' for name in files)
    return model_of(f"{includes} block Plant {body} end", **parameters)


def single(declaration):
    return plant(f"{declaration}; assertion C.in := true; hazard Down = not C.out;")


@pytest.mark.parametrize("rate", [1e-3, 1e-18])
def test_non_repairable_keeps_its_digits(rate):
    model = single(f"NonRepairable C (lambda = {rate})")
    assert chance(model, time=1000) == close(-expm1(-rate * 1000), 1e-14)


def test_a_condition_near_certainty_leaves_its_complement_its_digits():
    model = single("NonRepairable C (lambda = 1)")
    assert chance(model, "C.out", time=50) == close(exp(-50))


def test_repairable():
    model = single("Repairable C (lambda = 0.01, mu = 0.2)")
    assert chance(model, time=7) == close(0.01 / 0.21 * -expm1(-0.21 * 7))
    assert chance(model, time="inf") == close(0.01 / 0.21)
    assert chance(model, time=7, ever=True) == close(-expm1(-0.07))
    assert sets_of(model.cutsets()) == {"C.failure"}


def test_wearing():
    model = single("Wearing C (scale = 500, shape = 2.5)")
    assert chance(model, time=100) == close(-expm1(-(0.2**2.5)))


def test_modes_compete_and_never_share_a_cut_set():
    model = single("MultiMode C (lambdaLoss = 0.003, lambdaError = 0.001)")
    assert chance(model, "C.wrong", time=100) == close(0.25 * -expm1(-0.4))
    assert model.cutsets("C.wrong and C.mode == LOST").count == 0


def test_cold_spare_that_may_fail_to_start():
    model = plant("""
        Source Main (lambda = 0.01); Spare S (lambda = 0.01, gamma = 0.05);
        assertion S.in := true; S.demanded := not Main.out;
        hazard Down = not (Main.out or S.out);""")
    assert chance(model, time=100) == close(1 - exp(-1) * (1 + 0.95))
    assert sets_of(model.cutsets()) == {"Main.failure S.failToStart", "Main.failure S.failure"}
    assert not model.cutsets().warnings


def test_periodic_test_renews():
    model = single("PeriodicallyTested C (lambda = 1e-4, interval = 720)")
    assert chance(model, time=3 * 720 + 100) == close(-expm1(-0.01))
    assert chance(model, time=3 * 720 + 100, ever=True) == close(-expm1(-0.226))


@pytest.mark.parametrize(
    ("declaration", "k", "n"),
    [("KOutOfN C (k = 3, n = 5)", 3, 5), ("Parallel C (n = 3)", 1, 3), ("Series C (n = 4)", 4, 4)],
)
def test_k_out_of_n(declaration, k, n):
    up = exp(-0.1)
    expected = sum(comb(n, i) * up**i * (1 - up) ** (n - i) for i in range(k))
    model = single(declaration)
    assert chance(model, time=1000) == close(expected)
    assert model.cutsets().by_order == {n - k + 1: comb(n, k - 1)}


def test_beta_factor():
    model = plant("BetaFactorGroup G; assertion G.in := true; hazard Down = not any(G.out);")
    assert chance(model, time=1000) == close(1 - exp(-0.01) * (1 - expm1(-0.09) ** 2))


@pytest.mark.parametrize("repairers", [1, 2])
def test_shared_crew_is_the_machine_repair_queue(repairers):
    model = gts.load(gts.examples()["workshop"], parameters={"repairers": repairers})
    weights = [
        factorial(3) / factorial(3 - k) * 0.02**k / (repairers ** max(k - 1, 0)) for k in range(4)
    ]
    assert chance(model, time="inf") == close(sum(weights[2:]) / sum(weights))


def test_quadrotor():
    model = gts.load(gts.examples()["quadrotor"])
    time = 22 / 60
    series = exp(-time * (5e-5 + 4 * (1e-5 + 1e-6 + 1e-8)))
    assert chance(model) == close(1 - series * (1 - expm1(-1e-6 * time) ** 2))
    assert model.cutsets().by_order == {1: 13, 2: 1}


def test_a_ring_needs_two_cuts():
    model = gts.load(gts.examples()["ring"], parameters={"n": 30})
    up = exp(-2e-5 * 8760)
    assert model.cutsets().by_order == {2: comb(30, 2)}
    assert chance(model) == close(1 - up**30 - 30 * up**29 * (1 - up))


@pytest.mark.parametrize("name", gts.examples())
def test_shipped_models_raise_no_warning(name):
    assert gts.load(gts.examples()[name]).check().warnings == ()
