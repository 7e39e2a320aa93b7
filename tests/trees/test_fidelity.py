"""A tree is as true to its model as it says, by gts's reading of it and by SCRAM's."""

import pytest
from hypothesis import assume, given, settings

import gts
from gts.limits import Limits
from tests.brute import graph_or_none
from tests.generated import PLAIN_KINDS, models
from tests.support import ROOT, SHARED, chance, close, model_of, needs_scram, needs_shared, sets_of
from tests.trees.peers import cut_sets_read_back, read_back, scram, validate

SCRAM_DIGITS = 1e-5


def library(declarations, top, assertion=""):
    return model_of(
        f"""include "components.gts";
        block Main {declarations} hazard Top = {top}; assertion {assertion} end"""
    )


def part(delay):
    return model_of(
        f"""block Main Boolean up (init = true); event fail ({delay});
        transition fail: up -> up := false; hazard Top = not up; end"""
    )


def spare(main, backup):
    declarations = f"NonRepairable A (lambda = {main}); Spare B ({backup});"
    assertion = "A.in := true; B.in := true; B.demanded := not A.out;"
    return library(declarations, "not (A.out or B.out)", assertion)


@settings(max_examples=50)
@given(models())
def test_generated_trees_are_what_they_claim(text):
    graph = graph_or_none(text)
    assume(graph)
    model = model_of(text)
    result = model.tree()
    own, true = cut_sets_read_back(result), sets_of(model.cutsets())
    assert (own == true) == result.same_cut_sets
    assert own == true or any("cut sets that the model lacks" in n for n in result.tree.notes)
    found, expected = chance(read_back(result), time=1.5), graph.probability(1.5)
    if result.exact:
        assert found == close(expected)
    else:
        assert result.tree.notes[0].startswith("Approximate") and result.warnings
        assert not result.upper_bound or found >= expected or found == close(expected)


@settings(max_examples=15)
@given(models(PLAIN_KINDS, coupled=False))
def test_independent_components_are_exact(text):
    assume(graph_or_none(text))
    assert model_of(text).tree().exact


@needs_scram
@needs_shared
@settings(max_examples=20)
@given(models())
def test_scram_solves_generated_trees(text):
    assume(graph_or_none(text))
    model = model_of(text)
    result = model.tree()
    validate(result)
    expected = chance(model if result.exact else read_back(result), time=1.5)
    assert scram(result, 1.5) == close(expected, SCRAM_DIGITS)


