"""The prompt, with completion and history."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples

from gts.errors import GtsError, listing, printable
from gts.stepper.shell import Shell

_MOST_COMPLETIONS = 200


class _Names(Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        command, space, rest = document.text_before_cursor.lstrip().partition(" ")
        if space and command in ("save", "load", "fly"):
            yield from PathCompleter(expanduser=True).get_completions(Document(rest), event)
            return
        word = re.split(r"[\s,(=<>!+*/]", rest)[-1] if space else command
        names = self._names(command if space else "")
        matches = (name for name in names if name.lower().startswith(word.lower()))
        for name in islice(matches, _MOST_COMPLETIONS):
            yield Completion(printable(name), -len(word))

    def _names(self, command: str) -> Iterable[str]:
        shell, system = self._shell, self._shell.cursor.system
        match command:
            case "" | "help":
                return [*shell.commands, *self._events()]
            case "fire":
                return self._events()
            case "replay" | "cutset" | "events":
                return shell.cursor.names.events
            case "tree" | "down" | "up":
                return [part.name for part in system.components or system.states]
            case "release":
                return sorted(variable.name for variable in shell.cursor.node.forces.variables)
            case "auto":
                return ["on", "off"]
        return system.variables

    def _events(self) -> list[str]:
        try:
            return self._shell.session.enabled
        except GtsError:
            # The model's error is reported when a command meets it, not in the middle of a word.
            return []


def converse(shell: Shell) -> None:
    prompt: PromptSession[str] = PromptSession(
        completer=_Names(shell), complete_while_typing=False, reserve_space_for_menu=4
    )
    shell.greet()
    while not shell.finished:
        try:
            for line in prompt.prompt(_prompt(shell)).splitlines():
                shell.execute(line)
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _prompt(shell: Shell) -> StyleAndTextTuples:
    node = shell.cursor.node
    hazards = f" {printable(listing(node.hazards, 2))}" if node.hazards else ""
    forced = " forced" if node.forces.variables else ""
    return [
        ("bold", f"step {node.depth}"),
        ("ansimagenta", forced),
        ("ansired", hazards),
        ("", "> "),
    ]
