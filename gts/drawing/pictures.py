"""An architecture as an SVG picture, or as a draw.io file. Graphviz places the boxes of both."""

import os
import textwrap
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pygraphviz
from lxml import etree

from gts.drawing.architecture import Architecture, Arrow, Box
from gts.errors import printable
from gts.files import pick_format, write_text
from gts.results import Result, Table, counted

_COLOURS = {
    "instance": ("#EAF1F8", "#1F3864"),
    "variable": ("#FFFFFF", "#777777"),
    "hazard": ("#FCE4D6", "#B3261E"),
}
_SIGNAL = "#0072B2"
# Past this many arrows, the search for few crossings and smooth curves takes minutes.
_MANY_ARROWS = 400
_POINTS_PER_INCH = 72


@dataclass(frozen=True, repr=False)
class Drawing(Result):
    _architecture: Architecture

    @property
    def unshown(self) -> tuple[str, ...]:
        """What `gts network` could not rebuild from the draw.io file."""
        return tuple(self._architecture.unshown)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a picture (`.svg`), or a diagram to edit (`.drawio`)."""
        write_text(Path(path), pick_format(Path(path), FORMATS)(self._architecture))

    def table(self) -> Table:
        found = self._architecture
        rows = [[_dotted(a.source, a.output), _dotted(a.target, a.input)] for a in found.arrows]
        instances = sum(box.role == "instance" for box in found.boxes.values())
        summary = f"{found.name}: {counted(instances, 'instance')}, {counted(len(rows), 'link')}"
        return Table(summary, ["from", "to"], rows, ["-o draws it, as .svg or .drawio."])

    def _repr_svg_(self) -> str:
        return as_svg(self._architecture)


def _dotted(box: str, port: str) -> str:
    return f"{box}.{port}" if port else box


def _printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def _needs(box: Box) -> list[str]:
    return [f"needs {port}: {rule}" for port, rule in box.needs.items()]


def _title(box: Box) -> str:
    return f"{box.name}: {box.kind}" if box.kind else box.name


def _caption(box: Box) -> list[str]:
    rules = [line for line in _needs(box) if not line.endswith(": none")]
    return [_title(box), *textwrap.wrap(box.description, 26, max_lines=2), *rules]


def _definition(box: Box) -> list[str]:
    """The label that `gts network` reads."""
    return [_title(box) + (f" ({box.overrides})" if box.overrides else ""), *_needs(box)]


def _ports(arrow: Arrow) -> str:
    return " -> ".join(port for port in (arrow.output, arrow.input) if port)


def _for_graphviz(lines: list[str]) -> str:
    """Graphviz reads backslashes and entities in labels."""
    return "\\n".join(
        _printable_lines(s).replace("\\", "\\\\").replace("&", "&amp;") for s in lines
    )


def _graph(found: Architecture, label: Callable[[Box], list[str]], named: set[Arrow]) -> Any:
    graph = pygraphviz.AGraph(directed=True, strict=False, name=found.name)
    graph.graph_attr.update(rankdir="LR", nodesep=0.25, ranksep=0.7, pad=0.2, bgcolor="white")
    if len(found.arrows) > _MANY_ARROWS:
        graph.graph_attr.update(splines="line", nslimit=1, nslimit1=1, mclimit=0.1)
    graph.node_attr.update(fontname="Helvetica", fontsize=11, style="rounded,filled", margin=0.12)
    graph.edge_attr.update(fontname="Helvetica", fontsize=9, color="#555555", arrowsize=0.7)
    for box in found.boxes.values():
        fill, line = _COLOURS[box.role]
        shape = "ellipse" if box.role == "variable" else "box"
        text = _for_graphviz(label(box))
        graph.add_node(box.name, label=text, shape=shape, fillcolor=fill, color=line)
    for arrow in (arrow for arrow in found.arrows if arrow not in found.signals):
        judged = found.boxes[arrow.target].role == "hazard"
        style = {"style": "dashed", "color": _COLOURS["hazard"][1]} if judged else {}
        text = _ports(arrow) if arrow in named and not judged else ""
        graph.add_edge(arrow.source, arrow.target, label=text, **style)
    _add_signals(graph, found, named)
    return graph


def _add_signals(graph: Any, found: Architecture, named: set[Arrow]) -> None:
    """Signals run in bundles, and an arrow for each would bury the boxes."""
    bundles: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for arrow in found.signals:
        bundles[arrow.source, arrow.target][_ports(arrow) if arrow in named else ""] = None
    depths = _depths(bundles)
    for (source, target), ports in bundles.items():
        style = {"label": _for_graphviz(list(ports)), "color": _SIGNAL, "fontcolor": _SIGNAL}
        if depths.get(target, 0) < depths.get(source, 0):
            graph.add_edge(target, source, dir="back", **style)
        else:
            graph.add_edge(source, target, **style)


def _depths(links: Collection[tuple[str, str]]) -> dict[str, int]:
    """How far each box is from a source, which tells the forward path of a loop from feedback."""
    level = {source for source, _ in links} - {target for _, target in links}
    depths: dict[str, int] = {}
    depth = 0
    while level:
        depths |= dict.fromkeys(level, depth)
        level = {target for source, target in links if source in level and target not in depths}
        depth += 1
    return depths


@contextmanager
def _without_chatter() -> Iterator[None]:
    """Graphviz and its font library write remarks straight to stderr."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def as_svg(found: Architecture) -> str:
    graph = _graph(found, _caption, found.ports_to_name())
    graph.graph_attr.update(label=found.name, labelloc="t", fontname="Helvetica", fontsize=16)
    with _without_chatter():
        drawn: bytes = graph.draw(format="svg", prog="dot")
    # What comes before is a document type that points at the network.
    return drawn[drawn.index(b"<svg") :].decode()


