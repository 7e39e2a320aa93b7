"""The one place where users' files become text, and where results become files."""

import codecs
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from gts.errors import GtsError, Source
from gts.limits import Limits

T = TypeVar("T")

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


def shipped(folder: str) -> Path:
    """`grammar`, `stdlib` or `models`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).resolve().parent
    inside = package / "shipped" / folder
    return inside if inside.is_dir() else package.parent / folder


def read_source(path: Path, limits: Limits) -> Source:
    """The text of a file, whatever its encoding and line ends."""
    try:
        with path.open("rb") as file:
            data = b"".join(_chunks(file.read, limits.max_file_size))
    except OSError as error:
        raise GtsError(f"cannot read '{path}': {error.strerror}") from None
    if len(data) > limits.max_file_size:
        raise limits.exceeded("max_file_size", f"'{path}' has too many bytes")
    try:
        text = data.decode(_encoding(data))
    except (UnicodeError, LookupError) as error:
        raise GtsError(f"cannot decode '{path}' ({error}); save it as UTF-8") from None
    if "\0" in text:
        raise GtsError(f"'{path}' is not a text file")
    return Source(str(path), text.replace("\r\n", "\n").replace("\r", "\n"))


def _chunks(read: Callable[[int], bytes], most: int) -> Iterator[bytes]:
    """Stop just past `most` bytes: a pipe or a device does not tell its size."""
    while most >= 0 and (chunk := read(1 << 20)):
        most -= len(chunk)
        yield chunk


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) * 3 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = _DECLARED.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            return declared[1].decode()
        # Code pages differ in letters, never in digits or operators, so no number can change.
        return "latin-1" if set(data) & {0x81, 0x8D, 0x8F, 0x90, 0x9D} else "cp1252"
    return "utf-8"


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
        scratch.write_text(text, encoding="utf-8", newline="")


def pick_format(path: Path, formats: Mapping[str, T]) -> T:
    """The entry for the extension of an output file."""
    if path.suffix.lower() not in formats:
        raise GtsError(f"cannot tell a format from '{path}': end it in {', '.join(formats)}")
    return formats[path.suffix.lower()]
