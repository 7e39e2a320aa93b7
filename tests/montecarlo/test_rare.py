"""Rare-event simulation against closed forms, the exact solver and plain simulation.

Its kernel is slow to compile, so its tests stand together, and one worker compiles it for all.
"""

import math

import pytest
from scipy import stats

import gts
from gts.errors import GtsError
from gts.montecarlo.rare.scores import Score
from tests.support import ROOT, chance, close, model_of

HEAD = 'include "components.gts"; include "repair.gts";\n'


def system(body, top):
    return model_of(f"{HEAD}block S\n{body}\nhazard Top = {top};\nend")


def rare(model, time=1000, runs=50_000, seed=1, **options):
    return model.simulate(time=time, runs=runs, seed=seed, rare=True, **options)


def ever(result):
    (measures,) = result.observers.values()
    return measures.ever


def assert_agrees(result, exact, rel=0.1):
    """Within four standard errors, and precise enough for that to mean something."""
    found = ever(result)
    assert result.trusted, result.warnings
    assert abs(found.value - exact) <= found.upper - found.lower <= 2 * rel * exact


def bridge():
    q = -math.expm1(-7e-7)
    return gts.load(ROOT / "models" / "bridge.gts"), 2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5


CREW = """Maintained M[3] (lambda = 2.0e-6, mu = 0.01); RepairCrew Crew (n = 3);
assertion M.in := true; Crew.repairing := M.inRepair; M.crewFree := Crew.free;"""
SLOW_CREW = """Integer s[3] (init = 0); Boolean busy (init = false);
event fail[3] (delay = exponential(1.0e-5)); event take[3] (delay = exponential(0.5));
event fix[3] (delay = exponential(0.1));
transition for i in 1..3 do {
  fail[i]: s[i] == 0 -> s[i] := 1;
  take[i]: s[i] == 1 and not busy -> { s[i] := 2; busy := true; }
  fix[i]: s[i] == 2 -> { s[i] := 0; busy := false; }
}"""
MARKOV = {
    "crew": (CREW, "not any(M.out)"),
    "slow crew": (SLOW_CREW, "s[1] > 0 and s[2] > 0 and s[3] > 0"),
    "many cycles": ("Repairable R[4] (lambda = 0.01, mu = 10);", "not any(R.working)"),
    "latent and quick": (
        "Repairable R[2] (lambda = 0.01, mu = 10); NonRepairable L (lambda = 1.0e-9);",
        "not (any(R.working) or L.working)",
    ),
    "unlike rates": (
        "Repairable R[3] (lambda = 1.0e-4, mu = 1); Repairable V (lambda = 1.0e-12);",
        "not any(R.working) or not V.working",
    ),
    "cold spare": (
        """Repairable M (lambda = 1.0e-5); Spare B (lambda = 1.0e-7, gamma = 1.0e-6, mu = 1.0e-3);
        assertion B.demanded := not M.working; B.in := true;""",
        "not (M.working or B.out)",
    ),
    "counter": (
        """Integer n (init = 0);
        event up (delay = exponential(1.0e-2)); event down (delay = exponential(1));
        transition up: n < 6 -> n := n + 1; down: n > 0 -> n := n - 1;""",
        "n == 6",
    ),
    "failure to the initial value": (
        """Boolean on, begun (init = false);
        event start (delay = 0); event stop (delay = exponential(1.0e-12));
        transition start: not begun -> { on := true; begun := true; } stop: on -> on := false;""",
        "begun and not on",
    ),
    "not rare": ("Repairable R[2] (lambda = 0.01, mu = 0.1);", "not any(R.working)"),
}


def test_bridge():
    model, exact = bridge()
    assert_agrees(rare(model, runs=1_000_000), exact, rel=0.01)


@pytest.mark.parametrize("name", MARKOV)
def test_agrees_with_the_exact_solver(name):
    model = system(*MARKOV[name])
    assert_agrees(rare(model), chance(model, time=1000, ever=True))


