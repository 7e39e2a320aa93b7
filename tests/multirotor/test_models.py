"""The multirotor library and its models, against block diagrams worked out by hand."""

from fractions import Fraction
from math import comb, expm1

import pytest

import gts
from tests.support import chance, close, model_of, sets_of

MISSION = 22 / 60
TOP = "LossOfControl"
PROPULSOR = 1e-5 + 1e-6 + 1e-8
ARM = 1e-6


def load(name, **parameters):
    return gts.load(gts.examples()[f"multirotor/{name}"], parameters=parameters)


def survival(rate):
    """A fraction, so that one minus a product of these keeps its digits."""
    return 1 - Fraction(-expm1(-rate * MISSION))


def tolerating(cases, n, up):
    """The reliability of `n` like blocks that tolerate `cases[i]` of the ways to lose `i`."""
    return sum(count * up ** (n - i) * (1 - up) ** i for i, count in enumerate(cases))


def at_least(k, n, up):
    return tolerating([comb(n, i) for i in range(n - k + 1)], n, up)


def electronics(derating):
    batteries = at_least(1, 2, survival(1e-6 * derating))
    return batteries * at_least(2, 3, survival((3e-6 + 5e-5) * derating))


@pytest.mark.parametrize(
    ("derating", "conventional", "redundant"),
    [
        (1, "6.63645e-05", "4.67854e-09"),
        (10, "6.63446e-04", "4.67619e-07"),
        (100, "6.61469e-03", "4.65279e-05"),
        (1000, "6.42123e-02", "4.42425e-03"),
    ],
)
def test_table_1_1(derating, conventional, redundant):
    assert f"{chance(load('conventional', derating=derating)):.5e}" == conventional
    assert f"{chance(load('redundant', derating=derating)):.5e}" == redundant


@pytest.mark.parametrize(("derating", "reinforced"), [(1, True), (1000, False)])
@pytest.mark.parametrize(
    ("name", "rotors", "yaw", "cases"),
    [
        ("hexarotor_pnpnpn", 6, True, [1]),
        ("hexarotor_pnpnpn", 6, False, [1, 6, 9, 2]),
        ("hexarotor_ppnnpn", 6, True, [1, 4, 3]),
        ("hexarotor_ppnnpn", 6, False, [1, 6, 9, 2]),
        ("quadrotor_redundant_electronics", 4, True, [1]),
    ],
)
def test_block_diagram(name, rotors, yaw, cases, derating, reinforced):
    propulsion = tolerating(cases, rotors, survival((PROPULSOR + ARM) * derating))
    chassis = 1 if reinforced else survival(2e-6 * derating)
    model = load(name, yaw=yaw, derating=derating, reinforced=reinforced)
    assert chance(model, TOP) == close(float(1 - electronics(derating) * propulsion * chassis))


@pytest.mark.parametrize("derating", [1, 1000])
def test_block_diagram_with_takeover(derating):
    """Three ESCs suffice while alternate rotors are whole; without two opposite rotors, four."""
    esc, rotor = survival(1e-5 * derating), survival((1e-6 + 1e-8 + ARM) * derating)
    on_three = tolerating([1, 6, 6, 2], 6, rotor) * at_least(3, 6, esc)
    on_four = tolerating([0, 0, 3], 6, rotor) * at_least(4, 6, esc)
    model = load("hexarotor_takeover", yaw=False, derating=derating)
    assert chance(model, TOP) == close(float(1 - electronics(derating) * (on_three + on_four)))


@pytest.mark.parametrize(
    ("name", "parameters", "single_points", "passed"),
    [
        ("conventional", {}, 6, False),
        ("redundant", {}, 0, True),
        ("quadrotor", {}, 2 + 4 * 4, False),
        ("quadrotor_redundant_electronics", {}, 4 * 4, False),
        ("coaxial", {}, 4, False),
        ("coaxial", {"yaw": False}, 4, False),
        ("coaxial", {"reinforcedArms": True}, 0, True),
        ("hexarotor_pnpnpn", {}, 6 * 4, False),
        ("hexarotor_pnpnpn", {"yaw": False}, 0, True),
        ("hexarotor_ppnnpn", {}, 2 * 4, False),
        ("hexarotor_ppnnpn", {"yaw": False}, 0, True),
        ("hexarotor_takeover", {}, 6 * 4, False),
        ("octorotor", {}, 0, True),
        ("octorotor", {"reinforced": False}, 2, False),
        ("allocation_voted", {}, 4, False),
        ("allocation_voted", {"reinforcedArms": True}, 0, True),
        ("allocation_arm_based", {"reinforcedArms": True}, 4 * 2, False),
        ("allocation_distributed", {}, 4, False),
        ("allocation_distributed", {"reinforcedArms": True}, 0, True),
    ],
)
def test_lowest_order_and_verdict(name, parameters, single_points, passed):
    model = load(name, **parameters)
    orders = model.cutsets(TOP).by_order
    assert orders.get(1, 0) == single_points
    assert min(orders) == (1 if single_points else 2)
    assert model.verify().passed == passed


@pytest.mark.parametrize("name", ["coaxial", "octorotor"])
def test_reinforced_parts_leave_the_cut_sets(name):
    weak, strong = (
        sets_of(load(name, reinforced=reinforced).cutsets(TOP, max_order=2, limit=10_000))
        for reinforced in (False, True)
    )
    assert weak - strong == {"Plate.failure", "Gear.failure"}
    assert strong < weak


def test_a_voter_that_can_fail_is_a_single_point():
    model = load("octorotor", **{"V.lambda": 1e-7})
    assert sets_of(model.cutsets(TOP, max_order=1)) == {"V.failure"}


@pytest.mark.parametrize(
    ("name", "controllers", "rotors", "arms"),
    [
        ("quadrotor", 1, 4, 4),
        ("coaxial", 3, 8, 4),
        ("octorotor", 3, 8, 8),
        ("hexarotor_takeover", 3, 6, 6),
        ("allocation_distributed", 4, 8, 4),
    ],
)
def test_any_failure_calls_for_a_landing_and_every_part_is_derated(name, controllers, rotors, arms):
    rate = 2e-6 + controllers * 5.3e-5 + rotors * PROPULSOR + arms * ARM + 2e-6
    model = load(name, derating=10, reinforced=False)
    assert chance(model, "EmergencyLanding") == close(-expm1(-10 * rate * MISSION))


def test_a_frame_needs_only_batteries_and_propulsors():
    model = model_of("""
        include "multirotor.gts";
        block Octorotor
          parameter Real derating = 1;
          Battery B[2];
          Propulsor P[8] (derating = derating);
          assertion
            for i in 1..8 do P[i].power := any(B.output);
          hazard LossOfControl (
            severity = CATASTROPHIC, minOrder = 2, maxProbability = 1.0e-7, time = 22/60)
            = not controllable(P.thrust, spins = "PNPNPNPN", thrustToWeight = 2.5);
        end""")
    assert model.check().warnings == ()
    assert model.cutsets().by_order[2] == 1 + (28 - 20) * 3 * 3
    assert model.verify().passed


@pytest.mark.parametrize(("arms", "warned"), [(8, True), (4, False)])
def test_a_coaxial_airframe_with_an_arm_for_each_rotor_is_pointed_out(arms, warned):
    model = model_of(f"""include "multirotor.gts"; block B
        extends VotedAirframe (rotors = 8, arms = {arms});
        assertion steerable :=
          controllable(P.thrust, spins = "PNNPPNNP", coaxial = true, thrustToWeight = 2.5); end""")
    assert ["set arms = 4" in found.message for found in model.warnings] == [True] * warned
