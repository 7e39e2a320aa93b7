"""A faulty study is refused by name, at its line."""

import random
import tomllib

import pytest

import gts
from gts.assessment.places import locate
from gts.errors import Source
from tests.support import run_gts

STUDY = """format = 1
[criteria.a]
x.weight = 0.4
y.weight = 0.6
[criteria.b]
[criteria.c]
[[criteria.comparisons]]
assessor = "A"
familiarity = 1
pairs = { a.b = 2, a.c = 4, b.c = 2 }
[[criteria.comparisons]]
assessor = "B"
familiarity = 0.5
order = ["a", "b", "c"]
matrix = [
  [1, 3, 5],
  ["1/3", 1, 2],
  [0.2, 0.5, 1],
]
[[conditions]]
name = "First"
votes.a.x = [0, 5, 4, 1, 0]
votes.a.y = { major = 10 }
votes.b = [0, 2, 6, 2, 0]
memberships.c = [0, 0.3, 0.6, 0.1, 0]
[[conditions]]
name = "Second"
when = "not ok"
criteria.only = {}
votes.only.minor = 3
"""


def errors(tmp_path, text):
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    with pytest.raises(gts.GtsError) as caught:
        gts.fha(tmp_path / "s.toml")
    return [(d.span and d.span.line, d.message) for d in caught.value.diagnostics]


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("format = 1", "format = 2", 1, "reads format 1"),
        ("format", "fromat", 1, "did you mean 'format'"),
        ('"1/3"', "1/3", 17, "a fraction goes in quotes"),
        ("= 0.4", "= 0,4", 3, "decimal mark"),
        ("y.weight", "y.wieght", 4, "did you mean 'weight'"),
        ("y.weight", "y", 4, "as in y.weight"),
        ("= 0.4", "= 0.5", 2, "weights within 'a' sum to 1.1"),
        ("= 0.4", "= nan", 3, "finite number, not nan"),
        ("= 0.4", "= true", 3, "not true"),
        ("= 0.4", '= "1/0"', 3, "finite number"),
        ("= 0.4", "= 0x" + "f" * 5000, 3, "finite number"),
        ("= 0.4", "= " + "9" * 5000, None, "too many digits"),
        ("[criteria.b]", "[criteria.b]\nweight = 1", 6, "give it one too"),
        ('"1/3"', "0.3", 17, "not reciprocal: 'a' over 'b' is 3"),
        ('"1/3"', "3", 16, "not reciprocal"),
        ("[1, 3, 5]", "[2, 3, 5]", 16, "'a' over 'a' must be 1"),
        ("[1, 3, 5]", "[1, 3]", 16, "needs 3 entries"),
        ('"b", "c"]', '"b", "b"]', 14, "each of these once"),
        ("a.c = 4", "a.c = 0", 10, "outside the scale"),
        ("a.c = 4", "c.a = 4", 10, "is 2, so 'c' over 'b' should be near 8, not 1/2"),
        ("a.c = 4, ", "", 10, "do not compare 'a' with 'c'"),
        ("familiarity = 0.5", "familiarity = 3", 13, "a familiarity is 1"),
        ("familiarity = 0.5", "", 11, "need a 'familiarity'"),
        ('"B"', '"A"', 11, "twice"),
        ("[0, 5, 4", "[0, -5, 4", 22, "cannot be negative"),
        ("[0, 5, 4", "[0, 0.5, 4", 22, "whole counts"),
        ("[0, 5, 4", "[5, 4", 22, "five numbers"),
        ("major = 10", "major = 0", 23, "all zero"),
        ("major = 10", "majr = 10", 23, "did you mean 'major'"),
        ("0.3, 0.6", "0.3, 0.5", 25, "memberships of 'c' sum to 0.9"),
        ("votes.b", "#", 20, "missing votes or memberships for b"),
        ("votes.b", "votes.bb", 24, "unknown criterion 'bb'"),
        ("votes.b", "votes.c", 25, "both votes and memberships"),
        ("Second", "First", 26, "two conditions"),
        ("not ok", "ok // why", 28, "must be an expression"),
        ("not ok", "ok) or (ok", 28, "must be an expression"),
        ("only.minor", "only.minr", 30, "unknown class"),
        ("= 0.4", "= " + "[" * 100_000, 3, "nested too deeply"),
        ("x.weight", "x." * 100_000 + "weight", 3, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_named_and_located(tmp_path, old, new, line, message):
    found = errors(tmp_path, STUDY.replace(old, new, 1))
    assert any(at == line and message in text for at, text in found), found


def test_several_errors_in_one_run(tmp_path):
    text = STUDY.replace("= 0.4", "= 0.5").replace('"1/3"', "0.5").replace("= 3", "= -3")
    assert [line for line, _ in errors(tmp_path, text)] == [2, 17, 30]
    done = run_gts("fha", tmp_path / "s.toml", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "s.toml:17:4: error: " in done.stderr
    assert "no failure condition" in errors(tmp_path, "")[0][1]


def test_deep_hierarchies_work_up_to_the_limit(tmp_path):
    keys = ".".join("k" * 390)
    path = tmp_path / "s.toml"
    path.write_text(f"[criteria.{keys}]\n[[conditions]]\nname = 'X'\nvotes.{keys}.major = 1")
    assert gts.fha(path).to_dict()["conditions"][0]["severity"] == "MAJOR"
    with pytest.raises(gts.LimitError, match="--max-depth"):
        gts.fha(path, limits=gts.Limits(max_depth=100))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    path = tmp_path / "s.toml"
    path.write_text(STUDY.replace("First", "Dérive"), encoding=encoding, newline="\r\n")
    result = gts.fha(path)
    assert [c.name for c in result.conditions] == ["Dérive", "Second"]
    assert any("not UTF-8" in w.message for w in result.warnings) == (encoding == "cp1252")


def test_places_survive_awkward_toml():
    text = (
        'a = """\n[no]\nx = "\\""" """"  # [[\n'
        "b = '''\n]'''\nwhen = 2020-01-01 10:00:00\n"
        '[[ t ]]\n[[t]]\n[[t . "u\\u0041.b"]]\nv = [ # ]\n {w = "}"}, [1,\n2]]\n'
    )
    assert tomllib.loads(text)["t"][1]["uA.b"][0]["v"][1][1] == 2
    places = locate(Source("s", text), gts.Limits())
    last = places["t", 1, "uA.b", 0, "v", 1, 1]
    assert (last.line, last.text, ("no",) in places) == (12, "2", False)


def test_a_mangled_study_is_refused_or_sums_to_one(tmp_path):
    chance = random.Random(0)
    values = [
        "[]",
        "{}",
        "[[]]",
        "[{}]",
        "''",
        "0",
        "1e308",
        "-1",
        "true",
        "2020-01-01",
        "{a = {}}",
    ]
    for _ in range(200):
        lines = STUDY.splitlines()
        i = chance.randrange(len(lines))
        key = lines[i].partition("=")[0].strip("[] ")
        key = chance.choice([key, key.partition(".")[0]])
        lines[i] = chance.choice(["", f"{key} = {chance.choice(values)}", lines[i][:-2]])
        (tmp_path / "s.toml").write_text("\n".join(lines))
        try:
            conditions = gts.fha(tmp_path / "s.toml").conditions
        except gts.GtsError as error:
            assert all(found.span for found in error.diagnostics)
        else:
            assert all(sum(c.membership) == pytest.approx(1) for c in conditions)
