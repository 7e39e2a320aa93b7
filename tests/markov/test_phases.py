import math

import pytest

from gts.errors import NoExactMethod
from tests.markov.models import close, machine, marginal, solve


def periodic(rate, period, found=0, more=""):
    """A hidden failure, s == 1, that a periodic test turns into s == `found`."""
    return f"""{machine((0, 1, f"exponential({rate})"), *more)}
        event test (delay = Dirac({period}));
        transition test: true -> if s == 1 then s := {found};"""


@pytest.mark.parametrize("periods", [0, 1, 7, 10**4, 10**9])
def test_a_periodic_test_with_instant_repair(periods):
    solution = solve(periodic(1e-9, 720))
    assert marginal(solution, 720 * periods + 100)[1] == close(-math.expm1(-1e-7))
    assert marginal(solution, 720 * periods)[1] == 0
    assert set(solution.steps) == {(0, 1), (1, 0)}


def test_a_periodic_test_with_exponential_repair():
    rate, repair, period = 1e-4, 0.05, 30
    hidden, mending = 0.0, 0.0
    for _ in range(2000):
        mending += hidden
        relapse = (rate * math.expm1(-repair * period) - repair * math.expm1(-rate * period)) / (
            repair - rate
        )
        hidden = (1 - mending) * -math.expm1(-rate * period) + mending * relapse
        mending *= math.exp(-repair * period)
    solution = solve(periodic(rate, period, 2, [(2, 0, f"exponential({repair})")]))
    assert marginal(solution, 2000 * period)[2] == close(hidden + mending)


def test_a_fixed_repair_after_a_test_starts_at_a_known_instant():
    solution = solve(periodic(1e-3, 100, 2, [(2, 0, "Dirac(10)")]))
    found = -math.expm1(-0.1)
    assert marginal(solution, 109)[2] == close(found)
    assert marginal(solution, 110)[2] == 0
    assert marginal(solution, 205)[2] == close((1 - found) * found + found * -math.expm1(-0.09))


def test_decimal_delays_add_up_as_written():
    solution = solve(machine((0, 1, "0.1"), (1, 2, "0.1"), (2, 3, "0.1"), (3, 4, "1 / 3")))
    assert marginal(solution, 0.3)[3] == 1
    assert marginal(solution, 0.3 + 1 / 3)[4] == 1


def test_a_phased_mission():
    text = machine((0, 1, "exponential(if p == 0 then 1e-9 else if p == 1 then 1e-12 else 0)"))
    solution = solve(text + machine((0, 1, "2"), (1, 2, "500"), name="p"))
    assert marginal(solution, 102)[1] == close(-math.expm1(-2.1e-9))
    assert marginal(solution, math.inf)[1] == close(-math.expm1(-2.5e-9))


@pytest.mark.parametrize(("policy", "end"), [(", policy = memory", 14), ("", 22)])
def test_memory_keeps_the_remaining_delay(policy, end):
    text = f"""Boolean done (init = false); event work (delay = Dirac(10){policy});
        transition work: s != 1 and not done -> done := true;
        {machine((0, 1, "8"), (1, 2, "4"))}"""
    assert marginal(solve(text), end - 0.001)[True] == 0
    assert marginal(solve(text), end)[True] == 1


def test_a_fixed_delay_reads_its_argument_when_drawn():
    text = """Boolean done (init = false); event work (delay = Dirac(10 + 5 * s));
        transition work: not done -> done := true;"""
    assert marginal(solve(text + machine((0, 1, "exponential(1)"))), 10)[True] == close(1)


def test_a_periodic_group_has_no_long_run():
    with pytest.raises(NoExactMethod, match="no long-run") as caught:
        solve(periodic(1e-3, 100)).at(math.inf)
    assert caught.value.diagnostics[0].span.text.startswith("test")


def test_a_periodic_group_that_ends_has_a_long_run():
    text = periodic(1e-3, 100, more=[(1, 2, "exponential(1e-9)"), (1, 3, "exponential(3e-9)")])
    assert marginal(solve(text), math.inf) == close({0: 0, 1: 0, 2: 0.25, 3: 0.75})
    assert marginal(solve(text, "s == 1"), 1e4)[0] == close(math.exp(-10))


def test_a_large_periodic_group():
    text = """Integer n (init = 0); event up (delay = exponential(0.5)); event clear (delay = 10);
        transition up: n < 300 -> n := n + 1; clear: true -> n := 0;"""
    for time in 24, 1e6 + 4:
        assert marginal(solve(text), time)[40] == close(math.exp(-2) * 2**40 / math.factorial(40))