@pytest.mark.parametrize(
    ("law", "each"),
    [
        ("Weibull(1.0e5, 3)", stats.weibull_min(3, scale=1e5).cdf(1000)),
        ("Weibull(1.0e15, 0.5)", stats.weibull_min(0.5, scale=1e15).cdf(1000)),
        ("lognormal(12, 1)", stats.lognorm(1, scale=math.exp(12)).cdf(1000)),
        ("normal(5000, 1000)", stats.truncnorm(-5, math.inf, 5000, 1000).cdf(1000)),
        ("uniform(500, 1.0e8)", 500 / (1e8 - 500)),
        ("triangular(0, 1.0e5, 1.0e6)", 1e6 / 1e11),
        ("constant(1.0e-5)", 1e-5),
    ],
)
def test_every_law(law, each):
    model = system(f"NonRepairable U[3] (failure.delay = {law});", "not any(U.working)")
    assert_agrees(rare(model), each**3)


def test_a_start_that_nearly_always_works():
    body = """Repairable M (lambda = 1.0e-8); NonRepairable V (lambda = 1.0e-15);
    Boolean on (init = false); event start (delay = constant(1 - 1.0e-7));
    transition start: not M.working and not on -> on := true;"""
    assert_agrees(rare(system(body, "not (M.working or on) or not V.working")), 2e-12)


def test_wear_that_cannot_end_in_time_is_no_doubt():
    body = "NonRepairable U (lambda = 1.0e-12); Wearing W (failure.delay = uniform(2000, 3000));"
    found = rare(system(body, "not (U.working and W.working)"))
    assert found.trusted
    assert ever(found).value == close(1e-9, rel=0.01)


def test_a_clock_with_memory_ages_only_while_it_runs():
    body = """Boolean on (init = true); Boolean worn (init = false);
    event flip (delay = 100); event wear (delay = Weibull(1.0e6, 3), policy = memory);
    transition flip: true -> on := not on; wear: on and not worn -> worn := true;"""
    assert_agrees(rare(system(body, "worn")), (500 / 1e6) ** 3)


def test_periodic_tests():
    model = system("PeriodicallyTested P[2] (lambda = 1.0e-7, interval = 100);", "#(P.working) < 1")
    assert_agrees(rare(model), 10 * math.expm1(-1e-5) ** 2)


def test_many_components_that_hardly_matter():
    body = "Repairable R[3] (lambda = 1.0e-5); Repairable N[40] (lambda = 1.0e-4);"
    alone = chance(system(body, "not any(R.working)"), time=1000, ever=True)
    assert_agrees(rare(system(body, "not any(R.working) or not any(N.working)")), alone)


def test_many_failures_in_one_mission():
    model = system("NonRepairable U[8] (lambda = 1.0e-6);", "not any(U.working)")
    assert_agrees(rare(model), math.expm1(-1e-3) ** 8)


def test_many_stages_in_series():
    body = "".join(f"Repairable R{i}[3] (lambda = 1.0e-5);" for i in range(30))
    tops = [f"not any(R{i}.working)" for i in range(30)]
    each = chance(system(body, tops[0]), time=1000, ever=True)
    assert_agrees(rare(system(body, " or ".join(tops))), 1 - (1 - each) ** 30)


def test_a_condition_that_no_event_touches():
    found = rare(system("Boolean x (init = true);", "x"), runs=100)
    assert ever(found).value == 1


@pytest.mark.parametrize("repair", ["Dirac(20)", "lognormal(2.5, 0.8)"])
def test_agrees_with_plain_simulation_on_wear_and_timed_repairs(repair):
    body = f"Repairable R[3] (failure.delay = Weibull(500, 2), repair.delay = {repair});"
    model = system(body, "not any(R.working)")
    plain, found = ever(model.simulate(time=1000, runs=1e6, seed=1)), rare(model)
    assert found.method == "importance sampling"
    error = math.hypot(plain.upper - plain.lower, ever(found).upper - ever(found).lower)
    assert abs(ever(found).value - plain.value) <= error <= 0.15 * plain.value


def test_intervals_cover_about_95_percent():
    model, exact = bridge()
    found = [ever(rare(model, runs=2000, seed=seed, workers=1)) for seed in range(100)]
    assert 89 <= sum(e.lower <= exact <= e.upper for e in found) <= 99


def test_each_time_is_as_precise():
    result = rare(bridge()[0], time=[1000, 1])
    values = [moment.observers["Cut"].ever.value for moment in result.by_time]
    assert values == close([9.8e-13, 9.8e-19], rel=0.03)


def test_precision_and_workers():
    model = system(*MARKOV["crew"])
    one, three = (rare(model, runs=None, precision=0.02, workers=n) for n in (1, 3))
    assert (one.runs, ever(one)) == (three.runs, ever(three))
    assert ever(one).upper <= 1.02 * ever(one).value


