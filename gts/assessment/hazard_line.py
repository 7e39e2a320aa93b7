"""The `hazard` declaration that carries a class and its objective into a model."""

import itertools
import re
from collections.abc import Container

from gts.assessment.classes import CLASSES, OBJECTIVES
from gts.errors import GtsError, Source
from gts.syntax.parser import parse_expression
from gts.system.printing import quoted

# Not `false`: a line pasted and forgotten must be refused, rather than meet its requirement.
PLACEHOLDER = "CONDITION"


def identifier(name: str, taken: Container[str]) -> str:
    """`Loss of thrust` gives `LossOfThrust`. No reserved word starts with a capital."""
    capitals = "".join(word[0].upper() + word[1:] for word in re.findall(r"[^\W_]+", name))
    stem = re.sub(r"\W", "", capitals)  # A capital can be a letter and a separate accent.
    if not stem[:1].isalpha() or stem in (*CLASSES, PLACEHOLDER, "TRUE", "FALSE"):
        stem = f"Hazard{stem}"
    choices = itertools.chain([stem], (f"{stem}_{i}" for i in itertools.count(2)))
    return next(choice for choice in choices if choice not in taken)


def expression_fault(text: str) -> str | None:
    """Why `text` cannot end the line, if it cannot."""
    try:
        parse_expression(Source("when", text))
        parse_expression(Source("when", f"({text})"))  # A comment would swallow the semicolon.
    except GtsError as error:
        return error.diagnostics[0].message
    return None


def hazard_line(name: str, severity: str, description: str, time: float | None, when: str) -> str:
    attributes = [f"severity = {severity}"]
    if time is not None:
        attributes.append(f"time = {time!r}".removesuffix(".0"))
    if objective := OBJECTIVES[severity]:
        attributes.append(f"maxPerHour = {power_of_ten(objective)}")
    attributes.append(f"description = {quoted(description)}")
    return f"hazard {name} ({', '.join(attributes)}) = {when};"


def power_of_ten(objective: float) -> str:
    return f"{objective:.0e}".replace("e-0", "e-")
