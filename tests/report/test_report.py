"""What a report says, against closed forms and the files' own bytes."""

import hashlib
import json
import math
import os
import re

import pytest
from lxml import html

import gts
from gts.report.folding import outline
from gts.report.grid import MOST_ROWS, grid
from gts.report.verdicts import Finding, overall
from gts.results import Table
from gts.trees.nodes import BasicEvent, Chance, Gate, Tree
from tests.report.samples import HOSTILE, RATES, parts_of, plant, text_of
from tests.support import ROOT, close, model_of, run_gts

TESTED = """<opsa-mef><define-fault-tree name="Trip">
<define-gate name="Top"><and><basic-event name="A"/><basic-event name="B"/></and></define-gate>
<define-basic-event name="A"><label>&lt;b&gt;Valve</label><float value="0.1"/></define-basic-event>
<define-basic-event name="B"><periodic-test><float value="1e-3"/><float value="100"/>
<float value="100"/><system-mission-time/></periodic-test></define-basic-event>
</define-fault-tree></opsa-mef>"""

WORN = """block Worn
  Boolean up (init = true);
  event failure (delay = Weibull(100, 2));
  event repair (delay = exponential(0.1));
  transition
    failure: up -> up := false;
    repair: not up -> up := true;
  Boolean other (init = true);
  event wear (delay = Weibull(1.0e6, 2));
  event mend (delay = uniform(1, 2));
  transition
    wear: other -> other := false;
    mend: not other and up -> other := true;
  observer Boolean Down = not up and other;
end"""

FLOWN = """block Servo
  Boolean stuck (init = false);
  event jam (delay = exponential(1.0e-5));
  transition jam: not stuck -> stuck := true;
  parameter Real instant = uniform(0.5, 1.2);
  signal x (start = 0);
  flight Short (duration = 2, step = 0.1, injectAt = 1);
  dynamics der(x) := if stuck then 1 else 0;
  hazard Drift (time = 10, minOrder = 2) = deviation(x) > 0.5;
  limit Far = highest(x) > 0.5;
  scenario Jam (
    faults = [jam], at = [instant], limits = [Far], clause = "1309", maxPerHour = 1.0e-7);
end"""


def test_the_verdicts_come_first_and_the_gravest_before_the_others():
    report, page, _ = plant()
    crash, no_flow = report.verdicts
    assert (crash.name, crash.verdict, no_flow.verdict) == ("Crash", "met", "not met")
    assert no_flow.upper == close(-math.expm1(-10 * (sum(RATES) + 2e-6)))
    assert html.fromstring(page).xpath("//section/@id") == [
        *("verdicts", "architecture", "trees", "cutsets", "fmea", "importance", "time"),
        *("controllability", "assumptions", "methods", "record"),
    ]
    assert text_of(page, "//p[contains(@class, 'banner')]/strong") == ["Requirements are not met"]


def test_what_cannot_be_computed_says_why_and_the_rest_is_built():
    report, page, _ = plant()
    (gap,) = report.gaps
    assert gap.startswith("Importance of Crash; Probability over time of Crash: there is no")
    assert "no mission time" in text_of(page, "//*[@id='time-1']/p")[0]
    assert "requirement: at most 0.001 at 10 h" in text_of(page, "//*[@id='time-2']")[0]
    assert "Controllable after 1 failure: 0 of 4." in parts_of(report, "controllability")[0].notes


def test_the_record_has_every_file_and_override_and_no_folder():
    report, page, data = plant()
    library = (ROOT / "stdlib" / "blocks.gts").read_bytes()
    assert report.sha256["plant.gts"] == hashlib.sha256(data).hexdigest()
    assert report.sha256["<stdlib>/blocks.gts"] == hashlib.sha256(library).hexdigest()
    assert "Power.lambda = 2e-06" in text_of(page, "//*[@id='record']")[0]
    assert ["Power.lambda", "2e-06"] in parts_of(report, "assumptions")[1].table.rows
    assert str(ROOT) not in page


