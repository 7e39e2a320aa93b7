"""How a table's columns are understood."""

import pytest

from gts import GtsError, Limits
from gts.fitting.inputs import read_times
from gts.formats.sheets import read_sheet


@pytest.fixture
def read(tmp_path):
    def read(text, column=None, failed=None, censored=None):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_times(read_sheet(tmp_path / "t.csv", Limits()), column, failed, censored)

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,failed\n48,1\n72,0", {}),
        ("Unit,HOURS,Censored\n7,48,0\n8,72,1", {}),
        ("Life (days);Suspended\n2;\n3;x", {}),
        ("time,status\n48,F\n72,S", {}),
        ("time,status\n48,1\n72,0", {"failed": "status"}),
        ("time,status\n48,no\n72,yes", {"censored": "Status"}),
        ("a,b,event\n5,48,TRUE\n6,72,FALSE", {"column": "b"}),
        ("48\t1\n72\t0", {"failed": "2"}),
    ],
)
def test_ways_to_mark_a_censored_time(read, text, options):
    assert read(text, **options)[:3] == ([48, 72], [True, False], "h")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,status\n48,1\n72,0", "cannot tell how column 'status' marks"),
        ("time,cens\n48,1\n72,2", "cannot tell how"),
        ("time,ausfall\n48,1\n72,0", "cannot tell how"),
        ("time,failed\n48,1\n72,0\n90,", "4:4: error: '' in column 'failed' is neither"),
        ("time,failed\n48,1\n,0", "3:1: error: a number is missing"),
        ("time,failed\n48,1\n1,072,0", "more cells than the header"),
        ("time,failed\n48,1\n0,1", "3:1: error: a time is zero"),
        ("time\n48+\n72\n90", "'48\\+' is not a number"),
        ("48+\n72\n90", "'48\\+' is not a number"),
        ("a,b\n48,5\n72,6", "--column: a, b"),
        ("time,count\n48,3\n72,2", "counts are not supported"),
        ("time,unit\n48,min\n72,h", "put the unit in the heading"),
        ("name,time\nA,48\nTotal,48", "'Total' is not a sample"),
    ],
)
def test_doubtful_tables_are_refused(read, text, message):
    with pytest.raises(GtsError, match=message):
        read(text)


def test_an_empty_column_of_failures_marks_none(read):
    assert read("time,failed\n48,\n72,").failed == [False, False]
