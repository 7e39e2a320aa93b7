import json
import subprocess
import sys

import pytest

import gts
from tests.support import ROOT, run_gts

QUADROTOR = gts.examples()["quadrotor"]


def test_json_is_what_python_returns():
    done = run_gts("cutsets", QUADROTOR, "--json", "--max-order", "1", "--set", "FC.lambda=1e-9")
    expected = gts.load(QUADROTOR, parameters={"FC.lambda": 1e-9}).cutsets(max_order=1).to_dict()
    assert json.loads(done.stdout) == expected
    assert expected["by_order"] == {"1": 13}
    assert expected["cut_sets"][-1]["events"] == ["FC.failure"]


def test_times_take_units_and_infinity():
    done = run_gts("probability", QUADROTOR, "--time", "30min,2d,1y,inf", "--json")
    assert [row["time"] for row in json.loads(done.stdout)["results"]] == [0.5, 48, 8760, "inf"]


def test_check_counts():
    counts = json.loads(run_gts("check", QUADROTOR, "--json").stdout)
    assert counts == {
        "root": "Quadrotor",
        "state_variables": 15,
        "flow_variables": 30,
        "events": 15,
        "transitions": 15,
        "warnings": [],
    }


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["check", "absent.gts"], 2, "cannot read 'absent.gts'"),
        (["check", QUADROTOR, "--root", "Quadroter"], 2, "did you mean 'Quadrotor'"),
        (["check", QUADROTOR, "--set", "FC.lamda=1"], 2, "did you mean 'lambda'"),
        (["check", QUADROTOR, "--set", "FC.lambda"], 2, "NAME=VALUE"),
        (["check", QUADROTOR, "--max-size", "10"], 3, "--max-size"),
        (["cutsets", QUADROTOR, "--top", "not P1.outpt"], 2, "--top:1:8: error"),
        (["cutsets", QUADROTOR, "--time", "1,2"], 2, "single time"),
        (["cutsets", QUADROTOR, "-o", "sets.doc"], 2, ".csv"),
        (["probability", QUADROTOR, "--top", "not P1.output"], 2, "--time"),
        (["probability", QUADROTOR, "--time", "1,000"], 2, "not 1,000"),
        (["probability", QUADROTOR, "--time", "5m"], 2, "not a time"),
        (["flatten", QUADROTOR, "-o", QUADROTOR], 2, "is an input"),
        (["examples", "quadroter"], 2, "did you mean 'quadrotor'"),
    ],
)
def test_errors(arguments, status, message):
    done = run_gts(*arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


def test_examples_are_copied_but_never_over_a_changed_file(tmp_path):
    assert "quadrotor" in run_gts("examples").stdout
    assert run_gts("examples", "-o", tmp_path).returncode == 0
    assert (tmp_path / "quadrotor.gts").read_text() == QUADROTOR.read_text()
    (tmp_path / "ring.gts").write_text("mine")
    assert run_gts("examples", "ring", "-o", tmp_path).returncode == 2
    assert (tmp_path / "ring.gts").read_text() == "mine"


def test_an_example_comes_with_the_parts_that_it_includes(tmp_path):
    assert run_gts("examples", "fbw/lu", "-o", tmp_path).returncode == 0
    assert "block Lu" in gts.load(tmp_path / "fbw" / "lu.gts").flatten()


def test_users_text_stays_text(tmp_path):
    top = "-#(P1.output) == 0 and 1<2"
    run_gts("cutsets", QUADROTOR, "--top", top, "-o", tmp_path / "sets.md")
    assert r"1\<2" in (tmp_path / "sets.md").read_text()
    assert "1&lt;2" in gts.load(QUADROTOR).cutsets(top)._repr_html_()


def test_a_small_model_imports_nothing_heavy():
    script = (
        "import sys, gts, gts.cli; model = gts.load(gts.examples()['cooling']); "
        "model.check(); model.cutsets(); print({'numba', 'scipy', 'rich'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "set()\n"
