"""A fault tree drawn with the standard symbols, its pages on one sheet."""

from collections.abc import Iterator, Sequence
from html import escape

from gts.trees.layout import MOST_COLUMNS, Shape, is_transfer, pages, placed
from gts.trees.lettering import width_of, wrapped
from gts.trees.nodes import BasicEvent, Gate, Node, Tree, detail, one_line

_COLUMN, _BOX = 148, 134
_FONT, _SMALL, _LINE = 11, 10, 13
_PADDING, _MARGIN = 5, 28
_STEM, _SYMBOL, _BELOW = 8, 34, 34
"""Under a box: a stem, the symbol, and room for a law or for the lines to the inputs."""
_NARROWEST = 640
_INK, _MUTED = "#1f2933", "#52606d"

# Each symbol hangs from its top centre, and is `_SYMBOL` high.
_OR = "M-17 34Q-17 10 0 0Q17 10 17 34Q0 22-17 34Z"
SYMBOLS = {
    "and": ("M-17 34V17A17 17 0 0 1 17 17V34Z", "#dbe9f6"),
    "or": (_OR, "#fdebd0"),
    "atleast": (_OR, "#e8def8"),
    "not": ("M0 0a4 4 0 0 0 0 8a4 4 0 0 0 0-8M0 8L15 34H-15Z", "#e4e7eb"),
    "basic": ("M0 0a15 15 0 0 0 0 30a15 15 0 0 0 0-30Z", "#e3f3e1"),
    "house": ("M0 0L15 12V30H-15V12Z", "#ffffff"),
    "transfer": ("M0 0L20 32H-20Z", "#ffffff"),
}


def as_svg(tree: Tree) -> str:
    shapes = pages(tree)
    numbers = {shape.node: number for number, shape in enumerate(shapes)}
    drawn = [_Page(shape, numbers) for shape in shapes]
    width = max(_NARROWEST, *(page.width for page in drawn))
    if len(drawn) > 3:
        width = max(width, MOST_COLUMNS * _COLUMN)
    heading, top = _heading(tree, width)
    body, bottom = _shelved(drawn, width, top)
    size = f"{width + 2 * _MARGIN:.0f}", f"{bottom:.0f}"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
            f'viewBox="0 0 {size[0]} {size[1]}" font-family="Helvetica, Arial, sans-serif" '
            f'font-size="{_FONT}" text-anchor="middle" fill="{_INK}">',
            f"<title>{escape(one_line(tree.title))}</title>",
            '<rect width="100%" height="100%" fill="#ffffff"/>',
            *heading,
            *body,
            "</svg>\n",
        ]
    )


def _heading(tree: Tree, width: float) -> tuple[list[str], float]:
    parts, y = [], float(_MARGIN)
    for line in wrapped(f"Fault tree of {tree.title}", width / 21):
        parts.append(_text(_MARGIN, y + 14, line, 18, 'text-anchor="start" font-weight="bold"'))
        y += 26
    for note in tree.notes:
        for line in wrapped(note, width / 12):
            parts.append(_text(_MARGIN, y + 12, line, 12, f'text-anchor="start" fill="{_MUTED}"'))
            y += 16
        y += 3
    return parts, y + 6


def _shelved(drawn: Sequence["_Page"], width: float, y: float) -> tuple[list[str], float]:
    """The top page alone, then the others side by side as far as they fit."""
    shelves = [[drawn[0]]]
    used = width
    for page in drawn[1:]:
        if used + page.width > width:
            shelves.append([])
            used = 0
        shelves[-1].append(page)
        used += page.width + _MARGIN
    parts = []
    for shelf in shelves:
        parts.append(f'<path d="M{_MARGIN} {y:.0f}h{width:.0f}" stroke="#cbd2d9"/>')
        gap = (width - sum(page.width for page in shelf)) / (len(shelf) + 1)
        x = _MARGIN + gap
        for page in shelf:
            parts += f'<g transform="translate({x:.0f} {y + 22:.0f})">', *page.parts(), "</g>"
            x += page.width + gap
        y += max(page.height for page in shelf) + 28
    return parts, y


