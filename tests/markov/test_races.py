import math

import pytest
from scipy import integrate, stats

from gts.errors import NoExactMethod
from tests.markov.models import close, machine, marginal, solve


def integral(function, low, high):
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-12, limit=200)[0]


@pytest.mark.parametrize("shape", [0.2, 1.5, 8])
@pytest.mark.parametrize("time", [1e-3, 150, math.inf])
def test_competing_modes(shape, time):
    solution = solve(machine((0, 1, f"Weibull(100, {shape})"), (0, 2, f"Weibull(1e4, {shape})")))
    first, second = 100.0**-shape, 1e4**-shape
    hazard = (first + second) * time**shape
    each = -math.expm1(-hazard) / (first + second)
    assert marginal(solution, time) == close(
        {0: math.exp(-hazard), 1: first * each, 2: second * each}
    )


@pytest.mark.parametrize("time", [1e-3, 3000])
def test_cold_spares(time):
    solution = solve(machine(*((i, i + 1, "Weibull(1000, 1)") for i in range(4))))
    failures = stats.poisson(time / 1000)
    assert solution.at(time) == close([*failures.pmf(range(4)), failures.sf(3)])


@pytest.mark.parametrize(("delay", "time"), [(24, 100), (1e-6, 1e6), (24, 24), (24, 10)])
def test_a_delayed_switch_over(delay, time):
    moves = (0, 1, "exponential(1e-6)"), (1, 2, f"Dirac({delay})"), (2, 3, "exponential(1e-6)")
    rest = max(time - delay, 0) * 1e-6
    switching = math.exp(-rest) * -math.expm1(-1e-6 * min(delay, time))
    expected = [math.exp(-1e-6 * time), switching, rest * math.exp(-rest), stats.gamma.cdf(rest, 2)]
    assert solve(machine(*moves)).at(time) == close(expected)


def test_a_sum_of_uniform_delays():
    solution = solve(machine(*((i, i + 1, "uniform(10, 11)") for i in range(3))))
    assert marginal(solution, 30.001)[3] == close(0.001**3 / 6)
    assert marginal(solution, 31.5)[3] == close(0.5)
    assert marginal(solution, 11) == close({0: 0, 1: 1, 2: 0, 3: 0})


def test_a_narrow_peak_is_not_missed():
    solution = solve(machine((0, 1, "normal(1000, 0.5)"), (1, 2, "normal(3000, 1.2)")))
    assert marginal(solution, 3990)[2] == close(stats.norm.cdf(3990, 4000, 1.3))


def test_a_fast_delay_after_a_slow_one():
    solution = solve(machine((0, 1, "Weibull(1e9, 1)"), (1, 2, "exponential(1e3)")))
    assert marginal(solution, 1e6)[1] == close(1e-9 / (1e3 - 1e-9) * math.exp(-1e-3))


def test_a_delay_keeps_its_age_while_others_fire():
    wear = machine((0, 1, "lognormal(4, 1)"))
    solution = solve(wear + machine((0, 1, "triangular(0, 30, 90)"), (1, 2, "20"), name="t"))
    assert marginal(solution, 60, 0)[1] == close(stats.lognorm.cdf(60, 1, scale=math.exp(4)))
    assert marginal(solution, 60, 1)[2] == close(stats.triang.cdf(40, 1 / 3, 0, 90))


@pytest.mark.parametrize(("policy", "ages"), [(", policy = memory", [16]), ("", [8, 8])])
def test_memory_keeps_the_age(policy, ages):
    text = f"""Boolean worn (init = false); event wear (delay = Weibull(30, 3){policy});
        transition wear: s != 1 and not worn -> worn := true;
        {machine((0, 1, "8"), (1, 2, "4"))}"""
    hazard = sum((age / 30) ** 3 for age in ages)
    assert marginal(solve(text), 20)[True] == close(-math.expm1(-hazard))


def test_fixed_delays_from_one_random_instant_can_tie():
    text = """Integer won (init = 0); event a (delay = 0.3, expectation = 3); event b (delay = 0.2);
        transition a: s > 0 and won == 0 -> won := 1; b: s == 2 and won == 0 -> won := 2;"""
    solution = solve(text + machine((0, 1, "Weibull(5, 2)"), (1, 2, "0.1")))
    assert marginal(solution, math.inf) == close({0: 0, 1: 0.75, 2: 0.25})


def test_a_battery_that_must_outlast_a_repair():
    moves = (0, 1, "Weibull(100, 2)"), (1, 2, "lognormal(1, 1)"), (1, 3, "Dirac(8)")
    lost = stats.weibull_min.cdf(42, 2, scale=100) * stats.lognorm.sf(8, 1, scale=math.e)
    assert marginal(solve(machine(*moves)), 50)[3] == close(lost)


def test_absorbing_cuts_a_repair_cycle():
    moves = (0, 1, "Weibull(100, 2)"), (0, 2, "exponential(0.01)"), (1, 0, "5"), (2, 0, "5")
    expected = integral(lambda t: 0.01 * math.exp(-0.01 * t - (t / 100) ** 2), 0, 70)
    assert marginal(solve(machine(*moves), "s > 0"), 70)[2] == close(expected)


@pytest.mark.parametrize(
    ("failure", "repair", "message", "event"),
    [
        ("Weibull(100, 2)", "exponential(1)", "a Weibull delay", "s0"),
        ("exponential(1)", "Dirac(8)", "a fixed delay that can start at a random instant", "s1"),
    ],
)
def test_other_laws_in_a_repair_cycle_are_refused(failure, repair, message, event):
    with pytest.raises(NoExactMethod, match=f"'{event}' has {message}") as caught:
        solve(machine((0, 1, failure), (1, 0, repair)))
    assert caught.value.diagnostics[0].span.text.startswith(event)


def test_a_fixed_delay_suspended_at_a_random_instant_is_refused():
    text = """Boolean done (init = false); event work (delay = 10, policy = memory);
        transition work: s != 1 and not done -> done := true;"""
    with pytest.raises(NoExactMethod, match=r"'work' is suspended"):
        solve(text + machine((0, 1, "exponential(1)"), (1, 2, "exponential(1)")))


def test_too_many_nested_integrals_are_refused():
    with pytest.raises(NoExactMethod, match="too many random delays"):
        solve(machine(*((i, i + 1, "Weibull(1000, 2)") for i in range(7)))).at(1)
