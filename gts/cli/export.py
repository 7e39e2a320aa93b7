"""The command that writes a model for a probabilistic model checker."""

from gts.cli.app import model_command
from gts.cli.options import (
    Output,
    Top,
)
from gts.cli.output import working
from gts.files import pick_format, write_text
from gts.model import Model

_FORMATS = dict.fromkeys((".prism", ".sm", ".pm"), write_text)


@model_command
def export(model: Model, top: Top = None, output: Output = None) -> None:
    """Print the model as a Markov chain for PRISM or Storm, or write it (.prism)."""
    if output:
        pick_format(output, _FORMATS)  # A wrong file name is refused before the wait.
    with working("Exporting the model"):
        text = model.export(top)
    if output:
        write_text(output, text)
    else:
        print(text, end="")
