"""The example models that come with gts."""

import re
from pathlib import Path

from gts.errors import GtsError, did_you_mean
from gts.files import shipped, write_text

_BLOCK = re.compile(r"^block ", re.MULTILINE)


def examples() -> dict[str, Path]:
    """The shipped models by name, such as `"quadrotor"`; each path can be given to `load`."""
    folder = shipped("models")
    paths = [
        path for path in sorted(folder.rglob("*.gts")) if _BLOCK.search(path.read_text("utf-8"))
    ]
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in paths}


def studies() -> dict[str, Path]:
    """The shipped studies by name; each path can be given to `fha`."""
    folder = shipped("models")
    paths = sorted(folder.rglob("*.toml"))
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in paths}


def summary(path: Path) -> str:
    """Each shipped model begins with a comment that says what it shows."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("/#").strip()


def _included(path: Path) -> list[Path]:
    """The files beside a model that it needs."""
    names = re.findall(r'^include "(.*)";', path.read_text("utf-8"), re.MULTILINE)
    beside = [path.parent / name for name in names if name != path.name]
    return [file for own in beside if own.is_file() for file in (own, *_included(own))]


def copy_examples(name: str | None, destination: Path) -> list[Path]:
    """Copy one model, or all, into a folder. A file that the user has changed is left alone."""
    known = examples() | studies()
    if name is not None:
        name = name.removesuffix(".gts").removesuffix(".toml")
        if name not in known:
            hint = did_you_mean(name, known) or "; 'gts examples' lists them"
            raise GtsError(f"there is no example '{name}'{hint}")
        known = {name: known[name]}
    folder = shipped("models")
    # A model may come in other forms too, such as a matrix or a diagram.
    forms = [form for path in known.values() for form in sorted(path.parent.glob(f"{path.stem}.*"))]
    forms += [file for path in known.values() for file in _included(path)]
    texts = {destination / form.relative_to(folder): form.read_text("utf-8") for form in forms}
    if name is not None and destination.suffix == known[name].suffix:
        texts = {destination: known[name].read_text("utf-8")}
        texts |= {destination.parent / f.name: f.read_text("utf-8") for f in _included(known[name])}
    try:
        for target, text in texts.items():
            if target.exists() and target.read_bytes() != text.encode():
                raise GtsError(f"'{target}' exists already; choose another folder with -o")
        for target, text in texts.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            write_text(target, text)
    except OSError as error:
        raise GtsError(f"cannot write to '{destination}': {error.strerror}") from None
    return list(texts)
