"""The command that turns a connection matrix or a diagram into a model."""

from pathlib import Path
from typing import Annotated

import typer

from gts.cli.app import Output, app, refuse_overwriting
from gts.cli.output import complain
from gts.files import pick_format, write_text
from gts.limits import Limits
from gts.network import network as convert


@app.command()
def network(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, .xlsx, .drawio or .graphml.")],
    include: Annotated[
        list[Path] | None,
        typer.Option(metavar="LIBRARY", help="A file of classes, yours or standard; repeatable."),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="The name of the block.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="A workbook's sheet, or a diagram's page.")
    ] = None,
    output: Output = None,
    max_file_size: Annotated[
        int, typer.Option(metavar="N", min=1, help="Limit on the bytes of a file.")
    ] = Limits.max_file_size,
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
        limits=Limits(max_file_size=max_file_size),
        warn=complain,
    )
    if output:
        write_text(output, text)
    else:
        print(text, end="")
