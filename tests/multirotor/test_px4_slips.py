import pytest

import gts

QUADROTOR = "param set CA_ROTOR_COUNT 4\n" + "".join(
    f"param set CA_ROTOR{i}_PX {x}\nparam set CA_ROTOR{i}_PY {y}\nparam set CA_ROTOR{i}_KM {k}\n"
    for i, (x, y, k) in enumerate([(1, 1, 0.05), (-1, -1, 0.05), (1, -1, -0.05), (-1, 1, -0.05)])
)


def test_a_misspelt_parameter_does_not_move_a_rotor(tmp_path):
    (tmp_path / "frame").write_text(QUADROTOR.replace("CA_ROTOR2_PX", "CA_ROTOR2_XP"))
    with pytest.raises(gts.GtsError, match="no parameter CA_ROTOR2_XP"):
        gts.controllability(tmp_path / "frame", thrust_to_weight=2)


def test_a_mass_is_not_weighed_against_a_thrust_that_nobody_gave(tmp_path):
    (tmp_path / "frame").write_text(QUADROTOR)
    assert gts.controllability(tmp_path / "frame", thrust_to_weight=2).index > 0
    with pytest.raises(gts.GtsError, match="--thrust-to-weight"):
        gts.controllability(tmp_path / "frame", mass=1)
