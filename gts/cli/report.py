"""The command that writes every analysis as one page."""

from pathlib import Path
from typing import Annotated

import typer

from gts.cli.app import model_command
from gts.cli.options import Json, RunsIfSimulated, Seed, Time, Top
from gts.cli.output import advance, complain, working
from gts.files import pick_format
from gts.formats.tables import as_json
from gts.model import Model


@model_command
def report(
    model: Model,
    top: Top = None,
    time: Time = None,
    runs: RunsIfSimulated = None,
    seed: Seed = None,
    json: Json = False,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("report.html"),
) -> None:
    """Write the verdicts and every analysis as one HTML page, which works offline."""
    from gts.report.result import FORMATS

    pick_format(output, FORMATS)  # A wrong file name is refused before the wait.
    with working("Writing the report"):
        result = model.report(top, time=time, runs=runs, seed=seed, progress=advance)
        result.write(output)
    complain(result.warnings[len(model.warnings) :])
    print(as_json(result) if json else f"{result}\n\nWrote {output}.")
