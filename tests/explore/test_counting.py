"""Which firings are counted, and when the top condition is tested."""

from math import expm1

import pytest

import gts
from tests.support import chance, close, model_of, sets_of

SWITCH_OVER = """
block B
  Boolean main (init = true); Integer spare (init = 0);
  event fail (delay = exponential(0.1));
  event start ({start});
  event stall ({stall});
  transition
    fail: main -> main := false;
    start: not main and spare == 0 -> spare := 1;
    stall: not main and spare == 0 -> spare := 2;
  hazard Outage = not main and spare != 1;
end"""


@pytest.mark.parametrize(
    ("start", "stall", "expected", "doubt"),
    [
        ("delay = 0, expectation = 9", "delay = 0", "fail stall", None),
        ("delay = 0", "delay = 0", "fail", "equal expectation"),
        ("delay = 0", "delay = 0, automatic = false", "fail stall", None),
        ("delay = 0", "delay = constant(0.1)", "fail stall", None),
        ("delay = 0", 'description = "no delay"', "fail stall", None),
        ("delay = 2, expectation = 9", "delay = 2", "fail", "fixed delay"),
        ("delay = 0", "delay = exponential(1)", None, "can never hold"),
    ],
)
def test_switch_over(start, stall, expected, doubt):
    result = model_of(SWITCH_OVER.format(start=start, stall=stall)).cutsets()
    assert sets_of(result) == ({expected} if expected else set())
    assert [doubt in warning.message for warning in result.warnings] == [True] * bool(doubt)


def test_a_routine_demand_is_no_failure_but_a_timed_wear_out_is():
    model = model_of("""block B
        Boolean asked, worn (init = false);
        event demand (delay = exponential(1), automatic = true);
        event wear (delay = 100, automatic = false);
        transition demand: not asked -> asked := true; wear: not worn -> worn := true;
        hazard H = asked and worn; end""")
    assert sets_of(model.cutsets()) == {"wear"}


def test_an_endless_instant_chain_is_named():
    model = model_of("""block B
        Boolean broken, phase (init = false); event fail; event flip (delay = 0);
        transition fail: not broken -> broken := true; flip: broken -> phase := not phase;
        hazard H = phase; end""")
    with pytest.raises(gts.GtsError, match=r"(?s)without end: flip.*after: fail"):
        model.cutsets()


def test_a_large_coupled_group_is_searched_to_a_stated_order():
    model = model_of(
        """include "repair.gts"; block B
        Maintained M[24]; RepairCrew Crew (n = 24);
        assertion M.in := true; Crew.repairing := M.inRepair; M.crewFree := Crew.free;
        hazard H = not (M[1].out or M[2].out) or not any(M[3..12].out) or not any(M[13..24].out);
        end""",
        limits=gts.Limits(max_states=3000),
    )
    result = model.cutsets()
    assert (result.method, result.complete, result.max_order) == ("bounded search", False, 2)
    assert sets_of(result) == {"M[1].failure M[2].failure"}
    assert "--max-states" in result.warnings[-1].message


def test_arithmetic_with_too_many_values_is_searched(monkeypatch):
    monkeypatch.setattr("gts.faulttree.symbolic._MOST_COMBINATIONS", 10_000)
    model = model_of("""include "blocks.gts"; block B
        Source S[24];
        hazard H = sum([if S[i].out then 0 else pow(2, i) for i in 1..24]) > pow(2, 24); end""")
    result = model.cutsets(max_order=2)
    assert (result.method, result.by_order, result.complete) == ("bounded search", {2: 23}, False)


def test_max_order_says_whether_it_left_anything_out():
    model = gts.load(gts.examples()["quadrotor"])
    assert [model.cutsets(max_order=k).complete for k in (1, 2)] == [False, True]
    assert model.cutsets(limit=2).count == 14


def test_events_without_delay_are_named_in_a_timed_analysis():
    model = model_of(
        "block B Boolean x (init = false); event e; transition e: not x -> x := true; end"
    )
    result = model.probability("x", time=1)
    assert result.results[0].probability == 1
    assert "no delay" in result.warnings[0].message
    assert model.cutsets("x").cut_sets[0].probability is None


def test_a_masking_fault_makes_ever_differ_from_now():
    model = model_of('include "blocks.gts"; block B Source A, M (lambda = 1); end')
    top = "not A.out and M.out"
    assert chance(model, top, time="inf") == 0
    assert chance(model, top, time="inf", ever=True) == close(0.5)


def test_no_exact_method_is_said_and_cut_sets_remain():
    model = model_of("""include "components.gts"; block B
        Repairable C (failure.delay = Weibull(100, 2)); hazard H (time = 5) = not C.working; end""")
    with pytest.raises(gts.LimitError, match="no exact method"):
        model.probability()
    assert model.cutsets().cut_sets[0].probability is None


@pytest.mark.parametrize(
    ("assertion", "problem"),
    [
        ("n := 1; if not S.out then n := 2;", "contradictory assertions give 'n'"),
        ("n := div(1, #(S.out));", "division by zero"),
    ],
)
def test_an_error_that_failures_lead_to_is_reported_with_them(assertion, problem):
    model = model_of(f"""include "blocks.gts"; block B
        Source S, T; Integer n (reset = 0); assertion {assertion} end""")
    for analysis in model.check, lambda: model.probability("n > 5 or not T.out", time=1):
        with pytest.raises(gts.GtsError, match=rf"(?s){problem}.*after: S.failure"):
            analysis()


def test_a_guarded_division_is_no_error():
    model = model_of('include "blocks.gts"; block B Source S[2]; end')
    assert model.cutsets("#(S.out) > 0 and 2 / #(S.out) > 1").by_order == {1: 2}


def test_a_rate_that_is_switched_off_does_not_fire():
    model = model_of("""include "blocks.gts"; block B
        Source A; Source S (failure.delay = exponential(if A.out then 0 else 1)); end""")
    assert sets_of(model.cutsets("not S.out")) == {"A.failure S.failure"}


def test_sets_that_share_a_state_are_marked():
    result = gts.load(gts.examples()["cooling"]).cutsets()
    assert {found.events[0] for found in result.cut_sets if found.shared} == {
        "Backup.failToStart",
        "Backup.failure",
    }


def test_the_first_failure_is_exact_whatever_the_repair():
    model = model_of("""include "components.gts"; block B
        Repairable C (failure.delay = Weibull(100, 2), repair.delay = uniform(1, 2)); end""")
    assert chance(model, "not C.working", time=50, ever=True) == close(-expm1(-0.25))


@pytest.mark.parametrize(("time", "warned"), [(1440, True), (1439, False)])
def test_a_mission_that_ends_on_a_test_is_pointed_out(time, warned):
    model = model_of('include "components.gts"; block B PeriodicallyTested C; end')
    for analysis in model.probability, model.cutsets:
        messages = [found.message for found in analysis("not C.working", time=time).warnings]
        assert any("just after" in message for message in messages) == warned
