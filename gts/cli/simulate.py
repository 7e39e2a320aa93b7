"""The command that runs random histories, and the options of all that do."""

from typing import Annotated

import typer

from gts.cli.app import Json, Output, Time, Top, model_command
from gts.cli.output import advance, deliver
from gts.formats.tables import PICTURES
from gts.model import Model

Runs = Annotated[
    float | None,
    typer.Option(metavar="N", help="How many histories (10000); a cap on --precision."),
]
Precision = Annotated[
    float | None, typer.Option(metavar="R", help="Stop once within this share, such as 0.05.")
]
Seed = Annotated[int | None, typer.Option(metavar="S", help="The same seed gives the same result.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads; all cores by default.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the batches on this Dask cluster.")
]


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
