"""The methods for large groups, held to closed forms, published figures and the small methods."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import gts
from gts.errors import GtsError, LimitError
from gts.flatten import flatten_text
from gts.limits import Limits
from gts.markov import group, visits
from gts.markov.chain import Chain
from gts.markov.group import solve_group
from gts.markov.state_graph import explore
from gts.markov.uniformisation import uniformised
from tests.brute import graph_or_none
from tests.generated import models
from tests.markov.models import block, close, machine
from tests.markov.test_chains import MOVES, fleet
from tests.support import ROOT, chance, model_of

CLUSTER = ROOT / "models" / "cluster.gts"


def cluster(size):
    return flatten_text(CLUSTER.read_text().replace("N = 16", f"N = {size}"))


def native(text):
    return Chain(explore(block(text), Limits()))


def both(text, time):
    small, large = solve_group(block(text), Limits()), native(text)
    return (dict(zip(s.states, s.at(time), strict=True)) for s in (small, large))


@pytest.mark.parametrize(
    ("size", "states", "now", "ever"),
    [(2, 276, 2.2015999e-6, 1.15839558e-3), (16, 10_132, 1.9917213e-6, 1.04095149e-3)],
)
def test_the_cluster(size, states, now, ever):
    model = gts.load(CLUSTER, parameters={"N": size})
    assert len(solve_group(cluster(size), Limits()).states) == states
    assert chance(model, time=20) == pytest.approx(now, abs=5e-14)
    assert chance(model, time=2000, ever=True) == pytest.approx(ever, abs=5e-12)


def test_the_long_run_of_the_cluster():
    model = gts.load(CLUSTER, parameters={"N": 2})
    assert chance(model, "Premium", time="inf") == pytest.approx(0.99996153356, abs=5e-12)
    chain, small = Chain(explore(cluster(2), Limits())), solve_group(cluster(2), Limits())
    found = dict(zip(chain.states, visits._by_sweeps(chain.rates, chain.start), strict=True))
    assert found == close(dict(zip(small.states, small.at(math.inf), strict=True)))


@settings(max_examples=40)
@given(models(), st.booleans())
def test_generated_models_with_every_group_taken_as_large(text, ever):
    graph = graph_or_none(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(group, "_FEW_STATES", 1)
        if graph:
            found = chance(model_of(text), "Top", time=2, ever=ever)
            assert found == pytest.approx(graph.probability(2, ever), abs=1e-11)


@settings(max_examples=60)
@given(MOVES)
def test_the_long_run_of_stiff_chains_with_several_closed_classes(moves):
    small, large = both(machine(*((a, b, f"exponential({r})") for a, b, r in moves)), math.inf)
    assert large == close(small)


def test_a_long_time_is_passed_at_once_when_the_chain_has_settled():
    chain = native(fleet(40, 1e-3, 1))
    found = uniformised(chain.rates, chain.start, 2e4)
    assert found == close(stats.binom.pmf(range(41), 40, 1e-3 / 1.001))


def test_a_trap_behind_an_underflow_is_not_missed():
    text = """Integer n (init = 0);
        event up (delay = exponential(if n < 40 then 1e-10 else 1));
        event down (delay = exponential(if n <= 40 then 1 else 1e-10));
        transition up: n < 81 -> n := n + 1; down: n > 0 -> n := n - 1;"""
    chain = native(text)
    with pytest.raises(visits._Unsettled):
        visits._by_sweeps(chain.rates, chain.start)


@pytest.mark.parametrize(
    "moves",
    [
        [(0, 1, "0"), (1, 2, "0"), (2, 0, "0"), (0, 3, "0, expectation = 1e-20"), (1, -4, "0")],
        [
            (0, 1, "0"),
            (1, 0, "0"),
            (0, 2, "0, expectation = 1e-20"),
            (1, 3, "0, expectation=1e-35"),
        ],
        [(0, 1, "exponential(1)"), (1, 2, "0, expectation = 0"), (1, 2**40, "0, expectation = 0")],
        [
            (0, 1, "exponential(1)"),
            (1, 2, "0, expectation = 0"),
            (1, 3, "0"),
            (1, 4, "exponential(9)"),
        ],
    ],
)
def test_instant_moves(moves):
    small, large = both(machine(*moves), 1)
    assert large == close(small)


@pytest.mark.parametrize(
    "last", ["0", "exponential(1 / (s - 2))", "exponential(-s)", "0, expectation = -s"]
)
def test_errors_are_those_of_the_small_method(last):
    text = machine((0, 1, "exponential(1)"), (1, 2, "0"), (2, 1, last))
    with pytest.raises(GtsError) as small:
        solve_group(block(text), Limits())
    with pytest.raises(GtsError) as large:
        native(text)
    assert str(large.value) == str(small.value)


def test_a_large_group_beside_a_small_one():
    model = model_of(f"""block B {fleet(3000, 1e-4, 1)}
        Boolean up (init = true); event lose (delay = exponential(0.1));
        transition lose: up -> up := false; observer Boolean o = down > #(up) + 5; end""")
    up, tail = math.exp(-0.01), stats.binom(3000, 1e-4 / 1.0001 * -math.expm1(-0.10001)).sf
    assert chance(model, time=0.1) == close(up * tail(6) + (1 - up) * tail(5))
    assert "chain of 3,001 states" in model.probability(time=0.1).method


@pytest.mark.parametrize("ever", [False, True])
def test_a_truncated_chain_gives_bounds(ever):
    text = CLUSTER.read_text()
    few = model_of(text, limits=Limits(max_chain_states=1000))
    result = few.probability(time=20, ever=ever)
    (point,) = result.results
    assert not result.exact
    assert 0 < point.lower < chance(model_of(text), time=20, ever=ever) < point.upper < 0.1
    assert "--max-chain-states" in result.warnings[-1].message
    with pytest.raises(LimitError, match="--max-chain-states"):
        few.probability(time=math.inf)


def test_a_stiff_chain_at_rest_is_answered_at_any_time():
    model = model_of("""include "repair.gts"; block B
        Maintained M[10] (lambda = 1e-7, mu = 1e3); RepairCrew Crew (n = 10);
        assertion Crew.repairing := M.inRepair; M.crewFree := Crew.free; M.in := true; end""")
    queue = [math.perm(10, down) * 1e-10**down for down in range(11)]
    assert chance(model, "#(M.out) <= 8", time=1e7) == close(sum(queue[2:]) / sum(queue))
