from math import expm1, inf

import gts
from gts.stepper.screen import Screen
from gts.stepper.shell import Shell
from tests.flying.tank import TANK
from tests.support import ROOT, close, model_of


def test_the_present_state_is_flown_with_what_is_forced():
    session = model_of(TANK).step()
    session.force("leaking", True)
    assert session.fly().deviations == close({"x": -expm1(-3)}, 1e-8)
    assert session.fly().hazards == {"Off": True}
    session.force("Off", False)
    assert session.fly().hazards == {"Off": False}


def test_a_diverged_reading_shows_as_infinite(capsys, tmp_path):
    shell = Shell(model_of(TANK).step(), Screen(coloured=False))
    for line in "fire runaway", "why gap", "tree", "show lowest(x)", f"fly F {tmp_path}/a.csv":
        shell.execute(line)
    shown = capsys.readouterr().out
    assert not shell.failures and "e+150" not in shown and "gap: 0.0 -> inf" in shown
    assert "The flight diverges" in shown and (tmp_path / "a.csv").exists()
    assert shell.session.value("lowest(x)") == -inf


def test_goto_starts_from_the_present_faults():
    small = model_of(TANK).step()
    small.fire("surge")
    assert [step.name for step in small.goto("Off and not wild").steps] == ["leak"]
    large = gts.load(ROOT / "models" / "fbw" / "lu.gts").step()
    large.fire("IMU[1].omission")
    assert len(large.goto("Unsafe").steps) == 1 and large.value("Unsafe")
