"""Builds tree nodes as the parser reduces: one method for each rule of the grammar."""

import math
import re
from typing import Any

from lark import Token

from gts.errors import GtsError, Span
from gts.syntax import tree

Items = list[Any]


class Word(Token):
    """A token that knows its place."""

    __slots__ = ("span",)
    span: Span


def _simple_path(word: Word) -> tree.Path:
    return tree.Path((tree.Segment(word.value, (), word.span),), word.span)


def _number(word: Word) -> int | float:
    if word.isdecimal() and len(word) < 20 and int(word) < 2**63:
        return int(word)
    value = float(word)
    lost = value == 0 and re.match(r"[0.]*[1-9]", word)
    if math.isinf(value) or lost:
        raise GtsError(f"this number is too {'small' if lost else 'large'}", word.span)
    return value


def _string(word: Word) -> str:
    def meant(escape: re.Match[str]) -> str:
        character = escape[1] or chr(int(escape[2], 16))
        if character in "\0\n" or "\ud800" <= character <= "\udfff":
            raise GtsError(f"a string cannot hold {escape[0]}", word.span)
        return character

    return re.sub(r'\\(["\\])|\\u\{([0-9a-fA-F]{1,4})\}', meant, word.span.text[1:-1])


def _arguments(call: tree.Call, name: str, count: int, form: str) -> tuple[tree.Expression, ...]:
    if call.name != name:
        message = f"'{call.name}(...)' cannot stand here; a declaration needs a type and a name"
        raise GtsError(message if name == "require" else f"expected a name or {form}", call.span)
    if len(call.arguments) != count or call.named:
        raise GtsError(f"write {form}", call.span)
    return call.arguments


