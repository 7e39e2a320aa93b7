"""What is kept between runs. An entry is whole and current, or else it counts as absent."""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

_SEAL_SIZE = hashlib.sha256().digest_size


def user_folder() -> Path | None:
    """The user's own cache, unless there is no home. Never a shared one: entries are pickles."""
    for base in os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache"):
        if os.path.isabs(base):
            return Path(base) / "gts"
    return None


def recall(path: Path, origin: bytes) -> bytes | None:
    """What `keep` stored, if it is undamaged and was made from the same `origin`."""
    with suppress(OSError):
        stored = path.read_bytes()
        data = stored[_SEAL_SIZE:]
        if stored[:_SEAL_SIZE] == _seal(origin, data):
            return data
    return None


def keep(path: Path, origin: bytes, data: bytes) -> None:
    """Store an entry if that is possible; a full disk only costs the next run some time."""
    # Process numbers are no good here: they repeat among containers that share a home.
    scratch = path.with_suffix(f".{os.urandom(8).hex()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(_seal(origin, data) + data)
        scratch.replace(path)
    except OSError:
        with suppress(OSError):
            scratch.unlink()


def _seal(origin: bytes, data: bytes) -> bytes:
    return hashlib.sha256(hashlib.sha256(origin).digest() + data).digest()


def keep_compiled(dispatcher: Any, sources: bytes) -> None:
    """Cache a numba function's machine code for as long as its `sources` stay the same.

    numba picks the folder: beside the code, or the user's cache if the installation is read-only.
    """
    import numba

    function = dispatcher.py_func
    beside = os.access(Path(function.__code__.co_filename).parent, os.W_OK)
    if not (beside or user_folder() or os.environ.get("NUMBA_CACHE_DIR")):
        return  # numba would make a folder named "~".
    try:
        dispatcher.enable_caching()
    except RuntimeError:  # No folder is writable.
        return
    stem = Path(dispatcher.stats.cache_path) / f"{function.__module__}.{function.__name__}"
    dispatcher._cache._cache_file = _Kernels(stem, numba.__version__.encode() + sources)


class _Kernels:
    """Stands in for numba's index of numbered files, with one sealed file for each signature.

    With that index, a damaged file stops every later run, and two processes that compile
    different signatures at once can take the same number, and later run each other's code.
    """

    def __init__(self, stem: Path, origin: bytes) -> None:
        self._stem = stem
        self._origin = origin

    def _path(self, key: object) -> Path:
        digest = hashlib.sha256(repr((key, sys.version)).encode()).hexdigest()
        return Path(f"{self._stem}-{digest[:16]}.kernel")

    def load(self, key: object) -> Any:
        stored = recall(self._path(key), self._origin)
        stored_key, code = pickle.loads(stored) if stored else (None, None)
        return code if stored_key == key else None

    def save(self, key: object, code: Any) -> None:
        from numba.core.serialize import dumps

        keep(self._path(key), self._origin, dumps((key, code)))
