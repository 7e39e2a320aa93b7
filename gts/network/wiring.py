"""From links to the expression that each input is given."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from gts.errors import Diagnostic
from gts.network.description import Blame, Link, Need
from gts.network.ports import Ports, stem
from gts.system.expressions import BOOLEAN, Variable

Feeds = dict[Variable, Blame]
"""The outputs that go into one input, each with the place of its link."""


class Wire(NamedTuple):
    target: str
    value: str
    blame: Blame
    doubt: Diagnostic | None = None


def wire(links: Iterable[Link], ports: Mapping[str, Ports]) -> list[Wire]:
    feeds: dict[str, dict[str, Feeds]] = {name: {} for name in ports}
    for link in links:
        input_ = ports[link.target].input(link.input, link.blame)
        output = ports[link.source].output(link.output, input_, link.blame)
        into = feeds[link.target].setdefault(input_, {})
        if output in into:
            raise link.blame(f"'{output.name}' is linked to '{link.target}.{input_}' twice")
        into[output] = link.blame
    return [each for name in ports for each in _wires(ports[name], feeds[name])]


def _wires(ports: Ports, feeds: dict[str, Feeds]) -> Iterator[Wire]:
    part = ports.part
    needs = {port and ports.input(port, part.blame): need for port, need in part.needs.items()}
    for array in [port for port in feeds if port not in ports.inputs]:
        if array in needs or "" in needs:
            raise part.blame(f"'{array}' takes one link for each element, so 'needs' has no use")
        _pair_off(ports, array, feeds)
    for port, variable in ports.inputs.items():
        need = needs.get(port, needs.get(stem(port), needs.get("")))
        if port in feeds:
            blame = next(iter(feeds[port].values()))
            value = _value(variable, feeds[port], need, part.blame)
            guessed = need is None and len(feeds[port]) > 1
            yield Wire(
                variable.name, value, blame, _doubt(variable, part.blame) if guessed else None
            )
        elif need == 0:
            yield Wire(variable.name, "true", part.blame)
        elif port in ports.read and variable.default is False:
            raise part.blame(
                f"nothing feeds '{variable.name}', which would always be false; "
                f"link it, or say that '{part.name}' needs '{port}: none'"
            )


def _doubt(target: Variable, blame: Blame) -> Diagnostic:
    """Of the three rules, the default makes a system look safest."""
    message = f"any one link into '{target.name}' is taken as enough; say so with 'needs'"
    return replace(blame(message).diagnostics[0], level="warning")


def _pair_off(ports: Ports, array: str, feeds: dict[str, Feeds]) -> None:
    """Links into an array fill, in order, the elements that have no link of their own."""
    outputs = feeds.pop(array)
    free = [port for port in ports.inputs if stem(port) == array and port not in feeds]
    if len(free) != len(outputs):
        name = f"{ports.part.name}.{array}"
        raise ports.part.blame(f"'{name}' takes {len(free)} links, and has {len(outputs)}")
    for port, (output, blame) in zip(free, outputs.items(), strict=True):
        feeds[port] = {output: blame}


def _value(target: Variable, feeds: Feeds, need: Need | None, blame: Blame) -> str:
    names = [output.name for output in feeds]
    if isinstance(need, int) and not 1 <= need <= len(names):
        raise blame(f"'{target.name}' needs {need or 'none'} of its links, and has {len(names)}")
    if len(names) == 1:
        return names[0]
    if any(variable.type is not BOOLEAN for variable in (target, *feeds)):
        raise blame(f"'{target.name}' has {len(names)} links, and only Booleans can be combined")
    if need in ("all", len(names)):
        return " and ".join(names)
    if need in (None, "any", 1):
        return " or ".join(names)
    return f"#({', '.join(names)}) >= {need}"
