"""Reads boxes and arrows off a model: its outermost instances, and what passes between them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gts.dynamics.conditions import reflown
from gts.errors import Span
from gts.flatten import Flattened
from gts.flatten.objects import Leaf, Object, walk
from gts.syntax import tree
from gts.system.expressions import TRUE, Const, Op, Variable, variables_in
from gts.system.flat import Assignment
from gts.system.printing import quoted, show_value


@dataclass
class Box:
    name: str
    role: Literal["instance", "variable", "hazard"]
    kind: str = ""
    description: str = ""
    overrides: str = ""
    """The instance's attributes, as they were written."""
    needs: dict[str, str] = field(default_factory=dict)
    """For each input with several sources: `any`, `all`, or how many; `none` if always true."""


class Arrow(NamedTuple):
    source: str
    output: str
    target: str
    input: str


class Architecture:
    """`statements` are the root's parameters and hazards, as text. `unshown` is what of the model
    boxes and arrows do not capture.
    """

    def __init__(self, flattened: Flattened) -> None:
        system = self._system = flattened.system
        self.name = system.name
        self.boxes: dict[str, Box] = {}
        self.statements: list[str] = []
        self.unshown: list[str] = []
        self._descriptions = {part.name: part.description for part in system.components}
        self._kinds = {part.name: part.kind for part in system.components}
        self._hazards = {hazard.name for hazard in system.hazards}
        self._holders: dict[str, str] = {}
        self._wiring: set[Span | None] = set()
        for thing in walk(flattened.scope.object):
            self._place(thing)
            if isinstance(thing, Object) and thing.name not in self._holders:
                self._read_statements(thing)
        self.signals = dict.fromkeys(self._wires())
        """The arrows that end at a signal."""
        self.arrows = list(dict.fromkeys([*self._arrows(), *self.signals]))
        self.unshown += ["its dynamics"] * bool(system.dynamics)

    def _place(self, thing: Object | Leaf) -> None:
        holder = self._holders.get(thing.name.rpartition(".")[0])
        if holder is not None:
            self._holders[thing.name] = holder
        elif isinstance(thing, Leaf):
            self._loose(thing)
        elif kind := self._kinds.get(thing.name):
            given = (a for recipe in thing.recipes for a in recipe.attributes)
            written = {path.span.text: _written(value) for path, value in reversed(list(given))}
            overrides = ", ".join(f"{key} = {text}" for key, text in reversed(written.items()))
            description = self._descriptions[thing.name]
            self.boxes[thing.name] = Box(thing.name, "instance", kind, description, overrides)
            self._holders[thing.name] = thing.name

    def _read_statements(self, block: Object) -> None:
        pending = [member for recipe in block.recipes for member in recipe.template.node.members]
        for node in pending:
            if isinstance(node, tree.Assignment):
                self._wiring.add(node.span)
            elif isinstance(node, tree.Sequence):
                pending += node.statements
            elif isinstance(node, tree.If):
                pending += node.then, node.otherwise
            elif isinstance(node, tree.For):
                pending.append(node.body)
            elif isinstance(
                node, tree.Transition | tree.Synchronisation | tree.Hide | tree.Extends
            ):
                self.unshown.append(f"what '{block.name or self.name}' inherits, fires or hides")

    def _loose(self, leaf: Leaf) -> None:
        """A declaration outside every instance."""
        value = leaf.term.expr if leaf.term else None
        if isinstance(value, Const):
            shown = quoted(value.value) if isinstance(value.value, str) else show_value(value.value)
            self.statements.append(f"parameter {leaf.type.name} {leaf.name} = {shown};")
            return
        if leaf.name in self._hazards and leaf.node.value:
            self.statements.append(_hazard_text(leaf, leaf.node.value))
        else:
            self.unshown.append(f"the declaration of '{leaf.name}'")
        if isinstance(value, Variable):
            role: Literal["hazard", "variable"] = (
                "hazard" if leaf.name in self._hazards else "variable"
            )
            self.boxes[leaf.name] = Box(leaf.name, role, description=value.description)
            self._holders[leaf.name] = leaf.name

    def _end(self, variable: Variable) -> tuple[str, str]:
        """The box that holds a variable, and the variable's name within it."""
        box = self._holders[variable.name]
        return box, variable.name[len(box) + 1 :]

    def _arrows(self) -> Iterator[Arrow]:
        # A metric comes from its signals, and not straight from all the faults that it depends on.
        system = self._system
        system = reflown(system, lambda node: node.metric.subject) if system.dynamics else system
        for flow, inputs in system.inputs.items():
            target, port = self._end(flow)
            outside = [end for end in map(self._end, inputs) if end[0] != target]
            yield from (Arrow(*end, target, port) for end in outside)
            if outside and self.boxes[target].role == "instance":
                rule = _rule(self._system.definitions[flow])
                if rule is None or len(outside) < len(inputs):
                    self._note_logic(flow, self.boxes[target], port)
                elif len(outside) > 1:
                    self.boxes[target].needs[port] = rule
            elif self.boxes[target].role == "instance":
                self._note_ties(flow, self.boxes[target], port)

    def _wires(self) -> Iterator[Arrow]:
        for signal in self._system.dynamics.signals if self._system.dynamics else ():
            target, port = self._end(signal.variable)
            sources = map(self._end, variables_in(signal.value))
            yield from (Arrow(*end, target, port) for end in sources if end[0] != target)

    def _note_ties(self, flow: Variable, box: Box, port: str) -> None:
        """What the root says of an instance's flow without any arrow, such as `A.in := true`."""
        for assignment in self._system.definitions[flow]:
            if assignment.span not in self._wiring:
                continue
            if assignment.value is TRUE and assignment.condition is TRUE:
                box.needs[port] = "none"
            else:
                self._note_logic(flow, box, port)

    def _note_logic(self, flow: Variable, box: Box, port: str) -> None:
        """Unmarked, the box would read as needing any source, which may be far too hopeful."""
        box.needs[port] = "other logic"
        self.unshown.append(f"how '{flow.name}' follows from its sources")

    def ports_to_name(self) -> set[Arrow]:
        """The arrows whose ends are not the only ones in use on their boxes."""
        outputs, inputs = defaultdict(set), defaultdict(set)
        for arrow in self.arrows:
            outputs[arrow.source].add(arrow.output)
            inputs[arrow.target].add(arrow.input)
        return {a for a in self.arrows if len(outputs[a.source]) + len(inputs[a.target]) > 2}


