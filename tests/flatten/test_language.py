import pytest
from hypothesis import given, settings

import gts
from gts.flatten import flatten_text
from gts.system.printing import show_system
from gts.system.semantics import Semantics
from tests.generated import models
from tests.support import model_of


def initial(text):
    """The initial values by name, which the flat text must give too."""
    flat = show_system(flatten_text(text))
    assert show_system(flatten_text(flat)) == flat
    both = []
    for system in flatten_text(text), flatten_text(flat):
        semantics = Semantics(system)
        both.append(dict(zip(system.variables, semantics.values(semantics.initial), strict=True)))
    assert both[0] == both[1]
    return both[0]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + n * 3 - -4", 11),
        ("10 - n - (3 - n)", 7),
        ("7 / n / 2 * 4", 7),
        ("12 / (n * 3)", 2),
        ("-n * -n", 4),
        ("div(-7, n) + mod(-7, n)", -3),
        ("#(not n == 1, n > 1 and n < 1 or true, false)", 2),
        ("if n == 1 then 5 else if n == 2 then 6 else 7", 6),
        ("(if n == 2 then 1 else 0) + 1", 2),
        ("switch { case n < 2: 1 case n < 3: 2 default: 3 }", 2),
        ("min(n, 1.5) + max([1, n, 0]) + abs(-n)", 5.5),
        ("floor(n / 4) + ceil(n / 4) + pow(n, 3) + sqrt(n * 8)", 13),
        ("sum([i * n for i in 1..4]) + median(9, n, 1, 4)", 23),
        (".5 + 1. + 1e1 + exp(0) + log(1) + cos(0)", 13.5),
    ],
)
def test_expressions(expression, value):
    for declaration in "Integer n (init = 2)", "parameter Integer n = 2":
        assert initial(f"block B {declaration}; observer Real x = {expression}; end")["x"] == value


CELL = "class Cell parameter Real p = 1; parameter Real q = 10 * p; Real v (init = q); end "


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("block B Cell A, C (p = 2); Cell D (v.init = 7); end", {"A.v": 20, "C.v": 20, "D.v": 7}),
        ("block B Cell A (p = p); parameter Real p = 3; end", {"A.v": 30}),
        ("class D extends Cell (p = 2); end block B D X; D Y (p = 3); end", {"X.v": 20, "Y.v": 30}),
        ("class D extends Cell; parameter Real p = 4; end block B D X; end", {"X.v": 40}),
        ("class O Cell I (p = 2); end block B O X (I.p = 5); end", {"X.I.v": 50}),
        ("class L extends Cell; end block B extends L; extends Cell; end", {"v": 10}),
        ("block B clones A as C (p = 2); Cell A (p = 5); end", {"A.v": 50, "C.v": 20}),
        (
            "block B block A Cell X (p = 2); end clones C as D; clones A as C (X.p = 3); end",
            {"A.X.v": 20, "C.X.v": 30, "D.X.v": 30},
        ),
        (
            "block B block A block I embeds owner . owner.Z as Y; observer Real o = Y.v + main.Z.p;"
            "end end Cell Z; end",
            {"Z.v": 10, "A.I.o": 11},
        ),
        (
            "class Row parameter Integer n = 1; Cell C[n]; end "
            "block B Row R[k] (n = 2, C[2].p = 3); parameter Integer k = 1; end",
            {"R[1].C[1].v": 10, "R[1].C[2].v": 30},
        ),
        (
            "block B Cell C[2]; Real m[2][0..1] (reset = 0); "
            "assertion m[1] := C.v; m[2][0] := 1; end",
            {"C[1].v": 10, "C[2].v": 10, "m[1][0]": 10, "m[1][1]": 10, "m[2][0]": 1, "m[2][1]": 0},
        ),
        (
            "block B Integer x[3] (reset = 0); assertion "
            "for i in 1..3 do if i == 1 then x[i] := 1; else x[i] := 2 * x[i - 1]; end",
            {"x[1]": 1, "x[2]": 2, "x[3]": 4},
        ),
        (
            "block B Integer x, y (reset = 0); assertion "
            "switch { case y == 1: x := 1; case y == 2: x := 2; default: skip; }"
            "if x < 9 or true then if false then y := 1 else y := 2; end",
            {"x": 2, "y": 2},
        ),
        (
            "record R Real a, b (reset = 0); end block B R x, y; assertion x.a := 4; y := x; end",
            {"x.a": 4, "x.b": 0, "y.a": 4, "y.b": 0},
        ),
        (
            "package P domain D {U, W} class C D d (init = W); end end block B P.C X; end",
            {"X.d": "W"},
        ),
        (
            "domain M {U, W} domain N {W, Z} "
            "operator Real M(M m, Real x) if m == W then x else 0 end "
            "block B M m (init = W); N n (init = W); observer Real o = M(m, 2) + #(m == n); end",
            {"m": "W", "n": "W", "o": 3},
        ),
        (
            "block B Symbol s (init = ANY); observer Boolean o = s == ANY; end",
            {"s": "ANY", "o": True},
        ),
        (
            "domain T {TRUE, FALSE} block B T t (init = TRUE); Boolean b (init = TRUE); end",
            {"t": "TRUE", "b": True},
        ),
    ],
)
def test_structure(text, expected):
    assert initial(CELL + text) == expected


