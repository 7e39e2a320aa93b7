"""Shapes and arrows from GraphML, with the labels and arrowheads of yEd."""

from collections.abc import Iterator

from gts.errors import GtsError
from gts.formats.xml import Document, Element
from gts.network.description import Network
from gts.network.drawing import PROPERTIES, Arrow, Shape, interpret

_LONGEST_DEFAULT = 1000  # It is copied into every node or edge.


class _Keys:
    """The names and defaults of the data that nodes and edges carry."""

    def __init__(self, document: Document) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        for key in document.root.iter("{*}key"):
            id_, default = key.get("id", ""), (key.findtext("{*}default") or "").strip()
            name = self._names[id_] = key.get("attr.name", id_).lower()
            if name not in (*PROPERTIES, "label"):
                continue
            if len(default) > _LONGEST_DEFAULT:
                raise GtsError("the default of this key is too long", document.span(key))
            for kind, defaults in self._defaults.items():
                if key.get("for", "all") in (kind, "all"):
                    defaults[name] = default

    def data(self, element: Element, kind: str) -> dict[str, str]:
        given = {data.get("key", ""): data.text or "" for data in element.findall("{*}data")}
        named = {self._names.get(id_, id_.lower()): text.strip() for id_, text in given.items()}
        return self._defaults[kind] | named


def read_graphml(document: Document) -> Network:
    root = document.root
    for hyperedge in root.iter("{*}hyperedge"):
        raise GtsError("draw this hyperedge as plain arrows", document.span(hyperedge))
    keys = _Keys(document)
    shapes = [_shape(node, keys, document) for node in root.iter("{*}node")]
    arrows = [_arrow(edge, keys, document) for edge in root.iter("{*}edge")]
    return interpret(shapes, arrows)


def _shape(node: Element, keys: _Keys, document: Document) -> Shape:
    data, id_ = keys.data(node, "node"), node.get("id", "")
    properties = {key: " ".join(data[key].split()) for key in PROPERTIES if data.get(key)}
    label = _label(node, "NodeLabel") or data.get("label", "")
    if not label and "class" in properties:
        properties.setdefault("name", id_)
    frame = node.find("{*}graph") is not None
    return Shape(id_, label, properties, document.span(node), frame=frame)


def _arrow(edge: Element, keys: _Keys, document: Document) -> Arrow:
    label = _label(edge, "EdgeLabel") or keys.data(edge, "edge").get("label", "")
    if not label:
        label = f"{edge.get('sourceport', '')} -> {edge.get('targetport', '')}"
    if (heads := next(_drawn(edge, "Arrows"), None)) is not None:
        forward, backward = (heads.get(end, "none") != "none" for end in ("target", "source"))
    else:
        undirected = any(g.get("edgedefault") == "undirected" for g in edge.iterancestors())
        forward, backward = edge.get("directed", str(not undirected)).lower() == "true", False
    ends = edge.get("source"), edge.get("target")
    id_ = edge.get("id") or "-".join(end or "" for end in ends)
    return Arrow(id_, *ends, label, forward, backward, document.span(edge))


def _drawn(element: Element, tag: str) -> Iterator[Element]:
    """yEd's markup for this element, and not for the nodes that a group holds."""
    for data in element.findall("{*}data"):
        yield from data.iter(f"{{*}}{tag}")


def _label(element: Element, tag: str) -> str:
    texts = ((label.text or "").strip() for label in _drawn(element, tag))
    # A group has its label twice: once open and once closed.
    return "\n".join(dict.fromkeys(filter(None, texts)))