def _written(node: tree.Expression) -> str:
    """An expression's own text. Its span leaves out the parentheses at its edges, and `if`."""
    text, start, end = node.span.source.text, node.span.start, node.span.end
    while opening := re.search(
        r"(\(|\bif|\bswitch\s*\{\s*case)\s*$", text[max(0, start - 40) : start]
    ):
        start -= len(opening[0])
    while _unclosed(text[start:end]) and end < len(text):
        end += 1
    return text[start:end]


def _unclosed(text: str) -> bool:
    code = re.sub(r'"(?:[^"\\]|\\.)*"|//.*', "", text)
    return code.count("(") > code.count(")") or code.count("{") > code.count("}")


def _hazard_text(leaf: Leaf, definition: tree.Expression) -> str:
    given = ", ".join(f"{key} = {_written(given.value)}" for key, given in leaf.settings.items())
    return f"hazard {leaf.name}{f' ({given})' if given else ''} = {_written(definition)};"


def _rule(assignments: Sequence[Assignment]) -> str | None:
    """`any`, `all` or a number, if that is all there is to how a flow combines its sources."""
    if len(assignments) != 1 or assignments[0].condition is not TRUE:
        return None
    match assignments[0].value:
        case Variable():
            return "any"
        case Op("or" | "and" as name, sources):
            rule = "any" if name == "or" else "all"
        case Op(">=" | ">" as test, (Op("#", sources), Const(int(count)))):
            least = count + (test == ">")
            if not 1 <= least <= len(sources):
                return None
            rule = str(least)
        case _:
            return None
    return rule if all(isinstance(source, Variable) for source in sources) else None
