"""stdlib/dynamics.gts against scipy.signal, closed forms, and equation 4 of Lu's paper."""

import numpy as np
import pytest
from scipy import signal

from gts.errors import GtsError
from tests.support import ROOT, model_of

A, B = [[-1, 2, 0], [-2, -1, 1], [0, 0.5, -3]], [[1, 0], [0, 2], [1, -1]]
C, D = [[1, 0, 2], [0, -1, 0]], [[0, 0.5], [0, 0]]
FRACTIONS = [
    ([3], [2]),
    ([1, 11.1], [1, 25]),
    ([2, 0, 1], [3, 2, 5]),
    ([1, 2], [2, 6, 9, 5, 1]),
    ([0, 0, 4], [1, 2]),
]
LINEAR = {
    "Gain X (gain = -2)": ([-2], [1]),
    "Integrator X (gain = 3)": ([3], [1, 0]),
    "Lag X (gain = 2, tau = 0.3)": ([2], [0.3, 1]),
    "Washout X (gain = 0.5, tau = 2)": ([1, 0], [2, 1]),
    "Pid X (kp = 2, ki = 3)": ([2, 3], [1, 0]),
    "Pid X (kp = 2, ki = 3, kd = 0.5, cutoff = 20)": ([2 + 10, 40 + 3, 60], [1, 20, 0]),
    **{
        f"TransferFunction X (numerator = {n}, denominator = {d})": (np.trim_zeros(n, "f"), d)
        for n, d in FRACTIONS
    },
}
MODES = ["Omission", "Random", "Stuck", "Delayed", "Trailing", "GainChange", "Bias"]


def rig(body, classes=""):
    flight = "flight Test (duration = 4, step = 0.001, injectAt = 1);"
    return model_of(f'include "dynamics.gts"; {classes}\nblock Rig {flight}\n{body}\nend')


def courses(model, *signals, fault=()):
    response = model.fly(fault=fault, signal=signals)
    return response.times, *(response.series[name].values for name in signals)


def test_linear_blocks_agree_with_scipy():
    blocks = [text.replace(" X ", f" X{i} ") for i, text in enumerate(LINEAR)]
    wires = [f"X{i}.in := 1 + sin(3 * time);" for i in range(len(blocks))]
    model = rig(f"{'; '.join(blocks)}; dynamics {' '.join(wires)}")
    t, *outputs = courses(model, *(f"X{i}.out" for i in range(len(blocks))))
    for (text, fraction), ours in zip(LINEAR.items(), outputs, strict=True):
        # lsim joins the samples of the input by straight lines, which costs about 1e-6.
        expected = signal.lsim(fraction, 1 + np.sin(3 * t), t)[1]
        assert ours == pytest.approx(expected, abs=1e-5), text


def test_state_space_agrees_with_scipy():
    model = rig(f"""
        StateSpace With (A = {A}, B = {B}, C = {C}, D = {D}, x[2].start = 1);
        StateSpace Without (A = {A}, B = {B}, C = {C}, x[2].start = 1);
        dynamics With.in := [1, time]; Without.in := With.in;""")
    t, *ours = courses(model, "With.out[1]", "With.out[2]", "Without.out[1]", "Without.out[2]")
    inputs = np.c_[np.ones_like(t), t]
    expected = [signal.lsim((A, B, C, d), inputs, t, [0, 1, 0])[1] for d in (D, np.zeros((2, 2)))]
    assert np.array(ours) == pytest.approx(np.hstack(expected).T, abs=1e-9)


def test_sources_limits_and_voters():
    model = rig("""
        Step Jump (amplitude = 2, at = 0.5005);
        Square Wave (amplitude = 3, period = 1.0003);
        Sine Tone (amplitude = 2, period = 2, phase = 1);
        Noise Hiss (amplitude = 2, period = 0.01);
        Saturation Clip (lower = -1, upper = 0.5);
        RateLimit Slew (rate = 1);
        Delay Late (seconds = 0.25, before = 7);
        Integrator Tank (out.start = 1, out.upper = 2);
        MedianVoter Middle;
        Combiner Mean (n = 3);
        dynamics
          Clip.in := Tone.out; Late.in := Tone.out; Slew.in := 2; Tank.in := 1;
          Middle.in := [Jump.out, Wave.out, Tone.out]; Mean.in := Middle.in;""")
    names = "Jump Wave Tone Hiss Clip Slew Late Tank Middle Mean"
    t, jump, wave, tone, hiss, clip, slew, late, tank, middle, mean = courses(
        model, *(f"{name}.out" for name in names.split())
    )
    assert jump == pytest.approx(2 * (t > 0.5005))
    assert wave == pytest.approx(3 * signal.square(2 * np.pi * t / 1.0003))
    assert tone == pytest.approx(2 * np.sin(np.pi * t + 1))
    assert len(set(hiss[:-1])) == 400 and -2 < hiss.min() < -1.9 and 1.9 < hiss.max() < 2
    assert clip == pytest.approx(tone.clip(-1, 0.5))
    assert slew == pytest.approx(np.minimum(t, 2), abs=0.01)
    assert late == pytest.approx(np.r_[[7] * 250, tone[:-250]])
    assert tank == pytest.approx(np.minimum(1 + t, 2))
    assert middle == pytest.approx(np.median([jump, wave, tone], axis=0))
    assert mean == pytest.approx((jump + wave + tone) / 3)


