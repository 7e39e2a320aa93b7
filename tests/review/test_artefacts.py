import csv
import json
from math import expm1

import openpyxl
import pytest

import gts
from tests.support import SHARED, close, model_of, needs_shared, run_gts


def example(name, **parameters):
    return gts.load(gts.examples()[name], parameters=parameters)


def test_a_spare_fails_only_after_its_main():
    found = example("cooling").sequences().sequences
    assert ("Main.failure", "Backup.failure") in found
    assert ("Main.failure", "Backup.failToStart") in found
    assert not any(names[0].startswith("Backup") for names in found)
    assert len(found) == 1 + 2 + 2 * 4


def test_a_monitor_matters_only_if_it_fails_first():
    model = model_of("""block B
        Boolean unit, monitor (init = true); Boolean safe (init = false);
        event fault, blind; event trip (delay = 0);
        transition
          fault: unit -> unit := false; blind: monitor -> monitor := false;
          trip: monitor and not unit and not safe -> safe := true;
        hazard H = not unit and not safe; end""")
    assert model.sequences().sequences == (("blind", "fault"),)


def test_a_list_of_sequences_that_is_cut_says_so():
    result = example("quadrotor").sequences(limit=14)
    assert (result.complete, result.max_order, len(result.sequences)) == (False, 1, 14)
    assert example("quadrotor").sequences(limit=15).complete


def test_share_of_the_risk():
    model = example("quadrotor")
    total = model.probability().results[0].probability
    for result in model.cutsets(), model.cutsets(max_order=1):
        assert result.cut_sets[0].share == close(-expm1(-5e-5 * 22 / 60) / total)


def test_fmea_rows():
    rows = {row.event: row for row in example("cooling").fmea().rows}
    tank, main, backup = rows["Tank.failure"], rows["Main.failure"], rows["Backup.failure"]
    assert (tank.component, tank.rate, tank.severity) == ("Tank", 1e-8, "HAZARDOUS")
    assert tank.local_effects == ("Tank.working = false", "Tank.out = false")
    assert (tank.end_effects, tank.hazards) == (("NoCooling = true",), ("NoCooling",))
    assert tank.probability == close(-expm1(-720e-8))
    assert (main.single_point, main.order, main.end_effects) == (False, 2, ())
    assert (backup.after, backup.end_effects) == (("Main.failure",), ("NoCooling = true",))
    assert "Backup.start" not in rows
    assert len(rows) == 8


def test_repairs_are_no_rows():
    result = example("workshop").fmea()
    assert [row.event for row in result.rows] == [f"Machine[{i}].failure" for i in (1, 2, 3)]
    assert len(result.repairs) == 3


def test_numeric_end_effects_and_the_worst_severity():
    model = model_of("""include "blocks.gts"; block B Source S[3];
        observer Integer up = #(S.out); observer Real power = if S[1].out then 2.5 else 0;
        hazard Less (severity = MINOR) = up < 3; hazard Off (severity = MAJOR) = power == 0; end""")
    first, second, _ = model.fmea().rows
    assert set(first.end_effects) == {"Less = true", "Off = true", "up = 2", "power = 0.0"}
    assert (first.severity, second.severity, first.probability) == ("MAJOR", "MINOR", None)


@needs_shared
def test_fmea_of_a_model_with_an_endless_counter_and_no_hazard():
    result = gts.load(SHARED / "altarica" / "PetriNets.alt").fmea()
    assert ([row.event for row in result.rows], result.repairs) == (["failure"], ("endRepair",))


def test_no_cell_can_become_a_formula(tmp_path):
    text = '=HYPERLINK("x") | <b>\x1b'
    (tmp_path / "m.gts").write_text(
        'include "blocks.gts"; block B Source S (description = "=HYPERLINK(\\"x\\") | <b>\x1b");'
        "hazard H = not S.out; end"
    )
    for extension in "xlsx", "csv", "md":
        assert run_gts("fmea", "m.gts", "-o", f"f.{extension}", cwd=tmp_path).returncode == 0
    sheet = openpyxl.load_workbook(tmp_path / "f.xlsx").active
    assert (sheet["C2"].value, sheet["C2"].data_type) == (text[:-1] + "\ufffd", "s")
    assert (sheet["D1"].value, sheet["D2"].value) == ("rate", 1e-4)
    (row,) = csv.DictReader((tmp_path / "f.csv").read_text().splitlines())
    assert row["description"] == f"'{text[:-1]}\ufffd"
    assert r"\| \<b\>" in (tmp_path / "f.md").read_text()


