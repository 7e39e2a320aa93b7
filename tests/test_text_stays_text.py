"""Whatever a description, a symbol or a file's name holds, no output format acts on it."""

import csv
import json
import re
from functools import cache

import openpyxl
import pygraphviz
import pytest
from lxml import etree

import gts
from gts.formats.tables import writer
from tests.support import model_of

# No spaces, so that wrapping leaves each piece whole.
PIECES = ["=1+2", "<b>x</b>", "]]>", "$\\bad{$", "\"q'", "&lt;", "\\N", "[a](b)|*c*", "*/--", "@A1"]
UNSEEN = "\x1b\x07\x0b\x0c\x7f\x85\x9b\u2028\u202e\u2066\ufffe\uffff"
TEXT = " ".join([*PIECES, "\t", UNSEEN, "+x", "-y"])
QUOTED = '"' + TEXT.replace("\\", "\\\\").replace('"', '\\"') + '"'
MODEL = """
    class Part
      parameter Symbol kind = "plain";
      Symbol mode (init = "ok", description = @@);
      event fail (delay = exponential(0.1), description = @@);
      transition fail: mode == "ok" -> mode := @@;
    end
    block B
      parameter Symbol word = "plain";
      Part P[2] (description = @@, kind = @@);
      hazard H (time = 1, maxProbability = 0.5, description = @@)
        = P[1].mode == @@ and P[2].mode != "ok";
      %%
    end""".replace("@@", QUOTED)
FLIGHT = """
      parameter Real size = uniform(0, 1);
      signal x (description = @@);
      flight F (duration = 1, step = 0.1, description = @@);
      dynamics der(x) := (if P[1].mode == @@ then size else 0) - x;
      limit L (description = @@) = highest(x + #(P[2].mode == @@)) > 0.5;
      scenario S (faults = [P[1].fail], clause = @@, description = @@, maxRisk = 0.5);
    """.replace("@@", QUOTED)
TOP = f"P[1].mode == {QUOTED}"
TABLES = ".txt .json .csv .md .xlsx"


@cache
def model(flying=False):
    return model_of(MODEL.replace("%%", FLIGHT * flying))


def saved(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def compared(folder):
    path = saved(folder, "=$\\bad{$<b>\x1b\u202e.gts", MODEL.replace("%%", ""))
    return gts.compare([path], TOP, time=1, vary={"word": [QUOTED, "plain"]})


def assessed(folder):
    text = json.dumps(TEXT)
    study = f"""format = 1\ndescription = {text}\n[criteria.crew]\ndescription = {text}
        [[conditions]]\nname = {text}\nmemberships.crew = [0, 0, 1, 0, 0]"""
    return gts.fha(saved(folder, "study.toml", study))


def fitted(folder):
    rows = [QUOTED.replace('\\"', '""'), *map(str, range(1, 20))]
    return gts.fit(saved(folder, "$\\bad{$\x1b.csv", "\n".join(rows)))


COMMANDS = {
    "cutsets": (lambda _: model().cutsets(TOP), TABLES),
    "probability": (lambda _: model().probability(TOP, time=1), TABLES),
    "importance": (lambda _: model().importance(TOP, time=1), TABLES),
    "sequences": (lambda _: model().sequences(TOP), TABLES),
    "fmea": (lambda _: model().fmea(TOP), TABLES),
    "verify": (lambda _: model().verify(), TABLES),
    "simulate": (
        lambda _: model().simulate(TOP, time=1, runs=50, workers=1, curves=True),
        f"{TABLES} .svg",
    ),
    "lifetime": (lambda _: model().lifetime(TOP, runs=50, workers=1), f"{TABLES} .svg"),
    "fly": (lambda _: model(True).fly(fault="P[1].fail", signal=f"#({TOP})"), f"{TABLES} .svg"),
    "flighttest": (lambda _: model(True).flighttest(runs=30, workers=1), f"{TABLES} .svg"),
    "compare": (compared, f"{TABLES} .svg"),
    "fha": (assessed, f"{TABLES} .svg"),
    "fit": (fitted, f"{TABLES} .svg"),
    "tree": (lambda _: model().tree(), ".xml .svg .dot"),
    "draw": (lambda _: model().draw(), ".svg .drawio"),
}


def from_json(path):
    assert path.read_text("utf-8").isascii()
    return json.dumps(json.loads(path.read_text("utf-8")))


def from_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert not [cell for cell in cells if re.match(r"\s*([=+@]|-\D)", cell)]
    return " ".join(cells)


def from_markdown(path):
    text = path.read_text("utf-8")
    assert not re.search(r"[<>\[\]*$&`]", re.sub(r"\\.", "", text))
    return re.sub(r"\\(.)", r"\1", text)


def from_workbook(path):
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    return " ".join(str(cell.value) for cell in cells)


def from_xml(path):
    root = etree.parse(path)
    assert not root.xpath("//*[local-name() = 'b']")
    assert not root.xpath("//mxCell[contains(@value, '<')][contains(@style, 'html=1')]")
    return " ".join(root.xpath("//text() | //@*"))


def from_dot(path):
    pygraphviz.AGraph(string=path.read_text("utf-8")).draw(f"{path}.svg", prog="dot")
    return from_xml(f"{path}.svg")


READERS = {
    ".txt": lambda path: path.read_text("utf-8"),
    ".json": from_json,
    ".csv": from_csv,
    ".md": from_markdown,
    ".xlsx": from_workbook,
    ".dot": from_dot,
    **dict.fromkeys((".svg", ".xml", ".drawio"), from_xml),
}


def assert_inert(text, where=""):
    assert not set(UNSEEN) & set(text), where


@pytest.mark.parametrize("command", COMMANDS)
def test_every_format_of_every_command(command, tmp_path):
    run, formats = COMMANDS[command]
    result, shown = run(tmp_path), []
    assert_inert(str(result) + repr(result))
    for suffix in formats.split():
        path = tmp_path / f"out{suffix}"
        result.write(path) if command in ("tree", "draw") else writer(path)(result, path)
        shown.append(READERS[suffix](path))
        assert_inert(shown[-1], suffix)
    assert any("<b>" in text for text in shown) or command == "verify"
    if command in ("fmea", "tree"):
        whole = [
            text for text, suffix in zip(shown, formats.split(), strict=True) if suffix != ".json"
        ]
        assert all(piece in text for piece in PIECES for text in whole)


def test_the_flat_model_keeps_every_character():
    flat = model(True).flatten()
    assert_inert(flat)
    assert model_of(flat).fmea("H").rows[0].description == f"{TEXT}: {TEXT}"


def test_prism_has_the_text_only_in_comments():
    text = model().export(TOP)
    assert_inert(text)
    assert "<b>" not in re.sub("//.*", "", text)


@pytest.mark.parametrize(
    "faulty",
    [
        "block B require(false, @@); end",
        "include @@; block B end",
        "domain D {A} block B D d (init = @@); end",
        "block B Boolean @@; end",
    ],
)
def test_messages(faulty):
    with pytest.raises(gts.GtsError) as caught:
        model_of("// Faulty.\n" + faulty.replace("@@", QUOTED))
    assert "<b>" in caught.value.diagnostics[0].message
    assert_inert(str(caught.value))
