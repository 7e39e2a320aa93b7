"""XML from an untrusted text: nothing is fetched or expanded, and each element knows its place."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from lxml import etree

from gts.decoding import plain
from gts.errors import GtsError, LimitError, Source, Span
from gts.limits import Limits

Element: TypeAlias = etree._Element

# A document type, up to its end or to the bracket that opens its declarations.
_DOCTYPE = re.compile(
    r"""(?>\s+|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE(?:[^"'\[>]+|"[^"]*"|'[^']*')*+(?:\[\s*\]\s*)?[\[>])""",
    re.DOTALL,
)
# Only comments, character data and instructions can hold a `<` that opens no tag.
_MARKUP = re.compile(r"<(?:([^\s/>!?]+)|!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>)", re.DOTALL)
_TAG = re.compile(r"""<(?:[^"'>]+|"[^"]*"|'[^']*')*+>""")
_DECLARATION = re.compile(r"\s*+(?:<\?xml\s[^>]*+>\s*+)?")
_MOST_ATTRIBUTES = 1000  # Listing them takes quadratic time.


@dataclass(frozen=True, eq=False)
class Document:
    """A tree of elements, without comments. `offsets` has them all, in the order of the text."""

    source: Source
    root: Element
    offsets: Mapping[Element, int]

    def span(self, element: Element) -> Span:
        """The element's start tag."""
        start = self.offsets[element]
        tag = _TAG.match(self.source.text, start)
        return Span(self.source, start, tag.end() if tag else start)


def parse(source: Source, limits: Limits) -> Document:
    if source.text.count("<") - source.text.count("</") > limits.max_size:
        raise limits.exceeded("max_size", f"'{source.name}' is too large: it has too many elements")
    text = _without_doctype(source)
    try:
        root = _tree(text)
    except etree.XMLSyntaxError as error:
        text = _as_typed(text)
        try:
            root = _tree(text)
        except etree.XMLSyntaxError:
            raise _syntax_error(error, source, limits) from None
    starts = [match.start() for match in _MARKUP.finditer(text) if match.lastindex]
    document = Document(source, root, dict(zip(root.iter(), starts, strict=True)))
    _check_depth(document, limits)
    for element in document.offsets:
        if len(element.attrib) > _MOST_ATTRIBUTES:
            raise GtsError("this element has too many attributes", document.span(element))
    return document


def _tree(text: str) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",  # The text is decoded already, whatever its first line declares.
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,  # `limits` decides what is too large.
        remove_comments=True,
        remove_pis=True,
    )
    return etree.fromstring(text.encode(), parser)


def _as_typed(text: str) -> str:
    """Mend what pasting does: space before the declaration, and typographic signs in tags."""
    text = _DECLARATION.sub(lambda start: re.sub(".", " ", start[0]), text, count=1)
    strings = "\"[^\"]*+\"|'[^']*+'"
    text = re.sub(r"<[^!?<>][^<>]*+", lambda tag: plain(tag[0], strings), text)
    return text.rstrip()


def _without_doctype(source: Source) -> str:
    """Blank it out: while there is one, the parser drops unknown entities without an error."""
    text = source.text
    doctype = _DOCTYPE.match(text)
    if not doctype:
        return text
    start, end = doctype.span(1)
    if doctype[1].endswith("["):
        raise GtsError(
            "entity declarations, and all others in a DOCTYPE, are not supported; "
            "write their text in place",
            Span(source, start, end),
        )
    return text[:start] + re.sub(".", " ", doctype[1]) + text[end:]


def _syntax_error(error: SyntaxError, source: Source, limits: Limits) -> GtsError:
    start = 0
    for _ in range((error.lineno or 1) - 1):
        start = source.text.find("\n", start) + 1
    start += error.offset or 0
    start = min(start, len(source.text))
    span = Span(source, start, start + 1)
    if too_deep := re.match(r"Excessive depth in document: (\d+)", error.msg):
        if limits.max_depth < int(too_deep[1]):
            return limits.exceeded("max_depth", "elements are nested too deeply", span)
        return LimitError(f"the XML parser cannot nest more than {too_deep[1]} elements", span)
    reason = re.sub(r"\s*, line \d+, column \d+$", "", error.msg)
    return GtsError(f"this is not well-formed XML: {reason}", span)


def _check_depth(document: Document, limits: Limits) -> None:
    level = [document.root]
    for _ in range(limits.max_depth):
        level = [child for element in level if len(element) for child in element]
        if not level:
            return
    raise limits.exceeded("max_depth", "elements are nested too deeply", document.span(level[0]))