def test_a_failed_run_leaves_the_output_file(tmp_path):
    (tmp_path / "f.xlsx").write_text("old")
    done = run_gts("fmea", gts.examples()["ring"], "--top", "nope", "-o", tmp_path / "f.xlsx")
    assert (done.returncode, (tmp_path / "f.xlsx").read_text()) == (2, "old")


PAIR = """include "components.gts"; block B {kind} U[{n}] (lambda = 1e-3); assertion U.in := true;
    hazard H ({requirement}) = {condition}; end"""


def judged(requirement, condition="not any(U.out)", kind="NonRepairable", n=2, limits=None):
    text = PAIR.format(kind=kind, n=n, requirement=requirement, condition=condition)
    result = model_of(text, limits=limits).verify()
    assert result.passed == (result.hazards[0].verdict == "met")
    return result.hazards[0]


@pytest.mark.parametrize(
    ("requirement", "verdict"),
    [
        ("minOrder = 2", "met"),
        ("minOrder = 3", "not met"),
        ("time = 10, maxProbability = 1e-4", "met"),
        ("time = 10, maxProbability = 9.9e-5", "not met"),
        ("time = 10, maxPerHour = 1e-5", "met"),
        ("time = 10, maxPerHour = 9.9e-6", "not met"),
    ],
)
def test_verdicts(requirement, verdict):
    hazard = judged(requirement)
    assert (hazard.verdict, hazard.lowest_order) == (verdict, 2)
    offenders = [found.events for found in hazard.checks[-1].cut_sets]
    assert offenders == [("U[1].failure", "U[2].failure")] * (verdict == "not met")


def test_a_hazard_that_holds_with_no_failure_fails_whatever_it_requires():
    assert judged("severity = MINOR", "any(U.out)").verdict == "not met"


def test_the_limit_is_on_ever_holding():
    hazard = judged("time = 1000, maxProbability = 0.1", "not all(U.out)", "Repairable", n=300)
    assert (hazard.verdict, hazard.exact, hazard.lowest_order) == ("not met", True, 1)
    assert judged("time = 1", "not all(U.out)", "Repairable").probability == close(-expm1(-0.002))


# X has no exact solution, and no bearing on the answer, which therefore has a closed form.
AGEING = """include "components.gts"; block B
    Wearing U[2] (scale = 100, shape = 2);
    Repairable X (failure.delay = Weibull({time} / 3, 2), repair.delay = uniform(0.1, 0.2));
    hazard H (time = {time}, maxProbability = {most})
      = not any(U.working) and #(X.working) < 2; end"""


@pytest.mark.parametrize(
    ("time", "factor", "verdict"),
    [(50, 1.2, "met"), (50, 0.8, "not met"), (50, 1, "inconclusive"), (0.5, 1.2, "met")],
)
def test_where_nothing_exact_applies_the_verdict_is_statistical(time, factor, verdict):
    truth = expm1(-((time / 100) ** 2)) ** 2
    result = model_of(AGEING.format(time=time, most=truth * factor)).verify()
    (hazard,) = result.hazards
    assert (hazard.verdict, result.passed, hazard.statistical) == (verdict, verdict == "met", True)
    assert hazard.lower < truth < hazard.upper
    assert "statistical" in str(result)


def test_bounds_decide_without_simulation_where_they_can():
    few = gts.Limits(max_states=3, max_chain_states=3)
    hazard = judged("time = 1000, maxProbability = 0.3", kind="Repairable", n=3, limits=few)
    assert (hazard.verdict, hazard.exact, hazard.statistical) == ("met", False, False)
    assert hazard.upper <= -(expm1(-1) ** 3) * (1 + 1e-12)


def test_a_limit_on_probability_needs_a_time():
    with pytest.raises(gts.GtsError, match="no 'time'"):
        judged("maxProbability = 0.1")


@pytest.mark.parametrize(("name", "status"), [("cooling", 0), ("quadrotor", 1)])
def test_verify_guards_by_its_exit_status(name, status):
    done = run_gts("verify", gts.examples()[name], "--json")
    assert (done.returncode, json.loads(done.stdout)["passed"]) == (status, not status)