class _Page:
    def __init__(self, shape: Shape, numbers: dict[Node, int]) -> None:
        self._numbers, self._root = numbers, shape
        self._placed = list(placed(shape))
        self._texts = {s.node: _lines(s.node) for s, _, _ in self._placed}
        lines = max(len(above) + len(name) for above, name in self._texts.values())
        self._box = max(lines, 2) * _LINE + 3 * _PADDING
        self._row = self._box + _STEM + _SYMBOL + _BELOW
        # The triangle that names a page stands to the left of its first box.
        self._indent = max(0, 52 + (0.5 + shape.left) * _COLUMN) if numbers[shape.node] else 0
        self.width = shape.width * _COLUMN + self._indent
        self.height = len(shape.outline) * self._row

    def parts(self) -> Iterator[str]:
        for shape, column, row in self._placed:
            x, y = self._indent + column * _COLUMN, row * self._row
            yield f'<g transform="translate({x:.0f} {y})">'
            if not row and (number := self._numbers[shape.node]):
                yield _path(f"M{-_BOX / 2} 20h-22")
                yield f'<g transform="translate({-_BOX / 2 - 32} 2)">{_transfer(number)}</g>'
            yield _path(f"M0 {self._box}v{_STEM}" + "".join(self._wires(shape)))
            yield from self._boxed(shape.node)
            yield f'<g transform="translate(0 {self._box + _STEM})">{self._symbol(shape)}</g></g>'

    def _wires(self, shape: Shape) -> Iterator[str]:
        """From a gate down to a rail, and from there to the top of a box or along a stack."""
        rail, ends = self._row - 14, [0.0]
        for offset, stack in shape.below:
            x = round(offset * _COLUMN)
            if shape.stacked and not stack[0].below:
                x -= _BOX // 2 + 10
                yield f"M{x} {rail}"
                yield from (f"V{(i + 1) * self._row + 18}h10h-10" for i in range(len(stack)))
            else:
                yield f"M{x} {rail}V{self._row}"
            ends.append(x)
        if shape.below:
            yield f"M0 {self._box}V{rail}M{min(ends)} {rail}H{max(ends)}"

    def _boxed(self, node: Node) -> Iterator[str]:
        """The description, over a strip with the name."""
        description, name = self._texts[node]
        strip = len(name) * _LINE + _PADDING if description else self._box
        frame = f'x="{-_BOX / 2}" width="{_BOX}" stroke="{_INK}"'
        yield f"<title>{escape(one_line(f'{node.name} {node.description}'))}</title>"
        yield f'<rect {frame} height="{self._box}" fill="#ffffff"/>'
        yield f'<rect {frame} y="{self._box - strip}" height="{strip}" fill="#f0f3f6"/>'
        for lines, middle, size in (
            (description, (self._box - strip) / 2, _FONT),
            (name, self._box - strip / 2, _SMALL),
        ):
            for i, line in enumerate(lines):
                yield _text(0, middle + (i - len(lines) / 2) * _LINE + 10, line, size)

    def _symbol(self, shape: Shape) -> str:
        node = shape.node
        if is_transfer(shape):
            return _transfer(self._numbers[node])
        if not isinstance(node, Gate):
            outline = _path(*SYMBOLS["basic" if isinstance(node, BasicEvent) else "house"])
            return outline + _fitted(43, detail(node), _SMALL, _BOX)
        if node.kind == "not":
            return _path(*SYMBOLS["not"]) + _text(0, 31, "NOT", 7)
        if len(node.inputs) == 1:
            return ""
        return _path(*SYMBOLS[node.kind]) + _fitted(23, node.logic, 9, 25)


def _lines(node: Node) -> tuple[list[str], list[str]]:
    room = _BOX - 2 * _PADDING
    return wrapped(node.description, room / _FONT, 6), wrapped(node.name, room / _SMALL, 4)


def _transfer(number: int) -> str:
    return _path(*SYMBOLS["transfer"]) + _fitted(28, str(number), _FONT, 24)


def _path(outline: str, fill: str = "none") -> str:
    return f'<path d="{outline}" fill="{fill}" stroke="{_INK}" stroke-width="1.2"/>'


def _fitted(y: float, text: str, size: float, room: float) -> str:
    return _text(0, y, text, min(size, room / width_of(text)))


def _text(x: float, y: float, text: str, size: float, style: str = "") -> str:
    attributes = f'x="{x}" y="{y:.1f}" font-size="{size:.3g}" {style}'.rstrip()
    return f"<text {attributes}>{escape(text)}</text>"
