"""Each command on a flight, against the same model with the flight's outcome written out."""

import re

import pytest

from gts import GtsError
from gts.errors import LimitError
from tests.support import chance, close, model_of, sets_of
from tests.traversal.craft import loaded, pushed

PUSHES = [0.7, -0.7, 0.3, 0.3, -0.3, -0.3, 0.11, 0.01]
SMALL = pushed(PUSHES[:4], [1e-3, 2e-3, 3e-3, 4e-3])
LARGE = pushed(PUSHES, [(1 + i) * 1e-3 for i in range(8)])
TRIP = """Boolean off (init = false); event trip (delay = 0);
  transition trip: not off and deviation(x) > 0.5 -> off := true;"""


def written_out(text):
    total = re.search(r"10 \* \((.*) - x\)", text)[1]
    return model_of(text.replace("deviation(x)", f"abs({total})"))


def test_a_small_flight_has_the_exact_engines():
    model, plain = loaded(SMALL), written_out(SMALL)
    for name, found in model.importance(time=100).events.items():
        assert found.cells() == pytest.approx(plain.importance(time=100).events[name].cells())
    assert model.sequences().sequences == plain.sequences().sequences
    assert model.tree().exact
    assert 'label "Top"' in model.export()


def test_a_flight_may_read_a_counter():
    text = pushed([0.7], [1]).replace("if d0 then 0.7", "if n > 1 then 0.7")
    wear = (
        "Integer n (init = 0); event e (delay = exponential(1)); transition e: n < 3 -> n := n + 1;"
    )
    model = model_of(text.replace("signal x;", f"signal x; {wear}"))
    assert sets_of(model.cutsets()) == {"e e"}
    assert 'label "Top"' in model.export()


def test_importance_is_bounded_where_it_cannot_be_exact():
    result, exact = loaded(LARGE, 60).importance(time=10), written_out(LARGE).importance(time=10)
    assert not result.exact
    assert result.lower < exact.probability < result.probability
    assert result.events.keys() == exact.events.keys()
    for name, found in result.events.items():
        assert found.probability == close(exact.events[name].probability)
        for measure in "birnbaum", "criticality", "raw", "rrw":
            low, true, high = (
                getattr(m, measure) for m in (found.lower, exact.events[name], found)
            )
            assert low <= true <= high
    early = loaded(LARGE, 60).importance(time=1).events["f1"]
    assert early.criticality == close(early.lower.criticality, 1e-3)
    assert "guaranteed bounds" in str(result)


def test_sequences_and_tree_of_a_large_flight():
    model, plain = loaded(LARGE, 30), written_out(LARGE)
    found = model.sequences()
    assert (found.complete, found.max_order) == (False, 2)
    assert found.sequences == plain.sequences(max_order=2).sequences
    tree = model.tree()
    terms = [getattr(node, "inputs", [node]) for node in tree.tree.top.inputs]
    assert {" ".join(sorted(e.name for e in t)) for t in terms} == sets_of(
        plain.cutsets(max_order=2)
    )
    assert (tree.exact, tree.upper_bound, tree.same_cut_sets) == (False, False, False)
    assert "up to order 2" in tree.tree.notes[0]
    with pytest.raises(LimitError, match="gts probability"):
        model.export()


@pytest.mark.parametrize(("most", "verdict"), [(0.025, "met"), (0.02, "not met")])
def test_verify(most, verdict):
    text = LARGE.replace("hazard Top", f"hazard Top (time = 7, maxProbability = {most})")
    (found,) = loaded(text, 100).verify().hazards
    assert found.lower <= chance(written_out(text), ever=True) <= found.upper
    assert (found.lowest_order, found.statistical) == (1, False)
    assert found.verdict == verdict


@pytest.mark.parametrize("budget", [100, 10_000])
@pytest.mark.parametrize("ever", [False, True])
def test_a_guard_may_read_a_flight(budget, ever):
    text = LARGE.replace("signal x;", f"signal x; {TRIP}")
    model, plain = loaded(text, budget), written_out(text)
    (point,) = model.probability("off", time=10, ever=ever).results
    assert point.lower * (1 - 1e-9) <= chance(plain, "off", time=10) <= point.upper * (1 + 1e-9)
    assert point.upper < 1.01 * point.lower
    found = model.cutsets("off", max_order=2)
    assert sets_of(found) == sets_of(plain.cutsets("off", max_order=2))
    assert found.traversal is None
    assert model.check().events == 9


def test_check_flies_the_fault_free_loop():
    assert loaded(LARGE).check().warnings == ()
    inverted = model_of(LARGE.replace("> 0.5;", "< 0.5;")).check()
    assert "holds from the start" in inverted.warnings[-1].message
    with pytest.raises(GtsError, match="unstable"):
        model_of(
            "block B signal x (start = 1); flight F (duration = 5, step = 0.01);"
            " dynamics der(x) := x; end"
        ).check()
