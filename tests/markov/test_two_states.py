import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import integrate, stats

from gts.errors import GtsError, NoExactMethod
from gts.limits import Limits
from gts.markov.delays import Lifetime
from gts.markov.densities import log_density, log_survival
from gts.markov.group import solve_group
from gts.system.expressions import BOOLEAN, TRUE, Role, Variable, negation
from gts.system.flat import Assignment, Curve, Event, System, Transition
from tests.markov.models import block, close, machine, marginal, solve
from tests.support import ROOT

LAWS = {
    Lifetime("exponential", (1e-3,)): stats.expon(scale=1e3),
    Lifetime("Weibull", (100.0, 2.5)): stats.weibull_min(2.5, scale=100),
    Lifetime("Weibull", (100.0, 0.4)): stats.weibull_min(0.4, scale=100),
    Lifetime("uniform", (5.0, 200.0)): stats.uniform(5, 195),
    Lifetime("lognormal", (4.0, 0.5)): stats.lognorm(0.5, scale=math.exp(4)),
    Lifetime("normal", (100.0, 20.0)): stats.truncnorm(-5, np.inf, 100, 20),
    Lifetime("normal", (0.0, 50.0)): stats.halfnorm(scale=50),
    Lifetime("triangular", (0.0, 50.0, 200.0)): stats.triang(0.25, 0, 200),
    Lifetime("triangular", (0.0, 0.0, 200.0)): stats.triang(0, 0, 200),
    Lifetime("triangular", (0.0, 200.0, 200.0)): stats.triang(1, 0, 200),
}


@pytest.mark.parametrize("lifetime", LAWS, ids=str)
@pytest.mark.parametrize("time", [0, 0.3, 1, 7, 50, 150, 400, math.inf])
def test_a_single_failure_follows_its_law(lifetime, time):
    text = machine((0, 1, f"{lifetime.law}{lifetime.args}".replace(",)", ")")))
    expected = close([LAWS[lifetime].sf(time), LAWS[lifetime].cdf(time)])
    assert list(solve(text).at(time)) == expected
    assert list(solve(text, absorbing="s == 1").at(time)) == expected


@pytest.mark.parametrize("lifetime", LAWS, ids=str)
def test_laws_over_arrays(lifetime):
    ages = np.array([0.3, 1, 7, 50, 150, 400])
    with np.errstate(all="ignore"):
        assert np.exp(log_density(lifetime, ages)) == close(LAWS[lifetime].pdf(ages))
        assert -np.expm1(log_survival(lifetime, ages)) == close(LAWS[lifetime].cdf(ages))


@pytest.mark.parametrize("time", [1e-12, 1e-3, 0.33, 0.34])
def test_an_early_normal_failure_keeps_its_digits(time):
    expected, _ = integrate.quad(stats.truncnorm(-5, np.inf, 100, 20).pdf, 0, time)
    assert solve(machine((0, 1, "normal(100, 20)"))).at(time)[1] == close(expected)


@pytest.mark.parametrize("time", [0, 1e-9, 1, 1e6, math.inf])
def test_failure_and_repair_agree_with_the_chain(time):
    failure = (0, 1, "exponential(1e-9)")
    closed = solve(machine(failure, (1, 0, "exponential(2)")))
    chain = solve(machine(failure, (1, 0, "exponential(1)"), (1, 0, "exponential(1)")))
    assert closed.at(time) == close(chain.at(time))
    assert set(closed.steps) == set(chain.steps) == {(0, 1), (1, 0)}
    assert (closed.path(0), closed.path(1)) == ([], ["s0"])


def test_absorbing_stops_the_repair():
    system = block(
        """Boolean down (init = false);
        event f (delay = exponential(0.1)); event r (delay = exponential(5));
        transition f: not down -> down := true; r: down -> down := false;"""
    )
    down = system.states[0]
    assert solve_group(system, Limits(), down).at(3)[1] == close(-math.expm1(-0.3))
    assert solve_group(system, Limits(), negation(down)).states == [(False,)]


@pytest.mark.parametrize(
    ("delay", "expected"),
    [
        ("constant(1e-15)", {0: 1 - 1e-15, 1: 1e-15}),
        ("constant(0)", {0: 1}),
        ("constant(1)", {1: 1}),
        ("exponential(0)", {0: 1}),
        ("Dirac(0)", {1: 1}),
        ("Dirac(2)", {0: 0, 1: 1}),
        ("uniform(2, 2)", {0: 0, 1: 1}),
        ("Dirac(2.001)", {0: 1, 1: 0}),
    ],
)
def test_delays_without_a_density(delay, expected):
    assert marginal(solve(machine((0, 1, delay))), 2) == close(expected)


def curve_group(permanent):
    down = Variable("down", BOOLEAN, Role.STATE, False)
    event = Event("fault", Curve(lambda time: (1 - time / 8, time / 8), permanent))
    transition = Transition(event, negation(down), (Assignment(down, TRUE),))
    return System("tree", (down,), (), (event,), (transition,), ()), down


def test_a_permanent_curve():
    system, down = curve_group(permanent=True)
    solution = solve_group(system, Limits(), down)
    assert (solution.at(2), list(solution.steps)) == ((0.75, 0.25), [(0, 1)])
    assert solve_group(system, Limits(), negation(down)).at(2) == (1, 0)


def test_a_repairable_curve_does_not_tell_what_has_ever_held():
    system, down = curve_group(permanent=False)
    assert set(solve_group(system, Limits()).steps) == {(0, 1), (1, 0)}
    with pytest.raises(NoExactMethod, match="'fault' can be repaired"):
        solve_group(system, Limits(), down)


def test_a_bad_rate_is_an_error():
    with pytest.raises(GtsError, match="must not be negative"):
        solve(machine((0, 1, "exponential(s - 1)")))


def test_small_groups_import_little():
    script = """
import sys
from tests.markov.models import machine, solve
solve(machine((0, 1, "exponential(1)"), (1, 0, "exponential(2)"))).at(1)
solve(machine((0, 1, "normal(1, 2)"))).at(1)
assert "numpy" not in sys.modules
solve(machine((0, 1, "exponential(1)"), (0, 2, "exponential(2)"))).at(1)
assert not {"scipy", "numba"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