class Builder:
    def file(self, items: Items) -> tuple[tree.Definition, ...]:
        return tuple(items)

    def include(self, items: Items) -> tree.Include:
        return tree.Include(_string(items[0]), items[0].span)

    def domain(self, items: Items) -> tree.Domain:
        return tree.Domain(_simple_path(items[0]), tuple(map(_simple_path, items[1:])))

    def class_(self, items: Items) -> tree.Structure:
        return tree.Structure("class", _simple_path(items[0]), (), items[1])

    def record(self, items: Items) -> tree.Structure:
        return tree.Structure("record", _simple_path(items[0]), (), items[1])

    def block(self, items: Items) -> tree.Structure:
        return tree.Structure("block", *items)

    def package(self, items: Items) -> tree.Package:
        return tree.Package(_simple_path(items[0]), tuple(items[1:]))

    def operator(self, items: Items) -> tree.Operator:
        result, name, formals, body = items
        return tree.Operator(_simple_path(name), result, formals, body)

    def formal(self, items: Items) -> tree.Formal:
        return tree.Formal(items[0], items[1].value)

    def body(self, items: Items) -> tuple[tree.Member, ...]:
        return tuple(m for item in items for m in (item if isinstance(item, list) else [item]))

    def section(self, items: Items) -> tree.Section:
        return tree.Section(items[0].value, items[0].span)

    def instances(self, items: Items) -> list[tree.Declaration]:
        type_, names, attributes, value = items
        if value is not None and type_.dotted == "hazard":
            return [tree.Declaration("hazard", None, name, attributes, value) for name in names]
        return [tree.Declaration("typed", type_, name, attributes, value) for name in names]

    def events(self, items: Items) -> list[tree.Declaration]:
        return [tree.Declaration("event", None, name, items[1]) for name in items[0]]

    def parameter(self, items: Items) -> tree.Declaration:
        return tree.Declaration("parameter", items[0], items[1], (), items[2])

    def observer(self, items: Items) -> tree.Declaration:
        return tree.Declaration("observer", *items)

    def extends(self, items: Items) -> tree.Extends:
        return tree.Extends(*items)

    def clones(self, items: Items) -> tree.Clones:
        return tree.Clones(*items)

    def embeds(self, items: Items) -> tree.Embeds:
        return tree.Embeds(*items)

    def attribute(self, items: Items) -> tree.Attribute:
        return tree.Attribute(*items)

    def arguments(self, items: Items) -> tuple[Any, ...]:
        return tuple(items)

    attributes = formals = inputs = paths = arguments

    def path(self, items: Items) -> tree.Path:
        return tree.Path(tuple(items), items[0].span.to(items[-1].span))

    def segment(self, items: Items) -> tree.Segment:
        name, *brackets = items
        span = name.span.to(brackets[-1].span) if brackets else name.span
        return tree.Segment(name.value, tuple(brackets[::2]), span)

    def range(self, items: Items) -> tree.Range:
        return tree.Range(*items)

    def assignment(self, items: Items) -> tree.Assignment:
        target, operator, value = items
        span, derivative = target.span.to(value.span), isinstance(target, tree.Call)
        if derivative:
            (inner,) = _arguments(target, "der", 1, "der(signal)")
            if not isinstance(inner, tree.Path):
                raise GtsError("only a signal has a derivative to assign", inner.span)
            target = inner
        return tree.Assignment(target, value, operator == ":=:", span, derivative)

    def requirement(self, items: Items) -> tree.Requirement:
        condition, message = _arguments(items[0], "require", 2, 'require(condition, "message")')
        return tree.Requirement(condition, message, items[0].span)

    def sequence(self, items: Items) -> tree.Sequence:
        return tree.Sequence(tuple(items[1:]), items[0].span)

    def if_(self, items: Items) -> tree.If:
        otherwise = items[2] if len(items) == 3 else tree.Sequence((), items[0].span)
        return tree.If(items[0], items[1], otherwise, items[0].span)

    def switch(self, items: Items) -> tree.Statement:
        nothing = tree.Sequence((), items.pop(0).span)
        chain: tree.Statement = items.pop() if len(items) % 2 else nothing
        while items:
            then, condition = items.pop(), items.pop()
            chain = tree.If(condition, then, chain, condition.span)
        return chain

    def for_(self, items: Items) -> tree.For:
        return tree.For(items[0].value, items[1], items[2], items[0].span)

    def transition(self, items: Items) -> tree.Transition:
        return tree.Transition(items[0], items[1], items[2], items[0].span)

    def synchronisation(self, items: Items) -> tree.Synchronisation:
        return tree.Synchronisation(items[0], items[1], items[0].span)

    def hide(self, items: Items) -> tree.Hide:
        return tree.Hide(items[0], items[0][0].span)

    def sync(self, items: Items) -> tree.Combination:
        return tree.Combination(False, tuple(items), items[0].span)

    def joint(self, items: Items) -> tree.Combination:
        return tree.Combination(True, tuple(items), items[0].span)

    def part(self, items: Items) -> tree.Part:
        return tree.Part(items[1], items[0] == "!", items[1].span)

    def conditional(self, items: Items) -> tree.Conditional:
        return tree.Conditional(items[0], items[1], items[2], items[0].span.to(items[2].span))

    def selection(self, items: Items) -> tree.Expression:
        chain: tree.Expression = items.pop()
        while items:
            then, condition = items.pop(), items.pop()
            chain = self.conditional([condition, then, chain])
        return chain

    def binary(self, items: Items) -> tree.Binary:
        left, operator, right = items
        return tree.Binary(operator.value, left, right, left.span.to(right.span))

    def unary(self, items: Items) -> tree.Unary:
        return tree.Unary(items[0].value, items[1], items[0].span.to(items[1].span))

    def literal(self, items: Items) -> tree.Literal:
        word = items[0]
        if word.type == "NUMBER":
            return tree.Literal(_number(word), word.span)
        return tree.Literal(_string(word) if word.type == "STRING" else word == "true", word.span)

    def call(self, items: Items) -> tree.Call:
        callee, arguments, close = items
        name = callee.dotted if isinstance(callee, tree.Path) else callee.value
        named = tuple(a for a in arguments if isinstance(a, tree.Attribute))
        plain = tuple(a for a in arguments if not isinstance(a, tree.Attribute))
        return tree.Call(name, plain, callee.span.to(close.span), named)

    def list_(self, items: Items) -> tree.List:
        return tree.List(items[1], items[0].span.to(items[2].span))

    def comprehension(self, items: Items) -> tree.Comprehension:
        start, item, counter, range_, close = items
        return tree.Comprehension(item, counter.value, range_, start.span.to(close.span))
