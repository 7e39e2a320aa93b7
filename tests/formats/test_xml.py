import pytest

from gts.errors import GtsError, LimitError, Source
from gts.formats.xml import parse
from gts.limits import Limits


def document(text, **limits):
    return parse(Source("m.xml", text), Limits(**limits))


def test_every_element_knows_its_start_tag():
    found = document(
        '<?xml version="1.0" encoding="UTF-16"?>\n<!-- <no> --><!DOCTYPE a SYSTEM "a>.dtd">\n'
        '<a><?skip <no>?><b x="é>"/><![CDATA[<no>]]>\n  <c\n/></a>'
    )
    spans = [found.span(element) for element in found.root.iter()]
    assert [(span.line, span.column, span.text) for span in spans] == [
        (3, 1, "<a>"),
        (3, 17, '<b x="é>"/>'),
        (4, 3, "<c\n/>"),
    ]
    assert found.root[0].get("x") == "é>"


@pytest.mark.parametrize(
    "declaration", ['<!ENTITY x "1">', '<!ENTITY x SYSTEM "x.xml">', '<!ATTLIST a b CDATA "1">']
)
def test_declarations_are_refused(declaration):
    with pytest.raises(GtsError, match=r"m.xml:2:1: error: entity declarations"):
        document(f"<!-- first -->\n<!DOCTYPE a [{declaration}]><a/>")


def test_an_unknown_entity_is_not_dropped():
    with pytest.raises(GtsError, match="not well-formed"):
        document('<!DOCTYPE a SYSTEM "a.dtd"><a value="1&x;"/>')


@pytest.mark.parametrize(("text", "line"), [("", 1), ("<a>\n<b>\n</a>\n", 3), ("<a>\n<b c/>", 2)])
def test_syntax_errors_are_located(text, line):
    with pytest.raises(GtsError, match=rf"m.xml:{line}:\d+: error: this is not well-formed XML"):
        document(text)


def test_depth_is_limited():
    document("<a>" * 400 + "</a>" * 400)
    for depth in (401, 100_000):
        with pytest.raises(LimitError, match="--max-depth"):
            document("<a>" * depth + "</a>" * depth)
    document("<a>" * 1000 + "</a>" * 1000, max_depth=1000)
