"""The `gts` command: one thin module for each group of commands."""

import gc
import os
import sys

from gts.cli import (
    analyse,
    completion,
    controllability,
    design,
    export,
    fha,
    fit,
    fly,
    models,
    network,
    report,
    review,
    simulate,
    step,
    tree,
)
from gts.cli.app import app
from gts.cli.output import complain
from gts.errors import GtsError

__all__ = [
    "analyse",
    "app",
    "completion",
    "controllability",
    "design",
    "export",
    "fha",
    "fit",
    "fly",
    "main",
    "models",
    "network",
    "report",
    "review",
    "simulate",
    "step",
    "tree",
]


def main() -> None:
    """Run the command line. Whatever the input, the user sees a message and not a traceback."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="gts")
    except GtsError as error:
        complain(error.diagnostics)
        sys.exit(error.exit_status)
    except MemoryError:
        print("error: out of memory; lower --max-nodes or --max-states", file=sys.stderr)
        sys.exit(3)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would try to flush again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.freeze()  # Spares Python a last search for cycles, which can outlast the analysis.
