"""The numbers of `gts fha`, against the paper, NumPy, closed forms and brute force."""

import csv
import json
import random
import re
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from lxml import etree

import gts
from gts.assessment.classes import CLASSES
from gts.assessment.priorities import priorities, worst_triple
from gts.formats.tables import writer
from gts.shipped_models import copy_examples, studies
from tests.support import ROOT, close, model_of, run_gts

YAW = studies()["fha/yaw-damper"]


@pytest.fixture
def assess(tmp_path):
    def run(text, **options):
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return gts.fha(tmp_path / "study.toml", **options)

    return run


def single(votes, name="X", more=""):
    name = json.dumps(name, ensure_ascii=False)
    return f"[criteria.a]\n[[conditions]]\nname = {name}\nvotes.a = {votes}\n{more}\n"


def test_the_yaw_damper_of_the_paper():
    found = json.loads(run_gts("fha", YAW, "--json").stdout)
    (condition,) = found["conditions"]
    assert condition["membership"] == close([0.04, 0.36, 0.476, 0.124, 0])
    assert [condition[key] for key in ("severity", "numeral", "objective")] == [
        "MAJOR",
        "III",
        1e-5,
    ]
    levels = {criterion["name"]: criterion["membership"] for criterion in condition["criteria"]}
    assert levels["crew"] == close([0, 0.32, 0.52, 0.16, 0])
    assert levels["aircraft"] == close([0, 0.36, 0.54, 0.1, 0])
    assert found["warnings"] == []


@pytest.mark.parametrize(("size", "index"), [(3, 0.58), (4, 0.9), (7, 1.32), (15, 1.59)])
def test_priorities_against_lapack(size, index):
    random_ = np.random.default_rng(size)
    for _ in range(10):
        logs = np.log(random_.integers(1, 10, (size, size))) * random_.choice([-1, 1], (size, size))
        matrix = np.exp(np.triu(logs, 1) - np.triu(logs, 1).T)
        values, vectors = np.linalg.eig(matrix)
        vector = vectors[:, values.real.argmax()].real
        weights, ratio = priorities(matrix.tolist())
        assert weights == close(list(vector / vector.sum()))
        assert ratio == pytest.approx((values.real.max() - size) / (size - 1) / index, abs=1e-11)


def test_the_worst_triple_holds_both_slips():
    matrix = np.outer([1, 2, 3, 4, 5], 1 / np.arange(1, 6))
    for i, j in (0, 2), (2, 3):
        matrix[i, j] *= 3
        matrix[j, i] /= 3
    assert set(worst_triple(matrix.tolist())) == {0, 2, 3}


def compared(*opinions):
    return (
        "criteria.a = {}\ncriteria.b = {}\ncriteria.c = {}\n"
        + "".join(
            f"[[criteria.comparisons]]\nassessor = '{i}'\n{o}\n" for i, o in enumerate(opinions)
        )
        + "[[conditions]]\nname = 'X'\nvotes = {a.no_effect = 1, b.minor = 1, c.major = 1}"
    )


@pytest.mark.parametrize(
    "opinion",
    [
        "pairs = {a.b = 3, a.c = 6, b.c = 2}",
        "pairs = {b.a = 0.33, c.a = '1/6', b.c = 2, c.b = 0.5}",
        "order = ['c', 'a', 'b']\nmatrix = [[1, 0.17, '1/2'], [6, 1, 3], [2, 0.333, 1]]",
    ],
)
def test_each_form_of_comparison_gives_the_same_weights(assess, opinion):
    (found,) = assess(compared(opinion)).conditions
    assert found.membership == close((6 / 9, 2 / 9, 1 / 9, 0, 0))
    assert found.comparisons[0].consistency_ratio == 0


