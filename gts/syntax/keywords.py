"""Words that are keywords in one place and ordinary names everywhere else."""

from collections.abc import Sequence

from lark import Token

_TOP_LEVEL = {"include", "domain", "record", "package", "operator"}
_OPENERS = {"CLASS", "BLOCK", "_RECORD", "_PACKAGE", "_OPERATOR"}
_OPERAND_ENDS = {"NAME", "NUMBER", "RPAR", "RSQB"}
_DEFINITION_ENDS = {"", "SEMICOLON", "RBRACE", "END"}
_MEMBER_ENDS = {"SEMICOLON", "RBRACE", "RPAR", "END", "TRANSITION", "ASSERTION"}
_MEMBER_STARTS = {"IF", "LBRACE", "SWITCH", "SKIP", "END", "TRANSITION", "ASSERTION", "PARAMETER"}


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
            elif word == "dynamics":
                starts = previous in _MEMBER_ENDS or before in ("CLASS", "BLOCK")
                if starts and enclosing[-1:] != ["_OPERATOR"] and _opens_section(tokens, i + 1):
                    token.type = "DYNAMICS"
                promoted = False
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


def _opens_section(tokens: Sequence[Token], start: int) -> bool:
    """Whether a statement follows, and not the name of an instance of a class `dynamics`."""
    ahead = [token.type for token in tokens[start : start + 2]]
    if ahead[:1] != ["NAME"]:
        return not _MEMBER_STARTS.isdisjoint(ahead[:1])
    if ahead == ["NAME", "NAME"] or (tokens[start] == "der" and ahead[1:] == ["LPAR"]):
        return True
    for i in range(start, len(tokens)):
        if tokens[i] in (";", ":=", ":=:"):
            return bool(tokens[i] != ";")
    return False
