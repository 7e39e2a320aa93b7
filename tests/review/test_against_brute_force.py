from collections import Counter

import pytest
from hypothesis import assume, given, settings

from gts import Limits
from gts.explore.collectors import is_subsequence
from gts.faulttree import probability
from gts.review import fmea
from gts.review.effects import simulated
from tests.brute import graph_or_none
from tests.generated import models
from tests.support import model_of


@settings(max_examples=80)
@given(models())
def test_sequences(text):
    graph = graph_or_none(text)
    assume(graph)
    every = graph.sequences(3)
    minimal = {s for s in every if not any(o != s and is_subsequence(o, s) for o in every)}
    model = model_of(text)
    found = model.sequences(max_order=3).sequences
    assert sorted(found) == sorted(minimal)
    for sequence in found[:10]:
        stepper = model.step()
        stepper.replay(sequence)
        assert stepper.value("Top") is True


@settings(max_examples=80)
@given(models())
def test_fmea(text):
    graph = graph_or_none(text)
    assume(graph)
    model = model_of(text)
    rows = model.fmea().rows
    sets = [found.events for found in model.cutsets().cut_sets]
    assert {(row.event,) for row in rows if row.single_point} == {
        names for names in graph.cut_sets(1) if names
    }
    assert {name for names in sets for name in names} <= {row.event for row in rows}
    assert max(Counter(row.event for row in rows).values(), default=1) == 1
    for row in rows:
        assert row.order == min((len(s) for s in sets if row.event in s), default=None)
        assert row.order is None or (row.combination in sets and row.event in row.combination)
        assert row.order or not row.event.endswith(".mend")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fmea, "effects", lambda *arguments: simulated(*arguments[:3]))
        assert model.fmea().rows == rows


@settings(max_examples=60)
@given(models())
def test_bounds_on_ever_are_true_bounds(text):
    graph = graph_or_none(text)
    assume(graph)

    def refuse(*_):
        raise Limits().exceeded("max_states", "too many")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(probability, "_jointly", refuse)
        try:
            (point,) = model_of(text).probability(time=1.5, ever=True).results
        except probability.LimitError:
            assume(False)
    assert point.lower - 1e-12 <= graph.probability(1.5, ever=True) <= point.upper + 1e-12
