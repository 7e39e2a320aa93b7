"""The options that commands share, so that each is spelt and explained once."""

from pathlib import Path
from typing import Annotated

import typer

from gts.errors import GtsError

Root = Annotated[str | None, typer.Option(metavar="NAME", help="The block or class to analyse.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Override a parameter; repeatable."),
]
Top = Annotated[
    str | None,
    typer.Option(metavar="EXPR", help="A hazard, observer, gate or Boolean expression."),
]
Time = Annotated[
    str | None, typer.Option(metavar="T", help="Hours, or with a unit (22min, 5y), or inf.")
]
MaxOrder = Annotated[int | None, typer.Option(metavar="K", help="Leave out larger combinations.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a file; its extension picks how."),
]

Runs = Annotated[
    float | None,
    typer.Option(metavar="N", help="How many histories (10000); a cap on --precision."),
]
RunsIfSimulated = Annotated[
    float | None, typer.Option(metavar="N", help="How many histories, if it must simulate.")
]
Precision = Annotated[
    float | None, typer.Option(metavar="R", help="Stop once within this share, such as 0.05.")
]
Seed = Annotated[int | None, typer.Option(metavar="S", help="The same seed gives the same result.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads; all cores by default.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the batches on this Dask cluster.")
]

Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="A workbook's sheet, or a diagram's page.")
]
Decimal = Annotated[
    str | None, typer.Option(metavar="MARK", help="The decimal mark, if in doubt: . or ,")
]

LIMITS = {
    "max_file_size": "Bytes in a file",
    "max_depth": "Levels of nesting",
    "max_size": "Size of the flat model",
    "max_states": "States explored in one group",
    "max_chain_states": "States of a Markov chain",
    "max_nodes": "Nodes of a decision diagram",
    "max_configurations": "Configurations judged by flights",
}


def assignments(flag: str, given: list[str] | None) -> dict[str, str]:
    found = {}
    for text in given or ():
        name, _, value = text.partition("=")
        if not name.strip() or not value.strip():
            raise GtsError(f"{flag} takes NAME=VALUE, not '{text}'")
        found[name.strip()] = value.strip()
    return found
