"""The command that turns a connection matrix or a diagram into a model."""

from pathlib import Path
from typing import Annotated

import typer

from gts.cli.app import limited_command, refuse_overwriting
from gts.cli.options import (
    Output,
    Sheet,
)
from gts.cli.output import complain
from gts.files import pick_format, write_text
from gts.limits import Limits
from gts.network import network as convert


@limited_command("max_file_size")
def network(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, .xlsx, .drawio or .graphml.")],
    include: Annotated[
        list[Path] | None,
        typer.Option(metavar="LIBRARY", help="A file of classes, yours or standard; repeatable."),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="The name of the block.")
    ] = None,
    sheet: Sheet = None,
    output: Output = None,
    *,
    limits: Limits,
) -> None:
    """Print the model of a connection matrix or a diagram, or write it (.gts)."""
    refuse_overwriting([file], output)
    if output:
        pick_format(output, {".gts": write_text})
    text = convert(
        file,
        include=include or (),
        name=name,
        sheet=sheet,
        destination=output,
        limits=limits,
        warn=complain,
    )
    if output:
        write_text(output, text)
    else:
        print(text, end="")
