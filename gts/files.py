"""The one place where users' files become text, and where results become files."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TypeVar

from gts.errors import Diagnostic, GtsError, Source, Span, warning
from gts.limits import Limits

T = TypeVar("T")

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
_MOST_PACKING = 100  # Real workbooks and diagrams shrink some ten or twenty times.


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


def shipped(folder: str) -> Path:
    """`grammar`, `stdlib` or `models`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).resolve().parent
    inside = package / "shipped" / folder
    return inside if inside.is_dir() else package.parent / folder


def read_source(path: Path, limits: Limits) -> Decoded:
    """The text of a file, whatever its encoding and line ends."""
    return decode(read_bytes(path, limits), str(as_saved(path)))


def read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        with as_saved(path).open("rb") as file:
            data = b"".join(_chunks(file.read, limits.max_file_size))
    except (OSError, ValueError) as error:
        raise GtsError(f"cannot read '{path}': {getattr(error, 'strerror', error)}") from None
    if len(data) > limits.max_file_size:
        raise limits.exceeded("max_file_size", f"'{path}' has too many bytes")
    return data


def read_lines(stream: BinaryIO, name: str, limits: Limits) -> Iterator[str]:
    """Each line as soon as it has come, since whoever writes to a pipe may await the answer."""
    data = b""
    while line := stream.readline(limits.max_file_size + 1):
        data = data[-1:] + line  # A line end left over may be half a character of UTF-16.
        if _marked_encoding(data) not in (None, "utf-8") or b"\0" in data:
            data += b"".join(_chunks(stream.read, limits.max_file_size))
        if len(data) > limits.max_file_size:
            raise limits.exceeded("max_file_size", f"'{name}' has too many bytes")
        if data.strip():
            yield from (each.text.translate(INVISIBLE) for each in lines(decode(data, name)))
            data = b""


def lines(source: Source) -> Iterator[Span]:
    """For formats that are read by the line. It makes no list, as there may be millions."""
    for line in re.finditer(r"^.*", source.text, re.MULTILINE):
        span = Span(source, *line.span())
        if span.end - span.start > _LONGEST_LINE:
            raise GtsError(f"this line has more than {_LONGEST_LINE:,} characters", span)
        yield span


def as_saved(path: Path) -> Path:
    """The path, or the spelling of its accents that exists: macOS decomposes them."""
    if str(path).isascii() or os.path.exists(path):
        return path
    found = Path()
    for part in map(readable, path.parts):
        forms = [part, unicodedata.normalize("NFC", part), unicodedata.normalize("NFD", part)]
        # Names are UTF-8 on the disk even where the locale is ASCII.
        spellings = [found / os.fsdecode(form.encode()) for form in forms]
        found = next(filter(os.path.exists, spellings), spellings[0])
    return found if os.path.exists(found) else path


def readable(text: str) -> str:
    """With letters for the bytes of a path that the locale could not decode."""
    with suppress(UnicodeError):
        return text.encode(errors="surrogateescape").decode(errors="replace")
    return text.encode(errors="replace").decode()


def most_unpacked(packed: int, limits: Limits) -> int:
    """How many bytes so many compressed ones may become."""
    return min(limits.max_file_size, max(limits.max_file_size // 25, _MOST_PACKING * packed))


def unpacks_too_far(subject: str, packed: int, limits: Limits, span: Span | None) -> GtsError:
    problem = f"{subject} unpacks to too many bytes"
    if most_unpacked(packed, limits) < limits.max_file_size:
        problem += f" (over {_MOST_PACKING} times its size, and over 4% of the limit)"
    return limits.exceeded("max_file_size", problem, span)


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


def _chunks(read: Callable[[int], bytes], most: int) -> Iterator[bytes]:
    """Stop just past `most` bytes: a pipe or a device does not tell its size."""
    while most >= 0 and (chunk := read(1 << 20)):
        most -= len(chunk)
        yield chunk


def _characters(data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page was guessed."""
    if encoding := _marked_encoding(data):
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


def _marked_encoding(data: bytes) -> str | None:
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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that replaces `path` once the block has succeeded."""
    scratch = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise GtsError(f"cannot write '{path}': {error.strerror}") from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(readable(text), encoding="utf-8", newline="")


def pick_format(path: Path, formats: Mapping[str, T]) -> T:
    """The entry for the extension of an output file."""
    if path.suffix.lower() not in formats:
        raise GtsError(f"cannot tell a format from '{path}': end it in {', '.join(formats)}")
    return formats[path.suffix.lower()]
