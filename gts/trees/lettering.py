"""Text broken into lines, by widths that hold for common sans-serif fonts."""

import re
import unicodedata

from gts.trees.nodes import one_line

_WIDTHS = {
    **dict.fromkeys("ijlI.,:;'| ", 0.32),
    **dict.fromkeys("ftr()[]/-!", 0.41),
    **dict.fromkeys("mwMW@%&", 0.98),
}
_PIECES = re.compile(r"[^ ._/]*[ ._/]|[^ ._/]+")


def width_of(text: str) -> float:
    """In multiples of the font size."""
    return sum(_WIDTHS.get(c) or _width(c) for c in text)


def _width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() else 0.63


def wrapped(text: str, width: float, most: int | None = None) -> list[str]:
    """Break at spaces, failing that after a dot or underscore, and failing that anywhere."""
    lines: list[str] = []
    used = width
    for word in re.findall(r"\S+ ?", one_line(text)):
        for part in _parts(word, width):
            if used + width_of(part.rstrip()) > width:
                lines.append("")
                used = 0
            lines[-1] += part
            used += width_of(part)
    if most and len(lines) > most:
        lines[most - 1 :] = [lines[most - 1][:-2] + "…"]
    return [line.rstrip() for line in lines]


def _parts(word: str, width: float) -> list[str]:
    if width_of(word.rstrip()) <= width:
        return [word]
    pieces: list[str] = _PIECES.findall(word)
    return [part for piece in pieces for part in ([piece] if width_of(piece) <= width else piece)]
