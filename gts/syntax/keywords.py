"""Words that are keywords in one place and ordinary names everywhere else."""

from collections.abc import Sequence

from lark import Token

_TOP_LEVEL = {"include", "domain", "record", "package", "operator"}
_OPENERS = {"CLASS", "BLOCK", "_RECORD", "_PACKAGE", "_OPERATOR"}
_OPERAND_ENDS = {"NAME", "NUMBER", "RPAR", "RSQB"}
_DEFINITION_ENDS = {"", "SEMICOLON", "RBRACE", "END"}


def promote_keywords(tokens: Sequence[Token], top_level: bool) -> None:
    """Retype, in place, each name that stands where it is a keyword."""
    enclosing = [] if top_level else ["BLOCK"]
    awaited = ""  # The word that completes the `for`, `clones` or `embeds` now being read.
    previous = before = ""
    for i, token in enumerate(tokens):
        if token.type == "NAME":
            word = token.value
            if word in _TOP_LEVEL:
                starts = previous in _DEFINITION_ENDS or before == "_PACKAGE"
                promoted = starts and enclosing[-1:] in ([], ["_PACKAGE"])
            elif word == "for":
                ahead = tokens[i + 1 : i + 3]
                promoted = len(ahead) == 2 and ahead[0].type == "NAME" and ahead[1] == "in"
            else:
                promoted = word == awaited and previous in _OPERAND_ENDS
            if promoted:
                token.type = f"_{word.upper()}"
                awaited = {"for": "in", "in": "do"}.get(word, "")
        if token.type in _OPENERS:
            enclosing.append(token.type)
        elif token.type == "END":
            del enclosing[-1:]
        elif token.type in ("CLONES", "EMBEDS"):
            awaited = "as"
        elif token.type == "SEMICOLON":
            awaited = ""
        previous, before = token.type, previous
