"""The command that tells which rotor failures a frame survives."""

from pathlib import Path
from typing import Annotated

import typer

from gts import multirotor
from gts.cli.app import limited_command, refuse_overwriting
from gts.cli.options import (
    Decimal,
    Json,
    Output,
    Sheet,
)
from gts.cli.output import deliver
from gts.limits import Limits


@limited_command("max_file_size")
def controllability(
    frame: Annotated[
        str,
        typer.Argument(metavar="FRAME", help="Spins such as PPNNPN, a rotor table, or a PX4 file."),
    ],
    coaxial: Annotated[
        bool, typer.Option("--coaxial", help="Rotors 1 and 2 share an arm, and so on.")
    ] = False,
    thrust_to_weight: Annotated[
        float | None, typer.Option(metavar="X", help="Full thrust of all rotors over the weight.")
    ] = None,
    without_yaw: Annotated[
        bool, typer.Option("--without-yaw", help="Give up yaw: the frame may spin.")
    ] = False,
    max_failures: Annotated[
        int, typer.Option(metavar="K", help="The most rotors lost at once.")
    ] = 3,
    mass: Annotated[float | None, typer.Option(metavar="KG", help="The take-off mass.")] = None,
    arm: Annotated[
        float | None, typer.Option(metavar="M", help="From the centre to each rotor.")
    ] = None,
    torque_ratio: Annotated[
        float | None, typer.Option(metavar="M", help="A rotor's torque over its thrust.")
    ] = None,
    centre_of_gravity: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="X Y", help="Its offset in metres, forward and to the right."),
    ] = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    json: Json = False,
    output: Output = None,
    *,
    limits: Limits,
) -> None:
    """Tell which rotor failures a multirotor survives; -o frame.svg draws it."""
    refuse_overwriting([Path(frame)], output)
    deliver(
        None,
        lambda: multirotor.controllability(
            frame,
            coaxial=coaxial,
            thrust_to_weight=thrust_to_weight,
            without_yaw=without_yaw,
            max_failures=max_failures,
            mass=mass,
            arm=arm,
            torque_ratio=torque_ratio,
            centre_of_gravity=centre_of_gravity,
            sheet=sheet,
            decimal=decimal,
            limits=limits,
        ),
        json,
        output,
    )
