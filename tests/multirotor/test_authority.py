"""Indices and verdicts, against published values and against independent geometry."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from gts import GtsError, LimitError
from gts.multirotor import controllability
from gts.multirotor.authority import TOLERANCE, Authority, every_case
from gts.multirotor.frames import Rotor, frame_of, ring, torques
from gts.plots import save_figure
from tests.support import close


def survivors(result):
    return [sum(c.controllable for c in result.cases if len(c.failed) == k) for k in (1, 2, 3)]


def test_published_indices():
    assert round(controllability("PNPNPN").index, 5) == 1.48605
    result = controllability("PPNNPN", max_failures=1)
    assert round(result.index, 5) == 1.12947
    expected = [0.7221, 0.4510, 0.4510, 0.7221, -0.2133, -0.2133]
    assert [round(case.index, 4) for case in result.cases] == expected
    assert "Assumed: a mass of 1.535 kg, 6.125 N a rotor" in str(result)


@pytest.mark.parametrize("size", [{}, {"mass": 1e-6, "arm": 1e-5}, {"mass": 1e7, "arm": 1e3}])
@pytest.mark.parametrize(
    ("spins", "with_yaw", "without_yaw"),
    [
        ("PNPN", [0, 0, 0], [0, 0, 0]),
        ("PNNPPNNP", [8, 16, 8], [8, 24, 32]),
        ("PNPNPN", [0, 0, 0], [6, 9, 2]),
        ("PPNNPN", [4, 3, 0], [6, 9, 2]),
        ("PNPNPNPN", [8, 20, 16], [8, 28, 32]),
    ],
)
def test_case_counts_at_any_size(spins, with_yaw, without_yaw, size):
    options = {"coaxial": spins == "PNNPPNNP", "thrust_to_weight": 2.5, **size}
    assert survivors(controllability(spins, **options)) == with_yaw
    assert survivors(controllability(spins, without_yaw=True, **options)) == without_yaw


def test_a_case_on_the_boundary_has_index_zero():
    cases = controllability("PNPNPN", max_failures=1).to_dict()["cases"]
    assert cases == [{"failed": [i], "controllable": False, "index": 0} for i in range(1, 7)]


def test_the_ratio_needed_is_the_threshold():
    def at(ratio):
        return survivors(controllability("PNPNPNPN", thrust_to_weight=ratio))

    assert at(3) == [8, 28, 40]
    needed = controllability("PNPNPNPN").thrust_to_weight_needed
    assert needed == {1: close(math.sqrt(2)), 2: close(math.sqrt(8))}
    for failures, cases in (1, 8), (2, 28):
        assert at(needed[failures])[failures - 1] < cases
        assert at(needed[failures] * 1.000001)[failures - 1] == cases
    assert controllability("PNPNPN").thrust_to_weight_needed == {1: None, 2: None}


def random_frame(seed):
    random = np.random.default_rng(seed)
    if seed % 2:  # Regular frames are full of dependent columns and boundary cases.
        rotors = ring(torques("".join(random.permutation(list("PPPNNN")))), seed % 4 == 1)
        return frame_of(rotors, random.choice([2.0, 3.0]))
    rotors = [
        Rotor(*(r[:3] * random.uniform(0.5, 1.5, 3)), random.uniform(4, 9))
        for r in ring(torques("PNPNPNP"), False)
    ]
    return frame_of(rotors, random.uniform(1.5, 4), centre=random.normal(0, 0.03, 2))


def columns_and_hover(frame, yaw):
    x, y = frame.centre
    columns = np.array([[1, r.x - x, r.y - y, r.torque] for r in frame.rotors]).T * frame.thrusts
    return columns[: 3 + yaw], np.array([frame.weight, 0, 0, 0])[: 3 + yaw]


def by_linear_program(columns, hover):
    """Full rank, and a hover with every throttle at least some slack away from both stops."""
    axes, count = columns.shape
    if count < axes or np.linalg.matrix_rank(columns, tol=1e-9) < axes:
        return False
    slack = np.ones((count, 1))
    stops = np.block([[-np.eye(count), slack], [np.eye(count), slack]])
    balance = np.hstack([columns, np.zeros((axes, 1))])
    best = linprog([0] * count + [-1], stops, [0] * count + [1] * count, balance, hover)
    return best.status == 0 and -best.fun > 1e-7


def by_corners(columns, hover, inside):
    """The signed distance to the hull of every combination of idle and full throttle."""
    corners = np.array(list(itertools.product((0, 1), repeat=columns.shape[1]))) @ columns.T - hover
    if inside:
        return -ConvexHull(corners, qhull_options="Qt Q12").equations[:, -1].max()
    return -min(gaps_to_faces(columns, hover))


def gaps_to_faces(columns, hover):
    """Some throttles are free, and the rest at a stop. Iterative solvers stall on such hulls."""
    axes, count = columns.shape
    for flags in itertools.product((False, True), repeat=count):
        if (free := np.array(flags, bool)).sum() > axes:
            continue
        stops = np.array(list(itertools.product((0, 1), repeat=count - int(free.sum()))))
        missing = hover - stops @ columns[:, ~free].T
        moving = columns[:, free]
        throttles = (missing @ np.linalg.pinv(moving).T).clip(0, 1)
        yield np.linalg.norm(missing - throttles @ moving.T, axis=1).min()


@pytest.mark.parametrize("yaw", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_random_frames(seed, yaw):
    frame = random_frame(seed)
    columns, hover = columns_and_hover(frame, yaw)
    authority, live = Authority(frame, yaw), every_case(len(frame.rotors))
    verdicts = [by_linear_program(columns[:, row], hover) for row in live]
    assert (authority.margins(live) > TOLERANCE).tolist() == verdicts
    distances = [by_corners(columns[:, r], hover, v) for r, v in zip(live, verdicts, strict=True)]
    assert authority.indices(live) == pytest.approx(distances, abs=1e-9)


@pytest.mark.parametrize(
    ("spins", "options", "cause"),
    [
        ("PNPN", {"thrust_to_weight": 1}, "ratio is 1 and must be above 1"),
        ("PPPP", {}, "no thrust controls yaw"),
        ("PPNN", {}, "no thrust controls yaw"),
        ("P", {}, "do not surround"),
        ("PNPN", {"centre_of_gravity": (0.3, 0)}, "do not surround"),
    ],
)
def test_a_frame_that_cannot_hover(spins, options, cause):
    with pytest.raises(GtsError, match=f"cannot hover.*{cause}"):
        controllability(spins, **options)


def test_sizes_are_limited():
    with pytest.raises(LimitError, match="lower --max-failures"):
        controllability("PN" * 15, max_failures=30)
    with pytest.raises(LimitError, match="the limit is 40"):
        controllability("PN" * 21)


@pytest.mark.parametrize("most", [0, 1, 9])
def test_table_and_picture(most, tmp_path):
    result = controllability("PPNNPN", max_failures=most)
    assert len(result.table().rows) == 6 * bool(most)
    assert len(result.full_table().rows) == {0: 1, 1: 7, 9: 64}[most]
    save_figure(result.figure(), tmp_path / "frame.svg")
    assert ">6 N<" in (tmp_path / "frame.svg").read_text(encoding="utf-8")