def assert_doubted(result, reason):
    assert not result.trusted
    assert any(reason in warning.message for warning in result.warnings)


def test_no_hit_gives_no_upper_limit():
    result = rare(system("NonRepairable U (failure.delay = 2000);", "not U.working"), runs=1000)
    assert_doubted(result, "no history reached it")
    assert (ever(result).value, ever(result).upper) == (0, 1)


def test_a_dominant_weight_is_doubted():
    score = Score(total=10_500.0, squares=10_000 + 500.0**2 / 2, largest=350.0, runs=10**6)
    assert "a few weights dominate" in score.doubt


def test_few_hits_are_doubted():
    assert_doubted(rare(bridge()[0], runs=20), "too few effective hits")


def test_a_deadline_that_no_repair_misses_is_doubted():
    body = """Repairable R (mu = 1); NonRepairable L (lambda = 1.0e-20);
    Boolean late (init = false); event timeout (delay = 25);
    transition timeout: not R.working and not late -> late := true;"""
    assert_doubted(rare(system(body, "late or not L.working")), "could not be biased: timeout")


@pytest.mark.parametrize("repair", ["a and not hot", "a"])
def test_a_negligible_way_to_miss_a_deadline_does_not_lift_the_doubt(repair):
    body = f"""Boolean a, hot, late (init = false); NonRepairable L (lambda = 1.0e-12);
    event f (delay = exponential(1.0e-3)); event heat (delay = exponential(1.0e-12));
    event r (delay = exponential(if hot then 1.0e-6 else 1)); event burn (delay = 20);
    transition f: not a -> a := true; r: {repair} -> a := false;
    burn: a and not late -> late := true; heat: a and not hot -> hot := true;"""
    result = rare(system(body, "late or not L.working"))
    # Failures come every 1001 h, count until 980 h, and outlast the deadline with exp(-20).
    exact = 1e-9 + 980 / 1001 * math.exp(-20)
    assert ever(result).lower <= exact
    assert_doubted(result, "could not be made to win it: burn")


@pytest.mark.parametrize("law", ["Weibull(1000, 1)", "exponential(1.0e-3)"])
def test_a_short_way_does_not_hide_a_count_of_repaired_failures(law):
    body = f"""Integer n (init = 0); Boolean a (init = false); NonRepairable L (lambda = 1.0e-12);
    event f (delay = {law}); event r (delay = 0.001);
    transition f: not a and n < 12 -> {{ a := true; n := n + 1; }} r: a -> a := false;"""
    exact = 1e-9 + stats.gamma(12, scale=1000).cdf(1000 - 11 * 0.001)
    assert_agrees(rare(system(body, "n >= 12 or not L.working")), exact)


def test_a_short_way_does_not_hide_many_failures():
    body = "NonRepairable U[10] (lambda = 1.0e-4); NonRepairable L (lambda = 1.0e-13);"
    exact = 1e-10 + math.expm1(-0.1) ** 10
    assert_agrees(rare(system(body, "not (any(U.working) and L.working)")), exact)


def test_an_error_behind_rare_failures_has_its_trace():
    model = system("NonRepairable U[2] (lambda = 1.0e-9);", "1 / #(U.working) > 5")
    with pytest.raises(GtsError, match="division by zero") as caught:
        rare(model)
    assert len(caught.value.trace) == 2


def test_an_instant_loop_is_an_error():
    body = """NonRepairable U (lambda = 1.0e-9); Boolean x (init = false); event spin (delay = 0);
    transition spin: not U.working -> x := not x;"""
    with pytest.raises(GtsError, match="instant events fire without end: spin"):
        rare(system(body, "x"))


def test_a_hazard_that_flights_judge():
    """benchmarks/flight.py does so for lu.gts, where choosing the bias takes half a minute."""
    spoof, key, inject = (-math.expm1(-500 * rate) for rate in (1e-5, 1e-6, 1e-4))
    sensors, link = 3 * spoof**2 - 2 * spoof**3, (1e-4 * key - 1e-6 * inject) / (1e-4 - 1e-6)
    model = gts.load(gts.examples()["fbw/attack"])
    found = model.simulate(rare=True, runs=2000, seed=1).observers["Unsafe"].ever
    assert found.lower < sensors + link - sensors * link < found.upper < 1.5 * found.lower
