"""The traversal and its reductions, against searches that have none."""

import itertools
import json

import pytest
from hypothesis import given, settings

from gts import GtsError
from gts.dynamics.judge import Judge
from gts.errors import LimitError
from gts.limits import Limits
from tests.brute import Graph
from tests.support import close, model_of, run_gts, sets_of
from tests.traversal.craft import FLIGHT, loaded, pushed, twins

VOTER = f"""
include "dynamics.gts";
class Sensor
  extends Omission (lambdaOmission = 1e-3);
  extends Bias (lambdaBias = 2e-3);
  extends FallibleSignal (offset = 0.8);
end
block B
  Sensor S[3], Logger;
  Sensor Servo;
  signal x;
  {FLIGHT}
  hazard Top (time = 10) = deviation(x) > 0.5;
  dynamics
    for i in 1..3 do S[i].in := 1;
    Logger.in := x;
    Servo.in := median(S[1].out, S[2].out, S[3].out);
    der(x) := 10 * (Servo.out - x);
end
"""


def test_each_reduction_saves_flights_and_changes_no_cut_set():
    model = model_of(VOTER)
    top, result = model._top(None), model.cutsets()
    judge = Judge(top, reduced=False)
    states = list(itertools.product(["HEALTHY", "OMISSION", "BIAS"], repeat=4))
    owners = [variable.name.rpartition(".")[0] for variable in top.system.states]
    unsafe = [
        {f"{owner}.{mode.lower()}" for owner, mode in zip(owners, state) if mode != "HEALTHY"}  # noqa: B905
        for state in itertools.compress(states, judge.holds(states))
    ]
    minimal = {" ".join(sorted(s)) for s in unsafe if not any(other < s for other in unsafe)}
    assert judge.flights == 81
    assert result.complete
    assert sets_of(result) == minimal
    saved = result.traversal
    assert saved.configurations == 3**5
    assert saved.flown + saved.supersets + saved.cannot_matter + saved.symmetric == 3**5
    assert saved.cannot_matter > 3**5 - 3**4  # The logger, and single faults behind the voter.
    assert saved.supersets > 0
    assert saved.symmetric > 0


def test_the_flights_counted_are_those_flown():
    model = model_of(VOTER.replace("(time = 10)", ""))
    assert model.cutsets().traversal.flown == Judge(model._top(None)).flights


def test_components_are_ranked_by_their_cut_sets():
    result = loaded(VOTER).cutsets(limit=1)
    found = [(c.component, c.cut_sets, c.lowest_order) for c in result.components]
    assert found == [("S[1]", 4, 2), ("S[2]", 4, 2), ("S[3]", 4, 2), ("Servo", 2, 1)]


@settings(max_examples=10)
@given(twins())
def test_against_brute_force_and_the_diagram(texts):
    flown, plain = texts
    result, graph = model_of(flown).cutsets(time=1), Graph(plain)
    assert result.complete
    assert {found.events for found in result.cut_sets} == graph.cut_sets(8)
    exact = {found.events: found for found in model_of(plain).cutsets(time=1).cut_sets}
    for found in result.cut_sets:
        assert found.probability == close(exact[found.events].probability)
        assert found.share == pytest.approx(exact[found.events].share)


WIDE = [0.7, -0.7, 0.3, 0.3, -0.3, -0.3, 0.11, 0.11, 0.11, 0.01]


def test_the_budget_stops_before_an_order_that_does_not_fit():
    text = pushed(WIDE, [1e-3] * 10)
    short = loaded(text, 60).cutsets()
    assert (short.complete, short.max_order, short.warnings) == (False, 2, ())
    assert "--max-order 3" in str(short)
    deeper = loaded(text, 60).cutsets(max_order=3)
    assert sets_of(short) < sets_of(deeper) <= sets_of(loaded(text).cutsets())
    assert deeper.max_order == 3
    with pytest.raises(LimitError, match="--max-configurations"):
        model_of(text, limits=Limits(max_configurations=5)).cutsets()


def test_a_search_that_ends_at_the_order_asked_for_is_complete():
    model = loaded(pushed([0.3, 0.3], [1, 1]))
    assert model.cutsets(max_order=2).complete
    assert not model.cutsets(max_order=1).complete


def test_a_large_model_with_a_small_flight_goes_to_the_diagram():
    more = "".join(
        f"Boolean b{i} (init = false); event e{i} (delay = exponential(1));"
        f" transition e{i}: not b{i} -> b{i} := true;"
        for i in range(30)
    )
    model = loaded(pushed([0.7], [1], more=more), 100)
    result = model.cutsets(f"Top or #({', '.join(f'b{i}' for i in range(30))}) >= 29")
    assert (result.complete, result.by_order) == (True, {1: 1, 29: 30})


def test_check_step_names_the_verdict_that_changes():
    # Euler's lag reaches 1 - 0.5**16 at this step, and only 1 - 0.75**32 at half of it.
    text = pushed([1, 2], [1, 1], limit=0.99995).replace("0.2)", "0.2, method = EULER)")
    result = model_of(text).cutsets(check_step=True)
    assert [(c.events, c.holds_at_half_step) for c in result.step_check.changed] == [
        (("f0",), False)
    ]
    assert "halving the step changes the verdict on {f0}" in result.warnings[-1].message
    with pytest.raises(GtsError, match="needs a flight"):
        model_of(text).cutsets("d0", check_step=True)


def test_the_command_reports_the_flight(tmp_path):
    (tmp_path / "voter.gts").write_text(VOTER)
    done = run_gts("cutsets", tmp_path / "voter.gts", "--check-step", "--json")
    found = json.loads(done.stdout)
    assert found["step_check"]["changed"] == []
    assert found["traversal"]["configurations"] == 243
    (flight,) = found["flights"]
    assert [flight[key] for key in ("method", "order", "step", "seed")] == ["RK4", 4, 0.05, 0]
