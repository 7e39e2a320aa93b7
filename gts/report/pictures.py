"""SVG drawings and plots, made fit to share one page."""

import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lxml import etree

from gts.plots import save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SVG, _XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"
_PIXELS_PER_POINT = 4 / 3
_REFERENCE = re.compile(r"url\(#")


class Picture(NamedTuple):
    svg: str
    label: str
    """What it shows, for those who cannot see it."""
    zooms: bool = False
    folded: bool = False


class Embedded(NamedTuple):
    markup: str
    width: int
    height: int


def plotted(figure: "Figure", label: str) -> Picture:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "figure.svg"
        save_figure(figure, path)
        text = path.read_text(encoding="utf-8")
    return Picture(text[text.index("<svg") :], label)


def embedded(picture: Picture, prefix: str) -> Embedded:
    """Ids get the `prefix`. Writing the markup anew leaves users' text escaped, and no comment."""
    parser = etree.XMLParser(remove_comments=True, resolve_entities=False, huge_tree=True)
    root = etree.fromstring(picture.svg.encode(), parser)
    # A style sheet inside a picture would apply to the whole page.
    etree.strip_elements(root, f"{_SVG}metadata", f"{_SVG}style")
    for element in root.iter():
        for key, value in element.items():
            if key == "id":
                element.set(key, f"{prefix}-{value!s}")
            elif key == f"{_XLINK}href" and str(value).startswith("#"):
                element.set(key, f"#{prefix}-{value[1:]!s}")
            elif "url(#" in str(value):
                element.set(key, _REFERENCE.sub(f"url(#{prefix}-", str(value)))
    width, height = (_pixels(str(root.attrib.pop(key, "0"))) for key in ("width", "height"))
    root.set("role", "img")
    root.set("aria-label", picture.label)
    return Embedded(etree.tostring(root, encoding="unicode"), width, height)


def _pixels(length: str) -> int:
    scale = _PIXELS_PER_POINT if length.endswith("pt") else 1
    return round(float(length.removesuffix("pt")) * scale)
