"""Reads a matrix or a diagram, wires it, and checks the model by flattening it."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from gts.decoding import composed
from gts.errors import Diagnostic, GtsError, Source
from gts.files import read_source, readable, shipped
from gts.flatten import Flattened, flatten
from gts.limits import Limits
from gts.network.description import Network
from gts.network.phrases import checked_name
from gts.network.ports import find_ports
from gts.network.wiring import wire
from gts.network.writer import Line, model_lines

File = str | os.PathLike[str]


def network(
    path: File,
    *,
    include: File | Iterable[File] = (),
    name: str | None = None,
    sheet: str | None = None,
    destination: File | None = None,
    limits: Limits | None = None,
    warn: Callable[[Sequence[Diagnostic]], None] | None = None,
) -> str:
    """The text of the model that a connection matrix or a diagram describes.

    Nothing is written: `destination` only says where the text will be saved, so that its includes
    are found from there. `warn` is given the warnings about the model.
    """
    path, limits = Path(path), limits or Limits()
    found = _read(path, limits, sheet)
    if not found.parts:
        raise GtsError(f"'{path}' has no components")
    home = Path(destination or f"<{path.name}>")
    libraries = [include] if isinstance(include, str | os.PathLike) else include
    includes = [_include(Path(library), path.parent, home) for library in libraries]
    name = checked_name(name, "the model", GtsError) if name else _block_name(path)
    parts = found.parts.values()

    # Observers and hazards come later: what they read says nothing about a class's ports.
    parameters = [each for each in found.statements if each.text.startswith("parameter ")]
    _, unwired = _checked(model_lines(name, includes, parts, parameters, ()), home, limits)
    wires = wire(found.links, find_ports(found.parts, unwired.system))
    text, model = _checked(
        model_lines(name, includes, parts, found.statements, wires), home, limits
    )
    if warn:
        warn([*filter(None, (each.doubt for each in wires)), *model.warnings])
    return text


def _read(path: Path, limits: Limits, sheet: str | None) -> Network:
    # Imported here, so that other commands do not wait for the XML library.
    from gts.formats import xml
    from gts.formats.sheets import read_sheet
    from gts.network.drawio import read_drawio
    from gts.network.graphml import read_graphml
    from gts.network.matrix import read_matrix

    if path.suffix.lower() not in (".drawio", ".dio", ".xml", ".graphml"):
        return read_matrix(read_sheet(path, limits, sheet=sheet))
    document = xml.parse(read_source(path, limits), limits)
    tag = str(document.root.tag).rpartition("}")[2]
    if tag in ("mxfile", "mxGraphModel"):
        return read_drawio(document, limits, sheet)
    if tag != "graphml":
        raise GtsError("this is neither draw.io nor GraphML", document.span(document.root))
    if sheet is not None:
        raise GtsError(f"'{path}' is GraphML, so it has no sheet '{sheet}'")
    return read_graphml(document)


def _include(library: Path, beside: Path, home: Path) -> str:
    """How a model saved as `home` names the library."""
    library = library if library.suffix else Path(f"{library}.gts")
    if re.search(r'["\n\\]', library.as_posix()):
        raise GtsError(f"--include: a model cannot name the file '{library}'; rename it")
    for path in library, beside / library:
        if not os.path.isfile(path):
            continue
        if path.resolve().parent == shipped("stdlib"):
            return path.name
        if path.resolve() == home.resolve():
            raise GtsError(f"'{home}' is an included library; choose another name for -o")
        return Path(os.path.relpath(path.resolve(), home.resolve().parent)).as_posix()
    return library.as_posix()


def _block_name(path: Path) -> str:
    """The suffix keeps `pump.csv` from clashing with a class `Pump`."""
    words = re.findall(r"[^\W\d_][^\W_]*", composed(readable(path.stem)))
    return "".join(word[0].upper() + word[1:] for word in words) + "Network"


def _checked(lines: list[Line], home: Path, limits: Limits) -> tuple[str, Flattened]:
    """An error in the text, which the user has not seen, is reported where its line came from."""
    source = Source(str(home), "".join(f"{line.text}\n" for line in lines))

    def traced(problem: Diagnostic) -> Diagnostic:
        if problem.span is None or problem.span.source is not source:
            return problem
        blame = lines[problem.span.line - 1].blame or GtsError
        return blame(problem.message).diagnostics[0]

    try:
        return source.text, flatten([source], None, {}, limits)
    except GtsError as error:
        error.diagnostics = tuple(map(traced, error.diagnostics))
        raise
