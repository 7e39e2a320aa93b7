import json
import math
import signal
import subprocess
import sys
from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from scipy import stats

import gts
from gts.flatten import flatten_text
from gts.montecarlo import batches
from gts.system.histories import timed_history
from gts.system.semantics import Semantics
from tests.brute import graph_or_none
from tests.generated import models
from tests.support import model_of, run_gts

RUNS = 20_000
WORKSHOP = gts.examples()["workshop"]


def consistent(estimate, truth):
    """Within two and a half 95% half-widths, or about five standard errors."""
    below, above = estimate.value - estimate.lower, estimate.upper - estimate.value
    return estimate.value - 2.5 * below - 1e-12 <= truth <= estimate.value + 2.5 * above + 1e-12


def one_failure(delay):
    return model_of(f"""block B Boolean down (init = false); event e (delay = {delay});
        transition e: not down -> down := true; hazard H = down; end""")


@pytest.mark.parametrize(
    ("delay", "cdf"),
    [
        ("exponential(0.3)", stats.expon(scale=1 / 0.3).cdf),
        ("Weibull(3, 0.7)", stats.weibull_min(0.7, scale=3).cdf),
        ("uniform(1, 6)", stats.uniform(1, 5).cdf),
        ("normal(1, 3)", stats.truncnorm(-1 / 3, np.inf, 1, 3).cdf),
        ("lognormal(1, 0.5)", stats.lognorm(0.5, scale=math.e).cdf),
        ("triangular(1, 3, 6)", stats.triang(0.4, 1, 5).cdf),
        ("constant(0.2)", lambda _: 0.2),
        ("Dirac(2)", lambda time: time >= 2),
    ],
)
def test_laws(delay, cdf):
    for moment in one_failure(delay).simulate(time=[1.5, 2, 4], runs=RUNS, seed=1).by_time:
        assert consistent(moment.observers["H"].final, cdf(moment.time))


@settings(max_examples=40)
@given(models())
def test_against_brute_force(text):
    graph = graph_or_none(text)
    assume(graph)
    top = model_of(text).simulate(time=1.5, runs=RUNS, seed=2).observers["Top"]
    assert consistent(top.final, graph.probability(1.5))
    assert consistent(top.ever, graph.probability(1.5, ever=True))


CLOCKWORK = """block B
    Boolean on (init = true); Integer worn, wins (init = 0);
    event toggle (delay = uniform(0.5, 1.5));
    event wear (delay = Weibull(2, 3), policy = {policy});
    event a (delay = 0.3, expectation = 3); event b (delay = 0.3);
    transition
      toggle: true -> on := not on;
      wear: on -> worn := worn + 1;
      a: wins == 0 -> wins := 1; b: wins == 0 -> wins := -1;
    observer Integer total = worn; observer Integer winner = wins;
    end"""


@pytest.mark.parametrize("policy", ["restart", "memory"])
def test_memory_and_weights_against_the_reference(policy):
    text = CLOCKWORK.format(policy=policy)
    semantics, random = Semantics(flatten_text(text)), Random(1)
    ends = [[*timed_history(semantics, semantics.initial, 8, random, 99)][-1] for _ in range(1500)]
    worn = [end.values[1] for end in ends]
    found = model_of(text).simulate(time=8, runs=10 * RUNS, seed=3).observers
    assert abs(found["total"].final.value - np.mean(worn)) < 4 * stats.sem(worn)
    assert consistent(found["winner"].final, 0.5)


def test_sums_of_fixed_delays_meet():
    model = model_of("""block B Integer n (init = 0); event tick (delay = 0.1);
        transition tick: true -> n := n + 1; observer Integer ticks = n; end""")
    result = model.simulate(time=[0.3, 1000], runs=1)
    assert [moment.observers["ticks"].final.value for moment in result.by_time] == [3, 10_000]


def test_states_that_last_no_time_do_not_count():
    model = gts.load(gts.examples()["cooling"], parameters={"Backup.gamma": 0, "Backup.lambda": 0})
    result = model.simulate("not Main.working and Backup.mode != WORKING", time=1e4, runs=1000)
    assert next(iter(result.observers.values())).ever.value == 0
    assert result.firings["Backup.start"].value == result.firings["Main.failure"].value > 0.5


REPAIRABLE = """include "components.gts"; domain Light {{GREEN, RED}}
    block B Repairable C (lambda = {rate}, mu = 1); hazard H = not C.working;
    observer Real power = if C.working then 1e9 + 2 else 1e9;
    observer Light light = if C.working then GREEN else RED; end"""


def closed_forms(rate, time):
    total = rate + 1
    final = rate / total * -math.expm1(-total * time)
    mean = rate / total - final / total / time
    ever = -math.expm1(-rate * time)
    first = 1 / rate - time * math.exp(-rate * time) / ever
    entries = rate * time * (1 - mean)
    return {"final": final, "mean": mean, "ever": ever, "entries": entries, "first": first}


