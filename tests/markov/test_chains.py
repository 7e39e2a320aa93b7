import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from gts.errors import GtsError, LimitError, NoExactMethod
from gts.markov import transient
from gts.markov.long_run import long_run
from tests.markov.models import close, machine, marginal, solve


def precise(moves, time, size):
    """The first row of the matrix exponential, by brute force with 400 digits."""
    with localcontext(prec=400):
        step = np.full((size, size), Decimal(0))
        for source, target, rate in moves:
            step[source, target] += Decimal(rate) * Decimal(time) / 2**150
            step[source, source] -= Decimal(rate) * Decimal(time) / 2**150
        result = identity = np.identity(size, dtype=object)
        for term in range(8, 0, -1):
            result = identity + step @ result / term
        for _ in range(150):
            result = result @ result
        return [float(p) for p in result[0]]


RATES = st.sampled_from([1e-9, 3e-6, 1e-3, 0.7, 1e3])
MOVES = st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), RATES), min_size=3, max_size=9)


@settings(max_examples=40)
@given(MOVES, st.sampled_from([1e-6, 0.4, 1e3, 1e6, 1e10, math.inf]))
def test_every_entry_of_a_stiff_chain_keeps_its_digits(moves, time):
    found = marginal(solve(machine(*((a, b, f"exponential({r})") for a, b, r in moves))), time)
    expected = precise(moves, min(time, 1e38), 4)
    assert [found.get(i, 0) for i in range(4)] == pytest.approx(expected, rel=1e-11, abs=1e-290)


def fleet(count, failure, repair):
    """Units that fail and are repaired independently, counted: a binomial distribution."""
    return f"""Integer down (init = 0);
        event fail (delay = exponential({failure} * ({count} - down)));
        event mend (delay = exponential({repair} * down));
        transition fail: true -> down := down + 1; mend: true -> down := down - 1;"""


@pytest.mark.parametrize(
    ("count", "time"), [(30, 1e-3), (30, 1e6), (300, 1e6), (5000, 0.2), (5000, math.inf)]
)
@pytest.mark.parametrize("failure", [1e-6, 3.0])
def test_rates_that_depend_on_the_state(count, time, failure):
    down = failure / (failure + 1) * -math.expm1(-(failure + 1) * time)
    expected = stats.binom.pmf(range(count + 1), count, down)
    found = solve(fleet(count, failure, 1)).at(time)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-280)


def test_a_chain_too_connected_to_thin_out():
    failures = [10.0**-i for i in range(9)]
    rates = tuple(
        tuple((state ^ 1 << i, 1.0 if state >> i & 1 else f) for i, f in enumerate(failures))
        for state in range(512)
    )

    def expected(time):
        downs = [f / (f + 1) * -math.expm1(-(f + 1) * time) for f in failures]
        return [
            math.prod(p if state >> i & 1 else 1 - p for i, p in enumerate(downs))
            for state in range(512)
        ]

    assert long_run(rates, [(0, 1.0)]) == close(expected(math.inf))
    assert transient.evolve(rates, np.eye(512)[0], 2.0) == close(expected(2.0))


def test_hopeless_work_is_refused_at_once():
    solution = solve(fleet(5000, 1e-3, 1e3))
    with pytest.raises(NoExactMethod, match=r"5,001 states .* too long") as caught:
        solution.at(1e6)
    assert caught.value.diagnostics[0].span is not None


@pytest.mark.parametrize("delay", ["exponential(1)", "Dirac(0)", "Dirac(1)", "Weibull(1, 2)"])
def test_endless_states_meet_the_limit(delay):
    text = f"Integer n (init = 0); event up (delay = {delay}); transition up: true -> n := n + 1;"
    with pytest.raises(LimitError, match=r"through up .*--max-states"):
        solve(text, max_states=200)


def test_a_cold_spare_that_may_not_start():
    solution = solve(
        machine(
            (0, 1, "exponential(1e-6)"),
            (1, 2, "Dirac(0), expectation = 0.98"),
            (1, 3, "Dirac(0), expectation = 0.02"),
            (2, 3, "exponential(1e-6)"),
        )
    )
    lost = 0.02 * stats.gamma.cdf(1e-5, 1) + 0.98 * stats.gamma.cdf(1e-5, 2)
    assert marginal(solution, 10).keys() == {0, 2, 3}
    assert marginal(solution, 10)[3] == close(lost)
    assert solution.path(solution.states.index((2,))) == ["s0", "s1"]


@pytest.mark.parametrize(
    ("weights", "expected"),
    [((1, 3), {1: 0.25, 2: 0.75}), ((0, 1e-9), {2: 1}), ((0, 0), {1: 0.5, 2: 0.5})],
)
@pytest.mark.parametrize("delay", [0, 5])
def test_ties_go_by_expectation(weights, expected, delay):
    moves = [(0, i, f"Dirac({delay}), expectation = {w}") for i, w in enumerate(weights, 1)]
    assert {s: p for s, p in marginal(solve(machine(*moves)), 5).items() if s} == expected


@pytest.mark.parametrize(("policy", "ever"), [("", 1), (", policy = memory", 0.25)])
def test_a_constant_is_drawn_again_only_when_enabled_again(policy, ever):
    text = machine((0, 1, "exponential(1)"), (1, 0, "exponential(1)"), (1, 1, "exponential(9)"))
    text += f"""Boolean failed (init = false); event fail (delay = constant(0.25){policy});
        transition fail: s == 1 and not failed -> failed := true;"""
    assert marginal(solve(text), math.inf, 1)[True] == close(ever)


def test_a_constant_is_drawn_again_after_its_own_firing():
    text = """Integer n (init = 0); event up (delay = constant(0.5));
        transition up: n < 3 -> n := n + 1;"""
    assert marginal(solve(text), 0) == {0: 0.5, 1: 0.25, 2: 0.125, 3: 0.125}


def test_an_event_without_a_delay_is_instant():
    assert solve("Integer n (init = 0); event e; transition e: n < 3 -> n := n + 1;").states == [
        (3,)
    ]


def test_an_instant_cycle_that_is_left():
    moves = [(0, 1, "0"), (1, 0, "0"), (0, 2, "0, expectation = 1e-20")]
    solution = solve(machine(*moves, (1, 3, "0, expectation = 1e-35")))
    assert marginal(solution, 0) == close({2: 1, 3: 1e-15})


def test_an_endless_instant_cycle_is_named():
    with pytest.raises(GtsError, match=r"(?s)without end.*s1, s2.*after: s0") as caught:
        solve(machine((0, 1, "exponential(1)"), (1, 2, "0"), (2, 1, "0")))
    assert caught.value.exit_status == 2
    assert caught.value.diagnostics[0].span is not None


def test_a_state_that_lasts_no_time_absorbs_nothing():
    text = machine((0, 1, "exponential(1)"), (1, 2, "0"), (2, 0, "exponential(1)"))
    assert marginal(solve(text, "s == 1"), math.inf) == close({0: 0.5, 2: 0.5})
    assert marginal(solve(text, "s == 2"), 1)[0] == close(math.exp(-1))


def test_an_error_tells_how_it_was_reached():
    text = machine((0, 1, "exponential(1)"), (1, 2, "0"), (2, 0, "exponential(1 / (s - 2))"))
    with pytest.raises(GtsError, match=r"(?s)division by zero.*after: s0, s1$"):
        solve(text)