def test_assessors_are_merged_by_familiarity(assess):
    first, second = "pairs = {a.b = 2, a.c = 2, b.c = 1}", "pairs = {a.b = 1, c.a = 3, c.b = 3}"
    text = compared(f"familiarity = '0.8'\n{first}", f"familiarity = 'unfamiliar'\n{second}")
    assert assess(text).conditions[0].membership[:3] == close((0.5 / 1.3, 0.3 / 1.3, 0.5 / 1.3))
    text = text.replace("'unfamiliar'", "{a = 1, b = 0.8, c = 0.5}")
    scores = np.array([0.6 / 1.8, 0.36 / 1.6, 0.5 / 1.3])
    assert assess(text).conditions[0].membership[:3] == close(tuple(scores / scores.sum()))


def test_a_tie_goes_to_the_graver_class_whatever_the_rounding(assess):
    result = assess(
        "criteria = {a.weight = 0.1, b.weight = 0.2, c.weight = 0.3, d.weight = 0.4}\n"
        "[[conditions]]\nname = 'X'\n"
        "votes = {a.minor = 2, b.minor = 2, c.major = 2, d = {no_effect = 1, hazardous = 1}}"
    )
    assert (result.conditions[0].severity, result.conditions[0].margin) == ("MAJOR", 0)
    assert "an exact tie between major and minor" in result.warnings[0].message


def test_warnings(assess):
    close_call = single([0, 52, 48, 0, 0])
    assert "near tie between minor and major" in assess(close_call).warnings[0].message
    assert not assess(close_call, near_tie=0.03).warnings
    assert "together hold 0.6" in assess(single([0, 4, 2, 2, 2])).warnings[0].message
    slip = YAW.read_text().replace("[0, 5, 4", "[0, 5, 44")
    assert "'crew.discomfort' total 50, but others 10" in assess(slip).warnings[0].message
    rounded = assess(single([0, 0.333, 0.333, 0.333, 0]).replace("votes", "memberships"))
    assert "sum to 0.999" in rounded.warnings[0].message
    assert rounded.conditions[0].membership[1] == close(1 / 3)


def random_tree(chance, name, depth):
    """A leaf is a list of votes, and a group maps each name to a weight and a tree."""
    if depth == 0 or (name and chance.random() < 0.3):
        votes = chance.choices(range(5), k=4)
        return [votes.count(k) for k in range(5)]
    shares = [chance.randint(0, 4) for _ in range(chance.randint(1, 3))]
    shares[0] += not any(shares)
    names = [f"{name}.c{i}".lstrip(".") for i in range(len(shares))]
    return {
        part: (Fraction(share, sum(shares)), random_tree(chance, part, depth - 1))
        for part, share in zip(names, shares, strict=True)
    }


def nodes(tree):
    for name, (weight, part) in tree.items() if isinstance(tree, dict) else ():
        yield name, weight, part, len(tree)
        yield from nodes(part)


def exact_membership(tree, moved=None, to=None):
    if isinstance(tree, list):
        return [Fraction(count, sum(tree)) for count in tree]
    weights = {name: weight for name, (weight, _) in tree.items()}
    if moved in tree:
        rest = 1 - weights.pop(moved)
        weights = {
            n: (1 - to) * w / rest if rest else (1 - to) / len(weights) for n, w in weights.items()
        }
        weights[moved] = to
    rows = {name: exact_membership(part, moved, to) for name, (_, part) in tree.items()}
    return [sum(weights[name] * rows[name][k] for name in tree) for k in range(5)]


def exact_class(*arguments):
    return max(zip(exact_membership(*arguments), range(5), CLASSES, strict=True))[2]