def test_numeric_and_symbolic_observers():
    result = model_of(REPAIRABLE.format(rate=0.2)).simulate(time=5, runs=RUNS, seed=4)
    truth = closed_forms(0.2, 5)
    for key, value in truth.items():
        assert consistent(getattr(result.observers["light == RED"], key), value)
    assert consistent(result.observers["light == GREEN"].mean, 1 - truth["mean"])
    power = result.observers["power"].mean
    assert (
        abs(power.value - (1e9 + 2 * (1 - truth["mean"])))
        < 2.5 * (power.upper - power.value)
        < 0.02
    )
    assert consistent(result.firings["C.failure"], truth["entries"])


@pytest.mark.parametrize(("rate", "most"), [(0.2, 0.985), (0.0006, 1), (1e-7, 1)])
def test_intervals_cover_with_many_hits_few_or_none(rate, most):
    model, truth = model_of(REPAIRABLE.format(rate=rate)), closed_forms(rate, 5)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "_FEWEST_BATCHES", 1)
        found = [model.simulate(time=5, runs=1000, seed=seed).observers["H"] for seed in range(400)]
    for key in "final", "mean", "ever", "entries":
        ends = [getattr(measures, key) for measures in found]
        assert 0.92 <= np.mean([e.lower <= truth[key] <= e.upper for e in ends]) <= most, key


@pytest.mark.parametrize("stop", [{"runs": 50_000}, {"precision": 0.1}])
def test_a_seed_gives_one_result_on_any_number_of_workers(stop):
    model = gts.load(WORKSHOP)
    one, many = (model.simulate(seed=7, workers=n, **stop).to_dict() for n in (1, 5))
    assert one == many != model.simulate(seed=8, **stop).to_dict()


def test_precision():
    result = one_failure("exponential(0.01)").simulate(time=1, precision=0.05, seed=1)
    ever = result.observers["H"].ever
    assert 0.03 < (ever.upper - ever.value) / ever.value <= 0.05
    capped = one_failure("exponential(0)").simulate(time=1, precision=0.05, runs=100)
    assert "precision was not reached" in capped.warnings[0].message


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("observer Real x = 1 / (n - 3);", "division by zero"),
        ("observer Integer x = n * 4000000000000000000;", "overflow"),
        ("Integer f (reset = 0); assertion f := 1; if n == 3 then f := 2;", "contradictory"),
        ("event g (delay = 0); transition g: n == 3 -> n := div(1, n - 3);", "division by zero"),
        ("event g (delay = exponential(2 - n)); transition g: true -> skip;", "negative"),
        ("event g (delay = uniform(n, 2)); transition g: n == 3 -> skip;", "low <= high"),
        ("event g (delay = 0); transition g: n == 3 -> skip;", "without end: g"),
    ],
)
def test_errors_are_the_steppers_and_come_with_a_trace(body, problem):
    model = model_of(f"""block B Integer n (init = 0); event up (delay = exponential(1));
        transition up: n < 3 -> n := n + 1; {body} end""")
    with pytest.raises(gts.GtsError, match=rf"(?s){problem}.*after: (g, )*up") as native:
        model.simulate(time=100, seed=1)
    with pytest.raises(gts.GtsError, match=problem) as stepped:
        model.step().run(100, seed=1)
    assert native.value.diagnostics[0].span == stepped.value.diagnostics[0].span
    assert [step.name for step in native.value.trace].count("up") == 3


def test_the_command_saves_a_trace_that_replays(tmp_path):
    (tmp_path / "m.gts").write_text(
        'include "blocks.gts"; block B Source S[2]; observer Real x = 1 / #(S.out); end'
    )
    done = run_gts("simulate", "m.gts", "--time", "1e6", cwd=tmp_path)
    assert (done.returncode, "load m-error.trace" in done.stderr) == (2, True)
    replay = run_gts("step", "m.gts", input="load m-error.trace\n", cwd=tmp_path)
    assert "division by zero" in replay.stdout + replay.stderr


def test_curves(tmp_path):
    done = run_gts("simulate", WORKSHOP, "--seed", "1", "--json", "-o", tmp_path / "plot.svg")
    assert "Outage" in (tmp_path / "plot.svg").read_text()
    assert json.loads(done.stdout) == gts.load(WORKSHOP).simulate(seed=1).to_dict()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_reports_what_was_done():
    script = (
        "import gts.cli, gts.cli.simulate as s, sys;"
        "s.advance = lambda *_: print(file=sys.stderr, flush=True); gts.cli.main()"
    )
    command = [sys.executable, "-c", script, "simulate", WORKSHOP, "--runs", "1e12", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["interrupted"]) == (130, True)
    assert 0 < result["runs"] < 1e12


def test_a_value_that_never_occurs_does_not_hold_up_the_precision():
    model = model_of("""include "blocks.gts"; domain D {OK, BAD, NEVER} block B Source S;
        observer D d = if S.out then OK else BAD; end""")
    assert model.simulate(time=5000, precision=0.05, seed=1).runs < RUNS


def test_the_table_shows_a_small_variation_of_a_large_number():
    assert "100000000" in str(model_of(REPAIRABLE.format(rate=0.2)).simulate(time=5, seed=1))
