import os
import sys

import pytest

import gts
from gts.stepper.screen import Screen
from gts.stepper.shell import Shell
from tests.support import ROOT, model_of, run_gts

COOLING = ROOT / "models" / "cooling.gts"
ODD = [
    "",
    "(",
    "1/0",
    "0",
    "9" * 5000,
    "²",
    "[/red]",
    "\0",
    ".",
    "/",
    "a = b",
    "Main",
    "seed x",
    "e#",
]


def test_a_pipe_is_plain_and_survives_mistakes():
    script = "show NoCooling\nfrie x\nfire Tank.failur\nfire Tank.failure\nshow NoCooling\n"
    done = run_gts("step", COOLING, input=script)
    lines = done.stdout.splitlines()
    assert (lines[0], lines[-2:]) == ("false", ["HAZARD NoCooling (HAZARDOUS)", "true"])
    assert "did you mean 'fire'" in done.stderr
    assert "did you mean 'Tank.failure'" in done.stderr
    assert done.returncode == 2


def test_no_argument_ends_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell = Shell(gts.load(COOLING).step(), Screen(coloured=False))
    for command in ["", *shell.commands]:
        for argument in ODD:
            shell.execute(f"{command} {argument}")


def test_text_of_the_model_is_neither_markup_nor_escapes(capsys):
    text = """block M Boolean b (init = true); event e (description = "[/red] \x1b[2J");
      transition e: b -> b := false; end"""
    Shell(model_of(text).step(), Screen(coloured=True)).execute("events")
    assert "[/red]  [2J" in capsys.readouterr().out


def test_long_lists_are_cut_and_more_shows_all(capsys):
    shell = Shell(gts.load(ROOT / "models" / "quadrotor.gts").step(), Screen(coloured=False))
    shell.execute("fire FC.failure")
    assert "and 14 more" in capsys.readouterr().out
    shell.execute("more")
    assert capsys.readouterr().out.count("->") == 26


def test_in_a_terminal():
    pexpect = pytest.importorskip("pexpect")
    environment = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    arguments = ["-m", "gts", "step", str(COOLING)]
    with pexpect.spawn(sys.executable, arguments, env=environment, encoding="utf-8") as child:
        for awaited, keys in [
            ("step 0", "fire Ta\t"),
            ("failure", "\r"),
            ("HAZARD NoCooling", ""),
            ("step 1", "half a line\x03"),
            ("step 1", "\x1b[A"),
            (r"Tank\.failure", "\r"),
            ("cannot fire", ""),
            ("step 1", "\x04"),
        ]:
            child.expect(awaited)
            child.send(keys)
        child.expect(pexpect.EOF)
    assert child.exitstatus == 0
