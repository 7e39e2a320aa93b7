"""The shape of a tree, and its files."""

import inspect
import itertools
import json
import sys

import pytest
from lxml import etree

import gts
from gts.trees.dot import as_dot
from gts.trees.layout import MOST_COLUMNS, is_transfer, pages, placed
from gts.trees.openpsa import as_openpsa, identifiers
from gts.trees.svg import as_svg
from tests.support import ROOT, SHARED, chance, close, model_of, needs_shared, run_gts
from tests.trees.peers import read_back, validate

QUADROTOR = ROOT / "models" / "quadrotor.gts"
WORKSHOP = ROOT / "models" / "workshop.gts"
AWKWARD = r"""<b>&amp; "x" \N \ ]]> -- é 泵"""


def awkward_tree():
    label = AWKWARD.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    names = ["a.b", "a_b", "a[b]", "泵", "阀", "1", "x--y", "&lt;&quot;\\"]
    events = "".join(
        f'<define-basic-event name="{name}"><label>{label}\x9b</label><float value="0.1"/>'
        "</define-basic-event>"
        for name in names
    )
    inputs = "".join(f'<event name="{name}"/>' for name in names)
    gate = f'<define-gate name="G"><or>{inputs}</or></define-gate>'
    return model_of(f"<open-psa>{gate}{events}</open-psa>").tree()


def test_gates_follow_the_flows():
    gates = {gate.name: gate for gate in gts.load(QUADROTOR).tree().tree.gates}
    assert len(gates) == 15
    assert [node.name for node in gates["not E1.output"].inputs] == ["E1.failure", "not FC.output"]
    assert gates["not FC.input"].kind == "and"
    assert gates["not FC.output"].description == "Flight controller FC: loss of output"


def test_a_vote_stays_a_vote():
    gates = gts.load(ROOT / "models" / "shutdown.gts").tree().tree.gates
    assert [gate.logic for gate in gates if gate.name == "not Logic.out"] == ["2/3"]


def test_a_spare_needs_no_negation():
    gates = gts.load(ROOT / "models" / "cooling.gts").tree().tree.gates
    assert {gate.kind for gate in gates} == {"and", "or"}


@needs_shared
def test_names_become_distinct_identifiers():
    result = awkward_tree()
    validate(result)
    assert {n.name: id_ for n, id_ in identifiers(result.tree).items()}["a_b"] == "a_b"
    assert chance(read_back(result)) == close(1 - 0.9**8)


def test_text_stays_text():
    tree = awkward_tree().tree
    assert AWKWARD in etree.fromstring(as_openpsa(tree).encode()).xpath("//label/text()")
    assert f"a.b {AWKWARD}" in etree.fromstring(as_svg(tree)).itertext()


def test_graphviz_shows_text_as_it_is():
    graph = pytest.importorskip("pygraphviz").AGraph(string=as_dot(awkward_tree().tree))
    drawing = etree.fromstring(graph.draw(format="svg", prog="dot"))
    assert AWKWARD in " ".join(text.text for text in drawing.iter("{*}text"))


@needs_shared
@pytest.mark.parametrize("name", ["chinese", "baobab1", "das9601"])
def test_each_gate_is_drawn_once_and_nothing_overlaps(name):
    tree = gts.load(SHARED / "open-psa" / "aralia" / f"{name}.xml").tree().tree
    drawn = []
    for page in pages(tree):
        assert page.width <= MOST_COLUMNS
        places = sorted((row, column) for _, column, row in placed(page))
        assert all(a[0] < b[0] or b[1] - a[1] > 0.999 for a, b in itertools.pairwise(places))
        drawn += [s.node for s, _, _ in placed(page) if s.below and s.node.kind != "not"]
        assert not is_transfer(page)
    assert sorted(map(id, drawn)) == sorted(id(g) for g in tree.gates if g.kind != "not")


def test_a_chain_longer_than_the_stack():
    model = model_of(
        """include "components.gts"; block Chain NonRepairable C[400];
        assertion C[1].in := true; for i in 2..400 do C[i].in := C[i - 1].out;
        hazard Top = not C[400].out; end"""
    )
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 100)
    try:
        result = model.tree()
        texts = str(result), as_openpsa(result.tree), as_dot(result.tree), as_svg(result.tree)
    finally:
        sys.setrecursionlimit(usual)
    assert result.exact and len(result.to_dict()["nodes"]) == 799
    assert all("C[1].failure" in text for text in texts)


@pytest.mark.parametrize("suffix", [".xml", ".dot", ".svg"])
def test_an_approximation_is_stated_in_the_file_and_on_stderr(suffix, tmp_path):
    path = tmp_path / f"tree{suffix}"
    done = run_gts("tree", WORKSHOP, "-o", path)
    assert (done.returncode, done.stdout) == (0, "")
    assert "warning: approximate" in done.stderr
    assert "Approximate" in path.read_text(encoding="utf-8")


def test_json():
    found = json.loads(run_gts("tree", QUADROTOR, "--json").stdout)
    assert found["exact"] and found["nodes"][0]["id"] == "LossOfHover"


def test_a_failed_run_leaves_the_file(tmp_path):
    path = tmp_path / "tree.svg"
    path.write_text("before")
    assert run_gts("tree", QUADROTOR, "--top", "Nothing", "-o", path).returncode == 2
    assert path.read_text() == "before"
    assert ".svg" in run_gts("tree", QUADROTOR, "-o", tmp_path / "tree.png").stderr


def test_the_picture_in_the_docs_is_current():
    result = gts.load(QUADROTOR).tree()
    picture = (ROOT / "docs" / "images" / "quadrotor-tree.svg").read_text(encoding="utf-8")
    assert picture == as_svg(result.tree) and picture in result._repr_html_()
