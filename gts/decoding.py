"""The one place where users' bytes become text, and pasted signs become plain ones."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from gts.errors import Diagnostic, GtsError, Source, Span, warning

# Signs as they come from a PDF or a word processor. The times sign is not among them: pasted
# powers of ten lose their raised exponent, and would be read as a product and a difference.
MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d", "-"))
# Not the soft hyphen, which is what some PDF files give for a minus sign.
INVISIBLE = str.maketrans(dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff", ""))
APOSTROPHES = str.maketrans(dict.fromkeys("\u2018\u2019", "'"))
QUOTES = "\u201c\u201d\u201e"
_SPACES = [0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000, *INVISIBLE]
_PLAIN = MINUS_SIGNS | APOSTROPHES | dict.fromkeys(_SPACES, " ")
_STRING_OR_COMMENT = r'"(?:[^"\\\n]|\\.)*+"|//.*|/\*[\s\S]*?(?:\*/|\Z)'

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|.{0,12}escape|puny|idna)([\w.-]+)["']""", re.I
)
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_LONGEST_LINE = 1_000_000


@dataclass(frozen=True, eq=False)
class Decoded(Source):
    """A file's text. `guessed` is the place of the first letter that rests on a guess."""

    guessed: int | None = None

    @property
    def doubts(self) -> list[Diagnostic]:
        if self.guessed is None:
            return []
        message = "the file is not UTF-8 and was read as Windows-1252; save it as UTF-8"
        return [warning(message, Span(self, self.guessed, self.guessed + 1))]


def decode(data: bytes, name: str) -> Decoded:
    """Text with one kind of line end and one spelling of each accent."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise GtsError(f"'{name}' is not a text file, but an archive or an office document")
    try:
        text, guessed = _characters(data)
    except (UnicodeError, LookupError) as error:
        raise GtsError(f"cannot decode '{name}' ({error}); save it as UTF-8") from None
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise GtsError(f"'{name}' is not a text file: line {line} has a null character")
    # Beside ordinary line ends, these are part of a description.
    if text.find("\n", 0, -1) < 0:
        text = text.replace("\x85", "\n").replace("\u2028", "\n").replace("\u2029", "\n")
    text = composed(text)
    letter = re.search(r"[^\x00-\x7f]", text) if guessed else None
    return Decoded(name, text, letter.start() if letter else None)


def composed(text: str) -> str:
    """Each letter and its accents as one character, except in the name of an included file."""
    if unicodedata.is_normalized("NFC", text):
        return text
    # In pieces, because sorting a run of accents takes quadratic time.
    pieces = r'(\binclude\s*+"[^"\n]*+")|.?[^\x00-\x7f]{1,500}'
    return re.sub(pieces, lambda piece: piece[1] or unicodedata.normalize("NFC", piece[0]), text)


def plain(text: str, kept: str = _STRING_OR_COMMENT) -> str:
    """Code with the keyboard's minus signs, spaces and quotes. Every character keeps its place.

    `kept` matches the strings and comments of the language, which stay as they are.
    """
    if text.isascii():
        return text

    def typed(found: re.Match[str]) -> str:
        if found["string"] is not None:
            return '"' + found["string"] + '"' * len(found["end"])
        return found["kept"] or found[0].translate(_PLAIN)

    pasted = rf'["{QUOTES}](?P<string>(?:[^"{QUOTES}\\\n]|\\.)*+)(?P<end>["{QUOTES}]?)'
    return re.sub(rf"(?P<kept>{kept})|{pasted}|[^\x00-\x7f{QUOTES}]+", typed, text)


def lines(source: Source) -> Iterator[Span]:
    """For formats that are read by the line. It makes no list, as there may be millions."""
    for line in re.finditer(r"^.*", source.text, re.MULTILINE):
        span = Span(source, *line.span())
        if span.end - span.start > _LONGEST_LINE:
            raise GtsError(f"this line has more than {_LONGEST_LINE:,} characters", span)
        yield span


def _characters(data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page was guessed."""
    if encoding := marked_encoding(data):
        return data.decode(encoding), False
    with suppress(UnicodeDecodeError):
        return data.decode(), False
    if declared := _DECLARED.match(data[:1000]):
        return data.decode(declared[1].decode()), False
    valid = data.decode(errors="ignore")
    letters, strays = (
        len(valid) - len(valid.encode("ascii", "ignore")),
        len(data) - len(valid.encode()),
    )
    if letters > strays:  # UTF-8, with something added by an older editor.
        escapes = {0xDC00 + byte: letter for byte, letter in _WINDOWS.items()}
        return data.decode(errors="surrogateescape").translate(escapes), True
    # Code pages differ in letters, never in digits or operators, so no number can change.
    return data.decode("latin-1").translate(_WINDOWS), True


def marked_encoding(data: bytes) -> str | None:
    """From a byte-order mark, or from where the zero bytes of ASCII characters fall."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if min(even, odd) * 4 >= len(head) > 0:
        return "utf-32-le" if head[0] else "utf-32-be"
    if abs(even - odd) > max(1, len(head) // 20):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
