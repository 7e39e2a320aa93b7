"""Parsing, with syntax errors named in a modeller's words and several found in one run."""

from typing import Any, NamedTuple, cast

from lark import UnexpectedToken

from gts.decoding import MINUS_SIGNS, plain
from gts.errors import Diagnostic, GtsError, Source, Span, did_you_mean
from gts.syntax import tree
from gts.syntax.builder import Word
from gts.syntax.grammar import parser
from gts.syntax.keywords import promote_keywords

_MOST_ERRORS = 12
_BOUNDARIES = {"SEMICOLON", "LBRACE", "RBRACE", "TRANSITION", "ASSERTION", "DYNAMICS", "END"}
_DEFINITIONS = ("block", "class", "domain", "include", "operator", "package", "record")


class _Failure(NamedTuple):
    position: int
    expected: set[str]


def parse_file(source: Source) -> tuple[tuple[tree.Definition, ...], list[Diagnostic]]:
    """The definitions, with the errors that left their meaning clear. Other errors are raised."""
    words = _words(source)
    errors: list[Diagnostic] = []
    whole = True
    outcome = _parse(words, "file")
    while isinstance(outcome, _Failure):
        at = outcome.position
        mended = [*words[:at], _word("SEMICOLON", ";", words[at].span), *words[at:]]
        retried = _parse(mended, "file") if "SEMICOLON" in outcome.expected else outcome
        if at and _helped(retried, words, at):
            end = words[at - 1].span
            errors.append(Diagnostic("missing ';'", Span(source, end.end, end.end)))
            words, outcome = mended, retried
        else:
            errors.append(_explain(words, outcome))
            whole, remaining = False, _without_statement(words, at)
            if remaining is None:
                raise GtsError(errors)
            words, outcome = remaining, _parse(remaining, "file")
        if len(errors) == _MOST_ERRORS and isinstance(outcome, _Failure):
            raise GtsError(errors)
    if not whole:
        raise GtsError(errors)
    return cast("tuple[tree.Definition, ...]", outcome), errors


def parse_expression(source: Source) -> tree.Expression:
    words = _words(source, "expression")
    outcome = _parse(words, "expression")
    if isinstance(outcome, _Failure):
        raise GtsError([_explain(words, outcome)])
    return cast("tree.Expression", outcome)


def _word(kind: str, text: str, span: Span) -> Word:
    word = Word(kind, text)
    word.span = span
    return word


def _words(source: Source, start: str = "file") -> list[Word]:
    words = []
    # `Lark.lex` would build a new lexer for each text, which takes longer than reading a line.
    reader: Any = parser().parse_interactive(plain(source.text).translate(MINUS_SIGNS), start)
    for token in reader.lexer_thread.lex(None):
        span = Span(source, token.start_pos or 0, token.end_pos or 0)
        if token.type == "OPEN_COMMENT":
            raise GtsError("this comment is never closed with '*/'", span)
        words.append(_word(token.type, token.value, span))
    promote_keywords(words, top_level=start == "file")
    end = words[-1].span.end if words else 0
    return [*words, _word("$END", "", Span(source, end, end))]


def _parse(words: list[Word], start: str) -> Any:
    state: Any = parser().parse_interactive("", start=start)
    result = None
    for position, word in enumerate(words):
        try:
            result = state.feed_token(word)
        except UnexpectedToken:
            return _Failure(position, state.accepts())
    return result


def _helped(retried: Any, words: list[Word], at: int) -> bool:
    """Whether a ';' before `words[at]` lets the parser read on, and not just start a new error."""
    if not isinstance(retried, _Failure):
        return True
    return retried.position > at + 2 or (retried.position > at + 1 and words[at].type != "NAME")


def _without_statement(words: list[Word], at: int) -> list[Word] | None:
    """Drop the faulty statement, if it is clear enough where it starts and ends."""
    first = last = at
    while first and words[first - 1].type not in _BOUNDARIES:
        first -= 1
    while words[last].type not in _BOUNDARIES and last < len(words) - 1:
        last += 1
    structural = any(word.type in ("CLASS", "BLOCK") for word in words[first:last])
    if not first or structural or words[last].type != "SEMICOLON":
        return None
    return words[:first] + words[last + 1 :]


def _explain(words: list[Word], failure: _Failure) -> Diagnostic:
    word, expected = words[failure.position], failure.expected
    found = "the end of the text" if word.type == "$END" else f"'{word}'"
    if word.type in ("$END", "CLASS") and "END" in expected:
        message = f"missing 'end' before {found}"
    elif word == "=" and expected & _kinds("==", ":="):
        message = "write ':=' to assign" if expected & _kinds(":=") else "write '==' to compare"
    elif word in ("&", "|", "!") and expected & {"AND", "NOT"}:
        message = f"write 'and', 'or' and 'not'; '{word}' belongs to synchronisations"
    elif word == "," and expected == _kinds("=", ";"):
        message = "attributes go after the last name and apply to all; or declare each by itself"
    elif word == "^":
        message = "write pow(x, y) for a power"
    elif word == '"':
        message = "this string is not closed on its line"
    elif word.type == "STRAY":
        message = f"unexpected character {word.value!r}"
    elif "_DOMAIN" in expected:
        message = f"expected a class, a block or another definition, found {found}"
        message += did_you_mean(word, _DEFINITIONS)
    else:
        message = f"expected {_describe(expected)}, found {found}"
        if word.isalpha() and word.type != "NAME" and "NAME" in expected:
            message += ", which is a reserved word"
    return Diagnostic(message, word.span)


def _kinds(*texts: str) -> set[str]:
    return {terminal.name for terminal in parser().terminals if terminal.pattern.value in texts}


def _describe(expected: set[str]) -> str:
    if "NUMBER" in expected:
        return "an expression"
    if "SKIP" in expected:
        return "a declaration or an instruction" if "EVENT" in expected else "an instruction"
    texts = {terminal.name: terminal.pattern.value for terminal in parser().terminals}
    words = {"NAME": "a name", "STRING": "a string", "MODALITY": "'!' or '?'"}
    # What could merely prolong the operand or the name before is not what is missing.
    prolonging = {".", "[", "(", "+", "-", "*", "/", "and", "or", "==", "!=", "<", "<=", ">", ">="}
    kinds = sorted(expected - _kinds(*prolonging) - {"$END"})
    if not kinds:
        return "an operator, or no more"
    return " or ".join(words.get(k) or f"'{texts.get(k) or k[1:].lower()}'" for k in kinds)
