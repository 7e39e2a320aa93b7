"""The command that classifies failure conditions."""

from pathlib import Path
from typing import Annotated

import typer

from gts import assessment
from gts.cli.app import limited_command, refuse_overwriting
from gts.cli.options import (
    Json,
    Output,
)
from gts.cli.output import deliver
from gts.limits import Limits


@limited_command("max_file_size", "max_depth")
def fha(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A TOML file.")],
    near_tie: Annotated[
        float, typer.Option(metavar="X", help="Warn if a class leads by no more than this.")
    ] = assessment.NEAR_TIE,
    json: Json = False,
    output: Output = None,
    *,
    limits: Limits,
) -> None:
    """Classify the severity of failure conditions; -o plot.svg draws it."""
    refuse_overwriting([study], output)
    deliver(None, lambda: assessment.fha(study, near_tie=near_tie, limits=limits), json, output)