@pytest.fixture(scope="module")
def fallible():
    extensions = " ".join(f"extends {m} (lambda{m} = {i}e-6);" for i, m in enumerate(MODES, 1))
    return rig(
        "Part X (low = -5, high = 3, period = 0.01, lateBy = 0.2, factor = 1.5, offset = 0.3);"
        "dynamics X.in := sin(3 * time); X.trail := time / 10;",
        f"class Part extends FallibleSignal; {extensions} end",
    )


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ("omission", lambda t: 0 * t),
        ("stuck", lambda t: 0 * t + np.sin(3)),
        ("delayed", lambda t: np.sin(3 * (t - 0.2))),
        ("trailing", lambda t: t / 10),
        ("gainChange", lambda t: 1.5 * np.sin(3 * t)),
        ("bias", lambda t: np.sin(3 * t) + 0.3),
    ],
)
def test_fault_modes_follow_equation_4(fallible, event, expected):
    t, out = courses(fallible, "X.out", fault=f"X.{event}")
    assert out == pytest.approx(np.r_[np.sin(3 * t[:1000]), expected(t[1000:])], abs=1e-9)


def test_a_random_output_is_uniform_and_redrawn_each_period(fallible):
    t, out = courses(fallible, "X.out", fault="X.random")
    assert out[:1000] == pytest.approx(np.sin(3 * t[:1000]), abs=1e-9)
    periods = out[1000:-1].reshape(300, 10)
    assert (periods == periods[:, :1]).all()
    assert np.sort(periods[:, 0]) == pytest.approx(np.linspace(-5, 3, 300), abs=0.8)


def test_the_modes_compete_at_their_rates(fallible):
    for i, mode in enumerate(MODES, 1):
        top = f"X.mode == {mode.replace('nC', 'n_C').upper()}"
        (point,) = fallible.probability(top, time=1e5).results
        assert point.probability == pytest.approx(i / 28 * -np.expm1(-2.8))


@pytest.mark.parametrize(
    ("block", "direct"),
    [
        ("Lag X", False),
        ("Integrator X", False),
        ("Delay X", False),
        ("RateLimit X", False),
        ("Pid X (kp = 0, ki = 1)", False),
        ("TransferFunction X (numerator = [1, 2], denominator = [1, 2, 3])", False),
        ("TransferFunction X (numerator = [0, 2], denominator = [1, 2])", False),
        ("StateSpace X (A = [[-1]])", False),
        ("Gain X", True),
        ("Pid X", True),
        ("TransferFunction X (numerator = [1, 2], denominator = [1, 3])", True),
        ("StateSpace X (D = [[1]])", True),
    ],
)
def test_only_a_direct_path_makes_an_algebraic_loop(block, direct):
    body = f"{block}; signal y; dynamics y := X.out; X.in := 1 - y;"
    if direct:
        with pytest.raises(GtsError, match="algebraic loop"):
            rig(body)
    else:
        assert rig(body).warnings == ()


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("TransferFunction X (numerator = [1, 0, 0], denominator = [1, 1])", "improper"),
        ("TransferFunction X (denominator = [0, 1])", "must not be zero"),
        ("TransferFunction X (denominator = [])", "need a coefficient"),
        ("StateSpace X (A = [[1, 2]])", "A must be square"),
        ("StateSpace X (B = [[1], [2]])", "B must have as many rows as A"),
        (f"StateSpace X (A = {A}, B = [[1], [2, 3], [4]], C = {C})", "equally long"),
        ("StateSpace X (C = [[1, 2]])", "C must have as many columns as A"),
        ("StateSpace X (D = [[1], [2]])", "D must have as many rows as C"),
        ("StateSpace X (D = [[1, 2]])", "D must have as many columns as B"),
        ("Lag X (tau = 0)", "'tau' must be above zero"),
        ("Saturation X (lower = 2)", "'lower' must not be above"),
        ("Delay X (seconds = -1)", "must not be negative"),
        ("Injector X (period = 0)", "'period' must be above zero"),
        ("Gain X", "has no equation"),
    ],
)
def test_errors_point_at_the_users_instance(block, message):
    with pytest.raises(GtsError, match=message) as caught:
        rig(f"{block};")
    assert "model.gts:3:" in str(caught.value).splitlines()[0]


def test_all_the_libraries_can_be_included_together():
    includes = "".join(f'include "{path.name}";' for path in (ROOT / "stdlib").glob("*.gts"))
    assert rig("Step S; Battery B;", includes).warnings == ()
