"""`controllable(...)` in models."""

import math

import pytest

from gts import GtsError
from gts.multirotor import controllability
from tests.support import chance, close, model_of, sets_of


def model(count, arguments):
    return model_of(f"""class Rotor
  Boolean up (init = true);
  event f (delay = exponential(0.1));
  transition f: up -> up := false;
end
block Frame
  Rotor R[{count}];
  hazard Lost (time = 1) = not controllable(R.up, {arguments});
end""")


def events(*losses):
    return {" ".join(f"R[{rotor}].f" for rotor in loss) for loss in losses}


@pytest.mark.parametrize(
    ("spins", "arguments", "options"),
    [
        ("PPNNPN", "yaw = true", {}),
        ("PNPNPN", "yaw = false", {"without_yaw": True}),
        ("PNNPPNNP", "coaxial = true", {"coaxial": True}),
        (
            "PNPNPNPN",
            "centreOfGravity = [0.1, -0.05], arm = 0.5",
            {"centre_of_gravity": (0.1, -0.05), "arm": 0.5},
        ),
    ],
)
def test_probability_is_the_sum_over_lost_cases(spins, arguments, options):
    count, p = len(spins), -math.expm1(-0.1)
    cases = controllability(spins, thrust_to_weight=2.5, max_failures=count, **options).cases
    sizes = [len(case.failed) for case in cases if not case.controllable]
    found = model(count, f'spins = "{spins}", thrustToWeight = 2.5, {arguments}')
    assert chance(found) == close(sum(p**k * (1 - p) ** (count - k) for k in sizes))


def test_cut_sets_are_the_minimal_losses():
    found = model(6, 'spins = "PPNNPN"')
    assert sets_of(found.cutsets()) == events([5], [6], [1, 2], [2, 3], [3, 4])
    assert "1.535 kg" in found.warnings[0].message


def test_explicit_geometry():
    lists = "x = [1, 1, 0, 0, -1, -1, 0, 0], y = [0, 0, 1, 1, 0, 0, -1, -1]"
    thrusts = "thrust = [7, 7, 7, 7, 7, 7, 7, 7], mass = 56 / 2.5 / 9.8"
    placed = model(8, f'spins = "PNNPPNNP", {lists}, {thrusts}')
    ring = model(8, 'spins = "PNNPPNNP", coaxial = true, thrustToWeight = 2.5')
    assert sets_of(placed.cutsets()) == sets_of(ring.cutsets())
    assert not placed.warnings


def test_listed_cases():
    found = model(4, "cases = [[1], [2], [3], [3, 1]]")
    assert sets_of(found.cutsets()) == events([4], [1, 2], [2, 3])
    assert sets_of(model(3, "cases = []").cutsets()) == events([1], [2], [3])


def test_cases_with_a_gap_are_taken_literally():
    found = model(3, "cases = [[1], [1, 3]]")
    assert "lists [1, 3] but not [3]" in found.warnings[0].message
    p = -math.expm1(-0.1)
    assert chance(found) == close(p + (1 - p) * p * (1 - p))
    # Control is never lost only if rotor 2 lasts, and rotor 3 does not fail before rotor 1.
    assert chance(found, ever=True) == close(1 - (1 - p) * (1 - p + p * p / 2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ('spins = "PNPNPN"', "6 rotors, but 'controllable' is given 4"),
        ('spins = "PNPX"', "a P or an N"),
        ('spins = "PNPN", thrustToWeight = 0.9', "cannot hover"),
        ('spins = "PNPN", thrustToWeight = -1', "must be positive"),
        ('spins = "PNPN", thrustToWieght = 2', "did you mean 'thrustToWeight'"),
        ('spins = "PNPN", x = [1, 2, 3, 4]', "both 'x' and 'y'"),
        ('spins = "PNPN", thrust = [1, 2]', "2 numbers for 4 rotors"),
        ('spins = "PNPN", centreOfGravity = [1]', "two finite numbers"),
        ('spins = "PNPN", cases = [[1]]', "no argument 'spins'"),
        ("cases = [[0]]", "numbered 1 to 4"),
        ("cases = [[1, 1]]", "twice"),
        ("yaw = false", "needs spins"),
    ],
)
def test_errors_are_located(arguments, message):
    with pytest.raises(GtsError, match=rf"model.gts:8:\d+: error: .*{message}"):
        model(4, arguments)


def test_too_many_rotors():
    with pytest.raises(GtsError, match="the limit is 20 rotors"):
        model(22, f'spins = "{"PN" * 11}"')
