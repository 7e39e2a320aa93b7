"""Connection matrices, and the wiring that all inputs share."""

import csv
import io
import re

import pytest
from openpyxl import Workbook

import gts
from gts.network import network
from tests.support import ROOT, model_of, run_gts, sets_of

PLAIN = """\
,class,needs,A,B,C,D
A,Source,,0,0,0,1
B,Source,,0,0,0,1
C,Source,,0,0,0,1
D,Block,,0,0,0,0
hazard Lost (time = 1, minOrder = 1) = not D.out
"""
SPARE = """\
in,class,A,S
A,Source,0,1
S,Spare,0,0

out -> demanded,S,B,class
B,1,0,Source
S,0,0,
"""


@pytest.fixture
def convert(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "plant.csv").write_text(text, encoding=encoding)
        return network(tmp_path / "plant.csv", include=["blocks"])

    return run


@pytest.mark.parametrize(
    ("needs", "expected"),
    [("", {"ABC"}), ("any", {"ABC"}), ("all", {"A", "B", "C"}), ("in: 2", {"AB", "AC", "BC"})],
)
def test_needs(convert, needs, expected):
    found = sets_of(model_of(convert(PLAIN.replace("Block,", f"Block,{needs}"))).cutsets())
    assert found == {" ".join(f"{n}.failure" for n in names) for names in expected | {"D"}}


def test_rows_feed_columns_by_name_with_a_square_for_each_port(convert):
    assert "    S.demanded := B.out;\n    S.in       := A.out;\n" in convert(SPARE)


def test_a_last_row_without_commas(convert):
    assert "hazard Lost" in convert(",class,A\nA,Source,0\nhazard Lost = not A.out\n")


def test_links_into_an_array_are_paired_off(convert):
    assert "D.in[3] := C.out;" in convert(PLAIN.replace("Block", "Vote"))


def test_elements_of_an_array_may_differ(convert):
    text = convert(
        "parameter rate = 0.5\n"
        ",class,parameters,needs,P[1],P[2],P[3]\nP[1],Block,,none,,1,\nP[2],Block,,,,,1\n"
        "P[3],Block,lambda = rate,,,,\n"
    )
    assert text == (
        'include "blocks.gts";\n\nblock PlantNetwork\n  parameter Real rate = 0.5;\n\n'
        "  Block P[2];\n  Block P[3..3] (lambda = rate);\n\n  assertion\n"
        "    P[1].in := true;\n    P[2].in := P[1].out;\n    P[3].in := P[2].out;\nend\n"
    )


def test_locales_and_workbooks_read_alike(convert, tmp_path):
    expected = convert(PLAIN)
    german = "Anlage\n\n" + re.sub(",(?! )", ";", PLAIN).replace(";1", ";1,0")
    assert convert(german, "utf-16") == expected
    book = Workbook()
    for row in csv.reader(io.StringIO(PLAIN)):
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(tmp_path / "plant.xlsx")
    assert network(tmp_path / "plant.xlsx", include="blocks") == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C,Source,,0,0,0,1\n", "", "1:18: error: the matrix is not square: 'C' has no row"),
        (",C,D", ",C", "5:1: error: the matrix is not square: 'D' has no column"),
        ("0,0,0,0", "0,0,0,0,1", "this column has no name"),
        ("B,Source,,0,0,0,1", "B,Source,,0,0,0,2", "3:17: error: the cell from 'B' to 'D' is '2'"),
        ("B,Source,,0,0,0,1", "B,Source,,0,0,1", "from 'B' to 'D' is empty"),
        ("B,Source", "A,Source", "twice"),
        ("B,Source", ",Source", "3:1: error: this row has no name"),
        ("Block", "Blok", "5:1: error: unknown class or type 'Blok'; did you mean 'Block'?"),
        (",class", "inn,class", "'D' (Block) has no input 'inn'; did you mean 'in'?"),
        ("Block", "Spare", "has the inputs demanded, in: say which"),
        ("A,Source", "A,MultiMode", "has the outputs out, wrong: say which"),
        ("A,Source", "A,Block", "nothing feeds 'A.in'"),
        ("Block,", "Block,4", "'D.in' needs 4 of its links, and has 3"),
        ("Block,", "Vote,2", "'needs' has no use"),
        ("D.out", "D.ot", "6:1: error: 'D' has no 'ot'"),
        ("hazard", "hazrd", "did you mean 'hazard'?"),
        ("D.out", "D.out; A.in := false", "one hazard here, and nothing else"),
        ("D.out", "D.out // or A.out", "cannot read this hazard"),
        ("Block", "Block X; Block", "cannot name the class"),
        ("A", "end", "reserved word"),
    ],
)
def test_bad_matrices(convert, old, new, message):
    with pytest.raises(gts.GtsError) as caught:
        convert(PLAIN.replace(old, new))
    assert message in str(caught.value)


@pytest.mark.parametrize("text", ["lambda = 1,5", "lambda = 1) //", "lambda = 1); Block X (a = 1"])
def test_parameters_are_only_parameters(convert, text):
    with pytest.raises(gts.GtsError, match="cannot read the parameters"):
        convert(f',class,parameters,A\nA,Source,"{text}",0\n')


def test_the_command_finds_a_library_from_where_the_model_is_saved(tmp_path):
    (tmp_path / "own.gts").write_text('include "blocks.gts";')
    (tmp_path / "plant.csv").write_text(PLAIN)
    (tmp_path / "out").mkdir()
    command = "network", tmp_path / "plant.csv", "--include", "own.gts", "-o"
    assert run_gts(*command, tmp_path / "out/plant.gts").returncode == 0
    assert len(gts.load(tmp_path / "out/plant.gts").cutsets().cut_sets) == 2
    assert "an included library" in run_gts(*command, tmp_path / "own.gts").stderr


@pytest.mark.parametrize("file", ["coaxial.csv", "coaxial.drawio"])
def test_the_coaxial_frame_has_the_cut_sets_of_the_written_model(file):
    folder = ROOT / "models/multirotor"
    text = network(folder / file, include="multirotor")
    for settings in {}, {"reinforced": False, "yaw": False}:
        made, written = model_of(text, **settings), gts.load(folder / "coaxial.gts", None, settings)
        for hazard in "LossOfControl", "EmergencyLanding":
            assert sets_of(made.cutsets(hazard)) == sets_of(written.cutsets(hazard)) != set()
