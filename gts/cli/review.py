"""Commands that produce what a safety review asks for."""

from functools import partial
from typing import Annotated

import typer

from gts.cli.app import model_command
from gts.cli.options import (
    Json,
    MaxOrder,
    Output,
    RunsIfSimulated,
    Seed,
    Time,
    Top,
)
from gts.cli.output import advance, deliver
from gts.model import Model


@model_command
def fmea(
    model: Model, top: Top = None, time: Time = None, json: Json = False, output: Output = None
) -> None:
    """Tabulate every failure mode with its effects; -o writes .csv, .md or .xlsx."""
    deliver(model, lambda: model.fmea(top, time=time), json, output)


@model_command
def sequences(
    model: Model,
    top: Top = None,
    max_order: MaxOrder = None,
    limit: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many to list: 100, or 10000 with --json or -o."),
    ] = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """List the minimal ordered paths to a condition, shortest first."""
    most = (10_000 if json or output else 100) if limit is None else limit
    deliver(model, lambda: model.sequences(top, max_order=max_order, limit=most), json, output)


@model_command
def importance(
    model: Model,
    top: Top = None,
    time: Time = None,
    fussell_vesely: Annotated[bool, typer.Option(help="The one measure that can be slow.")] = True,
    json: Json = False,
    output: Output = None,
) -> None:
    """Rank events and components by how much they matter to a condition."""
    deliver(
        model, lambda: model.importance(top, time=time, fussell_vesely=fussell_vesely), json, output
    )


@model_command
def verify(
    model: Model,
    top: Top = None,
    time: Time = None,
    runs: RunsIfSimulated = None,
    seed: Seed = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Check each hazard against its requirement; exit 1 unless all are met."""
    judge = partial(model.verify, top, time=time, runs=runs, seed=seed, progress=advance)
    if not deliver(model, judge, json, output).passed:
        raise typer.Exit(1)
