"""The example models that come with gts."""

from pathlib import Path

from gts.errors import GtsError, did_you_mean
from gts.files import shipped, write_text


def examples() -> dict[str, Path]:
    """The shipped models by name, such as `"quadrotor"`; each path can be given to `load`."""
    folder = shipped("models")
    paths = sorted(folder.rglob("*.gts"))
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in paths}


def summary(path: Path) -> str:
    """Each shipped model begins with a comment that says what it shows."""
    return path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("//").strip()


def copy_examples(name: str | None, destination: Path) -> list[Path]:
    """Copy one model, or all, into a folder. A file that the user has changed is left alone."""
    known = examples()
    if name is not None:
        name = name.removesuffix(".gts")
        if name not in known:
            hint = did_you_mean(name, known) or "; 'gts examples' lists them"
            raise GtsError(f"there is no example '{name}'{hint}")
        known = {name: known[name]}
    folder = shipped("models")
    # A model may come in other forms too, such as a matrix or a diagram.
    forms = [form for path in known.values() for form in sorted(path.parent.glob(f"{path.stem}.*"))]
    texts = {destination / form.relative_to(folder): form.read_text("utf-8") for form in forms}
    if name is not None and destination.suffix == ".gts":
        texts = {destination: known[name].read_text("utf-8")}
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
