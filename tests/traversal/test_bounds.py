"""Bounds from the configurations judged, on models in which a second fault can mask a first."""

import math

import pytest
from hypothesis import given, settings

from gts.errors import LimitError
from gts.limits import Limits
from gts.traversal.bounds import bound
from tests.brute import Graph
from tests.support import close, model_of
from tests.traversal.craft import holds_exactly, loaded, pushed, twins

PUSHES = [0.7, -0.7, 0.3, 0.3, -0.3, -0.3, 0.11, 0.11, 0.11, 0.01, 0.02, 0.04]
RATES = [(1 + i) * 1e-4 for i in range(12)]


def bounds(model, times, ever=False, budget=10_000):
    """Through the bounds, even where the model is small enough for the exact engines."""
    return bound(model._top(None), times, ever, Limits(max_configurations=budget))


@settings(max_examples=10)
@given(twins())
def test_against_brute_force(texts):
    model, graph = model_of(texts[0]), Graph(texts[1])
    for ever in False, True:
        true = [graph.probability(time, ever) for time in (0.1, 2)]
        whole = bounds(model, [0.1, 2], ever)
        assert whole.exact
        assert whole.ends == [pytest.approx((p, p), abs=1e-12) for p in true]
        for budget in 1, 3, 6:
            for (low, high), p in zip(
                bounds(model, [0.1, 2], ever, budget).ends, true, strict=True
            ):
                assert low - 1e-12 <= p <= high + 1e-12
        points = model.probability(time=[0.1, 2], ever=ever).results
        assert [point.probability for point in points] == pytest.approx(true, abs=1e-12)


def test_bounds_are_tight_at_every_time_with_no_warning():
    result = loaded(pushed(PUSHES, RATES)).probability(time=[0, 1, 30, 100])
    assert (result.exact, result.warnings) == (False, ())
    for point in result.results:
        true = holds_exactly(PUSHES, [-math.expm1(-rate * point.time) for rate in RATES])
        assert point.lower * (1 - 1e-12) <= true <= point.upper * (1 + 1e-12)
        assert point.upper <= 1.001 * point.lower


@pytest.mark.parametrize("ever", [False, True])
def test_what_is_left_keeps_its_digits(ever):
    model = loaded(pushed([0.3] * 3, [1e-12] * 3))
    ((low, high),) = bounds(model, [1], ever, budget=4).ends
    assert (low, high) == (0, close(3e-24))


def test_ever_counts_a_fault_that_another_then_masks():
    model = loaded(pushed([0.7, -0.3], [2, 3]))
    first = 2 / 5 * -math.expm1(-5)
    assert bounds(model, [1, math.inf], True).ends == [close((first, first)), close((0.4, 0.4))]
    assert bounds(model, [1]).ends[0][0] == close(-math.expm1(-2) * math.exp(-3))


def test_ever_with_other_laws_is_bounded_by_what_may_have_been_masked():
    model = loaded(pushed([0.7, -0.3], [2, 3], law="Weibull({}, 2)"))
    found = bounds(model, [1], True)
    down, masked = -math.expm1(-1 / 4), -math.expm1(-1 / 9)
    first = (1 / 4) / (1 / 4 + 1 / 9) * -math.expm1(-1 / 4 - 1 / 9)
    assert found.ends == [close((down * (1 - masked), down))]
    assert found.ends[0][0] < first < found.ends[0][1]
    assert not found.exact
    assert "gts simulate" in str(found.obstacle)


def test_faults_at_the_start():
    model = loaded(pushed(PUSHES[:6], [0.1] * 6, law="constant({})"))
    true = holds_exactly(PUSHES[:6], [0.1] * 6)
    assert bounds(model, [1], True).ends == [close((true, true))]
    ((low, high),) = bounds(model, [1], True, budget=10).ends
    assert low < true < high


def test_loose_bounds_name_the_flag():
    model = loaded(pushed(PUSHES, RATES), 20)
    assert "--max-configurations" in model.probability(time=100).warnings[0].message
    with pytest.raises(LimitError, match="--max-configurations"):
        loaded(pushed(PUSHES, RATES), 1).probability(time=1500, ever=True)


def test_a_group_with_no_end_still_gives_bounds():
    wear = "Integer n (init = 0); event e (delay = exponential(1));"
    wear += " transition e: true -> n := n + 1;"
    model = loaded(pushed([0.7], [1], more=wear).replace("if d0", "if n == 3"))
    found = bound(model._top(None), [2], False, Limits(max_states=6))
    ((low, high),) = found.ends
    assert low == close(math.exp(-2) * 8 / 6)
    assert high - low == close(1 - math.exp(-2) * (1 + 2 + 2 + 8 / 6 + 16 / 24))
    assert "--max-states" in str(found.obstacle)
