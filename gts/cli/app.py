"""The application, and the ways to add a command to it."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from gts.cli.help import Command, Overview
from gts.cli.options import LIMITS, Root, Settings, assignments
from gts.cli.output import complain, keep_trace, working
from gts.errors import GtsError
from gts.limits import Limits
from gts.model import Model, load
from gts.version import __version__

Action = Callable[..., None]

app = typer.Typer(
    cls=Overview,
    help="Model-based safety analysis of AltaRica models and Open-PSA fault trees.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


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


def _with_parameters(function: Action, parameters: list[inspect.Parameter]) -> None:
    """Typer reads a command's options off its signature."""
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def plain_command(command: Action) -> Action:
    return app.command(cls=Command)(command)


def limited_command(*names: str) -> Callable[[Action], Action]:
    """Register a command whose last parameter is `limits`, with an option for each limit named."""

    def register(command: Action) -> Action:
        *own, last = inspect.signature(command).parameters.values()
        for name in names:
            annotation = Annotated[int, typer.Option(metavar="N", min=1, help=LIMITS[name])]
            own.append(
                last.replace(name=name, default=getattr(Limits, name), annotation=annotation)
            )

        @functools.wraps(command)
        def run(**options: Any) -> None:
            limits = Limits(**{name: options.pop(name) for name in names})
            command(**options, limits=limits)

        _with_parameters(run, own)
        return plain_command(run)

    return register


def model_command(command: Action) -> Action:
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
    return limited_command(*LIMITS)(run)
