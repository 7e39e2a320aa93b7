"""The machine code of flights, against closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from gts.dynamics.draws import quantile
from tests.dynamics.flying import changed, simulator_of

PENDULUM = """
  signal angle (start = 1);
  signal rate;
  dynamics der(angle) := rate; der(rate) := -9 * sin(angle) - 0.3 * rate + cos(2 * time);
"""


@pytest.mark.parametrize(("method", "order"), [("EULER", 1), ("HEUN", 2), ("RK4", 4)])
def test_each_method_has_its_stated_order(method, order):
    def slopes(t, y):
        return y[1], -9 * math.sin(y[0]) - 0.3 * y[1] + math.cos(2 * t)

    true = integrate.solve_ivp(slopes, (0, 2), (1, 0), "DOP853", rtol=1e-13, atol=1e-13).y[0, -1]
    errors = []
    for step in 0.01, 0.005:
        flight = f"duration = 2, step = {step}, method = {method}"
        errors.append(
            abs(simulator_of(PENDULUM, "angle", flight=flight).fly().values[0, -1] - true)
        )
    assert math.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.15)


FUNCTIONS = {
    "median(x, 0.3, -x)": lambda x: np.median([x, 0.3 + 0 * x, -x], axis=0),
    "median(x, 0.3, -x, 1)": lambda x: np.median([x, 0.3 + 0 * x, -x, 1 + 0 * x], axis=0),
    "mod(x, 0.7) + mod(x, -0.4)": lambda x: x % 0.7 + x % -0.4,
    "floor(x) + 10 * ceil(x) + div(floor(9 * x), 4)": lambda x: (
        np.floor(x) + 10 * np.ceil(x) + np.floor(9 * x) // 4
    ),
    "pow(x, 3) + pow(abs(x), 0.5) + pow(x, 0)": lambda x: x**3 + abs(x) ** 0.5 + 1,
    "if x > 0 then sqrt(x) else atan2(x, 2) / 3": lambda x: np.where(
        x > 0, abs(x) ** 0.5, np.arctan2(x, 2) / 3
    ),
    "#(x > 0, x < 1 and not x < -1) * min(x, 0.5)": lambda x: (
        ((x > 0) * 1 + ((x < 1) & (x >= -1))) * np.minimum(x, 0.5)
    ),
    "lookup(x, [-1, 0, 0.5], [3, 1, 2])": lambda x: np.interp(x, [-1, 0, 0.5], [3, 1, 2]),
}


def test_functions_agree_with_numpy():
    simulator = simulator_of("signal x; dynamics x := 2 * sin(3 * time + 1);", "x", *FUNCTIONS)
    x, *found = simulator.fly().values
    for (text, function), values in zip(FUNCTIONS.items(), found, strict=True):
        assert values == pytest.approx(function(x), abs=1e-12), text


def test_a_delayed_loop_follows_the_method_of_steps():
    body = "signal x (start = 1); dynamics der(x) := -delay(x, 1, 1);"
    simulator = simulator_of(body, "x")
    t = simulator.times
    true = 1 - t + np.maximum(t - 1, 0) ** 2 / 2
    assert simulator.fly().values[0] == pytest.approx(true, abs=1e-12)


def test_a_delay_between_steps_is_interpolated():
    body = "parameter Real lag = uniform(0.1, 0.5); signal y; dynamics y := delay(sin(time), lag);"
    simulator = simulator_of(body, "y")
    drawn = simulator.draw(3)
    true = np.sin(np.maximum(simulator.times - next(iter(drawn.values())), 0))
    later = simulator.times > 0.52
    assert simulator.fly((), drawn).values[0][later] == pytest.approx(true[later], abs=2e-5)


def test_a_jump_on_the_grid_is_integrated_exactly():
    simulator = simulator_of("signal x; dynamics der(x) := if time >= 0.3 then 1 else 0;", "x")
    assert simulator.fly().values[0] == pytest.approx(
        np.maximum(simulator.times - 0.3, 0), abs=1e-12
    )


def test_limits_stop_a_state_without_winding_it_up():
    body = "signal x (lower = -1, upper = 0.5); dynamics der(x) := if time < 1 then 1 else -2;"
    simulator = simulator_of(body, "x")
    true = np.interp(simulator.times, [0, 0.5, 1, 1.75], [0, 0.5, 0.5, -1])
    assert simulator.fly().values[0] == pytest.approx(true, abs=1e-12)


def test_a_schedule_holds_and_lets_go():
    simulator = simulator_of(
        "Boolean stuck (init = false); signal y; dynamics y := hold(time, stuck);", "y"
    )
    course = simulator.fly([(0.5, changed(simulator, stuck=True)), (1.5, simulator.initial)])
    t = simulator.times
    assert course.values[0] == pytest.approx(np.where((t > 0.499) & (t < 1.499), 0.5, t), abs=1e-8)
    assert course.reading(0, "deviation", simulator.fly()) == pytest.approx(0.99)


def test_a_value_that_no_transition_gives_is_still_flown():
    simulator = simulator_of(
        "Mode m (init = A); signal y; dynamics y := if m == C then 5 else 1;",
        "y",
        head="domain Mode {A, C}",
    )
    assert simulator.fly([(1, changed(simulator, m="C"))]).values[0, [0, -1]].tolist() == [1, 5]


def test_noise_is_uniform_seeded_and_held_for_its_period():
    body = "signal a, b; dynamics a := noise(0.02); b := noise(0.02);"
    simulator = simulator_of(body, "a", "b", flight="duration = 100, step = 0.01")
    a, b = simulator.fly().values[:, :-1]
    assert (a[::2] == a[1::2]).all()
    assert stats.kstest(a[::2], "uniform").pvalue > 0.01
    for other in b, np.roll(a, 2), simulator.fly(seed=1).values[0, :-1]:
        assert abs(np.corrcoef(a, other)[0, 1]) < 0.05
    assert (simulator.fly(seed=0).values[0, :-1] == a).all()


@pytest.mark.parametrize(
    "faulty", ["1000 * x", "min(1, sqrt(-x))", "if log(-x) > 0 then 1 else 0", "1 / (x - x)"]
)
def test_what_blows_up_or_has_no_value_diverges(faulty):
    body = f"""
      Boolean bad (init = false); signal x (start = 1);
      dynamics der(x) := if bad then ({faulty}) else -x;"""
    simulator = simulator_of(body, "min(x, 2)")
    course, fault_free = simulator.fly([(1, changed(simulator, bad=True))]), simulator.fly()
    assert fault_free.diverged is None
    assert 1 <= course.diverged < 1.2
    readings = [course.reading(0, kind, fault_free) for kind in ("deviation", "highest", "lowest")]
    assert readings == [math.inf, math.inf, -math.inf]


@pytest.mark.parametrize(
    ("law", "args", "peer"),
    [
        ("uniform", (-2, 1), stats.uniform(-2, 3)),
        ("normal", (1, 2), stats.norm(1, 2)),
        ("normal", (0, 4, -8, 8), stats.truncnorm(-2, 2, 0, 4)),
        ("normal", (0, 1, 9, 10), stats.truncnorm(9, 10)),
        ("lognormal", (0.5, 0.3), stats.lognorm(0.3, scale=math.exp(0.5))),
        ("Weibull", (3, 2), stats.weibull_min(2, scale=3)),
        ("exponential", (4,), stats.expon(scale=0.25)),
        ("triangular", (-1, 0, 3), stats.triang(0.25, -1, 4)),
    ],
)
def test_drawn_parameters_follow_their_laws(law, args, peer):
    shares = [1e-6, 0.1, 0.4, 0.9, 0.9999]
    assert [quantile(law, args, share) for share in shares] == pytest.approx(peer.ppf(shares))
