"""The application, and the options that commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from gts.cli.output import complain, keep_trace, working
from gts.errors import GtsError
from gts.limits import Limits
from gts.model import Model, load
from gts.version import __version__

app = typer.Typer(
    help="Model-based safety analysis of AltaRica models and Open-PSA fault trees.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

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

_LIMIT_HELP = {
    "max_file_size": "Limit on the bytes of a file.",
    "max_depth": "Limit on nesting.",
    "max_size": "Limit on the size of the flat model.",
    "max_states": "Limit on the states explored in one group.",
    "max_chain_states": "Limit on the states of a Markov chain.",
    "max_nodes": "Limit on the nodes of a decision diagram.",
    "max_configurations": "Limit on the configurations judged by flights.",
}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gts {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def assignments(flag: str, given: list[str] | None) -> dict[str, str]:
    found = {}
    for text in given or ():
        name, _, value = text.partition("=")
        if not name.strip() or not value.strip():
            raise GtsError(f"{flag} takes NAME=VALUE, not '{text}'")
        found[name.strip()] = value.strip()
    return found


def _open(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A model or a tree.")],
    root: Root = None,
    settings: Settings = None,
    *,
    limits: Limits,
) -> Model:
    parameters = assignments("--set", settings)
    with working("Reading the model"):
        return load(files, root, parameters, limits)


def refuse_overwriting(files: list[Path], output: Path | None) -> None:
    if output and output.resolve() in [file.resolve() for file in files]:
        raise GtsError(f"'{output}' is an input; choose another name for -o")


def _with_parameters(function: Callable[..., None], parameters: list[inspect.Parameter]) -> None:
    """Typer reads a command's options off its signature."""
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def limited_command(command: Callable[..., None]) -> Callable[..., None]:
    """Register a command whose last parameter is `limits`, with an option for each limit."""
    *own, last = inspect.signature(command).parameters.values()
    for limit in fields(Limits):
        annotation = Annotated[int, typer.Option(metavar="N", min=1, help=_LIMIT_HELP[limit.name])]
        own.append(last.replace(name=limit.name, default=limit.default, annotation=annotation))

    @functools.wraps(command)
    def run(**options: Any) -> None:
        limits = Limits(**{limit.name: options.pop(limit.name) for limit in fields(Limits)})
        command(**options, limits=limits)

    _with_parameters(run, own)
    return app.command()(run)


def model_command(command: Callable[..., None]) -> Callable[..., None]:
    """Register a command whose first parameter is the model, adding the options that load it."""
    _, *own = inspect.signature(command).parameters.values()
    files, *loading = inspect.signature(_open).parameters.values()

    @functools.wraps(command)
    def run(**options: Any) -> None:
        first_file = options["files"][0]
        refuse_overwriting(options["files"], options.get("output"))
        model = _open(**{p.name: options.pop(p.name) for p in (files, *loading)})
        complain(model.warnings)
        try:
            command(model, **options)
        except GtsError as error:
            keep_trace(error, first_file)
            raise

    _with_parameters(run, [files, *own, *loading])
    return limited_command(run)
