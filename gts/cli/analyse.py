"""Commands that compute cut sets and probabilities."""

from typing import Annotated

import typer

from gts.cli.app import model_command
from gts.cli.options import (
    Json,
    MaxOrder,
    Output,
    Time,
    Top,
)
from gts.cli.output import deliver
from gts.model import Model

_ON_SCREEN, _IN_FILES = 50, 1000

Limit = Annotated[
    int | None,
    typer.Option(
        metavar="N", help=f"How many to list: {_ON_SCREEN}, or {_IN_FILES} with --json or -o."
    ),
]
CheckStep = Annotated[
    bool, typer.Option("--check-step", help="Fly all again at half the step, and compare.")
]


def _how_many(limit: int | None, on_screen: bool) -> int:
    if limit is not None:
        return limit
    return _ON_SCREEN if on_screen else _IN_FILES


@model_command
def cutsets(
    model: Model,
    top: Top = None,
    time: Time = None,
    max_order: MaxOrder = None,
    limit: Limit = None,
    check_step: CheckStep = False,
    json: Json = False,
    output: Output = None,
) -> None:
    """Count the minimal cut sets, and list the likeliest."""
    most = _how_many(limit, not (json or output))
    deliver(
        model,
        lambda: model.cutsets(
            top, time=time, max_order=max_order, limit=most, check_step=check_step
        ),
        json,
        output,
    )


@model_command
def probability(
    model: Model,
    top: Top = None,
    time: Time = None,
    ever: Annotated[bool, typer.Option("--ever", help="Has held by T, not holds at T.")] = False,
    json: Json = False,
    output: Output = None,
) -> None:
    """Compute the probability of a condition, or true bounds, at times separated by commas."""
    deliver(model, lambda: model.probability(top, time=time, ever=ever), json, output)
