"""The AltaRica Association's training models and the Open-PSA trees, with known answers."""

import csv

import pytest

import gts
from gts.explore.routes import find_routes
from gts.flatten import flatten_text
from gts.system.semantics import Semantics
from tests.support import SHARED, chance, close, needs_shared, sets_of

pytestmark = needs_shared

ROOTS = {"InheritanceModel": "Pump", "ReliabilityBlockDiagrams": "MyDiagram"}
ARALIA = SHARED / "open-psa" / "aralia"


def altarica(name):
    return gts.load(SHARED / "altarica" / f"{name}.alt", root=ROOTS.get(name))


def system(name):
    return flatten_text(altarica(name).flatten())


def test_all_fourteen_models_load_and_flatten_to_themselves(tmp_path):
    paths = sorted((SHARED / "altarica").glob("*.alt"))
    assert len(paths) == 14
    for path in paths:
        model = altarica(path.stem)
        (tmp_path / "flat.gts").write_text(model.flatten())
        flat = gts.load(tmp_path / "flat.gts")
        assert flat.flatten() == model.flatten()
        assert str(flat.check()) == str(model.check())


@pytest.mark.parametrize(
    ("name", "top", "expected"),
    [
        ("ReliabilityBlockDiagrams", "not F.outFlow", "A; F; B D; B E; C D; C E"),
        ("ShareComponentModel", "not outflow", "ElectricSource; MainTrain.Main SpareTrain.Spare"),
        ("ElectricSwitch", "not L.lighted", "P; L; S1.push; S2.push"),
        (
            "CompositionModel_2components_CCF+CommunRepair",
            "not A.working and not B.working",
            "CCF; A B",
        ),
    ],
)
def test_cut_sets(name, top, expected):
    result = altarica(name).cutsets(top)
    assert {found.replace(".failure", "") for found in sets_of(result)} == set(expected.split("; "))
    assert result.complete


def test_probabilities():
    blocks = altarica("ReliabilityBlockDiagrams")
    assert chance(blocks, "not F.outFlow", time=1000) == close(0.208171544, 3e-9)
    assert chance(altarica("PetriNets"), "engine != WORKING", time=100) == close(9.90058337e-3)


def test_the_lamp_is_lit_again_after_both_pushes():
    assert altarica("ElectricSwitch").cutsets("L.lighted and S1.channel == DOWN").cut_sets[
        0
    ].events == ("S1.push", "S2.push")


def test_two_computers_never_print_together():
    name = "NetworkComputersPrinterSystem"
    result = altarica(name).cutsets("A.vState == PRINTING and B.vState == PRINTING")
    assert (result.count, result.complete) == (0, True)
    assert "can never hold" in result.warnings[0].message
    assert len(find_routes(system(name), gts.Limits()).states) == 8


def test_the_meter_counts():
    meter = system("MeterSystem")
    semantics = Semantics(meter)
    values = semantics.values(semantics.initial)
    for _ in range(123):
        enabled = semantics.enabled(values)
        (step,) = [t for t in enabled if meter.transitions[t].event.name == "increment"]
        values = semantics.after(step, values)
    assert values == [3, 2, 1]
    assert len(find_routes(meter, gts.Limits()).states) == 1000
    top = "W2.count == 1 and W1.count == 2 and W0.count == 3"
    assert altarica("MeterSystem").cutsets(top).by_order == {123: 1}


def test_an_endless_counter_meets_a_limit():
    with pytest.raises(gts.LimitError, match="--max-states"):
        altarica("counter").cutsets("count < 0")
    assert sets_of(altarica("counter").cutsets("count > 2")) == {"inc inc inc"}


def test_the_reference_compilers_output_is_recognised():
    with pytest.raises(gts.GtsError, match=r"\.alt"):
        gts.load(SHARED / "altarica" / "ShareComponentModel.flat.gts")


# SCRAM 0.16.2 at 8760 h.
@pytest.mark.parametrize(
    ("name", "by_order", "probability"),
    [
        ("BSCU", {1: 2, 2: 8}, 0.112409),
        ("HIPPS", {1: 6, 2: 3}, 0.00162091),
        ("lift", {1: 12}, 1.19999e-5),
        ("SmallTree", {2: 2}, 0.0267768),
        ("theatre", {2: 2}, 0.00207),
        ("three_motor", {1: 1, 2: 3, 4: 8}, 0.0211538),
        ("two_train", {2: 4}, 0.7225),
        ("common_cause", {1: 2, 2: 4}, 0.0622587),
        ("ne574", {1: 1, 2: 3, 3: 3}, 0.662208),
    ],
)
def test_open_psa_examples(name, by_order, probability):
    model = gts.load(SHARED / "open-psa" / "examples" / f"{name}.xml")
    assert model.cutsets().by_order == by_order
    assert float(f"{chance(model):.6g}") == probability


def solved_trees():
    if not ARALIA.is_dir():
        return []
    rows = csv.DictReader((ARALIA / "expected.csv").read_text().splitlines())
    return [pytest.param(row, id=row["tree"]) for row in rows if row["probability"]]


@pytest.mark.parametrize("row", solved_trees())
def test_aralia(row):
    model = gts.load(ARALIA / f"{row['tree']}.xml")
    assert float(f"{chance(model):.6g}") == float(row["probability"])
    result = model.cutsets(limit=3)
    assert result.complete
    assert len(result.cut_sets) == 3
    for order in 1, 2, 3:
        if row[f"order_{order}"]:
            assert result.by_order.get(order, 0) == int(row[f"order_{order}"])
    if row["cut_sets"]:
        assert result.count == int(row["cut_sets"])


def test_the_largest_tree_stops_at_its_node_limit():
    model = gts.load(ARALIA / "nus9601.xml", limits=gts.Limits(max_nodes=300_000))
    with pytest.raises(gts.LimitError, match="--max-nodes"):
        model.cutsets()
