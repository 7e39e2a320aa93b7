"""Timed histories against closed forms. The seeds are fixed."""

import math
from dataclasses import replace
from random import Random

import pytest

from gts.errors import GtsError
from gts.flatten import flatten_text
from gts.system.flat import Curve
from gts.system.histories import timed_history
from gts.system.semantics import Semantics

RUNS = 1500


def histories(body, until, runs=RUNS):
    semantics, random = Semantics(flatten_text(f"block M {body} end")), Random(1)
    for _ in range(runs):
        firings = timed_history(semantics, semantics.initial, until, random, 100)
        yield [(semantics.system.transitions[f.transition].event.name, f.time) for f in firings]


def share(body, until):
    return sum("e" in dict(history) for history in histories(body, until)) / RUNS


def near(p):
    return pytest.approx(p, abs=4 * math.sqrt(p * (1 - p) / RUNS))


def phi(x):
    return (1 + math.erf(x / math.sqrt(2))) / 2


@pytest.mark.parametrize(
    ("delay", "expected"),
    [
        ("exponential(0.25)", 1 - math.exp(-0.5)),
        ("exponential(0)", 0),
        ("Dirac(2)", 1),
        ("constant(0.3)", 0.3),
        ("uniform(1, 5)", 0.25),
        ("Weibull(3, 2)", 1 - math.exp(-4 / 9)),
        ("normal(1, 3)", (phi(1 / 3) - phi(-1 / 3)) / phi(1 / 3)),
        ("lognormal(1, 0.5)", phi((math.log(2) - 1) / 0.5)),
        ("triangular(0, 3, 4)", 1 / 3),
    ],
)
def test_each_law(delay, expected):
    body = f"Boolean up (init = true); event e (delay = {delay}); transition e: up -> up := false;"
    assert share(body, 2.0) == near(expected)


def test_weights_decide_a_tie_that_floats_would_miss():
    body = """Integer n (init = 0); event a (delay = 0.1); event b (delay = 0.2);
      event e (delay = 0.3, expectation = 3);
      transition a: n == 0 -> n := 1; b: n == 1 -> n := 2; e: n < 2 -> n := 3;"""
    assert share(body, 1.0) == near(0.75)


def test_a_rate_is_redrawn_when_it_changes():
    body = """Boolean up, calm (init = true); event storm (delay = 1);
      event e (delay = exponential(if calm then 0.1 else 1));
      transition storm: calm -> calm := false; e: up -> up := false;"""
    assert share(body, 2.0) == near(1 - math.exp(-1.1))


@pytest.mark.parametrize(("policy", "expected"), [(", policy = memory", 4.5), ("", None)])
def test_memory_keeps_what_remains(policy, expected):
    body = f"""Boolean on, up (init = true); event flip (delay = 1); event e (delay = 2.5{policy});
      transition flip: true -> on := not on; e: on and up -> up := false;"""
    (history,) = histories(body, 9.0, runs=1)
    assert dict(history).get("e") == expected


def test_a_curve_is_drawn_only_if_it_is_a_lifetime():
    def occurs(permanent):
        (transition,) = system.transitions
        event = replace(transition.event, delay=Curve(lambda t: (1 - t / 8, t / 8), permanent))
        semantics = Semantics(replace(system, transitions=(replace(transition, event=event),)))
        return [f.time for f in timed_history(semantics, semantics.initial, 8.0, Random(1), 100)]

    system = flatten_text(
        "block M Boolean b (init = true); event e; transition e: b -> b := false; end"
    )
    assert occurs(permanent=True) == [pytest.approx(8 * Random(1).random())]
    with pytest.raises(GtsError, match="no law of when it occurs"):
        occurs(permanent=False)
