import pytest

from gts.errors import GtsError, LimitError
from gts.files import read_source
from gts.formats.openpsa import read
from gts.limits import Limits
from gts.system.semantics import Semantics
from tests.formats.openpsa_texts import (
    TIME,
    basic,
    down,
    errors,
    gate,
    load,
    parameter,
    refs,
    tag,
    tree,
    truth_table,
    use,
)
from tests.support import SHARED, needs_shared

ABC = basic("a", 0.1), basic("b", 0.2), basic("c", 0.3)
YES = tag("constant", value="true")


def names(things):
    return [thing.name for thing in things]


@pytest.mark.parametrize(
    ("formula", "meaning"),
    [
        (refs("b"), lambda a, b, c: b),
        (YES, lambda a, b, c: True),
        (tag("and", refs("a b c")), lambda a, b, c: a and b and c),
        (tag("or", refs("a b c")), lambda a, b, c: a or b or c),
        (tag("not", refs("a")), lambda a, b, c: not a),
        (tag("nand", refs("a b c")), lambda a, b, c: not (a and b and c)),
        (tag("nor", refs("a b c")), lambda a, b, c: not (a or b or c)),
        (tag("xor", refs("a b c")), lambda a, b, c: a ^ b ^ c),
        (tag("iff", refs("a b")), lambda a, b, c: a == b),
        (tag("iff", refs("a b c")), lambda a, b, c: (a == b) == c),
        (tag("imply", refs("a b")), lambda a, b, c: b or not a),
        (tag("atleast", refs("a b c"), min=2), lambda a, b, c: a + b + c >= 2),
        (tag("atleast", refs("a b"), YES, min=2), lambda a, b, c: a or b),
        (tag("cardinality", refs("a b c"), min=1, max=2), lambda a, b, c: 1 <= a + b + c <= 2),
        (tag("cardinality", refs("a b c"), min=0, max=0), lambda a, b, c: a + b + c == 0),
        (
            tag("or", tag("and", refs("a"), tag("not", tag("or", refs("b c")))), "<false/>"),
            lambda a, b, c: a and not b and not c,
        ),
    ],
)
def test_gates(formula, meaning):
    table = truth_table(load(tree(gate("top", formula), *ABC))[0], "top")
    assert table == {state: meaning(*state) for state in table}


def test_a_basic_event_occurs_once():
    system, warnings = load(tree(gate("top", refs("a")), basic("a", tag("label", " A\n pump "))))
    semantics = Semantics(system)
    start = semantics.values(semantics.initial)
    assert semantics.enabled(start) == [0]
    assert semantics.values(semantics.fire(0, start)) == [True, True]
    assert semantics.enabled([True, True]) == []
    (event,) = system.events
    assert (event.name, event.description, event.span.line) == ("a", "A pump", 3)
    with pytest.raises(GtsError, match="'a' has no probability"):
        event.delay.at(1.0)
    assert (system.name, system.default_time, warnings) == ("FT", 8760, [])


def test_the_dialect_of_the_altarica_tools():
    system, _ = load(
        '<?xml version="1.0"?>\n<!DOCTYPE open-psa>\n<open-psa pure="true">'
        + gate("P.in.true", "<true/>")
        + gate("P.alias", refs("P.in.true"))
        + gate("P.out.false", refs("P.failure"))
        + gate("never", tag("and", refs("P.failure"), "<false/>"))
        + basic("P.failure", tag("exponential", use("P.lambda"), "<mission-time/>"))
        + parameter("P.lambda", 1e-3)
        + "</open-psa>"
    )
    assert names(system.observers) == ["P.out.false", "never"]
    assert system.events[0].law == "exponential"


def test_a_constant_gate_is_the_top_when_there_is_no_other():
    assert names(load(tree(gate("top", YES)))[0].observers) == ["top"]


def test_private_names_and_paths():
    inner = tag("define-component", basic("x"), basic("y", role="public"), name="B")
    outer = tag(
        "define-component", gate("g", tag("or", refs("x B.x y"))), basic("x"), inner,
        name="A", role="private",
    )  # fmt: skip
    system, _ = load(tree(gate("top", tag("or", refs("x A.g FT.A.x FT.A.B.y"))), basic("x"), outer))
    assert {flow.name: names(inputs) for flow, inputs in system.inputs.items()} == {
        "top": ["x", "FT.A.g", "FT.A.x", "y"],
        "FT.A.g": ["FT.A.x", "FT.A.B.x", "y"],
    }
    assert names(system.components) == ["FT", "FT.A", "FT.A.B"]


def test_several_files_make_one_model():
    logic, data = tree(gate("top", refs("a"))), tag("opsa-mef", tag("model-data", *ABC))
    assert names(load(logic, data)[0].states) == ["a", "b", "c"]
    assert errors(logic, data, tree(ABC[0])) == ["3.xml:2:1: error: 'a' is defined twice"]


SETTABLE = tree(
    gate("top", refs("h")),
    tag("define-house-event", name="h"),
    basic("a", tag("mul", 2, use("rate"))),
    basic("b", tag("exponential", 1, TIME)),
    parameter("rate", 0.1),
)


