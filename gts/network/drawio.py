"""Shapes and arrows from a draw.io file, plain or compressed."""

import base64
import re
import zlib
from html import unescape
from urllib.parse import unquote

from gts.errors import GtsError, Source, Span, listing
from gts.files import most_unpacked, unpacks_too_far
from gts.formats import xml
from gts.formats.xml import Document, Element
from gts.limits import Limits
from gts.network.description import Network
from gts.network.drawing import PROPERTIES, Arrow, Shape, interpret

_WRAPPERS = ("UserObject", "object")
# What draw.io itself keeps among a shape's properties.
_OWN_PROPERTIES = {"id", "label", "placeholders", "tooltip", "link", "linktarget", "tags"}
_BREAK = re.compile(r"</?(?:br|div|p|li|tr|h[1-6]|hr)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_PLACEHOLDER = re.compile(r"%(\w+)%")
_MOST_COPIES = 20


class _Cell:
    """An `mxCell`. One with properties leaves its id and label to the element around it."""

    def __init__(self, element: Element, document: Document) -> None:
        around = element.getparent()
        holder = around if around is not None and around.tag in _WRAPPERS else element
        self.get = element.get
        self.id = holder.get("id", "")
        self.span = document.span(holder)
        entries = (entry.partition("=") for entry in element.get("style", "").split(";"))
        self.style = {key: value for key, _, value in entries}
        self.data = {} if holder is element else {str(k): str(v) for k, v in holder.items()}
        self.label = self._plain(self.data.get("label", element.get("value", "")))

    def _plain(self, label: str) -> str:
        if self.style.get("html") == "1":
            label = unescape(_TAG.sub("", _BREAK.sub("\n", label)))
        if self.data.get("placeholders") == "1":
            filled = sum(len(self.data.get(name, "")) for name in _PLACEHOLDER.findall(label))
            if filled > _MOST_COPIES * sum(map(len, self.data.values())):
                raise GtsError("this label repeats its placeholders too often", self.span)
            label = _PLACEHOLDER.sub(lambda match: self.data.get(match[1], match[0]), label)
        return label

    def properties(self) -> dict[str, str]:
        """Any property that has no other meaning sets the parameter of its name."""
        given = {k: " ".join(v.split()) for k, v in self.data.items() if v.strip()}
        found = {k.lower(): v for k, v in given.items() if k.lower() in PROPERTIES}
        known = {*PROPERTIES, *_OWN_PROPERTIES}
        settings = [f"{k} = {v}" for k, v in given.items() if k.lower() not in known]
        found["parameters"] = ", ".join(filter(None, [found.get("parameters"), *settings]))
        return found


def read_drawio(document: Document, limits: Limits, page: str | None) -> Network:
    document, model = _page(document, limits, page)
    cells = [_Cell(element, document) for element in model.iter("mxCell")]
    edges = [cell for cell in cells if cell.get("edge") == "1"]
    labels = {edge.id: [edge.label] for edge in edges}
    parents = {cell.get("parent") for cell in cells}
    shapes = []
    for cell in (cell for cell in cells if cell.get("vertex") == "1"):
        if (parent := cell.get("parent", "")) in labels:
            labels[parent].append(cell.label)
        else:
            text = "text" in cell.style or cell.style.get("shape") == "note"
            frame = cell.id in parents
            shapes.append(Shape(cell.id, cell.label, cell.properties(), cell.span, text, frame))
    joined = {id_: "\n".join(lines) for id_, lines in labels.items()}
    return interpret(shapes, [_arrow(edge, joined[edge.id]) for edge in edges])


def _arrow(cell: _Cell, label: str) -> Arrow:
    forward = cell.style.get("endArrow") != "none"
    backward = cell.style.get("startArrow", "none") != "none"
    source, target = cell.get("source"), cell.get("target")
    return Arrow(cell.id, source, target, label, forward, backward, cell.span)


def _page(document: Document, limits: Limits, name: str | None) -> tuple[Document, Element]:
    pages = document.root.findall("diagram") or [document.root]
    chosen = [page for page in pages if name in (None, page.get("name"))]
    if len(chosen) != 1:
        names = listing(page.get("name", "") for page in pages)
        raise GtsError(f"cannot read '{document.source.name}': choose a page with --sheet: {names}")
    (page,) = chosen
    if len(page) or not (page.text or "").strip():
        return document, page
    text = _inflated(page.text or "", document.span(page), limits)
    inner = xml.parse(Source(f"{document.source.name} (unpacked)", text), limits)
    return inner, inner.root


def _inflated(packed: str, span: Span, limits: Limits) -> str:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    damaged = GtsError("this compressed page is damaged", span)
    most = most_unpacked(len(packed), limits)
    try:
        data = inflater.decompress(base64.b64decode(packed), most + 1)
        if len(data) > most:
            raise unpacks_too_far("this page", len(packed), limits, span)
        if not inflater.eof:
            raise damaged
        text = data.decode()
        return text if text.startswith("<") else unquote(text, errors="strict")
    except (ValueError, zlib.error):
        raise damaged from None
