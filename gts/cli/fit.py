"""Commands that fit laws: to simulated histories, and to a user's table."""

from pathlib import Path
from typing import Annotated

import typer

from gts import fitting
from gts.cli.app import limited_command, model_command, refuse_overwriting
from gts.cli.options import (
    Decimal,
    Json,
    Output,
    Precision,
    Runs,
    Scheduler,
    Seed,
    Sheet,
    Top,
    Workers,
)
from gts.cli.output import advance, deliver
from gts.limits import Limits
from gts.model import Model

Interval = Annotated[
    str | None,
    typer.Option(metavar="T", help="An inspection interval: adds the probability within it."),
]


@model_command
def lifetime(
    model: Model,
    top: Top = None,
    time: Annotated[
        str | None, typer.Option(metavar="T", help="Censor histories here; by default, never.")
    ] = None,
    interval: Interval = None,
    runs: Runs = None,
    precision: Precision = None,
    seed: Seed = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Simulate the time to a condition, and fit laws to it; -o plot.svg draws them."""
    deliver(
        model,
        lambda: model.lifetime(
            top,
            time=time,
            interval=interval,
            runs=runs,
            precision=precision,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            progress=advance,
        ),
        json,
        output,
    )


@limited_command("max_file_size")
def fit(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="CSV, text or .xlsx.")],
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column to fit, by name or number.")
    ] = None,
    failed: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column in which 1 is a failure.")
    ] = None,
    censored: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column in which 1 is censored.")
    ] = None,
    interval: Interval = None,
    limit: Annotated[
        float | None,
        typer.Option(metavar="X", help="The table holds maxima: find the chance of one above X."),
    ] = None,
    minima: Annotated[
        bool, typer.Option("--minima", help="With --limit: minima, and the chance of one below X.")
    ] = False,
    sheet: Sheet = None,
    decimal: Decimal = None,
    seed: Annotated[
        int, typer.Option(metavar="S", help="The seed of the bootstrap and the search.")
    ] = 0,
    json: Json = False,
    output: Output = None,
    *,
    limits: Limits,
) -> None:
    """Fit lifetime laws to times or, with --limit, the extreme-value law; -o plot.svg draws it."""
    refuse_overwriting([table], output)
    deliver(
        None,
        lambda: fitting.fit(
            table,
            column=column,
            failed=failed,
            censored=censored,
            interval=interval,
            limit=limit,
            minima=minima,
            seed=seed,
            sheet=sheet,
            decimal=decimal,
            limits=limits,
        ),
        json,
        output,
    )
