import pytest

import gts
from tests.support import model_of

CHANNEL = """block M Boolean mon, ch, other (init = true); Boolean safe (init = false);
  event monFail, chFail, idle (delay = exponential(1e-3)); event trip (delay = Dirac(0));
  transition monFail: mon -> mon := false; idle: other -> other := false; {}
  hazard Shutdown = safe; hazard H = not ch and not safe; end"""
TRIPPED = CHANNEL.format(
    "chFail: ch -> ch := false; trip: mon and not ch and not safe -> safe := true;"
)
LATCHED = CHANNEL.format("chFail: ch -> { ch := false; safe := mon; }")
GUARDED = CHANNEL.format("chFail: ch and not mon -> ch := false;")
SWITCHED = """include "components.gts"; block M NonRepairable P, Sw; Spare S;
  assertion P.in := true; Sw.in := true; S.in := true; S.demanded := not P.out and Sw.out;
  hazard H = not P.out and not S.out; end"""


def blamed(text, *events):
    session = model_of(text).step()
    for event in events:
        session.fire(event)
    return [cause.step.name for cause in session.why("H")]


@pytest.mark.parametrize("text", [TRIPPED, LATCHED, GUARDED])
def test_why_names_a_failed_monitor(text):
    assert blamed(text, "monFail", "idle", "chFail") == ["monFail", "chFail"]


def test_why_names_the_switch_that_kept_a_spare_from_starting():
    assert blamed(SWITCHED, "Sw.failure", "P.failure") == ["Sw.failure", "P.failure"]


@pytest.mark.parametrize("text", [TRIPPED, LATCHED])
def test_a_cut_set_is_fired_so_that_all_of_it_is_needed(text):
    session = model_of(text).step()
    session.replay(["chFail", "monFail"], ordered=False)
    assert [step.name for step in session.trace] == ["monFail", "chFail"]


def test_fire_by_number():
    session = model_of(TRIPPED).step()
    assert session.fire(1).steps[0].name == "monFail"
    for wrong in 0, 99, None:
        with pytest.raises(gts.GtsError):
            session.fire(wrong)
