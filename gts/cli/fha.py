"""The command that classifies failure conditions."""

from pathlib import Path
from typing import Annotated

import typer

from gts import assessment
from gts.cli.app import Json, Output, app, refuse_overwriting
from gts.cli.output import deliver
from gts.limits import Limits


@app.command()
def fha(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A TOML file.")],
    near_tie: Annotated[
        float, typer.Option(metavar="X", help="Warn if a class leads by no more than this.")
    ] = assessment.NEAR_TIE,
    json: Json = False,
    output: Output = None,
    max_file_size: Annotated[
        int, typer.Option(metavar="N", min=1, help="Limit on the bytes of a file.")
    ] = Limits.max_file_size,
    max_depth: Annotated[
        int, typer.Option(metavar="N", min=1, help="Limit on nesting.")
    ] = Limits.max_depth,
) -> None:
    """Classify the severity of failure conditions; -o plot.svg draws it."""
    refuse_overwriting([study], output)
    limits = Limits(max_file_size=max_file_size, max_depth=max_depth)
    deliver(None, lambda: assessment.fha(study, near_tie=near_tie, limits=limits), json, output)
