import math

import pytest
from hypothesis import assume, given, settings

import gts
from gts.diagrams import unions
from gts.faulttree.chances import Chances
from gts.faulttree.importance import importance
from tests.brute import graph_or_none
from tests.generated import LIBRARY, models
from tests.support import SHARED, close, model_of, needs_shared


def importance_of(text, time=1.5):
    return importance(model_of(text)._top(None), time, gts.Limits())


def block(body):
    return f"{LIBRARY} block Main {body} end"


def near(value):
    return pytest.approx(value, rel=1e-7, abs=1e-11)


def firings(graph, state, event):
    """How often an event of the generated library is in effect, by its own variables."""
    name, _, kind = event.rpartition(".")
    own = {v.name: value for v, value in zip(graph.system.states, state, strict=True)}
    if f"{name}.mode" in own:
        return (own[f"{name}.mode"] != "OK") * (
            kind in ("", {"LOST": "fail"}.get(own[f"{name}.mode"], "err"))
        )
    if f"{name}.wear" in own:
        return own[f"{name}.wear"]
    failed = not own[f"{name}.up"]
    return failed and (not kind or own.get(f"{name}.on", True) == (kind == "fail"))


@settings(max_examples=50)
@given(models())
def test_against_conditioning_the_whole_distribution(text):
    graph = graph_or_none(text)
    assume(graph)
    result, chances = importance_of(text), graph.distribution(1.5)
    total, cut_sets = graph.probability(1.5), [s.events for s in model_of(text).cutsets().cut_sets]
    assert result.probability == near(total)
    rows = {**result.events, **{f"{name}.": found for name, found in result.components.items()}}
    assert not any(name.endswith((".mend", ".start")) for name in rows)
    for name, found in rows.items():
        if found.probability is None or name == "common" or total < 1e-9:
            assert total < 1e-9 or "common" in text
            continue
        yes = {state for state in chances if firings(graph, state, name)}
        assert found.probability == near(sum(chances[state] for state in yes))
        if 1e-9 < found.probability < 1 - 1e-9:
            with_it = sum(chances[s] for s in yes & graph.bad) / found.probability
            without = sum(chances[s] for s in graph.bad - yes) / (1 - found.probability)
            assert found.birnbaum == near(with_it - without)
            assert found.criticality == near((with_it - without) * found.probability / total)
            assert (found.raw, 1 / found.rrw) == (near(with_it / total), near(without / total))
        holding = [s for s in cut_sets if any(event.startswith(name) for event in s)]
        if "common" not in text and not any(e.endswith("mend") for s in holding for e in s):
            union = sum(
                chance
                for state, chance in chances.items()
                if any(all(firings(graph, state, e) >= s.count(e) for e in s) for s in holding)
            )
            assert found.fussell_vesely == near(union / total)


def test_a_common_cause_hides_which_event_occurred_but_not_what_is_down():
    result = importance_of(
        block("""Unit A, B; event common (delay = exponential(0.5));
        transition common: ?A.fail & ?B.fail; hazard Top = not A.up and not B.up;""")
    )
    assert result.events["A.fail"].birnbaum is None
    assert "does not tell" in result.events["A.fail"].reason
    assert result.components["A"].probability == close(-math.expm1(-1.5 * 1.5))
    assert result.to_dict()["components"]["A"]["rrw"] == "inf"


def test_a_stage_that_can_be_skipped_is_not_guessed():
    result = importance_of(
        block("""Mode mode (init = OK); event wear, fail (delay = exponential(1));
        transition wear: mode == OK -> mode := WRONG; fail: mode != LOST -> mode := LOST;
        hazard Top = mode == LOST;""")
    )
    assert result.events["wear"].probability is None
    assert result.events["fail"].criticality == close(1)


def test_a_component_with_independent_failures():
    result = importance_of(
        f"""{LIBRARY} class Two extends Unit; Boolean tight (init = true);
          event leak (delay = exponential(2)); transition leak: tight -> tight := false; end
        block Main Two A; Unit B; hazard Top = not A.up or not A.tight and not B.up; end"""
    )
    down = -math.expm1(-3 * 1.5)
    assert result.components["A"].probability == close(down)
    assert result.components["A"].birnbaum == close(result.probability / down)
    assert result.components["A"].fussell_vesely == close(1)


def test_small_figures_keep_their_digits():
    result = importance_of(
        block("""Unit A (lambda = 0.1); Unit B, C, D (lambda = 1e-18);
        hazard Top = #(not A.up, not B.up, not C.up, not D.up) >= 2 or not A.up and B.up;"""),
        time=1,
    )
    assert result.events["C.fail"].birnbaum == close(2e-18 * math.exp(-0.1))
    assert result.events["A.fail"].rrw == close(result.probability / 3e-36)


def test_past_its_budget_fussell_vesely_is_missing(monkeypatch):
    monkeypatch.setattr(unions, "MOST_STEPS", 1)
    result = importance_of(block("Unit A, B; hazard Top = not A.up and not B.up;"))
    assert result.events["A.fail"].fussell_vesely is None
    assert "too much work" in str(result)


@needs_shared
def test_a_tree_with_negation_against_forcing_each_event():
    top = gts.load(SHARED / "open-psa" / "aralia" / "das9601.xml")._top(None)
    result, chances = (
        importance(top, 1, gts.Limits(), fussell_vesely=False),
        Chances(top, gts.Limits()),
    )
    weights = chances.weights(1)
    assert not result.components
    for part, group in enumerate(top.groups):
        with_it, without = (
            chances.diagram.probability([*weights[:part], forced, *weights[part + 1 :]])
            for forced in ([0, 1], [1, 0])
        )
        found = result.events[group.events[0].name]
        assert found.birnbaum == pytest.approx(with_it - without, rel=1e-9, abs=1e-16)
        assert found.raw == close(with_it / result.probability)
        assert found.rrw == close(result.probability / without)
