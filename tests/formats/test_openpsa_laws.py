import math
from decimal import Decimal, localcontext

import pytest

from gts.errors import GtsError, NoExactMethod
from tests.formats.openpsa_texts import (
    TIME,
    basic,
    down,
    errors,
    gate,
    law,
    load,
    parameter,
    refs,
    scram,
    tag,
    tree,
    use,
)
from tests.support import needs_scram


def close(value):
    return pytest.approx(value, rel=1e-13, abs=0)


def whole(value):
    return tag("int", value=value)


CONSTANTS = [
    (tag("add", 0.1, 0.2, 0.3), 0.6),
    (tag("sub", 0.9, 0.2, 0.3), 0.4),
    (tag("mul", 0.5, 0.5, whole(3)), 0.75),
    (tag("div", whole(1), whole(2), 4), 0.125),
    (tag("neg", -0.3), 0.3),
    (tag("abs", -0.3), 0.3),
    (tag("div", "<pi/>", 4), math.pi / 4),
    (tag("div", tag("mod", whole(7), whole(4)), 10), 0.3),
    (tag("pow", 0.5, 3), 0.125),
    (tag("exp", -1), 1 / math.e),
    (tag("log", 2), math.log(2)),
    (tag("log10", 2), math.log10(2)),
    *((tag(name, 0.7), getattr(math, name)(0.7)) for name in ("sinh", "tan", "tanh", "sqrt")),
    (tag("div", 1, tag("cosh", 1)), 1 / math.cosh(1)),
    (tag("div", tag("floor", 1.7), tag("ceil", 3.2)), 0.25),
    (tag("min", 0.3, 0.1, 0.2), 0.1),
    (tag("max", 0.1, 0.3, 0.2), 0.3),
    (tag("mean", 0.1, 0.2, 0.6), 0.3),
    (tag("ite", tag("and", tag("lt", 1, 2), tag("leq", 2, 2), tag("df", 1, 2)), 0.1, 0.2), 0.1),
    (tag("ite", tag("or", tag("gt", 2, 2), tag("geq", 1, 2), tag("eq", 1, 2)), 0.1, 0.2), 0.2),
    (tag("ite", tag("not", tag("bool", value="false")), 0.1, 0.2), 0.1),
    (tag("switch", tag("case", 0, 0.1), tag("case", 1, 0.2), tag("case", 1, 0.3), 0.4), 0.2),
    (tag("switch", tag("case", 0, 0.1), 0.4), 0.4),
    (tag("uniform-deviate", 0.1, 0.4), 0.25),
    (tag("normal-deviate", 0.3, 0.01), 0.3),
    (tag("lognormal-deviate", 0.001, 3, 0.95), 0.001),
    (tag("lognormal-deviate", -7, 0.5), math.exp(-6.875)),
    (tag("gamma-deviate", 2, 0.01), 0.02),
    (tag("beta-deviate", 2, 98), 0.02),
    (tag("exponential", 1e-3, 24), -math.expm1(-0.024)),
]


# SCRAM takes none of these for a probability, because their ranges reach outside [0, 1].
ANGLES = [(tag(f, 0.7), getattr(math, f)(0.7)) for f in ("acos", "asin", "atan", "cos", "sin")]


@pytest.mark.parametrize(("expression", "value"), CONSTANTS + ANGLES)
def test_constants(expression, value):
    delay = law(expression)
    assert (delay.law, delay.args[0].value) == ("constant", close(value))


def test_a_histogram_follows_the_standard():
    bins = tag("histogram", 100, tag("bin", 170, 0.1), tag("bin", 200, 0.2))
    system, (warning,) = load(tree(basic("e", bins)))
    assert down(system.events[0].delay, 0) == close(0.13)
    assert "SCRAM" in warning.message


def test_a_branch_not_taken_may_be_undefined():
    assert down(law(tag("ite", 0, tag("div", 1, 0), 0.5)), 0) == 0.5
    curve = law(tag("ite", tag("gt", TIME, 1), tag("div", 1, TIME), 1))
    assert (down(curve, 0), down(curve, 4)) == (1, 0.25)


def test_plain_laws_are_delays():
    delay = law(tag("exponential", tag("mul", 2, 1e-3), use("t")), parameter("t", TIME))
    assert (delay.law, delay.args[0].value) == ("exponential", 2e-3)
    delay = law(tag("Weibull", 100, 2, 0, TIME))
    assert (delay.law, [arg.value for arg in delay.args]) == ("Weibull", [100, 2])


def test_a_shifted_weibull():
    curve = law(tag("Weibull", 100, 2, 50, TIME))
    assert curve.permanent
    assert [curve.at(time) for time in (20, 1e300, math.inf)] == [(1, 0), (0, 1), (0, 1)]
    assert curve.at(1050) == close((math.exp(-100), 1))


def test_glm():
    curve = law(tag("GLM", 0.02, 1e-3, 0.1, TIME))
    expected = (1e-3 - (1e-3 - 0.02 * 0.101) * math.exp(-1.01)) / 0.101
    assert curve.at(10) == close((1 - expected, expected))
    assert curve.at(math.inf) == close((0.1 / 0.101, 1e-3 / 0.101))
    assert not curve.permanent
    assert law(tag("GLM", 0.02, 1e-3, 0, TIME)).permanent
    assert law(tag("GLM", 0.25, 0, 0, TIME)).at(math.inf) == (0.75, 0.25)