@settings(max_examples=60)
@given(models())
def test_flattening_a_flat_model_changes_nothing(text):
    flat = show_system(flatten_text(text))
    assert show_system(flatten_text(flat)) == flat


def test_attributes_survive_flattening():
    text = r"""class C event e (delay = Weibull(2, 3), expectation = 2, policy = memory,
        automatic = false, description = "a \"b\" \\ <c>"); end
        block B C X[1] (description = "ü");
        hazard H (severity = MINOR, minOrder = 2, maxProbability = 0.1, maxPerHour = 0.01,
                  time = 1 / 4, description = "h") = false; end"""
    system = flatten_text(show_system(flatten_text(text)))
    (event,), (hazard,) = system.events, system.hazards
    assert (event.law, event.expectation.value, event.memory) == ("Weibull", 2, True)
    assert (event.automatic, event.description) == (False, 'a "b" \\ <c>')
    assert system.components[0].description == "ü"
    assert (hazard.severity, hazard.min_order, hazard.time) == ("MINOR", 2, 0.25)
    assert (hazard.max_probability, hazard.max_per_hour) == (0.1, 0.01)


def test_set_outranks_all_and_comes_before_dependent_parameters():
    text = CELL + "block B parameter Integer n = 1; Cell C[n] (p = 2); end"
    flat = model_of(text, **{"n": 2, "C[2].p": "1/2"}).flatten()
    assert "C[1].v (init = 20.0)" in flat
    assert "C[2].v (init = 5.0)" in flat


def test_includes_look_beside_the_file_first_and_are_read_once(tmp_path):
    (tmp_path / "blocks.gts").write_text('include "top.gts"; class Block Real x (init = 7); end')
    (tmp_path / "top.gts").write_text(
        'include "blocks.gts"; include "blocks.gts"; block B Block A; end'
    )
    assert "A.x (init = 7.0)" in gts.load(tmp_path / "top.gts").flatten()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(tmp_path, encoding, newline):
    text = f"// é{newline}block B Real débit (init = 1); end"
    (tmp_path / "m.gts").write_bytes(text.encode(encoding))
    assert "débit (init = 1.0)" in gts.load(tmp_path / "m.gts").flatten()


@pytest.mark.parametrize("kind", ["Base", "Left"])
def test_an_instance_opened_again_takes_in_a_shared_base_once(kind):
    model = model_of(f"""
        class Base Boolean ok (init = true); event e; transition e: ok -> ok := false; end
        class Left extends Base; end
        class Right extends Base; observer Boolean down = not ok; end
        class Holder {kind} Y; end
        block B Holder X; block X.Y extends Right; end end""")
    assert model.check().transitions == 1
    assert model.cutsets("X.Y.down").by_order == {1: 1}


def test_an_override_outlives_a_parameter_declared_again_later():
    model = model_of("""
        class Base parameter Integer p = 1; Integer x (init = p); end
        class Left extends Base; end
        class Right extends Base; parameter Integer p = 2; end
        block B parameter Integer n = 2; Left Y[2] (p = 5); block Y[n..n] extends Right; end end""")
    assert model.flatten().count("init = 5") == 2
