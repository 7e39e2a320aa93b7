import pytest
from hypothesis import assume, given, settings

from gts import GtsError, Limits
from gts.faulttree import causes
from tests.brute import graph_or_none
from tests.generated import models
from tests.support import chance, model_of


@settings(max_examples=150)
@given(models())
def test_cut_sets_and_contradictions(text):
    graph = graph_or_none(text)
    if graph is None:
        with pytest.raises(GtsError, match="contradictory"):
            model_of(text).cutsets()
        return
    result = model_of(text).cutsets()
    assert result.complete
    assert result.count == len(result.cut_sets)
    assert {s.events for s in result.cut_sets if len(s.events) <= 4} == graph.cut_sets(4)


@settings(max_examples=50)
@given(models())
def test_bounded_search_finds_the_same_sets(text):
    graph = graph_or_none(text)
    assume(graph)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(causes, "SMALL_GROUP", 2)
        result = model_of(text).cutsets(max_order=3)
    assert {s.events for s in result.cut_sets} == graph.cut_sets(3)
    assert not result.complete or graph.cut_sets(4) == graph.cut_sets(3)


@settings(max_examples=50)
@given(models())
def test_a_search_cut_short_is_right_up_to_the_order_that_it_states(text):
    graph = graph_or_none(text)
    assume(graph)
    try:
        result = model_of(text, limits=Limits(max_states=6)).cutsets()
    except GtsError as error:
        assert "--max-states" in str(error)
        return
    order = 4 if result.complete else result.max_order
    assert {s.events for s in result.cut_sets if len(s.events) <= order} == graph.cut_sets(order)


@settings(max_examples=100)
@given(models())
def test_probabilities(text):
    graph = graph_or_none(text)
    assume(graph)
    model = model_of(text)
    for ever in False, True:
        expected = graph.probability(1.5, ever)
        assert chance(model, time=1.5, ever=ever) == pytest.approx(expected, rel=1e-9, abs=1e-14)
