"""The command that writes and draws fault trees."""

from gts.cli.app import model_command
from gts.cli.options import (
    Json,
    Output,
    Top,
)
from gts.cli.output import complain, working
from gts.files import pick_format
from gts.formats.tables import as_json
from gts.model import Model


@model_command
def tree(model: Model, top: Top = None, json: Json = False, output: Output = None) -> None:
    """Print the fault tree, or write it as Open-PSA (.xml), Graphviz (.dot) or a drawing (.svg)."""
    from gts.trees.result import FORMATS

    if output:
        pick_format(output, FORMATS)  # A wrong file name is refused before the wait.
    with working("Building the tree"):
        result = model.tree(top)
        if output:
            result.write(output)
    complain(result.warnings[len(model.warnings) :])
    if json:
        print(as_json(result))
    elif not output:
        print(result)