EXACT = {
    **{
        law: lambda law=law: part(f"delay = {law}")
        for law in (
            "Weibull(900, 1.7)",
            "constant(0.25)",
            "uniform(10, 2000)",
            "triangular(5, 300, 2000)",
            "triangular(0, 0, 900)",
            "Dirac(720), automatic = false",
        )
    },
    "tested": lambda: library("PeriodicallyTested A;", "not A.out", "A.in := true;"),
    "repaired": lambda: library("Repairable A;", "not A.out", "A.in := true;"),
    "second mode": lambda: library("MultiMode A;", "A.wrong", "A.in := true;"),
    "spare": lambda: spare(1e-3, "lambda = 2.0e-3, gamma = 0.02"),
    "like spare": lambda: spare(1e-3, "lambda = 1.0e-3"),
    "nearly like spare": lambda: spare(1e-3, "lambda = 1.0e-3 * (1 + 1.0e-14)"),
    "repeated vote": lambda: library(
        "NonRepairable A, B, C;", "#(A.working, A.working, B.working, C.working) < 3"
    ),
    "vote that one input decides": lambda: library(
        "NonRepairable A, C; NonRepairable B (lambda = 1.0e-3);",
        "#(A.working, B.working, A.working) < 2 or not C.working",
    ),
    "common cause": lambda: library(
        """NonRepairable A, B, C; event flood (delay = exponential(1.0e-5));
        transition flood: ?A.failure & ?B.failure & ?C.failure;""",
        "#(A.working, B.working, C.working) < 2",
    ),
    "always": lambda: library("NonRepairable A;", "A.working or not A.working"),
    "never": lambda: library("NonRepairable A;", "A.working and not A.working"),
    **{
        name: lambda name=name: gts.load(ROOT / "models" / f"{name}.gts")
        for name in ("quadrotor", "cooling", "ring", "shutdown")
    },
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_at_every_time(name):
    model = EXACT[name]()
    result = model.tree()
    assert result.exact and cut_sets_read_back(result) == sets_of(model.cutsets())
    tree = read_back(result)
    for time in 0, 1e-4, 100, 720, 1000, 8760:
        assert chance(tree, time=time) == close(chance(model, time=time))


@needs_scram
@needs_shared
@pytest.mark.parametrize("name", EXACT)
def test_exact_in_scram(name):
    model = EXACT[name]()
    result = model.tree()
    validate(result)
    for time in 100, 1440:
        assert scram(result, time) == close(chance(model, time=time), SCRAM_DIGITS)


@pytest.mark.parametrize("law", ["normal(1000, 300)", "lognormal(7, 0.5)"])
def test_fitted_laws_are_close_but_not_called_exact(law):
    model = part(f"delay = {law}")
    result = model.tree()
    assert not result.exact and not result.upper_bound
    for time in 20, 900, 1500:
        assert chance(read_back(result), time=time) == close(chance(model, time=time), 1e-8)


@needs_scram
@pytest.mark.parametrize("law", ["normal(1000, 300)", "lognormal(7, 0.5)"])
def test_fitted_laws_in_scram(law):
    model = part(f"delay = {law}")
    assert scram(model.tree(), 900) == close(chance(model, time=900), SCRAM_DIGITS)


def test_a_warm_spare_gives_an_upper_bound():
    model = spare(1e-3, "lambda = 2.0e-3, lambdaStandby = 1.0e-4, gamma = 0.02")
    result = model.tree()
    assert (result.exact, result.upper_bound, result.same_cut_sets) == (False, True, True)
    assert chance(read_back(result), time=500) > chance(model, time=500)


def test_a_crew_gives_no_bound_and_names_what_is_left_out():
    result = gts.load(ROOT / "models" / "workshop.gts").tree()
    assert (result.exact, result.upper_bound, result.same_cut_sets) == (False, False, True)
    assert "leaves out Machine[1].startRepair" in result.tree.notes[1]


def test_orders_that_exclude_each_other_give_extra_cut_sets():
    model = model_of(
        """block Main Integer first (init = 0); Boolean a, b (init = false);
        event A, B (delay = exponential(0.1));
        transition
          A: not a -> {a := true; if first == 0 then first := 1;}
          B: not b -> {b := true; if first == 0 then first := 2;}
        Boolean early, late (reset = false);
        assertion early := first == 1 and b; late := first == 2 and a;
        hazard Top = a and b and early and late; end"""
    )
    result = model.tree()
    assert (result.exact, result.same_cut_sets) == (False, False)
    assert (cut_sets_read_back(result), sets_of(model.cutsets())) == ({"A B"}, set())
    assert any("has cut sets that the model lacks" in note for note in result.tree.notes)


def test_an_event_with_no_delay_is_not_exact():
    result = part('description = "No law"').tree()
    assert not result.exact and "no delay" in result.tree.notes[1]


def test_a_search_cut_short_says_so():
    text = (ROOT / "models" / "workshop.gts").read_text().replace("[3]", "[6]")
    result = model_of(text.replace("n = 3", "n = 6"), limits=Limits(max_states=150)).tree()
    assert not (result.exact or result.upper_bound or result.same_cut_sets)
    assert any("search stopped" in note for note in result.tree.notes)


@needs_scram
@needs_shared
@pytest.mark.parametrize(
    "path", sorted((SHARED / "open-psa" / "examples").glob("*.xml")), ids=lambda path: path.stem
)
def test_an_open_psa_tree_is_written_again(path):
    model = gts.load(path)
    top = model.tree().top
    result = model.tree(top)
    validate(result)
    assert result.exact and cut_sets_read_back(result) == sets_of(model.cutsets(top))
    assert chance(read_back(result)) == close(chance(model, top))
    assert scram(result, 8760) == close(chance(model, top), SCRAM_DIGITS)


def test_expressions_survive_and_none_is_made_up():
    time = "<system-mission-time/>"
    model = model_of(
        f"""<opsa-mef><define-fault-tree name="T">
        <define-gate name="G"><or><event name="A"/><event name="B"/></or></define-gate>
        <define-basic-event name="A"><switch>
          <case><lt>{time}<int value="5"/></lt><div>{time}<int value="10"/></div></case>
          <case><lt>{time}<int value="9"/></lt><log><int value="0"/></log></case>
          <float value="0.75"/></switch></define-basic-event>
        <define-basic-event name="B"/></define-fault-tree></opsa-mef>"""
    )
    result = model.tree()
    tree = read_back(result)
    assert not result.exact
    assert [chance(tree, "A", time=t) for t in (2, 10)] == [0.2, 0.75]
    for top in "A", "B":
        with pytest.raises(gts.GtsError):
            tree.probability(top, time=7)
