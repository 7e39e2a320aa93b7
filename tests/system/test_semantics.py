import pytest

from gts import GtsError
from gts.flatten import flatten_text
from gts.system.semantics import Semantics


def run(body, *events):
    """The values of all variables after firing the events, each by its one enabled transition."""
    system = flatten_text(f"block B {body} end")
    semantics = Semantics(system)
    values = semantics.values(semantics.initial)
    for name in events:
        (t,) = [t for t in semantics.enabled(values) if system.transitions[t].event.name == name]
        values = semantics.after(t, values)
    return dict(zip(system.variables, values, strict=True))


def test_an_action_reads_the_old_state_throughout():
    body = (
        "Integer a (init=1); Integer b (init=2); event e; transition e: true -> {a := b; b := a;}"
    )
    assert run(body, "e") == {"a": 2, "b": 1}


def test_an_action_cannot_give_two_values():
    body = "Integer a (init = 1); event e; transition e: true -> {a := 2; a := %d;}"
    assert run(body % 2, "e") == {"a": 2}
    with pytest.raises(GtsError, match=r"(?s)'e' gives 'a' two values: 3 here.*and 2 here"):
        run(body % 3, "e")


def test_a_ring_cut_off_from_its_source_carries_nothing():
    body = """Boolean on (init = true); Boolean a, b (reset = false); event cut;
        transition cut: on -> on := false; assertion a := on or b; b := a;"""
    assert run(body)["b"] is True
    assert run(body, "cut")["b"] is False


@pytest.mark.parametrize(
    ("definition", "expected"),
    [("s or a", True), ("if s then true else a", True), ("not (not s and a)", True)],
)
def test_a_loop_uses_what_is_known_early(definition, expected):
    body = f"Boolean s (init = true); Boolean a (reset = false); assertion a := {definition};"
    assert run(body)["a"] is expected


@pytest.mark.parametrize("definition", ["not a", "#(s, a) >= 1"])
def test_a_loop_that_decides_nothing_must_agree_with_its_reset_value(definition):
    with pytest.raises(GtsError, match="its reset value"):
        run(f"Boolean s (init = true); Boolean a (reset = false); assertion a := {definition};")


@pytest.mark.parametrize(
    ("expression", "problem"),
    [
        ("1 / (n - 3)", "division by zero"),
        ("n * 4611686018427387904", "overflow"),
        ("exp(n * 1000)", "overflow"),
        ("sqrt(-n)", r"sqrt\(-3\) is undefined"),
    ],
)
def test_undefined_arithmetic_is_a_located_error(expression, problem):
    with pytest.raises(GtsError, match=f"<text>:1:.*{problem}"):
        run(f"Integer n (init = 3); observer Real x = {expression};")


SYNC = """
    block A Boolean x (init = false); event e; transition e: not x -> x := true; end
    block C Integer n (init = 0); event e;
      transition e: n == 0 -> n := 1; e: n == 1 -> n := 2; end
    event both, either; transition both: !A.e & ?C.e; either: ?A.e & ?C.e;"""


def test_an_optional_part_joins_whenever_it_can():
    assert run(SYNC, "both") == {"A.x": True, "C.n": 1}
    assert run(SYNC, "C.e", "both") == {"A.x": True, "C.n": 2}
    assert run(SYNC, "C.e", "C.e", "both") == {"A.x": True, "C.n": 2}
    assert run(SYNC, "A.e", "either") == {"A.x": True, "C.n": 1}


@pytest.mark.parametrize("events", [("A.e", "both"), ("either", "either", "either")])
def test_a_synchronisation_needs_its_mandatory_parts_or_one_optional(events):
    with pytest.raises(ValueError, match="not enough values"):
        run(SYNC, *events)
