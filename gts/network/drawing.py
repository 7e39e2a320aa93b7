"""What shapes and arrows mean, whichever program drew them."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gts.decoding import INVISIBLE, composed, plain
from gts.errors import GtsError, Span
from gts.network import phrases
from gts.network.description import Blame, Link, Network, Part

PROPERTIES = ("name", "class", "parameters", "needs")
_LABEL = re.compile(r"([^:(]*?)\s*(?::\s*([^(]*?))?\s*(\(.*\))?")
_NEEDS = re.compile(r"needs\s+(?=[^\s:])", re.IGNORECASE)


class Shape(NamedTuple):
    """`decoration` marks text, which is skipped unless it is wired. A `frame` holds shapes."""

    id: str
    label: str
    properties: Mapping[str, str]
    span: Span
    decoration: bool = False
    frame: bool = False


class Arrow(NamedTuple):
    """`forward` and `backward` say which ends have a head."""

    id: str
    source: str | None
    target: str | None
    label: str
    forward: bool
    backward: bool
    span: Span


def interpret(shapes: Iterable[Shape], arrows: list[Arrow]) -> Network:
    network = Network()
    wired = {end for arrow in arrows for end in (arrow.source, arrow.target)}
    names: dict[str | None, str] = {}
    seen = set()
    for shape in shapes:
        lines = _lines(shape.label)
        blame = _blame(f"shape '{lines[0] if lines else shape.id}'", shape.span)
        if shape.id in seen:
            raise blame(f"another shape has the id '{shape.id}' too")
        seen.add(shape.id)
        if lines and phrases.is_statement(lines[0]):
            network.statements += [phrases.statement(text, blame) for text in _statements(lines)]
        elif shape.id in wired or _is_part(shape, lines):
            part = _part(
                lines, {k: " ".join(_lines(v)) for k, v in shape.properties.items()}, blame
            )
            network.add(part)
            names[shape.id] = part.name
        else:
            _check_note(lines, blame)
    for arrow in arrows:
        network.links += _links(arrow, names)
    return network


def _lines(label: str) -> list[str]:
    lines = composed(label).translate(INVISIBLE).splitlines()
    return [" ".join(plain(line).split()) for line in lines if line.strip()]


def _blame(subject: str, span: Span) -> Blame:
    return lambda problem: GtsError(f"{subject}: {problem}", span)


def _is_part(shape: Shape, lines: list[str]) -> bool:
    if "class" in shape.properties:
        return True
    return bool(lines) and not shape.decoration and (":" in lines[0] or not shape.frame)


def _check_note(lines: list[str], blame: Blame) -> None:
    """Text that only lies beside a shape or an arrow looks like its label, and is not."""
    for line in lines:
        if phrases.is_statement(line) and "=" in line:
            raise blame(f"put '{line}' in a text of its own")
        sides = phrases.ARROW.split(line, maxsplit=1)
        if _NEEDS.match(line) or (len(sides) == 2 and not any(" " in s.strip() for s in sides)):
            raise blame("this text belongs to no shape or arrow: make it part of a label")
        phrases.refuse_near_statement(line, blame)


def _statements(lines: list[str]) -> list[str]:
    texts: list[list[str]] = []
    for line in lines:
        if phrases.is_statement(line):
            texts.append([])
        texts[-1].append(line)
    return [" ".join(parts) for parts in texts]


def _part(lines: list[str], properties: Mapping[str, str], blame: Blame) -> Part:
    needs = [line[match.end() :] for line in lines if (match := _NEEDS.match(line))]
    label = _LABEL.fullmatch(" ".join(line for line in lines if not _NEEDS.match(line)))
    if not label or not (label[2] or "class" in properties):
        raise blame("label it 'Name: Class', or 'Name: Class (p = 1)'; a note must be plain text")
    found = []
    for key, text in zip(PROPERTIES, label.groups(""), strict=False):
        given = properties.get(key, "")
        if text and given and text not in (given, f"({given})"):
            raise blame(f"its label says '{text}', but its property '{key}' says '{given}'")
        found.append(text or given)
    name, kind, parameters = found
    if (need := properties.get("needs", "")) not in needs:
        needs.append(need)
    return phrases.part(name, kind, parameters, needs, blame)


def _links(arrow: Arrow, names: Mapping[str | None, str]) -> list[Link]:
    source, target = names.get(arrow.source), names.get(arrow.target)
    if not arrow.forward and arrow.backward:
        source, target = target, source
    ends = f" from '{source}'" * bool(source) + f" to '{target}'" * bool(target)
    blame = _blame(f"arrow '{arrow.id}'{ends}", arrow.span)
    if source is None or target is None:
        end = "head" if source else "tail"
        raise blame(f"its {end} is attached to nothing; drop it on a component")
    if not (arrow.forward or arrow.backward):
        raise blame("it has no head, so it has no direction")
    # One arrow may stand for several links, with a line of its label for each.
    lines = _lines(arrow.label) or [""]
    pairs = [(source, target), (target, source)][: arrow.forward + arrow.backward]
    return [Link(*pair, *phrases.ports(line, blame), blame) for pair in pairs for line in lines]
