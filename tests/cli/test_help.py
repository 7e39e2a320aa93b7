"""`--help` knows every command, and its examples use the options and files that exist."""

import shlex

import pytest
import typer
from typer.testing import CliRunner

from gts.cli import app
from gts.cli.help import ENTRIES
from tests.support import ROOT

COMMANDS = typer.main.get_command(app).commands


def test_every_command_stands_under_a_task():
    overview = CliRunner().invoke(app, ["--help"]).output
    assert set(COMMANDS) == set(ENTRIES)
    assert all(f"  gts {name}" in overview for name in COMMANDS)


@pytest.mark.parametrize("name", ENTRIES)
def test_each_example_is_understood(name):
    words = shlex.split(ENTRIES[name].example)
    assert ENTRIES[name].example in CliRunner().invoke(app, [name, "--help"]).output
    assert COMMANDS[name].make_context(name, list(words)).args == []
    if words and words[0].endswith((".gts", ".toml")):
        assert list((ROOT / "models").glob(words[0]))
