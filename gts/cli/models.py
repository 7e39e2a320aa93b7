"""Commands on the model itself."""

from pathlib import Path
from typing import Annotated

import typer

from gts import shipped_models
from gts.cli.app import model_command, plain_command
from gts.cli.options import (
    Json,
    Output,
)
from gts.cli.output import deliver
from gts.files import pick_format, write_text
from gts.model import Model


@model_command
def check(model: Model, json: Json = False) -> None:
    """Read a model, report its errors and warnings, and count its parts."""
    deliver(model, model.check, json, None)


@model_command
def flatten(model: Model, output: Output = None) -> None:
    """Print the flat model, which is itself a valid model."""
    if output:
        pick_format(output, dict.fromkeys((".gts", ".alt", ".txt"), write_text))(
            output, model.flatten()
        )
    else:
        print(model.flatten(), end="")


@plain_command
def examples(
    name: Annotated[str | None, typer.Argument(help="The model or study to copy.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="Copy here: that model, or all."),
    ] = None,
) -> None:
    """List the shipped models and studies, or copy them out."""
    if name or output:
        print(*shipped_models.copy_examples(name, output or Path()), sep="\n")
        return
    known = shipped_models.examples() | shipped_models.studies()
    width = max(map(len, known))
    for key, path in known.items():
        print(f"{key:{width}}  {shipped_models.summary(path)}")
    print("\n'gts examples NAME' copies one here; 'gts examples -o FOLDER' copies all.")
