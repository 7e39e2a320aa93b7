import pytest

import gts
from gts.stepper.session import cursor_of
from gts.system.incremental import Tracker
from tests.support import ROOT, model_of

MONITORED = """block M
  Boolean watching, working (init = true);
  Boolean missed, demanded (init = false);
  event blind, fail (delay = exponential(1));
  event demand (delay = 5, automatic = true);
  transition
    demand: not demanded -> demanded := true;
    blind: watching -> watching := false;
    fail: demanded and working -> { working := false; missed := not watching; }
  hazard Missed = missed;
end"""


def shipped(name):
    return gts.load(ROOT / "models" / f"{name}.gts").step()


def block(body, **limits):
    return model_of(f"block M {body} end", limits=gts.Limits(**limits)).step()


def names(steps):
    return [step.name for step in steps]


def test_a_rival_takes_the_place_of_what_fired_by_itself():
    session = shipped("cooling")
    assert names(session.fire("Main.failure").steps) == ["Main.failure", "Backup.start"]
    change = session.fire("Backup.failToStart")
    assert names(change.withdrawn) == ["Backup.start"]
    assert change.values["NoCooling"] == (False, True)
    session.undo()
    session.fire("Valve[1].loss")
    with pytest.raises(gts.GtsError, match=r"needs Backup\.mode == STANDBY, but .* = WORKING"):
        session.fire("Backup.failToStart")


def test_by_hand_instant_events_come_first():
    session = shipped("cooling")
    session.automatic = False
    session.fire("Main.failure")
    assert session.enabled == ["Backup.start", "Backup.failToStart"]
    with pytest.raises(gts.GtsError, match=r"instant events come first: Backup\.start"):
        session.fire("Tank.failure")


def test_a_cut_set_finds_its_order_and_a_sequence_keeps_its_own():
    session = model_of(MONITORED).step()
    session.replay(["fail", "blind"], ordered=False)
    assert session.value("Missed")
    session.reset()
    with pytest.raises(gts.GtsError, match="do not lead to 'Missed'"):
        session.replay(["fail", "blind"], until="Missed")
    assert names(session.replay(["fail", "blind"]).steps) == ["demand", "fail", "blind"]


def test_goto_starts_from_the_present_state_and_respects_forces():
    session = shipped("quadrotor")
    session.fire("B1.failure")
    assert names(session.goto("not FC.input").steps) == ["B2.failure"]
    session.undo()
    session.up("B2")
    with pytest.raises(gts.GtsError, match="cannot be reached"):
        session.goto("not FC.input")


def test_several_transitions_are_told_apart():
    session = block(
        "Integer n (init = 0); event e; transition e: n < 9 -> n := 1; e: true -> n := 2;"
    )
    with pytest.raises(gts.GtsError, match="e#2: true -> n := 2"):
        session.fire("e")
    assert session.fire("e#2").values == {"n": (0, 2)}
    assert session.fire("1").values == {"n": (2, 1)}


def test_why_goes_through_loops_and_automatic_events():
    session = shipped("ring")
    session.replay(["C[2].cut", "C[3].cut", "C[5].cut"])
    assert [cause.step.name for cause in session.why("bus[3]")] == ["C[2].cut", "C[3].cut"]
    session = shipped("cooling")
    session.replay(["Valve[1].loss", "Main.failure"], until="true")
    assert [c.step.name for c in session.why("Backup.out")] == ["Main.failure", "Backup.start"]


def test_a_spare_that_is_forced_up_starts_and_cannot_fail():
    session = shipped("cooling")
    session.up("Backup")
    session.down("Main")
    assert session.value("Backup.out")
    with pytest.raises(gts.GtsError, match="forced"):
        session.fire("Backup.failure")
    session.release("Backup")
    assert session.fire("Backup.failure").values["NoCooling"] == (False, True)


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("assertion x := 1 / (1 - n);", "division by zero"),
        ("assertion x := 0; x := n;", "contradictory"),
        ("event spin (delay = 0); transition spin: n != 0 -> n := -n;", "without end: spin"),
        ("event spin (delay = 0); transition spin: n != 0 -> n := n + 1;", "without end: spin"),
    ],
)
def test_an_error_of_the_model_leaves_the_state(rest, message):
    start = "Integer n (init = 0); Real x (reset = 0); event e; transition e: n == 0 -> n := 1;"
    session = block(start + rest, max_states=100)
    for attempt in (lambda: session.fire("e"), lambda: session.run(1)):
        with pytest.raises(gts.GtsError, match=f"(?s){message}.*happens after: e"):
            attempt()
        assert (session.value("n"), session.trace, session.enabled) == (0, [], ["e"])


def test_a_less_likely_event_may_lead_out_of_an_instant_circle():
    session = block(
        "Boolean on (init = true); event stop (delay = 0);"
        "event again (delay = 0, expectation = 2);"
        "transition again: on -> skip; stop: on -> on := false;"
    )
    assert names(session.trace) == ["stop"]


def test_an_interrupt_halfway_through_a_step_leaves_the_state(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    session = shipped("quadrotor")
    before = list(cursor_of(session).values)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Tracker, "_propagate", interrupt)
        session.fire("FC.failure")
    assert cursor_of(session).values == before


def test_a_long_chain_needs_no_recursion():
    session = block(
        "Boolean up (init = true); Boolean f[10000] (reset = false); event e;"
        "transition e: up -> up := false;"
        "assertion f[1] := up; for i in 2..10000 do f[i] := f[i - 1];"
    )
    assert len(session.fire("e").values) == 10_001
    assert len(session.why("f[10000]")[0].effects) == 10_001


def test_a_fault_tree_can_be_stepped(tmp_path):
    file = tmp_path / "tree.xml"
    file.write_text(
        '<opsa-mef><define-fault-tree name="T"><define-gate name="top-gate"><and>'
        '<basic-event name="a-1"/><basic-event name="b"/></and></define-gate>'
        '<define-basic-event name="a-1"/><define-basic-event name="b"/>'
        "</define-fault-tree></opsa-mef>"
    )
    session = gts.load(file).step()
    session.down("a-1")
    assert names(session.goto("top-gate").steps) == ["b"]


def test_rivals_among_many_spares_can_be_typed_in_any_order():
    session = model_of("""include "components.gts";
      block M NonRepairable G; Spare S[40] (gamma = 0.1);
        assertion G.in := true; S.in := true; S.demanded := not G.out;
      end""").step()
    for event in "G.failure", "S[30].failToStart", "S[7].failToStart":
        session.fire(event)
    assert session.value("#(S.out) == 38 and not S[7].out and not S[30].out")
