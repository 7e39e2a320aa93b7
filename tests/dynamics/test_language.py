"""Dynamics in the language: what is accepted, what is refused, and where."""

import math
import pickle

import pytest

import gts
from gts.dynamics.conditions import thresholds
from gts.dynamics.judge import Judge
from tests.dynamics.flying import simulator_of
from tests.support import model_of

SERVO = """
domain Mode {WORKING, FAILED}
class Servo
  parameter Real lags = [0.15];
  require(size(lags) == 1, "give one lag");
  Mode mode (init = WORKING);
  event failure (delay = exponential(0.01));
  signal command, angle;
  transition
    failure: mode == WORKING -> mode := FAILED;
  dynamics
    der(angle) := if mode == FAILED then 0 else (command - angle) / lags[1];
end
block Wing
  parameter Real spread = normal(0, 1, -2, 2);
  Servo S[2] (angle.upper = 0.9);
  signal mean, jitter;
  flight Cruise (duration = 4, step = 0.01, injectAt = 1);
  dynamics
    S.command := sin(time);
    mean := sum(S.angle) / 2;
    jitter := spread * noise(0.1) + delay(hold(mean, time > 2), 0.5);
  hazard Unsafe (time = 50) = deviation(mean) > 1;
end
"""


def error_of(body, head=""):
    with pytest.raises(gts.GtsError) as caught:
        text = f"{head}\nblock B\nflight F (duration = 10, step = 0.01);\n{body}\nend"
        model = model_of(text)
        Judge(model._top("deviation(x) > 1"))
    return caught.value.diagnostics[0]


def test_the_flat_model_reads_back_as_itself():
    flat = model_of(SERVO).flatten()
    assert model_of(flat).flatten() == flat


def test_monte_carlo_reads_flights():
    both = math.expm1(-0.5) ** 2  # One stuck servo moves the mean by less than 1.
    found = model_of(SERVO).simulate(runs=20_000, seed=1).observers["Unsafe"].ever
    assert found.lower < both < found.upper


def test_a_system_travels_to_another_process_without_its_machine_code():
    top = model_of(SERVO)._top(None)
    states = [("WORKING", "FAILED"), ("FAILED", "FAILED")]
    assert Judge(top).holds(states) == [False, True]
    assert Judge(pickle.loads(pickle.dumps(top))).holds(states) == [False, True]


def test_a_drawn_parameter_decides_no_hazard_until_it_is_set():
    with pytest.raises(gts.GtsError, match="fix it with --set spread=VALUE"):
        model_of(SERVO).simulate("highest(jitter) > 3", time=1)
    fixed = model_of(SERVO, spread=4).simulate("highest(jitter) > 3", time=1, runs=10)
    assert fixed.observers["highest(jitter) > 3"].final.value == 1


def test_thresholds_are_found_through_scales_and_negation():
    top = model_of(SERVO)._top("not (2 * deviation(mean) <= 1 and -1 < lowest(mean))")
    found = [(t.metric.text, t.limit, t.above) for t in thresholds(top.system, top.variable)]
    assert sorted(found) == [("deviation(mean)", 0.5, True), ("lowest(mean)", -1, False)]


def test_lists_are_handed_down_and_size_arrays():
    head = """
      class Inner parameter Real A = [[0]]; signal y[size(A)];
        dynamics for i in 1..size(A) do y[i] := sum([A[i][j] * j for j in 1..size(A[i])]);
      end
      class Outer parameter Real M = [[0]]; Inner I (A = M); end"""
    simulator = simulator_of("Outer O (M = [[1, 2], [3, 4]]);", "O.I.y[2]", head=head)
    assert simulator.fly().values[0, 0] == 11


def test_the_new_words_stay_ordinary_names():
    text = """
      class signal Boolean dynamics (init = true); end
      class dynamics Real time, der (init = 0); end
      block flight
        signal S; dynamics D; dynamics E (time.init = 1);
        Boolean dynamics, require (reset = false);
        assertion dynamics := S.dynamics; require := dynamics and E.time > D.der;
      end"""
    assert model_of(text).check().state_variables == 5