@pytest.mark.parametrize(
    "expression",
    [
        tag("sub", 1, tag("exp", tag("mul", tag("neg", 1e-18), TIME))),
        tag("sub", 1, tag("pow", tag("sub", 1, 1e-18), TIME)),
        tag("min", 1, tag("exponential", 1e-18, TIME)),
        tag("GLM", 0, 1e-18, 0, TIME),
        tag("periodic-test", 1e-18, 1e30, 0, TIME),
        tag("periodic-test", 1e-18, 0.1, 1e30, 0, TIME),
    ],
)
def test_small_probabilities_keep_their_digits(expression):
    curve = law(expression)
    assert curve.at(1) == close((1, 1e-18))
    assert curve.at(1e20) == close((math.exp(-100), 1))


def test_a_part_is_renewed_just_after_its_test():
    curve = law(tag("periodic-test", 1e-3, 0.3, 0, TIME))
    assert down(curve, 0.9) == close(-math.expm1(-3e-4))
    assert down(curve, 1.0) == close(-math.expm1(-1e-4))
    assert not curve.permanent


@pytest.mark.parametrize(("rate", "repair"), [(1e-15, 0.1), (1e-9, 1e-8), (0.3, 0.01), (2, 3)])
def test_a_tested_part_with_repair(rate, repair):
    with localcontext(prec=60):
        fail, mend = Decimal(rate), Decimal(repair)
        up = (-fail * 5).exp()
        for time in (10, 10, 10, 3):
            survives = (-fail * time).exp()
            up = up * survives + (1 - up) * mend / (mend - fail) * (survives - (-mend * time).exp())
        expected = float(up), float(1 - up)
    assert law(tag("periodic-test", rate, repair, 10, 5, TIME)).at(38) == close(expected)


@pytest.mark.parametrize(
    "expression",
    [
        tag("periodic-test", 1e-3, 100, 0, TIME),
        tag("abs", tag("sin", TIME)),
        tag("div", TIME, tag("add", TIME, 1)),
        tag("floor", tag("exponential", 1, TIME)),
        tag("exponential", tag("div", 1, TIME), TIME),
    ],
)
def test_no_long_run_value_is_guessed(expression):
    with pytest.raises(NoExactMethod, match="long-run"):
        law(expression).at(math.inf)


def test_a_probability_is_checked_at_each_time():
    curve = law(tag("mul", 1e-3, TIME))
    assert (down(curve, 500), curve.permanent) == (0.5, False)
    with pytest.raises(GtsError, match=r"1.xml:2:1: .* but it is 2 at time 2000"):
        curve.at(2000)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (1.5, "must lie between 0 and 1"),
        (tag("exponential", -1, TIME), "the failure rate must not be negative, but it is -1"),
        (tag("exponential", 1), "has 1 arguments, but takes 2"),
        (tag("Weibull", 0, 1, 0, TIME), "the scale must be positive"),
        (tag("GLM", 2, 1, 1, TIME), "on demand must lie between 0 and 1"),
        (tag("periodic-test", 1, 0, 5, TIME), "the time between tests must be positive"),
        (tag("periodic-test", 1, -1, 9, 5, TIME), "the repair rate must not be negative"),
        (tag("periodic-test", 1, 1, TIME), "takes 4 or 5 or 11"),
        (tag("mul", TIME, tag("div", 1, 0)), "<div>: division by zero"),
        (tag("log", -1), "<log>: it is undefined for -1"),
        (tag("mul", 1e200, 1e200), "too large"),
        (tag("switch", 1, 0.1), "expected a <case>"),
        (tag("histogram", 0, tag("bin", 0, 0.1)), "must be positive"),
        (use("rat"), "undefined parameter 'rat'; did you mean 'rate'?"),
        (use("rate", unit="fit"), "'rate' is in hours-1, but is used here in fit"),
        ('<system-mission-time unit="years"/>', "the mission time is in hours"),
    ],
)
def test_bad_expressions(expression, message):
    (error,) = errors(tree(basic("e", expression), parameter("rate", 1e-3, unit="hours-1")))
    assert error.startswith("1.xml:2:")
    assert message in error


@pytest.mark.parametrize("unit", ["years", "years-1", "fit"])
def test_units_other_than_hours_are_pointed_out(unit):
    _, (warning,) = load(tree(parameter("p", 3, unit=unit)))
    assert f"'p' is in {unit} and is not converted" in warning.message
    (error,) = errors(
        tree(basic("e", tag("exponential", use("p"), TIME)), parameter("p", 3, unit=unit))
    )
    assert f"'p' is in {unit}, but the mission time is in hours" in error


def alone(expression):
    return tree(gate("top", refs("e")), basic("e", expression))


@needs_scram
@pytest.mark.parametrize("expression", [expression for expression, _ in CONSTANTS])
def test_constants_agree_with_scram(expression, tmp_path):
    assert down(law(expression), 0) == scram(alone(expression), tmp_path)[0]


@needs_scram
@pytest.mark.parametrize(
    "expression",
    [
        tag("GLM", 0.02, 1e-3, 0.01, TIME),
        tag("Weibull", 900, 1.5, 20, TIME),
        tag("periodic-test", 1e-3, 100, 50, TIME),
        tag("periodic-test", 1e-3, 0.02, 100, 50, TIME),
        tag("periodic-test", 1e-3, 1e-3, 100, 50, TIME),
        tag("periodic-test", 1e-3, 5e-3, 0.02, 100, 50, 0.01, 10, 1, 0.9, 0.05, TIME),
        tag("periodic-test", 1e-3, 5e-3, 0.02, 100, 50, 0.01, 10, 0, 0.9, 0.05, TIME),
    ],
)
def test_laws_agree_with_scram(expression, tmp_path):
    # Before the first test; at the start, inside and at the end of a test; between tests.
    for time in (30, 50, 55, 250, 255, 260, 290, 8780):
        assert down(law(expression), time) == scram(alone(expression), tmp_path, time)[0], time
