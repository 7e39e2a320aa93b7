"""Commands that help choose between architectures."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from gts import comparison
from gts.cli.app import limited_command, model_command, refuse_overwriting
from gts.cli.options import (
    LIMITS,
    Json,
    Output,
    Root,
    RunsIfSimulated,
    Seed,
    Settings,
    Time,
    assignments,
)
from gts.cli.output import complain, deliver
from gts.errors import listing, warning
from gts.limits import Limits
from gts.model import Model


@model_command
def draw(model: Model, output: Output = None) -> None:
    """Draw the architecture, as a picture (.svg) or a diagram to edit (.drawio)."""
    drawing = model.draw()
    if not output:
        print(drawing)
        return
    drawing.write(output)
    if drawing.unshown and output.suffix.lower() == ".drawio":
        lacks = listing(drawing.unshown, 5)
        complain(
            [warning(f"'gts network' cannot rebuild the model from this file: it lacks {lacks}")]
        )


@limited_command(*LIMITS)
def compare(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One model each.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=V1,V2,...", help="Sweep a parameter; repeatable."),
    ] = None,
    top: Annotated[
        str | None, typer.Option(metavar="EXPR", help="By default, each model's gravest hazard.")
    ] = None,
    time: Time = None,
    curves: Annotated[
        str | None,
        typer.Option(metavar="T", help="Add the probability over time, up to T or at T1,T2,..."),
    ] = None,
    runs: RunsIfSimulated = None,
    seed: Seed = None,
    root: Root = None,
    settings: Settings = None,
    json: Json = False,
    output: Output = None,
    *,
    limits: Limits,
) -> None:
    """Set models side by side; -o plot.svg draws them with the requirement's line."""
    refuse_overwriting(files, output)
    sweeps = assignments("--vary", vary)
    values = {name: [value.strip() for value in text.split(",")] for name, text in sweeps.items()}
    fixed = assignments("--set", settings)
    run = partial(
        comparison.compare, files, top, time=time, root=root, limits=limits, runs=runs, seed=seed
    )
    deliver(None, partial(run, vary=values, parameters=fixed, curves=curves), json, output)
