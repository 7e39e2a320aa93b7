"""Storm must read what is exported, and find our numbers in it."""

import pytest
from hypothesis import assume, given, settings

from gts.errors import NoExactMethod
from gts.flatten import flatten_text
from gts.formats.prism import to_prism
from gts.system.top import Top
from tests.brute import graph_or_none
from tests.generated import models
from tests.markov.models import block, machine
from tests.support import ROOT, chance, close, model_of

stormpy = pytest.importorskip("stormpy")


@pytest.fixture(scope="module")
def storm(tmp_path_factory):
    path = tmp_path_factory.mktemp("prism") / "model.prism"

    def check(text, formula):
        path.write_text(text)
        program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
        (query,) = stormpy.parse_properties(formula, program)
        options = stormpy.BuilderOptions(build_full=True)
        options.set_exploration_checks()
        chain = stormpy.build_model(program, options=options)
        return chain.nr_states, stormpy.model_checking(chain, query).get_value(
            chain.initial_states[0]
        )

    return check


def test_the_cluster(storm):
    text = (ROOT / "models" / "cluster.gts").read_text().replace("N = 16", "N = 2")
    exported = to_prism(flatten_text(text), None)
    assert "Left_working : [0..2] init 2;" in exported
    assert storm(exported, 'P=? [F<=2000 "BelowMinimum"]') == (276, close(1.15839558e-3, 1e-6))


@settings(max_examples=25)
@given(models())
def test_generated_models(storm, text):
    graph = graph_or_none(text)
    assume(graph and graph.landing(graph.states[0]).max() > 1 - 1e-12)
    exported = to_prism(graph.system, Top(graph.system, graph.system.variables["Top"]))
    states, found = storm(exported, 'P=? [F[2,2] "top"]')
    assert states == len(graph.settled)
    assert found == pytest.approx(graph.probability(2), abs=1e-6)


@pytest.mark.parametrize(
    "term", ["mod(n, 3)", "div(n, 2)", "abs(n) / 2", "-n", "ceil(n / 4)", "min(n, 1)", "exp(n)"]
)
def test_arithmetic_on_negative_numbers_and_clashing_names(storm, term):
    text = f"""class K Integer b (init = 0); end
        block module K a; Integer n, a_b (init = -5); Boolean rate (init = false);
        event up (delay = exponential(1 / 2 + n * n));
        transition up: n < 4 -> {{ n := n + 1; if n > 0 then rate := not rate; }}
        observer Boolean deadlock = ({term} >= 1) != rate and a.b > a_b; end"""
    _, found = storm(to_prism(flatten_text(text), None), 'P=? [F[2,2] "deadlock_2"]')
    assert found == pytest.approx(chance(model_of(text), time=2), abs=1e-6)


@pytest.mark.parametrize("delay", ["Weibull(1, 2)", "Dirac(1)", "constant(0.5)"])
def test_other_laws_are_refused_by_name(delay):
    with pytest.raises(NoExactMethod, match="those of s1"):
        to_prism(block(machine((0, 1, "exponential(1)"), (1, 2, delay))), None)


def test_a_random_start_is_refused_by_name():
    with pytest.raises(NoExactMethod, match="at the start: s0, s1"):
        to_prism(block(machine((0, 1, "0"), (0, 2, "0"))), None)
