"""The commands of `gts step`. Each is a method `do_NAME`, and its docstring is its help."""

import inspect
import os
import re
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path

from gts.errors import GtsError, did_you_mean, listing
from gts.formats.tables import writer
from gts.results import counted
from gts.stepper import views
from gts.stepper.cursor import Cursor
from gts.stepper.screen import Line, Screen, styled
from gts.stepper.session import Change, Session, cursor_of
from gts.stepper.tree import Tree
from gts.system.printing import show_value

_ALIASES = {"exit": "quit", "q": "quit", "?": "help", "ls": "events", "print": "show"}
# A name may hold brackets, and spaces or commas inside those.
_EVENT = re.compile(r"(?:\[[^\]]*\]|[^\s,\[])+")


class Shell:
    def __init__(self, session: Session, screen: Screen) -> None:
        self.session, self.screen = session, screen
        self.finished = False
        self.failures = 0
        self.commands: dict[str, Callable[[str], None]] = {
            name.removeprefix("do_"): getattr(self, name)
            for name in vars(Shell)
            if name.startswith("do_")
        }
        self._nominal = list(self.cursor.values)
        self._watches: list[str] = []

    @property
    def cursor(self) -> Cursor:
        return cursor_of(self.session)

    def greet(self) -> None:
        cursor = self.cursor
        title = [(cursor.system.name, "bold"), (": 'help' lists the commands; Tab completes", "")]
        start = [views.steps(cursor.node.path(), most=10), views.events(cursor, "", most=20)]
        self.screen.show([title, *start, *views.standing(cursor, [])])

    def execute(self, line: str) -> None:
        """Whatever goes wrong, the next command finds the state as it was."""
        line = line.strip().removeprefix("\ufeff")
        try:
            if line and not line.startswith(("#", "//")):
                self._dispatch(line)
        except GtsError as error:
            self._fail(error)
        except KeyboardInterrupt:
            self._fail(GtsError("interrupted"))
        except MemoryError:
            self._fail(GtsError("out of memory; lower --max-nodes or --max-states"))

    def _fail(self, error: GtsError) -> None:
        self.failures += 1
        self.screen.complain(error)

    def _dispatch(self, line: str) -> None:
        word, *rest = line.split(maxsplit=1)
        name, argument = _ALIASES.get(word.lower(), word.lower()), "".join(rest)
        events = self.cursor.names.events
        if name in self.commands:
            usage = _help(self.commands[name])[0]
            if (not argument and re.match(r"\w+ \w", usage)) or (argument and usage == name):
                raise GtsError(f"usage: {usage}")
            self.commands[name](argument)
        elif line.isdecimal() or line.partition("#")[0] in events:
            self.do_fire(line)
        else:
            advice = did_you_mean(word, [*self.commands, *events]) or "; 'help' lists them"
            raise GtsError(f"there is no command '{word}'{advice}")

    def _move(self, act: Callable[[], Change]) -> None:
        mark = views.Mark(self.cursor.node, set(self.cursor.enabled))
        change = act()
        if change.steps or change.withdrawn:
            self.screen.show([*views.changes(self.cursor, mark, change), *self._watched()])
        else:
            self.screen.show([styled("no step taken", "dim")])

    def _watched(self) -> Iterator[Line]:
        for text in self._watches:
            try:
                value = show_value(self.session.value(text))
            except GtsError as error:
                value = f"undefined ({error.diagnostics[0].message})"
            yield [("watch ", "dim"), (f"{text} = {value}", "blue")]

    def do_events(self, text: str) -> None:
        """events [TEXT]: List the events that can fire, or those with TEXT in their name"""
        self.screen.show([views.events(self.cursor, text)])

    def do_fire(self, name: str) -> None:
        """fire EVENT: Fire by name or number; the word 'fire' may be left out"""
        self._move(lambda: self.session.fire(name))

    def do_tree(self, component: str) -> None:
        """tree [COMPONENT]: Show components, their states, and live and lost connections"""
        self.screen.show([Tree(self.cursor, self._nominal).listing(component)])

    def do_show(self, expression: str) -> None:
        """show EXPR: Print a value"""
        self.screen.show([styled(show_value(self.session.value(expression)))])

    def do_why(self, expression: str) -> None:
        """why EXPR: Trace a value back to the steps that caused it"""
        value = self.session.value(expression)
        self.screen.show(views.causes(expression, value, self.session.why(expression)))

    def do_fly(self, text: str) -> None:
        """fly [FLIGHT] [FILE]: Show this state's flight; FILE takes its plot or its signals"""
        dynamics = self.cursor.system.dynamics
        first, _, rest = text.partition(" ")
        named = dynamics and first in [flight.name for flight in dynamics.flights]
        file = rest.strip() if named else text
        write = writer(Path(_path(file))) if file else None
        response = self.session.fly(first if named else None)
        doubts = [styled(warning.headline, "yellow") for warning in response.warnings]
        self.screen.show([*doubts, *map(styled, str(response).split("\n"))])
        if write:
            write(response, Path(_path(file)))
            self.screen.show([styled(f"wrote {file}")])

    def do_watch(self, expression: str) -> None:
        """watch [EXPR]: Print a value after every step"""
        if expression and expression not in self._watches:
            self.session.value(expression)
            self._watches.append(expression)
        self.screen.show(list(self._watched()) or [styled("nothing is watched")])

    def do_unwatch(self, expression: str) -> None:
        """unwatch [EXPR]: Drop a watch, or all"""
        if expression and expression not in self._watches:
            raise GtsError(
                f"'{expression}' is not watched{did_you_mean(expression, self._watches)}"
            )
        self._watches = [text for text in self._watches if expression not in ("", text)]

    def do_undo(self, _: str) -> None:
        """undo: Take back the last command that moved"""
        self._move(self.session.undo)

    def do_redo(self, _: str) -> None:
        """redo: Do again what was undone"""
        self._move(self.session.redo)

    def do_reset(self, _: str) -> None:
        """reset: Return to the initial state"""
        self._move(self.session.reset)

    def do_down(self, component: str) -> None:
        """down COMPONENT: Hold it in the state that its first failure leaves"""
        self._move(lambda: self.session.down(component))

    def do_up(self, component: str) -> None:
        """up COMPONENT: Make it as new, and keep it from failing"""
        self._move(lambda: self.session.up(component))

    def do_set(self, text: str) -> None:
        """set VARIABLE = EXPR: Change a state variable once"""
        self._move(lambda: self.session.set(*_assignment("set", text)))

    def do_force(self, text: str) -> None:
        """force VARIABLE = EXPR: Hold a state variable or a flow at a value"""
        if match := re.fullmatch(r"([^=]+?)\s+(down|up)", text):
            self.commands[match[2]](match[1])
        else:
            self._move(lambda: self.session.force(*_assignment("force", text)))

    def do_release(self, name: str) -> None:
        """release NAME: End the force on a variable or a component"""
        self._move(lambda: self.session.release(name))

    def do_goto(self, condition: str) -> None:
        """goto EXPR: Go there by the fewest counted events"""
        self._move(lambda: self.session.goto(condition))

    def do_replay(self, text: str) -> None:
        """replay A, B [until EXPR]: Fire a sequence, and the automatic events that it needs"""
        names = self.cursor.names.events
        if text not in names and re.search(r"\.trace$|/", text) and " until " not in text:
            self.do_load(text)
        else:
            self._replay(text, ordered=True)

    def do_cutset(self, text: str) -> None:
        """cutset A, B [until EXPR]: Likewise, in any order that works"""
        self._replay(text, ordered=False)

    def _replay(self, text: str, ordered: bool) -> None:
        named, *until = re.split(r"\s+until\s+", text, maxsplit=1)
        events = _EVENT.findall(re.sub(r"->|→|\s\*$", ",", named))
        goal = until[0] if until else None
        self._move(lambda: self.session.replay(events, ordered=ordered, until=goal))

    def do_random(self, text: str) -> None:
        """random [STEPS] [seed N]: Fire at random, with time ignored, until a hazard arises"""
        steps, seed = self._seeded(text)
        if steps and not re.fullmatch("[0-9]{1,7}", steps):
            raise GtsError(f"'{steps}' is not a number of steps, from 0 to 9999999")
        self._move(lambda: self.session.walk(int(steps or 1), seed=seed))

    def do_run(self, text: str) -> None:
        """run TIME [seed N]: Draw a timed history from here, with all clocks started afresh"""
        time, seed = self._seeded(text)
        self._move(lambda: self.session.run(time, seed=seed))
        if untimed := [t.event.name for t in self.cursor.system.transitions if not t.event.delay]:
            problem = f"warning: these events have no delay, and fire at once: {listing(untimed)}"
            self.screen.show([styled(problem, "yellow")])

    def _seeded(self, text: str) -> tuple[str, int]:
        """A seed that is not given is shown, so that any run can be repeated."""
        if match := re.fullmatch(r"(.*?)\s*\bseed[\s=]+([0-9]{1,30})", text):
            return match[1], int(match[2])
        seed = secrets.randbelow(1_000_000)
        self.screen.show([styled(f"seed {seed}", "dim")])
        return text, seed

    def do_auto(self, text: str) -> None:
        """auto [on|off]: Whether instant automatic events fire by themselves"""
        if text not in ("", "on", "off"):
            raise GtsError("usage: auto [on|off]")
        self.session.automatic = text == "on" if text else self.session.automatic
        how = "by themselves" if self.session.automatic else "by hand"
        self.screen.show([styled(f"automatic events fire {how}")])
        if self.session.automatic and self.cursor.waiting():
            self._move(lambda: self.session.replay([], until="true"))

    def do_trace(self, _: str) -> None:
        """trace: List the steps so far"""
        path = self.cursor.node.path()
        self.screen.show([views.steps(path) if path else styled("no step yet")])

    def do_save(self, file: str) -> None:
        """save FILE: Write the steps so far as a trace"""
        self.session.save(_path(file))
        self.screen.show([styled(f"saved {counted(self.cursor.node.depth, 'step')} to {file}")])

    def do_load(self, file: str) -> None:
        """load FILE: Replay a trace from the initial state"""
        start = self.cursor.node
        try:
            self._move(lambda: self.session.load(_path(file)))
        except GtsError:
            if (cursor := self.cursor).node is not start:
                self.screen.show([views.steps(cursor.node.path()), *views.standing(cursor, [])])
            raise

    def do_more(self, _: str) -> None:
        """more: Show all of the last output that was cut short"""
        self.screen.show_all()

    def do_help(self, name: str) -> None:
        """help [COMMAND]: List the commands"""
        chosen = [self.commands[name]] if name in self.commands else self.commands.values()
        rows = [_help(command) for command in chosen]
        self.screen.show([(f"  {usage:<26}", "bold"), (text, "")] for usage, text in rows)

    def do_quit(self, _: str) -> None:
        """quit: Leave; so does Ctrl-D"""
        self.finished = True


def _help(command: Callable[[str], None]) -> tuple[str, str]:
    usage, _, text = (inspect.getdoc(command) or "").partition(": ")
    return usage, text


def _assignment(verb: str, text: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.+?)\s*:?=\s*(.+)", text) or re.fullmatch(r"(\S+)\s+([^=]+)", text)
    if not match:
        raise GtsError(f"usage: {verb} VARIABLE = EXPR")
    return match[1], match[2]


def _path(text: str) -> str:
    if "\0" in text:
        raise GtsError("this is not the name of a file")
    return os.path.expanduser(text.strip("\"'"))
