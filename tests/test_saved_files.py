"""Each reader gives the clean file's result for each way in which people save or paste it."""

import csv
import io
import os
import re
import subprocess
import sys
import unicodedata

import pytest

from gts import GtsError, Limits
from gts.decoding import decode, plain
from gts.files import read_lines, read_source
from tests.readers import MODEL, READERS, rows_of, workbook

TABLES = ["matrix", "rotors", "times", "extremes"]


def decomposed(text):
    return unicodedata.normalize("NFD", text)


def minus(sign):
    return lambda text: re.sub(r"-(?=\d|>|&gt;)", sign, text)


def spaces(space):
    """Everywhere but in descriptions and names, where the space would be the user's own."""
    return lambda text: re.sub(r'("[^"\n]*")| ', lambda found: found[1] or space, text)


def quotes(left, right):
    return lambda text: re.sub(r'"([^"\n]*)"', rf"{left}\1{right}", text)


def joined(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def cells(change, delimiter=","):
    return lambda text: joined([map(change, row) for row in rows_of(text)], delimiter)


def numbers(change, delimiter=";"):
    return cells(lambda c: change(c) if re.fullmatch(r"-?\d[-\d.e]*", c) else c, delimiter)


def header(change):
    return lambda text: re.sub(".*", lambda line: change(line[0]), text, count=1)


def unit_row(form, blank):
    def changed(text):
        head, *rows = rows_of(text)
        parts = [name.removesuffix(")").partition(" (") for name in head]
        units = [form.format(unit) if unit else blank for _, _, unit in parts]
        return joined([["Essai", "mai"], [name for name, _, _ in parts], units, *rows])

    return changed


def encoded(encoding, mark=""):
    return lambda text: (mark + text).encode(encoding)


WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
ANY_FILE = {
    **{f"{name} with a mark": encoded(name, "\ufeff") for name in ["utf-8", *WIDE]},
    **{name: encoded(name) for name in [*WIDE, "cp1252"]},
    "two marks": encoded("utf-8", "\ufeff\ufeff"),
    **{
        f"lines ended by {end!r}": lambda text, end=end: text.replace("\n", end)
        for end in ["\r\n", "\r", "\r\r\n", "\x85", "\u2028", " \t\n"]
    },
    "no last line end": str.rstrip,
    "end-of-file mark": lambda text: text + "\x1a",
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "empty first line in UTF-16": lambda text: f"\n{text}".encode("utf-16-le"),
    "decomposed accents": decomposed,
    "one accent decomposed": lambda text: text.replace("é", "e\u0301", 1),
    **{f"minus {sign!a}": minus(sign) for sign in "\u2010\u2011\u2012\u2013\u2212\uff0d"},
    "en dash in cp1252": lambda text: minus("\u2013")(text).encode("cp1252"),
    **{f"space {space!a}": spaces(space) for space in "\xa0\u2009\u202f\u3000"},
    "English quotes": quotes("\u201c", "\u201d"),
    "German quotes": quotes("\u201e", "\u201c"),
}
ANY_TABLE = {
    **{f"delimiter {mark!r}": cells(str, mark) for mark in ";\t|"},
    "decimal commas": numbers(lambda number: number.replace(".", ",")),
    "quoted decimal commas": numbers(lambda number: number.replace(".", ","), ","),
    "thin spaces in thousands": numbers(lambda n: re.sub(r"(?<=\d)(?=\d{3}\b)", "\u202f", n)),
    "exponents": numbers(lambda number: f"{float(number):E}"),
    "padded cells": cells(lambda cell: f"\xa0{cell}\u200b "),
    "all quoted": lambda text: joined(rows_of(text), quoting=csv.QUOTE_ALL),
    "sep line": lambda text: "sep=;\n" + cells(str, ";")(text),
    "quoted sep line": lambda text: '"sep=;";;\n' + cells(str, ";")(text),
    "titles": lambda text: "Essai de 2024, site nord\n\nVersion B,,\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,\n"),
    "empty first column": lambda text: joined(["", *row] for row in rows_of(text)),
    "upper case": header(str.upper),
    "lower case": header(str.lower),
    "Markdown fence": lambda text: f"```csv\n{text}```\n",
    "workbook": lambda text: workbook(rows_of(text)),
    "workbook with titles": lambda text: workbook([["Essai"], [], *rows_of(text)], "Made in May"),
}
UNITS = {
    "units": unit_row("{}", ""),
    "units and dashes": unit_row("{}", "-"),
    "units in brackets": unit_row("[{}]", "[-]"),
    "workbook with units": lambda text: workbook(rows_of(unit_row("({})", "")(text))),
}


