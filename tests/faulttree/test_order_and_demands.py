"""Shares and Fussell-Vesely where a cut set can occur without causing the top."""

from math import exp, expm1

import pytest

from gts.diagrams import cases
from tests.support import close, model_of

DEMANDED = """block M Boolean ok, tank (init = true); Boolean d (init = false);
  event f (delay = exponential(1e-3)); event leak (delay = exponential(1e-4));
  event demand (delay = exponential(1e-2), automatic = true);
  event over (delay = exponential(1), automatic = true);
  transition f: ok -> ok := false; leak: tank -> tank := false;
    demand: not d -> d := true; over: d -> d := false;
  hazard Either (time = 100) = d and not ok or not tank;
  hazard Unmet (time = 100) = d and not ok; end"""
MONITORED = """block M Boolean mon, ch (init = true); Boolean safe (init = false);
  event monFail (delay = exponential(1e-3)); event chFail (delay = exponential(2e-3));
  transition monFail: mon -> mon := false; chFail: ch -> { ch := false; safe := mon; }
  hazard U (time = 100) = not ch and not safe; end"""
MASKED = """include "blocks.gts"; block M Source A, B (lambda = 1e-2);
  hazard H (time = 100) = not A.out and B.out; end"""

FAILED, LEAKED, DEMAND = -expm1(-0.1), -expm1(-0.01), 0.01 / 1.01
EITHER = LEAKED + (1 - LEAKED) * FAILED * DEMAND


@pytest.mark.parametrize("max_order", [None, 1])
def test_a_share_counts_only_states_in_which_the_top_holds(max_order):
    result = model_of(DEMANDED).cutsets("Either", max_order=max_order)
    f, leak = result.cut_sets
    assert (f.probability, f.overstated, leak.overstated) == (close(FAILED), True, False)
    assert f.share == close(FAILED * (LEAKED + (1 - LEAKED) * DEMAND) / EITHER)
    assert leak.share == close(LEAKED / EITHER)
    assert "{f} includes states in which Either does not hold" in str(result)


@pytest.mark.parametrize("text", [MONITORED, MASKED])
def test_an_only_set_has_the_whole_share(text):
    (found,) = model_of(text).cutsets().cut_sets
    assert (found.share, found.overstated) == (close(1), True)


def test_shares_past_the_budget_are_missing(monkeypatch):
    monkeypatch.setattr(cases, "MOST_VISITS", 0)
    assert model_of(MASKED).cutsets().cut_sets[0].share is None


def test_fussell_vesely_counts_a_set_only_as_the_cause():
    assert model_of(MONITORED).importance().events["monFail"].fussell_vesely == close(1)
    assert model_of(DEMANDED).importance("Unmet").events["f"].fussell_vesely == close(1)
    events = model_of(DEMANDED).importance("Either").events
    assert events["leak"].fussell_vesely == close(LEAKED / EITHER)
    assert events["f"].fussell_vesely is None
    assert "automatic events" in events["f"].reason


def test_fussell_vesely_with_negation_alone_is_literal():
    assert model_of(MASKED).importance().events["A.failure"].fussell_vesely == close(exp(1))
