"""The commands that fly a model: once with chosen faults, or many times as a test."""

from functools import partial
from typing import Annotated

import typer

from gts.cli.app import model_command
from gts.cli.options import (
    Json,
    Output,
    Seed,
    Top,
    Workers,
)
from gts.cli.output import advance, deliver
from gts.model import Model

Faults = Annotated[
    list[str] | None,
    typer.Option(metavar="EVENT[@SECONDS]", help="By default at injectAt; repeatable."),
]
Signals = Annotated[
    list[str] | None, typer.Option(metavar="EXPR", help="One more signal to show; repeatable.")
]
Flight = Annotated[str | None, typer.Option(metavar="NAME", help="If the model has several.")]
Sweep = Annotated[
    bool,
    typer.Option("--sweep", help="Move the injection; with no --fault, try every single fault."),
]
Start = Annotated[float | None, typer.Option(metavar="SECONDS", help="The sweep's first instant.")]
End = Annotated[float | None, typer.Option(metavar="SECONDS", help="The sweep's last instant.")]
Every = Annotated[float | None, typer.Option(metavar="SECONDS", help="The sweep's spacing.")]


@model_command
def fly(
    model: Model,
    fault: Faults = None,
    flight: Flight = None,
    signal: Signals = None,
    top: Top = None,
    seed: Seed = None,
    sweep: Sweep = False,
    start: Start = None,
    end: End = None,
    every: Every = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Fly with chosen faults; -o plot.svg draws the response, and -o data.csv lists it."""
    run = partial(model.fly, top, fault=fault or (), flight=flight, signal=signal or (), seed=seed)
    deliver(model, partial(run, sweep=sweep, start=start, end=end, every=every), json, output)


@model_command
def flighttest(
    model: Model,
    scenario: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this one; repeatable.")
    ] = None,
    runs: Annotated[
        float | None, typer.Option(metavar="N", help="Flights for each scenario (500).")
    ] = None,
    seed: Seed = None,
    age: Annotated[
        str | None, typer.Option(metavar="T", help="The service age, for Weibull laws.")
    ] = None,
    workers: Workers = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Fly each scenario many times and judge its clause; exit 1 unless all are met."""
    run = partial(model.flighttest, scenario or (), runs=runs, seed=seed, age=age, workers=workers)
    if not deliver(model, partial(run, progress=advance), json, output).passed:
        raise typer.Exit(1)
