"""Tables as people and spreadsheets save them."""

import openpyxl
import pytest

from gts import GtsError, Limits
from gts.formats.sheets import read_sheet


def first_column(path, text=None, **options):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    sheet = read_sheet(path, Limits(), **options)
    return sheet.numbers([row[0] for row in sheet.split()[1]])


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1234.5,1\n-2,0\n",
        "a;b\r\n1234,5;1\r\n-2;0\r\n",
        "\ufeffsep=;\na;b\n1.234,5;1\n-2;0",
        "Pumps, north site\n\n\ta\tb\n\n\t1\u00a0234,5\t1\n\t\t\n\t\u22122\t0\n",
        'Title,\na,b\n"1,234.5",1\n -2 ,0',
        "# remark\na    b\n1.2345e3  1\n  -2   0",
        "a|b\n1'234.5|1\n-2|0",
        "a\n1234,5\n-2",
        "1234.5\n-2",
        "a\n\uff11\uff1234\uff0e5\n-2",
    ],
)
def test_locales_and_layouts_read_alike(tmp_path, text):
    assert first_column(tmp_path / "t.csv", text) == [1234.5, -2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\n1,234;1\n7;0", "2:1: error: '1,234' is ambiguous"),
        ("a;b\n1.234;1\n7;0", "'1.234' is ambiguous"),
        ("a\n1.234\n987", "'1.234' is ambiguous"),
        ("12,5\n13,7", "the commas may separate columns"),
        ("Pumps\n120,1\n130,0", "the commas may separate columns"),
        ("1 234\n2 345", "the spaces may separate columns"),
        ("a\n1\n10\u00b3", "3:1: error: '10\u00b3' is not a number"),
        ('a,b\n1,"x\n2,y', "line 2: check the quotes"),
        ("", "holds no numbers"),
    ],
)
def test_doubt_is_named(tmp_path, text, message):
    with pytest.raises(GtsError, match=message):
        first_column(tmp_path / "t.csv", text)


def test_evidence_or_the_option_settles_the_mark(tmp_path):
    path = tmp_path / "t.csv"
    assert first_column(path, "a;b\n1,234;1\n0,5;0") == [1.234, 0.5]
    assert first_column(path, "a;b\n1,234;1", decimal=".") == [1234]


def test_workbooks(tmp_path):
    path, book = tmp_path / "t.xlsx", openpyxl.Workbook()
    for row in [["Title"], [], [None, "a"], [None, 1.234], [None, "2,5"]]:
        book.active.append(row)
    book.save(path)
    assert first_column(path) == [1.234, 2.5]
    book.create_sheet("More").append([3])
    book["More"].append(["=A1*2"])
    book.save(path)
    with pytest.raises(GtsError, match="--sheet: Sheet, More"):
        first_column(path)
    with pytest.raises(GtsError, match=r"cell A2: '=A1\*2' is not a number"):
        first_column(path, sheet="more")
    with pytest.raises(GtsError, match="not a workbook"):
        first_column(path, "1,2")
