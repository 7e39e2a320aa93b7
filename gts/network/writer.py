"""The text of the model, laid out to be edited, with the origin of each line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from gts.network.description import Blame, Part, Statement
from gts.network.wiring import Wire

_WIDTH = 100
_UNBROKEN = re.compile(r'(?:"(?:[^"\\]|\\.)*"|\S|(?<!,) (?!and |or ))+')


class Line(NamedTuple):
    text: str
    blame: Blame | None = None


def model_lines(
    name: str,
    includes: Sequence[str],
    parts: Iterable[Part],
    statements: Sequence[Statement],
    wires: Sequence[Wire],
) -> list[Line]:
    parameters: list[Line] = []
    conditions: list[Line] = []
    for text, blame in statements:
        section = parameters if text.startswith("parameter ") else conditions
        section += [Line(line, blame) for line in _wrapped("  ", text, indent=4)]
    sections = [parameters, list(_declarations(parts)), list(_assertions(wires)), conditions]
    body = [line for section in sections if section for line in (Line(""), *section)]
    head = [Line(f'include "{file}";') for file in includes] + [Line("")] * bool(includes)
    return [*head, Line(f"block {name}"), *body[1:], Line("end")]


def _declarations(parts: Iterable[Part]) -> Iterator[Line]:
    alike: dict[tuple[str, str], list[Part]] = {}
    for part in parts:
        alike.setdefault((part.kind, part.parameters), []).append(part)
    for (kind, parameters), group in alike.items():
        lines = _wrapped(f"  {kind} ", ", ".join(_names([part.name for part in group])))
        lines[-1] += f" ({parameters});" if parameters else ";"
        yield from (Line(line, group[0].blame) for line in lines)


def _names(names: list[str]) -> Iterator[str]:
    """Elements that follow each other are declared together, as `P[4]` or `P[3..4]`."""
    arrays: dict[str, list[int]] = {}
    for name in names:
        if element := re.fullmatch(r"(.*)\[(\d+)\]", name):
            arrays.setdefault(element[1], []).append(int(element[2]))
        else:
            yield name
    for array, indices in arrays.items():
        for _, pairs in groupby(enumerate(sorted(indices)), lambda pair: pair[1] - pair[0]):
            run = [index for _, index in pairs]
            yield f"{array}[{run[-1]}]" if run[0] == 1 else f"{array}[{run[0]}..{run[-1]}]"


def _assertions(wires: Sequence[Wire]) -> Iterator[Line]:
    if wires:
        yield Line("  assertion")
    width = max((len(wire.target) for wire in wires), default=0)
    for target, value, blame, _ in wires:
        yield from (
            Line(line, blame) for line in _wrapped(f"    {target:{width}} := ", f"{value};")
        )


def _wrapped(head: str, text: str, indent: int | None = None) -> list[str]:
    """Lines break after a comma or before `and` and `or`, and never in a string."""
    words = _UNBROKEN.findall(text)
    lines = [head + words[0]]
    for word in words[1:]:
        if len(lines[-1]) + len(word) < _WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(" " * (indent or len(head)) + word)
    return lines
