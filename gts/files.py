"""Reads users' files within the limits, and writes results whole or not at all."""

import os
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from gts.decoding import INVISIBLE, Decoded, decode, lines, marked_encoding
from gts.errors import GtsError, Span
from gts.limits import Limits

T = TypeVar("T")

_MOST_PACKING = 100  # Real workbooks and diagrams shrink some ten or twenty times.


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
        if marked_encoding(data) not in (None, "utf-8") or b"\0" in data:
            data += b"".join(_chunks(stream.read, limits.max_file_size))
        if len(data) > limits.max_file_size:
            raise limits.exceeded("max_file_size", f"'{name}' has too many bytes")
        if data.strip():
            yield from (each.text.translate(INVISIBLE) for each in lines(decode(data, name)))
            data = b""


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


def _chunks(read: Callable[[int], bytes], most: int) -> Iterator[bytes]:
    """Stop just past `most` bytes: a pipe or a device does not tell its size."""
    while most >= 0 and (chunk := read(1 << 20)):
        most -= len(chunk)
        yield chunk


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