@pytest.mark.parametrize(
    ("body", "message", "place"),
    [
        (
            "signal x, y; dynamics x := y + 1; y := 2 * x;",
            "algebraic loop: y needs x needs y",
            "y := 2 * x",
        ),
        ("signal x, u; dynamics der(x) := u;", "'u' is read, but has no equation", "u"),
        ("signal x;", "'x' has no equation", "deviation(x)"),
        ("signal x; dynamics x := 1; der(x) := 2;", "two equations", "der(x) := 2"),
        ("signal x; dynamics if time > 1 then x := 1;", "in every branch", "time > 1"),
        ("signal x (start = 1); dynamics x := 1;", "'start' applies only", "start"),
        ("signal x (lower = 1); dynamics der(x) := 1;", "lower <= start", "lower"),
        ("signal x; assertion x := 1;", "only an equation", "x"),
        ("signal x; dynamics x := 1; hazard H = x > 1;", "use its deviation", "x"),
        ("signal x, y; dynamics y := 1; x := highest(y);", "none can read it", "highest(y)"),
        ("signal x; dynamics x := delay(time, time);", "cannot depend on a signal", "time"),
        ("signal x; dynamics x := delay(time, 0.001);", "too coarse", "delay(time, 0.001)"),
        ("signal x; dynamics x := lookup(time, [1, 0], [1, 2]);", "must rise", "[1, 0]"),
        ("signal x; dynamics x := der(x);", "assigned, but not read", "der(x)"),
        ("flight G (duration = 1, step = 0.3);", "whole number of steps", "1"),
        ("flight G (duration = 1);", "needs a 'step'", "G"),
        ("parameter Real p = uniform(0, 1); Real r (init = p);", "drawn at random", "p"),
        (
            "signal x; Boolean b (reset = false); assertion b := highest(x) > 1;"
            "dynamics x := if b then 1 else 0;",
            "needs a whole flight",
            "b",
        ),
        (
            "signal x; dynamics der(x) := 0.5 * x;",
            "unstable: 'x' doubles every 1.39",
            "der(x) := 0.5 * x",
        ),
        ("signal x; dynamics der(x) := -3 * delay(x, 1);", "loop is unstable", None),
        ("signal x; dynamics der(x) := 1 - 300 * x;", "too coarse for RK4", "F"),
        ("signal x; dynamics der(x) := sin(500 * time);", "halving it moves", "F"),
        ("signal x; dynamics der(x) := sqrt(1 - time);", "diverges at 1 s", "F"),
    ],
)
def test_errors_are_named_and_located(body, message, place):
    found = error_of(body)
    assert message in found.message
    assert found.span.text == place or (place is None and found.span.line == 4)


def test_a_library_s_requirement_points_at_the_instance():
    with pytest.raises(gts.GtsError) as caught:
        model_of(SERVO.replace("angle.upper = 0.9", "lags = [1, 2]"))
    (found,) = caught.value.diagnostics
    assert (found.message, found.span.text) == ("'S[1]': give one lag", "S[2]")


@pytest.mark.parametrize(
    "equations",
    [
        "der(v) := 1; der(x) := v;",
        "v := if x > 0 then 1 else if x < 0 then -1 else 0; der(x) := 1 - 0.5 * v - x;",
        "v := sqrt(x); der(x) := 0.5 - v;",
        "der(v) := 1 - x; der(x) := v;",
        "v := delay(x, 0.1); der(x) := x + 1 - 3 * v;",
        "v := hold(x, mod(time, 0.1) > 0.01); der(x) := x + 1 - 3 * v;",
    ],
)
def test_loops_that_do_not_grow_exponentially_pass(equations):
    simulator = simulator_of(
        f"signal x, v; dynamics {equations}", "x", flight="duration = 20, step = 0.01"
    )
    assert simulator.check() == []


def test_a_hazard_that_divergence_would_escape_is_warned_of():
    (found,) = model_of(SERVO.replace("deviation(mean) > 1", "highest(mean) < 0.5")).warnings
    assert "a flight that diverges would not make 'Unsafe' hold" in found.message


ONE_FAULT = """
  block M
    Boolean bad, off (init = false);
    event failure (delay = exponential(0.001));
    signal x;
    flight F (duration = 5, step = 0.05, injectAt = 2);
    hazard H (time = 1000) = deviation(x) > 0.5;
    transition failure: not bad -> bad := true;
    {}
  end"""


@pytest.mark.parametrize(
    ("rest", "doubt"),
    [
        ("dynamics der(x) := (if bad then 500 else 1) * (0.3 - x);", "diverges, but not at"),
        ("dynamics der(x) := (if bad then 57 else 1) * (0.3 - x);", "bad = true: halving it"),
        (
            "event trip (delay = 0); trip: not off and deviation(x) > 0.9 -> off := true;"
            "dynamics der(x) := (if bad and not off then 1 else 0) - x;",
            "which can hide a hazard",
        ),
    ],
)
def test_a_verdict_that_is_an_artefact_comes_with_a_warning(rest, doubt):
    found = model_of(ONE_FAULT.format(rest)).probability().warnings
    assert any(doubt in warning.message for warning in found)