def as_drawio(found: Architecture) -> str:
    """Hazards are text, as `gts network` takes them, and every arrow names its ports."""
    graph = _graph(found, _definition, set(found.arrows))
    with _without_chatter():
        graph.layout("dot")
    top = float(graph.graph_attr["bb"].split(",")[3])
    file = etree.Element("mxfile")
    diagram = etree.SubElement(file, "diagram", name=found.name, id="architecture")
    root = etree.SubElement(etree.SubElement(diagram, "mxGraphModel"), "root")
    etree.SubElement(root, "mxCell", id="0")
    etree.SubElement(root, "mxCell", id="1", parent="0")
    boxes = {name: box for name, box in found.boxes.items() if box.role != "hazard"}
    for name, box in boxes.items():
        node = graph.get_node(name).attr
        x, y = map(float, node["pos"].split(","))
        width, height = (_POINTS_PER_INCH * float(node[key]) for key in ("width", "height"))
        style = "rounded=1;fontSize=11;fillColor={};strokeColor={};".format(*_COLOURS[box.role])
        place = x - width / 2, top - y - height / 2, width, height
        _shape(root, f"box-{name}", "\n".join(_definition(box)), style, place)
    for i, arrow in enumerate(a for a in found.arrows if a.source in boxes and a.target in boxes):
        ends = {"source": f"box-{arrow.source}", "target": f"box-{arrow.target}"}
        cell = etree.SubElement(root, "mxCell", ends, id=f"arrow-{i}", parent="1", edge="1")
        cell.attrib.update({"value": _ports(arrow), "style": "endArrow=classic;fontSize=9;"})
        etree.SubElement(cell, "mxGeometry", {"relative": "1", "as": "geometry"})
    for i, text in enumerate(found.statements):
        _shape(root, f"text-{i}", text, "text;whiteSpace=wrap;", (0, top + 30 + 50 * i, 900, 45))
    return etree.tostring(file, encoding="unicode", pretty_print=True)


def _shape(root: Any, key: str, text: str, style: str, place: tuple[float, ...]) -> None:
    """Without `html=1` in its style, draw.io shows a label as plain text."""
    cell = etree.SubElement(root, "mxCell", id=key, value=_printable_lines(text), style=style)
    cell.attrib.update({"parent": "1", "vertex": "1"})
    sizes = dict(zip(("x", "y", "width", "height"), (f"{v:.0f}" for v in place), strict=True))
    etree.SubElement(cell, "mxGeometry", {**sizes, "as": "geometry"})


FORMATS: dict[str, Callable[[Architecture], str]] = {".svg": as_svg, ".drawio": as_drawio}