@pytest.mark.parametrize("seed", range(40))
def test_classes_and_shifts_against_brute_force_in_fractions(assess, seed):
    tree = random_tree(random.Random(seed), "", 3)
    lines = [f"criteria.{name}.weight = '{weight}'" for name, weight, *_ in nodes(tree)]
    lines += ["[[conditions]]", "name = 'X'"]
    lines += [
        f"votes.{name} = {part}" for name, _, part, _ in nodes(tree) if isinstance(part, list)
    ]
    (found,) = assess("\n".join(lines)).conditions
    assert found.membership == close(tuple(map(float, exact_membership(tree))))
    assert found.severity == exact_class(tree)
    expected = []
    for name, weight, _, group_size in nodes(tree):
        for end in (0, 1) if group_size > 1 else ():
            grid = (weight + (end - weight) * Fraction(i, 8) for i in range(1, 9))
            near = weight
            far = next((w for w in grid if exact_class(tree, name, w) != found.severity), None)
            while far is not None and abs(far - near) > 1e-7:
                middle = (near + far) / 2
                same = exact_class(tree, name, middle) == found.severity
                near, far = (middle, far) if same else (near, middle)
            if far is not None:
                expected.append((name, float(far), exact_class(tree, name, far)))
    shifts = sorted((s.criterion, s.threshold, s.severity) for s in found.shifts)
    assert shifts == [(n, pytest.approx(w, abs=2e-7), s) for n, w, s in sorted(expected)]
    moves = [round(abs(shift.threshold - shift.weight), 9) for shift in found.shifts]
    assert moves == sorted(moves)


@pytest.mark.parametrize(
    "name",
    ["end", "true", "MAJOR", "2 engines", 'a "b" \\', "a\nb\x00", "/* //", "失速", "ǰ ²", "½", "!"],
)
def test_the_hazard_line_loads_whatever_the_text(assess, name):
    more = f"description = {json.dumps(name + '?')}\nwhen = 'not ok'\ntime = 2"
    (found,) = assess(single([0, 0, 1, 0, 0], name, more)).conditions
    model = model_of(f"block B\n Boolean ok (init = true);\n {found.hazard}\nend")
    assert found.hazard.partition("description")[2] in model.flatten()


@pytest.mark.parametrize(("k", "limit"), list(enumerate([1e-3, 1e-5, 1e-7, 1e-9], 1)))
def test_the_hazard_line_makes_verify_apply_the_objective(assess, k, limit):
    votes = [int(i == k) for i in range(5)]
    (found,) = assess(single(votes, more="when = 'not ok'\ntime = 2")).conditions
    for rate, passes in (0.9 * limit, True), (1.1 * limit, False):
        model = model_of(
            f"block B Boolean ok (init = true); event f (delay = exponential({rate!r}));\n"
            f"{found.hazard}\n transition f: ok -> ok := false; end"
        )
        assert model.verify().passed is passes


def test_hazard_names_differ_and_the_placeholder_is_refused(assess):
    text = single([1, 0, 0, 0, 0], "a b") + "[[conditions]]\nname = 'a-b'\nvotes.a.minor = 1"
    first, second = assess(text).conditions
    assert first.hazard == 'hazard AB (severity = NO_EFFECT, description = "a b") = CONDITION;'
    assert second.hazard.startswith("hazard AB_2 ")
    with pytest.raises(gts.GtsError, match="CONDITION"):
        model_of(f"block B {first.hazard} end")


def test_files_keep_users_text_as_text(assess, tmp_path):
    name = "=1+1 <b> $x^$"
    result = assess(single([0, 1, 3, 0, 0], name))
    for suffix in "csv", "svg", "md", "xlsx":
        writer(tmp_path / f"out.{suffix}")(result, tmp_path / f"out.{suffix}")
    row = next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert (row["condition"], row["major"], row["severity"]) == (f"'{name}", "0.75", "MAJOR")
    assert name in etree.parse(tmp_path / "out.svg").getroot().itertext()
    assert [bar.get_height() for bar in result.figure().axes[0].patches] == [0, 0.25, 0.75, 0, 0]


def test_studies_are_listed_and_copied_but_are_not_models(tmp_path):
    assert re.search("fha/yaw-damper +A study", run_gts("examples").stdout)
    assert "fha/yaw-damper" not in gts.examples()
    assert tmp_path / "fha" / "yaw-damper.toml" in copy_examples(None, tmp_path)
    (copy,) = copy_examples("fha/yaw-damper.toml", tmp_path / "mine.toml")
    assert (copy.name, copy.read_text()) == ("mine.toml", YAW.read_text())


def test_a_study_imports_nothing_heavy():
    script = (
        f"import sys, gts; gts.fha({str(YAW)!r}); gts.fha({str(YAW)!r});"
        "assert not {'numpy', 'scipy', 'numba', 'matplotlib'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
