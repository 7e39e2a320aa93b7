"""The command that runs random histories."""

from typing import Annotated

import typer

from gts.cli.app import model_command
from gts.cli.options import (
    Json,
    Output,
    Precision,
    Runs,
    Scheduler,
    Seed,
    Time,
    Top,
    Workers,
)
from gts.cli.output import advance, deliver
from gts.formats.tables import PICTURES
from gts.model import Model


@model_command
def simulate(
    model: Model,
    top: Top = None,
    time: Time = None,
    runs: Runs = None,
    precision: Precision = None,
    seed: Seed = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    rare: Annotated[bool, typer.Option("--rare", help="Sample toward a rare condition.")] = False,
    json: Json = False,
    output: Output = None,
) -> None:
    """Estimate every observer by Monte Carlo; -o plot.svg draws them over time."""
    deliver(
        model,
        lambda: model.simulate(
            top,
            time=time,
            runs=runs,
            precision=precision,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            rare=rare,
            curves=output is not None and output.suffix.lower() in PICTURES,
            progress=advance,
        ),
        json,
        output,
    )
