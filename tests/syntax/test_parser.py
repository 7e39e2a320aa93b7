import lark
import pytest

from gts import GtsError
from gts.flatten import flatten_text
from gts.syntax.grammar import OPTIONS, grammar_text


def test_the_grammar_has_no_conflict():
    assert lark.Lark(grammar_text(), strict=True, **OPTIONS).rules


NAMES = """in out reset count lambda init delay _state for do as hazard description any all sum
    include domain record package operator main owner signal dynamics flight débit"""


@pytest.mark.parametrize("name", NAMES.split())
def test_ordinary_names(name):
    system = flatten_text(f"""
        class {name} Boolean {name} (reset = false); parameter Integer n = 2; end
        block B
          {name} {name}; Boolean x[2] (reset = false); embeds {name} as other;
          assertion
            {name}.{name} := true;
            for i in 1..{name}.n do x[i] := other.{name};
          hazard H = {name}.{name};
        end""")
    assert len(system.assertion) == 4


def errors(text):
    with pytest.raises(GtsError) as caught:
        flatten_text(text)
    return [(d.span.line, d.span.column, d.message) for d in caught.value.diagnostics]


def test_missing_semicolons_do_not_hide_later_errors():
    text = "block B\n Boolean a (reset = FALSE)\n event e\n assertion\n a := b\nend"
    assert errors(text) == [
        (2, 27, "missing ';'"),
        (3, 9, "missing ';'"),
        (5, 7, "unknown name 'b'"),
        (5, 8, "missing ';'"),
    ]


def test_several_syntax_errors_in_one_run():
    text = "block B\nassertion\na = 1;\nb := c & d;\nif a = b then skip;\nx := $;\nend"
    assert [(line, message[:16]) for line, _, message in errors(text)] == [
        (3, "write ':=' to as"),
        (4, "write 'and', 'or"),
        (5, "write '==' to co"),
        (6, "unexpected chara"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("block B", "missing 'end'"),
        ("class A class B end", "missing 'end'"),
        ("blok B end", "did you mean 'block'"),
        ("block B /* x", "never closed"),
        ('block B event e (description = "x); end', "not closed"),
        ("block B Boolean event; end", "reserved word"),
        ("block B assertion a := ; end", "expected an expression"),
        ("block B transition e: true a := 1; end", "'->'"),
        ("block B parameter Real p = 1e999; end", "too large"),
        ("block B parameter Real p = 1e-999; end", "too small"),
    ],
)
def test_syntax_errors(text, message):
    assert message in errors(text)[0][2]


def test_text_pasted_from_a_pdf():
    system = flatten_text("block\u00a0B Real x (init = 1e\u22125); end")
    assert system.states[0].default == 1e-5