def test_settings():
    system, warnings = load(SETTABLE)
    assert not any(truth_table(system, "top").values())
    assert [w.message for w in warnings] == ["'h' has no value, so it is false"]
    system, warnings = load(SETTABLE, settings={"h": "true", "rate": "1e-4", "b": 0})
    assert all(truth_table(system, "top").values())
    assert ([down(event.delay, 1) for event in system.events], warnings) == ([2e-4, 0], [])


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("rat", 1, "did you mean 'rate'?"),
        ("rate", "nan", "finite number"),
        ("rate", 0.7, "the probability of 'a' must lie between 0 and 1, but it is 1.4"),
        ("top", True, "it is a gate"),
        ("h", 0.5, "true or false"),
        ("b", 2, "between 0 and 1"),
        ("b", True, "between 0 and 1"),
    ],
)
def test_bad_settings(name, value, message):
    (error,) = errors(SETTABLE, settings={name: value})
    assert message in error


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ('<define-event-tree name="t"><x/></define-event-tree>', "event trees are not supported"),
        ("<define-substitution/>", "<define-substitution>: substitutions are not supported"),
        ("<define-alignment/>", "alignments are not supported"),
        (basic("e", "<extern-function/>"), "extern functions are not supported"),
        ('<include file="x.xml"/>', "<include> is not supported"),
        (gate("g", tag("atlest", refs("a"))), "unknown element <atlest>; did you mean 'atleast'?"),
        (gate("g", tag("event", name="a", negated="true")), "has no attribute 'negated'"),
        (gate("g", tag("atleast", refs("a b"))), "needs the attribute 'min'"),
        (gate("g", tag("atleast", refs("a b"), min=3)), "can never hold"),
        (gate("g", tag("cardinality", refs("a b"), min=2, max=1)), "can never hold"),
        (gate("g", tag("not", refs("a b"))), "<not> has 2 operands, but takes 1"),
        (gate("g", tag("and")), "<and> has 0 operands"),
        (gate("g", refs("a b")), "more than one formula"),
        (gate("g"), "'g' has no formula"),
        (gate("g", 0.5), "expected an event or a Boolean formula, not <float>"),
        (gate("g", tag("gate", name="a")), "'a' is a basic event, not a gate"),
        (gate("g", tag("event", refs("b"), name="a")), "cannot hold other elements"),
        (gate("g", refs("aa")), "undefined event 'aa'; did you mean 'a'?"),
        (gate("g", refs("g")), "a gate is defined by itself: g -> g"),
        (basic("e", "0.5"), "cannot hold plain text"),
        (basic("e", tag("float", value="0,5")), "'value' must be a finite number, not '0,5'"),
        (basic("e", refs("a")), "expected a numerical expression"),
        (tag("define-house-event", 1, name="h"), "takes a <constant>"),
        (tag("attributes", gate("g", YES)), "can hold only <attribute>"),
        (refs("a"), "expected a definition, not <event>"),
    ],
)
def test_bad_models(definition, message):
    (error,) = errors(tree(definition, *ABC))
    assert error.startswith("1.xml:2:")
    assert message in error


def test_several_errors_in_one_run():
    text = tree(
        gate("g", refs("h")),
        gate("h", tag("or", refs("i missing"))),
        gate("i", refs("g")),
        parameter("p", use("q")),
        parameter("q", use("p")),
        basic("e", use("p")),
        basic("f", -0.1),
    )
    assert [error.split("error: ")[1] for error in errors(text)] == [
        "undefined event 'missing'",
        "a gate is defined by itself: g -> h -> i -> g",
        "a parameter is defined by itself: p -> q -> p",
        "the probability of 'f' must lie between 0 and 1, but it is -0.1",
    ]


def test_a_flood_of_errors_is_cut_short():
    assert errors(tree(gate("g", tag("or", refs("x " * 500)))))[50:] == [
        "note: stopped after 50 errors"
    ]


def test_other_kinds_of_xml():
    assert "give the .alt file" in errors("<!DOCTYPE altarica><altarica/>")[0]
    assert "not <svg>" in errors("<svg/>")[0]


def test_a_repeated_vote_is_pointed_out():
    _, (warning,) = load(tree(gate("g", tag("atleast", refs("a a b"), min=2)), *ABC))
    assert "'a' is listed twice" in warning.message


def test_long_chains():
    n = 50_000
    gates = [gate(f"g{i}", refs(f"g{i + 1}")) for i in range(n)]
    parameters = [parameter(f"p{i}", tag("abs", use(f"p{i + 1}"))) for i in range(n)]
    last = parameter(f"p{n}", tag("div", TIME, 8))
    system, _ = load(tree(*gates, basic(f"g{n}", use("p0")), *parameters, last))
    assert names(system.observers) == ["g0"]
    assert system.events[0].delay.at(2) == (0.75, 0.25)


@pytest.mark.parametrize("connective", ["or", "xor"])
def test_wide_gates(connective):
    events = [f"e{i}" for i in range(10_000)]
    system, _ = load(
        tree(gate("top", tag(connective, refs(" ".join(events)))), *map(basic, events))
    )
    assert Semantics(system).values((False,) * 9_999 + (True,))[-1]


def test_deep_formulas_and_the_size_limit():
    text = tree(gate("g", "<not>" * 395 + refs("a") + "</not>" * 395), ABC[0])
    assert truth_table(load(text)[0], "g") == {(False,): True, (True,): False}
    with pytest.raises(LimitError, match="--max-size"):
        load(text, max_size=100)


@needs_shared
def test_the_reference_trees_load_without_a_warning():
    for path in sorted((SHARED / "open-psa").glob("*/*.xml")):
        system, warnings = read([read_source(path, Limits())], {}, Limits())
        assert (len(system.observers), warnings) == (1, []), path