def forms_for(name):
    if name not in TABLES:
        return ANY_FILE
    return ANY_FILE | ANY_TABLE | (UNITS if name != "matrix" else {})


def outcome(name, path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    try:
        return READERS[name].read(path)
    except GtsError as error:
        return error


@pytest.mark.parametrize("name", READERS)
def test_every_form_gives_the_clean_result(name, tmp_path):
    suffix, sample, _ = READERS[name]
    clean = outcome(name, tmp_path / f"clean{suffix}", sample)
    assert clean
    assert not isinstance(clean, GtsError)
    different = {}
    for form, change in forms_for(name).items():
        path = tmp_path / f"données à lire{'.xlsx' if 'workbook' in form else suffix}"
        if (found := outcome(name, path, change(sample))) != clean:
            different[form] = str(found)
    assert different == {}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("times", "time;failed\n1,200;1\n7;1\n", "'1,200' is ambiguous"),
        ("times", "time (h),failed\nmin,\n5,1\n", "cannot tell the unit"),
        ("times", "time,failed\n-,s\n5,f\n", "'-' is not a number"),
        ("times", "time,failed\n12 h,1\n14 h,0\n", "'12 h' is not a number"),
        ("extremes", "run,load\n1,\xad2.5\n2,3\n", "is not a number"),
        ("extremes", b"run,load\n1,\xa12.5\n2,3\n", "not UTF-8"),
        ("rotors", "x,y,spin\n(furlongs),m,\n1,1,P\n", "cannot tell the unit"),
        ("rotors", "x,y,spin\n(1.5),(2),\n1,1,P\n", "a spin is"),
        ("matrix", "name,class,AB,Ab\naB,Source,0,0\nAb,Source,0,0\n", "'aB' has no column"),
        ("model", MODEL.replace("2.5e-3", "2.5\xd710\u22123"), "unexpected character '\xd7'"),
        ("model", MODEL.replace("class", "cla\0ss"), "line 2 has a null character"),
        ("model", MODEL.encode("utf-16")[:-1], "cannot decode"),
        ("px4", "CA_ROTOR_COUNT 1\nCA_ROTOR0_PX 0,15\n", "a plain number"),
        ("times", workbook([["time"], ["1"]]), "an office document"),
    ],
    ids=lambda value: value if value in READERS else "",
)
def test_doubt_is_named(name, content, message, tmp_path):
    error = outcome(name, tmp_path / f"file{READERS[name].suffix}", content)
    assert isinstance(error, GtsError)
    assert message in str(error)


def test_strings_and_comments_keep_their_typography():
    text = '/* 5" */ a = "l\u2019eau\xa0\u201cB\u201d" // \u201c\n'
    assert plain(text) == text
    assert plain("\u201cl\u2019eau\u201d\xa0\u22121") == '"l\u2019eau" -1'


def test_one_stray_byte_leaves_the_rest_in_utf8():
    source = decode("arrêtée ".encode() + b"\x96", "file")
    assert source.text == "arrêtée \u2013"
    assert "not UTF-8" in source.doubts[0].message


def test_utf16_without_a_mark_and_with_few_latin_letters():
    text = "// " + "泵的故障模式与影响" * 4 + "\nblock B end\n"
    assert decode(text.encode("utf-16-le"), "file").text == text


def test_a_declared_code_page_is_no_guess():
    text = '<?xml version="1.0" encoding="windows-1251"?><a>Насос</a>'  # noqa: RUF001
    source = decode(text.encode("cp1251"), "file")
    assert (source.text, source.doubts) == (text, [])


def test_a_script_is_not_read_ahead():
    stream = io.BytesIO(b"first\nsecond\n")
    assert next(read_lines(stream, "script", Limits())) == "first"
    assert stream.tell() == len(b"first\n")


def test_paths_are_found_in_either_spelling(tmp_path):
    (tmp_path / "été").mkdir()
    (tmp_path / "été" / decomposed("é.txt")).write_text("found")
    assert read_source(tmp_path / decomposed("été") / "é.txt", Limits()).text == "found"
    path = tmp_path / decomposed("pompé.gts")
    assert outcome("include", path, READERS["include"].sample)[1] == ["0.0025"]


def test_an_ascii_locale(tmp_path):
    (tmp_path / "été.gts").write_text(MODEL, encoding="utf-8")
    program = (
        "import gts, gts.files, pathlib, sys;"
        "name = gts.load('\\xe9t\\xe9.gts')._system.events[0].name;"
        "gts.files.write_text(pathlib.Path('out'), name + sys.argv[1])"
    )
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([sys.executable, "-c", program, " à"], cwd=tmp_path, env=ascii_only, check=True)
    assert (tmp_path / "out").read_text(encoding="utf-8") == "A.défaut à"
