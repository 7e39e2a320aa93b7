"""The same frame reads alike as spins, as a table and as PX4 parameters."""

import math

import pytest
from openpyxl import Workbook

from gts import GtsError
from gts.multirotor import controllability

HEXAROTOR = [
    (0.275 * math.cos(i * math.pi / 3), 0.275 * math.sin(i * math.pi / 3), spin)
    for i, spin in enumerate([1, 1, -1, -1, 1, -1])
]
PARAMETERS = {"CA_ROTOR_COUNT": 6} | {
    f"CA_ROTOR{i}_{key}": value
    for i, (x, y, spin) in enumerate(HEXAROTOR)
    for key, value in {"PX": x, "PY": y, "KM": spin / 10, "CT": 6.125}.items()
}
SCRIPT = "".join(f"param set-default {name} {value}\n" for name, value in PARAMETERS.items())
TABLE = "x,y,spin,thrust\n" + "".join(f"{x},{y},{spin},6.125\n" for x, y, spin in HEXAROTOR)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "frame").write_text(text, encoding="utf-8")
        return controllability(tmp_path / "frame", **(options or {"mass": 1.535}))

    return read


def assert_is_reference(result, **options):
    expected = controllability("PPNNPN", **options)
    assert [c.controllable for c in result.cases] == [c.controllable for c in expected.cases]
    assert [c.index for c in result.cases] == pytest.approx([c.index for c in expected.cases])
    assert not result.warnings


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace(",", ";").replace(".", ","),
        "Motor,Angle (deg),Arm length [mm],Direction,Max thrust (gf)\n"
        + "".join(
            f"{i + 1},{60 * i},275,{'C' * (s == 'P')}CW,625\n" for i, s in enumerate("PPNNPN")
        ),
        "#!/bin/sh\n. ${R}etc/init.d/rc.mc_defaults\n# CA_ROTOR0 is in front\n" + SCRIPT,
        "param set CA_ROTOR_COUNT 6; param set CA_ROTOR0_AZ -2 # up\n"
        + SCRIPT.replace("COUNT 6", "COUNT 4"),
        "# Vehicle-Id Component-Id Name Value Type\n1\t1\tCA_ROTOR6_AX\t1\t9\n"
        + "".join(f"1\t1\t{name}\t{value}\t9\n" for name, value in PARAMETERS.items()),
    ],
    ids=["csv", "decimal commas", "polar", "airframe", "overridden default", "QGroundControl"],
)
def test_files(read, text):
    assert_is_reference(read(text))
    offset = {"centre_of_gravity": (0.02, -0.01), "mass": 1.535, "thrust_to_weight": 3}
    assert_is_reference(read(text, **offset), **offset)


def test_workbook(tmp_path):
    book = Workbook()
    for row in [("x", "y", "spin"), *HEXAROTOR]:
        book.active.append(row)
    book.save(tmp_path / "frame.xlsx")
    result = controllability(tmp_path / "frame.xlsx", thrust_to_weight=2.5)
    assert_is_reference(result, thrust_to_weight=2.5)


def test_thrusts_and_ratio_settle_the_mass(read):
    assert read(TABLE, thrust_to_weight=2).mass == pytest.approx(6 * 6.125 / 2 / 9.8)


def test_rounded_positions_are_not_trusted_silently(read):
    rows = "0.275,0,P 0.138,0.238,N -0.137,0.238,P -0.275,0,N -0.138,-0.238,P 0.137,-0.239,N"
    result = read("\n".join(["x,y,spin", *rows.split()]), thrust_to_weight=2.5)
    assert "rounded positions" in result.warnings[0].message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("spin", "turn"), "needs a header"),
        (TABLE.replace("x,", "x (ft),"), ":1:1: .*unit"),
        (TABLE.replace("thrust", "tilt"), "tilted"),
        (TABLE.replace(",1,", ",up,"), ":2:.*a spin is"),
        (TABLE.replace("6.125", "0"), ":2:.*must be positive"),
        (SCRIPT + "param set CA_ROTOR2_AY 0.2", "CA_ROTOR2 is tilted by CA_ROTOR2_AY"),
        (SCRIPT + "param set CA_ROTOR2_AZ 1", "CA_ROTOR2 is tilted"),
        (SCRIPT + "param set CA_AIRFRAME 2", "plain multirotor"),
        (SCRIPT + "param set CA_ROTOR${i}_KM 0.1", "plain number"),
        (SCRIPT + "param set-default CA_ROTOR0_KM -0.1", "two values"),
        (SCRIPT.replace("COUNT 6", "COUNT 7"), "CA_ROTOR6 is counted"),
        (SCRIPT.partition("\n")[2], "does not set CA_ROTOR_COUNT"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files(read, text, message):
    with pytest.raises(GtsError, match=message):
        read(text)


def test_bad_options(read):
    with pytest.raises(GtsError, match="give --thrust-to-weight or --mass"):
        read(TABLE, max_failures=1)
    with pytest.raises(GtsError, match="--coaxial does not apply"):
        read(TABLE, coaxial=True)
    with pytest.raises(GtsError, match="a P or an N"):
        controllability("PNXN")
    with pytest.raises(GtsError, match="even number"):
        controllability("PNPNP", coaxial=True)
    with pytest.raises(GtsError, match="must be positive, not nan"):
        controllability("PNPN", thrust_to_weight=math.nan)
