"""Commands that set up shells and editors.

A completion script lists every command and option, so a Tab never starts Python.
"""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from gts import shipped_models
from gts.cli.app import app, plain_command
from gts.errors import GtsError
from gts.files import shipped

_PATHS = {"FILE", "FOLDER", "LIBRARY"}


@dataclass(frozen=True)
class Option:
    flag: str
    help: str
    value: str
    """What follows the flag, as `--help` names it; empty if nothing does."""


@dataclass(frozen=True)
class Command:
    name: str
    help: str
    options: list[Option]
    words: list[str]
    """Its possible arguments; if there are none, it takes files."""


@plain_command
def completion(shell: Annotated[str, typer.Argument(help="bash, zsh or fish.")]) -> None:
    """Print the script that completes commands, options and files in a shell."""
    if shell not in _WRITERS:
        raise GtsError(f"there is no completion for '{shell}'; choose {', '.join(_WRITERS)}")
    print(script(shell))


@plain_command
def editors() -> None:
    """Print the folder that holds the syntax definitions for VS Code and Vim."""
    print(shipped("editors"))


def script(shell: str) -> str:
    group: Any = typer.main.get_command(app)
    words = {
        "completion": list(_WRITERS),
        "examples": list(shipped_models.examples() | shipped_models.studies()),
    }
    commands = [
        Command(name, _summary(command.help), _options(command), words.get(name, []))
        for name, command in group.commands.items()
        if not command.hidden
    ]
    top = Command("", "", _options(group), [command.name for command in commands])
    return _WRITERS[shell](top, commands)


def _options(command: Any) -> list[Option]:
    own = [
        Option(flag, _summary(option.help), "" if option.is_flag else option.metavar or "VALUE")
        for option in command.params
        if option.opts[0].startswith("-") and not option.hidden
        for flag in (*option.opts, *option.secondary_opts)
    ]
    return [*own, Option("--help", "Show the help", "")]


def _summary(text: str | None) -> str:
    return " ".join(re.split(r";|\.\s|\.$|\n\n", text or "")[0].split())


def _quoted(words: Iterable[str]) -> str:
    return shlex.quote(" ".join(words))


_BASH = """\
_gts() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]}
  local command= flags= paths= values= words=
  ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
  case $command in
%s
  esac
  # Bash splits --flag=value into three words.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD-2]}
    [[ $before == -* ]] || { COMPREPLY=(); return; }
  fi
  COMPREPLY=()
  if [[ " $values " == *" $before "* ]]; then
    return
  elif [[ " $paths " == *" $before "* ]]; then
    words=
  elif [[ $word == -* ]]; then
    words=$flags
  fi
  if [[ $words ]]; then
    COMPREPLY=($(compgen -W "$words" -- "$word"))
  else
    compopt -o default 2>/dev/null
  fi
}
# Bash 3 has no compopt, so there files are always the fallback.
if type compopt &>/dev/null; then complete -F _gts gts; else complete -o default -F _gts gts; fi"""


def _bash(top: Command, commands: list[Command]) -> str:
    def case(command: Command) -> str:
        valued = [option for option in command.options if option.value]
        lists = {
            "flags": [option.flag for option in command.options],
            "paths": [option.flag for option in valued if option.value in _PATHS],
            "values": [option.flag for option in valued if option.value not in _PATHS],
            "words": command.words,
        }
        settings = " ".join(f"{name}={_quoted(words)}" for name, words in lists.items())
        return f"    {shlex.quote(command.name)}) {settings} ;;"

    return _BASH % "\n".join(map(case, (top, *commands)))


_ZSH = """\
#compdef gts
_gts() {
  if ((CURRENT == 2)); then
    local -a commands=(%s)
    if [[ $PREFIX == -* ]]; then compadd -- %s; else _describe command commands; fi
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
%s
  esac
}
if [[ $funcstack[1] == _gts ]]; then _gts "$@"; else compdef _gts gts; fi"""


def _zsh(top: Command, commands: list[Command]) -> str:
    def described(option: Option) -> str:
        text = re.sub(r"[][:\\]", r"\\\g<0>", option.help)
        if not option.value:
            return f"{option.flag}[{text}]"
        equals = "=" * option.flag.startswith("--")
        action = "_files" if option.value in _PATHS else " "
        return f"*{option.flag}{equals}[{text}]:{option.value}:{action}"

    def case(command: Command) -> str:
        arguments = f":name:({' '.join(command.words)})" if command.words else "*:file:_files"
        specifications = shlex.join([*map(described, command.options), arguments])
        return f"    {command.name}) _arguments {specifications} ;;"

    return _ZSH % (
        shlex.join(f"{command.name}:{command.help}" for command in commands),
        shlex.join(option.flag for option in top.options),
        "\n".join(map(case, commands)),
    )


def _fish(top: Command, commands: list[Command]) -> str:
    def line(command: Command, *words: str) -> str:
        when = f"__gts_using {command.name}" if command.name else "__fish_use_subcommand"
        return shlex.join(["complete", "-c", "gts", "-n", when, *words])

    lines = ['function __gts_using; set -l w (commandline -opc); test "$w[2]" = $argv[1]; end']
    lines += [line(top, "-f", "-a", command.name, "-d", command.help) for command in commands]
    lines += [line(c, "-f", "-a", " ".join(c.words)) for c in commands if c.words]
    for command in top, *commands:
        for option in command.options:
            kind = "-l" if option.flag.startswith("--") else "-s"
            value = ["-rF" if option.value in _PATHS else "-x"] if option.value else []
            lines.append(line(command, kind, option.flag.lstrip("-"), *value, "-d", option.help))
    return "\n".join(lines)


_WRITERS = {"bash": _bash, "zsh": _zsh, "fish": _fish}
