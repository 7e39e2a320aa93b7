"""The model as a tree: each component with its state and its connections."""

from collections import defaultdict
from typing import NamedTuple

from gts.errors import GtsError, did_you_mean, listing
from gts.stepper.cursor import Cursor
from gts.stepper.forcing import owner
from gts.stepper.screen import Line, Listing, listed
from gts.system.evaluation import Values
from gts.system.expressions import BOOLEAN, Role, Variable
from gts.system.printing import natural, show_value

_MOST_ROWS = 80


class _Row(NamedTuple):
    margin: str
    item: str | Variable


class Tree:
    """A Boolean flow is `live` if true, `lost` if only `nominal` has it true, and else `off`."""

    def __init__(self, cursor: Cursor, nominal: Values) -> None:
        self._system, self._slots = cursor.system, cursor.semantics.slots
        self._values, self._nominal = (list(map(cursor.shown, v)) for v in (cursor.values, nominal))
        self._forced, self._hazards = cursor.node.forces.variables, set(cursor.names.hazards)
        self._components = {part.name: part for part in self._system.components}
        self._variables: dict[str, list[Variable]] = defaultdict(list)
        self._parts: dict[str, dict[str, None]] = defaultdict(dict)
        for variable in self._slots:
            self._variables[owner(variable.name)].append(variable)
        for name in [*self._components, *self._variables]:
            while name and name not in self._parts[owner(name)]:
                self._parts[owner(name)][name] = None
                name = owner(name)

    def listing(self, top: str) -> Listing:
        if top and top not in self._parts[owner(top)]:
            raise GtsError(f"there is no component '{top}'{did_you_mean(top, self._components)}")
        rows: list[_Row] = []
        pending: list[tuple[str | Variable, str, str]] = [(top, "", "")]
        while pending:
            item, margin, below = pending.pop()
            rows.append(_Row(margin, item))
            children = [] if isinstance(item, Variable) else self._children(item)
            for i, child in enumerate(reversed(children)):
                branch, rest = ("├─ ", "│  ") if i else ("└─ ", "   ")
                pending.append((child, below + branch, below + rest))
        return listed(rows, self._line, _MOST_ROWS)

    def _children(self, name: str) -> list[str | Variable]:
        """A component has its state beside its name; the root may have too much for that."""
        own = [v for v in self._variables[name] if v.role is not Role.STATE or not name]
        own.sort(key=lambda variable: variable not in self._hazards)
        return [*own, *sorted(self._parts[name], key=natural)]

    def _line(self, row: _Row) -> Line:
        item = row.item
        text = self._variable(item) if isinstance(item, Variable) else self._component(item)
        return [(row.margin, "dim"), *text]

    def _component(self, name: str) -> Line:
        if not name:
            return [(self._system.name, "bold")]
        line, part = [(name.rpartition(".")[2], "bold")], self._components.get(name)
        if part and (about := part.description or part.kind):
            line.append((f" ({about})", "dim"))
        for variable in self._variables[name]:
            if variable.role is Role.STATE:
                line += [("  ", ""), *self._variable(variable)]
        return line

    def _variable(self, variable: Variable) -> Line:
        name, slot = variable.name.rpartition(".")[2], self._slots[variable]
        value, nominal = self._values[slot], self._nominal[slot]
        if variable in self._hazards:
            line = [(f"{name} = {show_value(value)}", "bold red" if value else "green")]
        elif variable.role is Role.FLOW and variable.type is BOOLEAN and owner(variable.name):
            status = ("live", "green") if value else ("lost", "red") if nominal else ("off", "dim")
            line = [(f"{name} ", ""), status]
        else:
            line = [(f"{name} = {show_value(value)}", "yellow" if value != nominal else "")]
        if variable in self._forced:
            line.append((" (forced)", "magenta"))
        home = owner(variable.name)
        inputs = self._system.inputs.get(variable, ()) if variable.role is Role.FLOW else ()
        if sources := [v.name for v in inputs if not home or owner(v.name) != home]:
            line.append((f"  <- {listing(sources, 4)}", "dim"))
        return line
