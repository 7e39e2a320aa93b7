"""The phrases in cells and labels. Text reaches the model only as the one thing it should be."""

import re
from collections.abc import Iterable

from gts.decoding import plain
from gts.errors import GtsError, Source, did_you_mean
from gts.network.description import Blame, Need, Part, Statement
from gts.syntax import tree
from gts.syntax.parser import parse_expression, parse_file

ARROW = re.compile("->|\u2192")
_SEGMENT = r"[^\W\d]\w*(?:\[(?:0|[1-9][0-9]{0,8})\])?"
_PATH = re.compile(rf"{_SEGMENT}(?:\.{_SEGMENT})*")
_KEYWORDS = ("parameter", "observer", "hazard")
_STATEMENT = re.compile(rf"({'|'.join(_KEYWORDS)})\s+(?=[^\s:])", re.IGNORECASE)


def checked_name(text: str, what: str, blame: Blame) -> str:
    if not text:
        raise blame(f"the name of {what} is missing")
    if not _PATH.fullmatch(text):
        raise blame(f"'{text}' cannot name {what}: use letters, digits and _, as in Pump or P[1]")
    try:
        is_path = isinstance(parse_expression(Source("name", text)), tree.Path)
    except GtsError:
        is_path = False
    if not is_path or text in ("main", "owner"):
        raise blame(f"'{text}' is a reserved word, so it cannot name {what}")
    return text


def part(name: str, kind: str, parameters: str, needs: Iterable[str], blame: Blame) -> Part:
    return Part(
        checked_name(name, "a component", blame),
        checked_name(kind, f"the class of '{name}'", blame),
        _parameters(parameters, blame),
        _needs(needs, blame),
        blame,
    )


def ports(text: str, blame: Blame) -> tuple[str, str]:
    """The output and the input in `out -> in`, `out ->` or `in`."""
    *before, after = (word.strip() for word in ARROW.split(plain(text), maxsplit=1))
    output = "".join(before)
    for port in filter(None, (output, after)):
        checked_name(port, "a port", blame)
    return output, after


def is_statement(text: str) -> bool:
    return bool(_STATEMENT.match(text))


def statement(text: str, blame: Blame) -> Statement:
    keyword, rest = plain(text).split(maxsplit=1)
    keyword, rest = keyword.lower(), rest.rstrip("; ")
    if keyword == "parameter" and re.match(r"\w+\s*=", rest):
        rest = f"Real {rest}"
    code = f"{keyword} {rest};"
    try:
        blocks, errors = parse_file(Source("statement", f"block B {code} end"))
    except GtsError as error:
        blocks, errors = (), list(error.diagnostics)
    if errors:
        raise blame(f"cannot read this {keyword}: {errors[0].message}")
    members = [m for block in blocks if isinstance(block, tree.Structure) for m in block.members]
    # Outside strings there is no room for a comment, or for a second statement.
    if len(members) != 1 or re.search(r";|//|/\*", re.sub(r'"(?:[^"\\]|\\.)*"', "", rest)):
        raise blame(f"write one {keyword} here, and nothing else")
    return Statement(code, blame)


def refuse_near_statement(text: str, blame: Blame) -> None:
    """Titles and notes are skipped, but a mistyped hazard must not vanish with them."""
    if "=" in text and (hint := did_you_mean(text.split()[0], _KEYWORDS)):
        raise blame(f"unknown word '{text.split()[0]}'{hint}")


def _parameters(text: str, blame: Blame) -> str:
    text = plain(text)
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    if not text:
        return ""
    source = Source("parameters", f"f({text})")
    problem = f"cannot read the parameters '{text}': write them as a = 0.5, b = 2"
    try:
        call = parse_expression(source)
    except GtsError:
        raise blame(problem) from None
    if not isinstance(call, tree.Call) or call.arguments or call.span.text != source.text:
        raise blame(problem)
    return text


def _needs(texts: Iterable[str], blame: Blame) -> dict[str, Need]:
    needs: dict[str, Need] = {}
    for clause in (c.strip() for text in texts for c in re.split("[,;](?![0-9])", text)):
        if not clause:
            continue
        port, _, word = (side.strip() for side in clause.rpartition(":"))
        if port in needs:
            raise blame(f"'needs' is given twice{f' for {port}' if port else ''}")
        needs[port] = _need(word.lower(), blame)
    return needs


def _need(word: str, blame: Blame) -> Need:
    if word in ("any", "all"):
        return word
    if word == "none":
        return 0
    if count := re.fullmatch(r"([0-9]{1,9})(?:[.,]00?|(?:[.,]0*)?e[-+]?0+)?", word):
        return int(count[1])
    raise blame(f"'needs' takes any, all, none or a whole number, not '{word}'")
