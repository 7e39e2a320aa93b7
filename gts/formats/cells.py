"""The cells of users' tables, and the ways in which numbers are written in them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gts.decoding import APOSTROPHES, INVISIBLE, MINUS_SIGNS, composed

_FULL_WIDTH = {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}
_SIGNS = MINUS_SIGNS | INVISIBLE | APOSTROPHES | _FULL_WIDTH
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
# Not `1,000`, which may be a thousand.
_BIT = re.compile(r"[01](?:[.,]00?|(?:[.,]0*)?e[-+]?0+)?")


class Cell(NamedTuple):
    """Trimmed text at a row and a column, both counted from 1."""

    text: str
    row: int
    column: int
    value: float | None = None
    """Set where a workbook holds a number, which no locale can change."""

    @property
    def is_number(self) -> bool:
        return self.value is not None or is_number(self.text)

    @property
    def key(self) -> str:
        return header_key(self.text)

    @property
    def word(self) -> str:
        """The text in lower case, with 0 and 1 freed of a number format such as `1.00E+00`."""
        text = self.text.casefold()
        return text[0] if text[1:2] in (".", ",", "e") and _BIT.fullmatch(text) else text


def header_key(text: str) -> str:
    """The words of a heading in lower case: `Time_To_Failure (h)` is `time to failure h`."""
    return " ".join(re.findall(r"[^\W_]+", clean(text).casefold()))


def clean(text: str) -> str:
    if not text.isascii():
        # Not NFKC throughout, which would turn 10 cubed into 103.
        text = composed(text).translate(_SIGNS)
    return " ".join(text.split())


def is_number(text: str) -> bool:
    return any(form.fullmatch(text) for form in _FORMS.values())


def read_number(text: str, mark: str) -> float | None:
    if not _FORMS[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))


def evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark, if some numbers can be read with it alone and none with the other alone."""
    readings = {tuple(m for m, form in _FORMS.items() if form.fullmatch(text)) for text in texts}
    marks = [reading[0] for reading in readings if len(reading) == 1]
    return marks[0] if len(marks) == 1 else None