def test_ids_are_distinct_and_every_reference_stays_on_the_page():
    page = plant()[1]
    root = html.fromstring(page)
    ids = root.xpath("//@id")
    links = root.xpath("//@*[contains(name(), 'href') or name() = 'src']")
    links += re.findall(r"url\((.*?)\)", page)
    assert len(ids) == len(set(ids))
    assert set(links) - {f"#{name}" for name in ids} == {"data:,"}
    assert len(root.xpath("//script")) == len(root.xpath("//style")) == 1
    assert text_of(page, "//p[@class='description']") == [HOSTILE]


def test_the_command_writes_the_same_bytes_for_a_tree_in_any_process(tmp_path):
    (tmp_path / "trip.xml").write_text(TESTED)
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONHASHSEED": "7"}}
    done = run_gts("report", "trip.xml", "--time", "250", "--json", "-o", "trip.html", **options)
    report = gts.load(tmp_path / "trip.xml").report(time=250)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "trip.html").read_bytes() == report.html().encode()
    (verdict,) = json.loads(done.stdout)["verdicts"]
    assert verdict["verdict"] == "no requirement"
    assert verdict["figure"].endswith("that it holds at 250 h")
    assert verdict["upper"] == close(0.1 * -math.expm1(-1e-3 * 50))
    assert "Trip: 1 condition: 1 with no requirement" in str(report)
    with pytest.raises(gts.GtsError, match=r"end it in \.html"):
        report.write(tmp_path / "trip.pdf")


def test_a_curve_with_no_exact_method_is_simulated_and_says_so():
    report = model_of(WORN, limits=gts.Limits(max_chain_states=2)).report(time=100, seed=3)
    (curve,) = parts_of(report, "time")
    assert curve.exactness == "statistical, 95%"
    assert "seed 3" in curve.notes[0]
    _, lower, upper = curve.table.rows[-1]
    assert lower < 1 - math.exp(-1) < upper < lower + 0.03
    assert "has changed or gone" in report.sha256["model.gts"]


def test_the_worst_fault_is_flown_and_a_clause_is_a_verdict():
    report = model_of(FLOWN).report(runs=20)
    (flight,) = parts_of(report, "flights")
    assert (flight.title, len(flight.pictures)) == ("jam", 1)
    assert flight.table.rows[0][:2] == ["x", close(1.0)]
    clause = report.verdicts[1]
    assert (clause.kind, clause.name, clause.verdict) == ("clause", "1309", "not met")
    assert clause.figure.startswith("1e-05 [")  # Every flight passes the limit.
    assert [check.verdict for check in clause.checks] == ["not met"]


def test_a_wrong_top_is_an_error_and_not_a_gap():
    with pytest.raises(gts.GtsError, match="unknown name 'Dwn'"):
        model_of(WORN).report("Dwn")


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        (["met", "no requirement"], "met"),
        (["met", "not computed"], "inconclusive"),
        (["inconclusive", "not met"], "not met"),
        ([], "no requirement"),
    ],
)
def test_only_what_is_shown_counts_as_met(verdicts, expected):
    assert overall([Finding(name="H", kind="hazard", verdict=v) for v in verdicts])[0] == expected


def test_sort_keys_and_the_cap_on_rows():
    rows = [["1e-05"], [math.inf], [None], ["0.1 to 0.25"], *[[1]] * MOST_ROWS]
    found = grid(Table("", ["value"], rows))
    assert [row[0].key for row, _ in found.rows[:4]] == ["1e-05", "Infinity", "", "0.25"]
    assert found.left_out == 4


def test_a_deep_shared_tree_is_shown_once_and_a_cut_is_counted():
    gate = BasicEvent("e", "", Chance(None, ""))
    for _ in range(600):
        gate = Gate("and", (gate, Gate("not", (gate,))))
    tree = Tree("", gate, ())
    whole, cut = outline(tree, 10_000), outline(tree, 50)
    branches = list(whole.roots)
    for branch in branches:
        branches += branch.inputs
    expanded = [branch for branch in branches if branch.inputs]
    numbers = {branch.node: branch.number for branch in expanded}
    assert len(expanded) == len(numbers) == len(tree.gates)
    assert all(numbers[b.node] == b.number for b in branches if b.transfer)
    assert max(branch.level for branch in branches) < 10
    assert (whole.complete, cut.complete) == (True, False)
