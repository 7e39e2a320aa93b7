"""The command that steps through a model."""

import gc
import sys
from typing import Annotated

import typer

from gts.cli.app import model_command
from gts.cli.output import working
from gts.errors import GtsError
from gts.files import read_lines
from gts.limits import Limits
from gts.model import Model

Manual = Annotated[bool, typer.Option("--manual", help="Fire automatic events by hand.")]


@model_command
def step(model: Model, manual: Manual = False) -> None:
    """Fire events one by one and see what follows, at a prompt or from a pipe."""
    from gts.stepper.screen import Screen
    from gts.stepper.shell import Shell

    with working("Preparing"):
        session = model.step()
    # The model lives to the end, and each scan of it by the collector would be felt as a pause.
    gc.freeze()
    interactive = sys.stdin.isatty() and sys.stdout.isatty()
    shell = Shell(session, Screen(coloured=interactive))
    if manual:
        session.automatic = False
        session.reset()
    if interactive:
        from gts.stepper.terminal import converse

        converse(shell)
        return
    for line in read_lines(sys.stdin.buffer, "<stdin>", Limits()):
        shell.execute(line)
        if shell.finished:
            break
    # A script must not seem to have passed when one of its commands was refused.
    if shell.failures:
        raise typer.Exit(GtsError.exit_status)
