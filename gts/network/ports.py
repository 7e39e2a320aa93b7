"""The inputs and outputs of each part, found from what its class reads and assigns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gts.errors import did_you_mean, listing
from gts.network.description import Blame, Part
from gts.system.expressions import Role, Variable, variables_in
from gts.system.flat import System


@dataclass
class Ports:
    """Variables by their names within the part. `read` are those that it uses itself."""

    part: Part
    inputs: dict[str, Variable] = field(default_factory=dict)
    outputs: dict[str, Variable] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)

    def input(self, name: str, blame: Blame) -> str:
        """An input, or an array of them."""
        known = [*self.inputs, *map(stem, self.inputs)]
        if name:
            return self._named(name, known, "input", blame)
        used = [port for port in self.inputs if port in self.read] or self.inputs
        return self._only([stem(port) for port in used], "input", blame)

    def output(self, name: str, input_: str, blame: Blame) -> Variable:
        if name:
            return self.outputs[self._named(name, list(self.outputs), "output", blame)]
        own = [n for n, v in self.outputs.items() if v.role is Role.FLOW and "." not in n]
        # What the class goes on to read is an inner step, such as the `in` of a source.
        last = [port for port in own if port not in self.read] or own
        return self.outputs[self._only([input_] if input_ in last else last, "output", blame)]

    def _named(self, name: str, known: list[str], side: str, blame: Blame) -> str:
        if name in known:
            return name
        hint = did_you_mean(name, known) or f"; it has {listing(known) or 'none'}"
        raise blame(f"{self._subject} has no {side} '{name}'{hint}")

    def _only(self, names: list[str], side: str, blame: Blame) -> str:
        if len(set(names)) == 1:
            return names[0]
        if not names:
            raise blame(f"{self._subject} has no {side}")
        raise blame(
            f"{self._subject} has the {side}s {listing(names)}: say which, as 'OUTPUT -> INPUT' "
            "on the arrow or in the corner of the matrix"
        )

    @property
    def _subject(self) -> str:
        return f"'{self.part.name}' ({self.part.kind})"


def stem(name: str) -> str:
    """The array that `name` is an element of, or else `name`."""
    return name.rpartition("[")[0] if name.endswith("]") else name


def find_ports(parts: Mapping[str, Part], unwired: System) -> dict[str, Ports]:
    read = _read_variables(unwired)
    found = {name: Ports(part) for name, part in parts.items()}
    for name, variable in unwired.variables.items():
        owner = name
        while owner and owner not in found:
            owner = owner.rpartition(".")[0]
        if owner:
            ports, port = found[owner], name[len(owner) + 1 :]
            is_input = variable.role is Role.FLOW and not unwired.definitions[variable]
            (ports.inputs if is_input else ports.outputs)[port] = variable
            if variable in read:
                ports.read.add(port)
    return found


def _read_variables(system: System) -> set[Variable]:
    # Observers only watch: one that reads an output does not make it an inner step.
    read = {v for flow, used in system.inputs.items() if flow.role is Role.FLOW for v in used}
    for transition in system.transitions:
        read.update(transition.timing_reads)
        read.update(variables_in(*(e for a in transition.action for e in (a.condition, a.value))))
    return read
