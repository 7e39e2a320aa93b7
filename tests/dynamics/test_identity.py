"""Flights that are taken for the same must be the same, to the last bit."""

import itertools

from hypothesis import given, settings
from hypothesis import strategies as st

from gts.dynamics.judge import Judge
from tests.support import model_of

EFFECTS = ["0", "1.5 * {}", "{} + 0.2", "hold({}, mode == BAD)", "delay({}, 0.1)", "noise(0.1)"]
MERGES = ["median({})", "sum({}) / 3", "max({})", "P[1].out", "P[1].out - 0.3 * P[2].out"]


def loop(effects, merge, lags, fed_back="y", inject_at=0.5):
    """Three channels, each with a lag and two faults, merged and fed back."""
    bad, worse = (effect.format("x") for effect in effects)
    return f"""
      domain Mode {{GOOD, BAD, WORSE}}
      class Channel
        parameter Real lag = 1;
        Mode mode (init = GOOD);
        event bad, worse (delay = exponential(0.001));
        signal in, x, out;
        transition
          bad: mode == GOOD -> mode := BAD;
          worse: mode == GOOD -> mode := WORSE;
        dynamics
          der(x) := (in - x) / lag;
          out := if mode == BAD then {bad} else if mode == WORSE then {worse} else x;
      end
      block Loop
        Channel P[3] {lags};
        signal y;
        flight F (duration = 2, step = 0.02, injectAt = {inject_at}, method = HEUN);
        dynamics
          y := {merge.format("P.out")};
          P.in := 1 - 0.5 * {fed_back};
        hazard H = deviation(y) > 0.1 or lowest(y) < -0.1;
      end"""


STATES = list(itertools.product(["GOOD", "BAD", "WORSE"], repeat=3))


@settings(max_examples=25)
@given(
    st.tuples(*[st.sampled_from(EFFECTS)] * 2),
    st.sampled_from(MERGES),
    st.sampled_from([1, 0.9]),
    st.sampled_from(["y", "P[3].out", "delay(P[2].out, 0.3)", "hold(y, mod(time, 0.2) > 0.05)"]),
    st.sampled_from([0, 0.5]),
)
def test_sharing_flights_changes_no_reading(effects, merge, lag, fed_back, inject_at):
    text = loop(effects, merge, "", fed_back, inject_at)
    top = model_of(text, **{"P[2].lag": lag})._top(None)
    states = [state[: len(top.system.states)] for state in STATES]
    shared, plain = Judge(top), Judge(top, reduced=False)
    assert shared.holds(states) == plain.holds(states)
    assert [shared.readings(s) for s in states] == [plain.readings(s) for s in states]


def test_masked_and_symmetric_faults_are_recognised():
    judge = Judge(model_of(loop(["0", "1.5 * {}"], "median({})", ""))._top(None))
    judge.holds(STATES)
    # The median sees only which mode has the majority, or that all three differ.
    assert judge.flights == 4


def test_a_fault_behind_a_long_chain_of_lags_is_not_taken_for_harmless():
    text = """
      block Chain
        Boolean bad (init = false);
        event failure;
        signal x[40];
        flight F (duration = 8, step = 0.01, injectAt = 1);
        transition failure: not bad -> bad := true;
        dynamics
          der(x[1]) := 10 * ((if bad then 1 else 0) - x[1]);
          for i in 2..40 do der(x[i]) := 10 * (x[i - 1] - x[i]);
        hazard H = deviation(x[40]) > 0.9;
      end"""
    assert Judge(model_of(text)._top(None)).holds([(False,), (True,)]) == [False, True]
