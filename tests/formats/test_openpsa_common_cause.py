import math

import pytest

from gts.errors import LimitError
from tests.formats.openpsa_texts import (
    TIME,
    basic,
    down,
    errors,
    gate,
    load,
    refs,
    scram,
    tag,
    tree,
    truth_table,
)
from tests.support import needs_scram


def group(model, *factors, members="a b c", distribution=0.1):
    return tag(
        "define-CCF-group",
        tag("members", *(tag("basic-event", name=name) for name in members.split())),
        tag("distribution", distribution),
        tag("factors", *(f if isinstance(f, str) else tag("factor", f) for f in factors)),
        name="pumps",
        model=model,
    )


def test_a_member_is_the_or_of_its_causes():
    system, _ = load(tree(gate("top", refs("a")), group("beta-factor", 0.2)))
    assert {event.name: down(event.delay, 0) for event in system.events} == pytest.approx(
        {"[a]": 0.08, "[b]": 0.08, "[c]": 0.08, "[a b c]": 0.02}
    )
    assert all(holds == (s[0] or s[3]) for s, holds in truth_table(system, "top").items())
    assert [observer.name for observer in system.observers] == ["top"]


@pytest.mark.parametrize("definition", [("MGL", 0.2, 0.3), ("alpha-factor", 0.9, 0.07, 0.03)])
def test_the_causes_of_a_member_share_its_probability(definition):
    system, _ = load(tree(group(*definition, distribution=tag("exponential", 1e-3, TIME))))
    causes = [event.delay for event in system.events if "a" in event.name]
    assert sum(down(cause, 100) for cause in causes) == pytest.approx(-math.expm1(-0.1))
    assert sum(down(cause, math.inf) for cause in causes) == pytest.approx(1)
    assert all(cause.permanent for cause in causes)


@needs_scram
@pytest.mark.parametrize(
    ("definition", "members"),
    [
        (("beta-factor", 0.2), "a b c"),
        (("beta-factor", 0), "a b c"),
        (("MGL", 0.2, 0.3), "a b c"),
        (("MGL", 0.2), "a b c d"),
        (("alpha-factor", 0.7, 0.2, 0.1), "a b c"),
        (("alpha-factor", 0.8, 0.2), "a b c d"),
        (("phi-factor", 0.7, 0.2, 0.1), "a b c"),
    ],
)
def test_groups_agree_with_scram(definition, members, tmp_path):
    top = gate("top", tag("atleast", refs(members), min=2))
    text = tree(top, group(*definition, members=members))
    system, _ = load(text)
    chances = [down(event.delay, 0) for event in system.events]
    failed = {state for state, holds in truth_table(system, "top").items() if holds}
    probability = sum(
        math.prod(p if occurred else 1 - p for p, occurred in zip(chances, state, strict=True))
        for state in failed
    )
    minimal = sum(
        not any(s[i] and (*s[:i], False, *s[i + 1 :]) in failed for i in range(len(s)))
        for s in failed
    )
    assert (probability, minimal) == scram(text, tmp_path)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (group("beta-factor", 0.1, 0.2), "has 2 factors"),
        (group("MGL", 0.1, 0.2, 0.3), "has 3 factors"),
        (group("MGL", tag("factor", 0.1, level=3)), "expected the factor of level 2"),
        (group("MGL", 1.2), "between 0 and 1"),
        (group("MGL", tag("factor", TIME)), "must be a constant"),
        (group("phi-factor", 0.5, 0.2), "add up to 0.7"),
        (group("alpha-factor", 0, 0), "add up to 0"),
        (group("MGL", 0.1, members="a"), "at least 2 members"),
        (group("MGL", 0.1, distribution=2), "the probability of 'pumps'"),
        (group("MGL", 0.1) + basic("a", 0.1), "'a' is defined twice"),
        (group("gamma", 0.1), "'model' must be one of"),
        (tag("define-CCF-group", name="g", model="MGL"), "needs one each of"),
    ],
)
def test_bad_groups(definition, message):
    (error,) = errors(tree(definition))
    assert message in error


@pytest.mark.parametrize("name", ["a", "[a]"])
def test_a_group_is_set_through_its_parameters_only(name):
    (error,) = errors(tree(group("MGL", 0.1)), settings={name: 0.5})
    assert f"cannot set '{name}'" in error


def test_the_expansion_is_limited():
    members = " ".join(f"m{i}" for i in range(60))
    assert len(load(tree(group("beta-factor", 0.1, members=members)))[0].events) == 61
    with pytest.raises(LimitError, match=r"too many combinations.*--max-size"):
        load(tree(group("MGL", *[0.5] * 59, members=members)))
