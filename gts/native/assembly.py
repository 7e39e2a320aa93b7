"""Writes the LLVM function of one shape: `i64 f(i64* values, i32* operands)`.

It returns the bits of the value, or `NO_VALUE` where the reference semantics has an error or,
inside a loop, an unknown. The code has no branches: each part yields its value together with
whether it has none, and `and`, `or` and `if` select among those.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from gts.native.shapes import Kind, Shape
from gts.system.operations import REAL_FUNCTIONS

NO_VALUE = -(2**63)
"""No Integer, and as a Real the negative zero, which the semantics does not have."""

_INFINITY = "0x7FF0000000000000"
_TESTS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_ARITHMETIC = {"+": "add", "*": "mul"}

DECLARATIONS = "\n".join(
    [
        *(f"declare double @{name}(double)" for name in (*REAL_FUNCTIONS, "floor", "ceil")),
        *(f"declare double @{name}(double, double)" for name in ("pow", "atan2", "fmod")),
        *(f"declare {{i64, i1}} @llvm.s{op}.with.overflow.i64(i64, i64)" for op in ("add", "mul")),
        *(f"declare double @llvm.{name}.f64(double)" for name in ("fabs", "floor")),
    ]
)

RECALLED_BITS = 17
RECALL = f"""
define i64 @recall(i64 %address, i64 %key, i64* %inputs) {{
  %table = inttoptr i64 %address to i64*
  %row = lshr i64 %key, {64 - RECALLED_BITS}
  %twice = shl i64 %row, 1
  %before = getelementptr i64, i64* %table, i64 %twice
  %valuePlace = getelementptr i64, i64* %before, i64 1
  %checkPlace = getelementptr i64, i64* %before, i64 2
  %value = load volatile i64, i64* %valuePlace
  %check = load volatile i64, i64* %checkPlace
  %stored = xor i64 %value, %check
  %hit = icmp eq i64 %stored, %key
  br i1 %hit, label %known, label %ask
known:
  ret i64 %value
ask:
  %target = load i64, i64* %table
  %callback = inttoptr i64 %target to i64 (i64*)*
  %answer = call i64 %callback(i64* %inputs)
  %proof = xor i64 %answer, %key
  store volatile i64 %answer, i64* %valuePlace
  store volatile i64 %proof, i64* %checkPlace
  ret i64 %answer
}}"""


class Part(NamedTuple):
    value: str
    kind: Kind
    absent: str = "false"


def function(name: str, shape: Shape, real: bool, partial: bool) -> str:
    """`real` converts the result to a Real; `partial` allows for unknown operands."""
    writer = Writer(partial)
    result = writer.part(shape)
    if real or result.kind == "double":
        normal = writer.emit(f"fadd double {writer.converted(result, 'double')}, 0.0")
        bits = writer.emit(f"bitcast double {normal} to i64")
    else:
        bits = writer.converted(result, "i64")
    returned = writer.select(result.absent, "i64", str(NO_VALUE), bits)
    head = f"define i64 @{name}(i64* %values, i32* %operands) nounwind {{"
    return "\n".join([head, *writer.lines, f"ret i64 {returned}", "}"])


class Writer:
    def __init__(self, partial: bool) -> None:
        self.lines: list[str] = []
        self._partial = partial
        self._operands = 0

    def emit(self, instruction: str) -> str:
        register = f"%r{len(self.lines)}"
        self.lines.append(f"{register} = {instruction}")
        return register

    def select(self, condition: str, kind: Kind, then: str, otherwise: str) -> str:
        if condition == "false" or then == otherwise:
            return otherwise
        return self.emit(f"select i1 {condition}, {kind} {then}, {kind} {otherwise}")

    def converted(self, part: Part, kind: Kind) -> str:
        if part.kind == kind:
            return part.value
        if part.kind == "i1":
            part = Part(self.emit(f"zext i1 {part.value} to i64"), "i64")
        return part.value if kind == "i64" else self.emit(f"sitofp i64 {part.value} to double")

    def part(self, shape: Shape) -> Part:
        if isinstance(shape, str):
            return self._operand(shape)
        return self.operation(shape[0], [self.part(argument) for argument in shape[1]])

    def mixed(self, bits: str) -> str:
        """A hash of an integer: the step of SplitMix64."""
        bits = self.emit(f"add i64 {bits}, {0x9E3779B97F4A7C15 - 2**64}")
        for shift, factor in (30, 0xBF58476D1CE4E5B9 - 2**64), (27, 0x94D049BB133111EB - 2**64):
            bits = self.emit(f"mul i64 {self._folded(bits, shift)}, {factor}")
        return self._folded(bits, 31)

    def _folded(self, bits: str, shift: int) -> str:
        return self.emit(f"xor i64 {bits}, {self.emit(f'lshr i64 {bits}, {shift}')}")

    def _flown(self, table: Part, inputs: Sequence[Part]) -> Part:
        """See `oracle`."""
        array, key = self.emit(f"alloca i64, i64 {len(inputs) + 1}"), "0"
        for i, part in enumerate(inputs):
            real = part.kind == "double"
            bits = (
                self.emit(f"bitcast double {part.value} to i64")
                if real
                else self.converted(part, "i64")
            )
            place = self.emit(f"getelementptr i64, i64* {array}, i64 {i}")
            self.lines.append(f"store i64 {bits}, i64* {place}")
            key = self.mixed(self.emit(f"xor i64 {key}, {bits}"))
        odd = self.emit(f"or i64 {key}, 1")
        found = self.emit(f"call i64 @recall(i64 {table.value}, i64 {odd}, i64* {array})")
        absent = self.emit(f"icmp eq i64 {found}, {NO_VALUE}")
        return Part(self.emit(f"bitcast i64 {found} to double"), "double", absent)

    def operation(self, name: str, parts: Sequence[Part]) -> Part:
        if name == "flown":
            return self._flown(parts[0], parts[1:])
        if name in ("and", "or"):
            return self._connective(name, parts)
        kind: Kind = "double" if any(part.kind == "double" for part in parts) else "i64"
        if name == "if":
            return self._choice(parts, kind if parts[-1].kind != "i1" else "i1")
        if name in _ARITHMETIC:
            result = functools.reduce(functools.partial(self._arithmetic, name), parts)
        else:
            result = self._strict(name, parts, kind)
        return result._replace(absent=self.any(result.absent, *(part.absent for part in parts)))

    def _operand(self, kind: Kind) -> Part:
        place = self.emit(f"getelementptr i32, i32* %operands, i64 {self._operands}")
        self._operands += 1
        slot = self.emit(f"zext i32 {self.emit(f'load i32, i32* {place}')} to i64")
        cell = self.emit(f"getelementptr i64, i64* %values, i64 {slot}")
        bits = self.emit(f"load i64, i64* {cell}")
        absent = self.emit(f"icmp eq i64 {bits}, {NO_VALUE}") if self._partial else "false"
        if kind == "i64":
            return Part(bits, kind, absent)
        return Part(
            self.emit(f"{'trunc' if kind == 'i1' else 'bitcast'} i64 {bits} to {kind}"),
            kind,
            absent,
        )

    def any(self, *flags: str) -> str:
        possible = [flag for flag in flags if flag != "false"] or ["false"]
        return functools.reduce(lambda a, b: self.emit(f"or i1 {a}, {b}"), possible)

    def _both(self, a: str, b: str) -> str:
        return "false" if "false" in (a, b) else self.emit(f"and i1 {a}, {b}")

    def _not(self, flag: str) -> str:
        return "true" if flag == "false" else self.emit(f"xor i1 {flag}, true")

    def _connective(self, name: str, parts: Sequence[Part]) -> Part:
        decided = absent = "false"
        for part in parts:
            decides = part.value if name == "or" else self._not(part.value)
            if part.absent != "false":
                # Outside a loop, what comes after the deciding operand is never evaluated.
                absent = self.any(absent, self._both(part.absent, self._not(decided)))
                decides = self._both(decides, self._not(part.absent))
            decided = self.any(decided, decides)
        if self._partial:
            absent = self._both(absent, self._not(decided))
        return Part(decided if name == "or" else self._not(decided), "i1", absent)

    def _choice(self, parts: Sequence[Part], kind: Kind) -> Part:
        value, absent = self.converted(parts[-1], kind), parts[-1].absent
        for condition, then in zip(parts[-3::-2], parts[-2::-2], strict=True):
            value = self.select(condition.value, kind, self.converted(then, kind), value)
            absent = self.any(
                condition.absent, self.select(condition.value, "i1", then.absent, absent)
            )
        return Part(value, kind, absent)

    def _arithmetic(self, name: str, a: Part, b: Part) -> Part:
        if "double" in (a.kind, b.kind):
            x, y = self.converted(a, "double"), self.converted(b, "double")
            result = self.finite(f"f{_ARITHMETIC[name]} double {x}, {y}")
        else:
            intrinsic = f"llvm.s{_ARITHMETIC[name]}.with.overflow.i64"
            pair = self.emit(f"call {{i64, i1}} @{intrinsic}(i64 {a.value}, i64 {b.value})")
            value, overflow = (self.emit(f"extractvalue {{i64, i1}} {pair}, {i}") for i in (0, 1))
            reserved = self.emit(f"icmp eq i64 {value}, {NO_VALUE}")
            result = Part(value, "i64", self.any(overflow, reserved))
        return result._replace(absent=self.any(a.absent, result.absent))

    def finite(self, instruction: str) -> Part:
        value = self.emit(instruction)
        size = self.emit(f"call double @llvm.fabs.f64(double {value})")
        return Part(value, "double", self.emit(f"fcmp ueq double {size}, {_INFINITY}"))

    def _compare(self, test: str, kind: Kind, a: str, b: str) -> str:
        if kind == "double":
            return self.emit(f"fcmp o{test} double {a}, {b}")
        return self.emit(f"icmp {test if test in ('eq', 'ne') else 's' + test} i64 {a}, {b}")

    def extreme(self, name: str, kind: Kind, a: str, b: str) -> str:
        return self.select(self._compare("lt" if name == "min" else "gt", kind, b, a), kind, b, a)

    def _strict(self, name: str, parts: Sequence[Part], kind: Kind) -> Part:
        """An operation that needs all its operands, whose own failure is all that it reports."""
        if name == "not":
            return Part(self._not(parts[0].value), "i1")
        if name in (*REAL_FUNCTIONS, "/", "pow", "atan2", "median"):
            kind = "double"
        args = [self.converted(part, kind) for part in parts]
        if name in _TESTS:
            return Part(self._compare(_TESTS[name], kind, *args), "i1")
        if name == "#":
            return Part(functools.reduce(lambda a, b: self.emit(f"add i64 {a}, {b}"), args), "i64")
        if name in ("min", "max"):
            return Part(functools.reduce(functools.partial(self.extreme, name, kind), args), kind)
        if name in ("neg", "abs"):
            negated = self.emit(
                f"fneg double {args[0]}" if kind == "double" else f"sub i64 0, {args[0]}"
            )
            return Part(
                negated if name == "neg" else self.extreme("max", kind, args[0], negated), kind
            )
        if name in ("floor", "ceil"):
            return Part(args[0], kind) if kind == "i64" else self._rounded(name, args[0])
        if name in ("div", "mod"):
            return self._division(name, *args) if kind == "i64" else self._remainder(*args)
        if name == "median":
            return self._median(args)
        if name == "/":
            return self.finite(f"fdiv double {args[0]}, {args[1]}")
        plain = [f"double {self.emit(f'fadd double {arg}, 0.0')}" for arg in args]
        return self.finite(f"call double @{name}({', '.join(plain)})")

    def _rounded(self, name: str, value: str) -> Part:
        whole = self.emit(f"call double @{name}(double {value})")
        size = self.emit(f"call double @llvm.fabs.f64(double {whole})")
        too_large = self.emit(f"fcmp uge double {size}, {2**63}.0")
        safe = self.select(too_large, "double", "0.0", whole)
        return Part(self.emit(f"fptosi double {safe} to i64"), "i64", too_large)

    def _division(self, name: str, a: str, b: str) -> Part:
        """The machine rounds toward zero, and traps on what an absent operand may hold."""
        by_zero = self._compare("eq", "i64", b, "0")
        b = self.select(
            self.any(by_zero, self._compare("eq", "i64", a, str(NO_VALUE))), "i64", "1", b
        )
        rest = self.emit(f"srem i64 {a}, {b}")
        opposed = self._compare("lt", "i64", self.emit(f"xor i64 {rest}, {b}"), "0")
        adjust = self._both(opposed, self._compare("ne", "i64", rest, "0"))
        value, step = (rest, b) if name == "mod" else (self.emit(f"sdiv i64 {a}, {b}"), "-1")
        adjusted = self.emit(f"add i64 {value}, {self.select(adjust, 'i64', step, '0')}")
        return Part(adjusted, "i64", by_zero)

    def _remainder(self, a: str, b: str) -> Part:
        rest = self.emit(f"call double @fmod(double {a}, double {b})")
        signs = [self._compare("lt", "double", x, "0.0") for x in (rest, b)]
        opposed = self.emit(f"xor i1 {signs[0]}, {signs[1]}")
        adjust = self._both(opposed, self._compare("ne", "double", rest, "0.0"))
        return self.finite(f"fadd double {rest}, {self.select(adjust, 'double', b, '0.0')}")

    def _median(self, args: list[str]) -> Part:
        middle = len(args) // 2
        for first in range(middle + 1):
            for other in range(first + 1, len(args)):
                pair = args[first], args[other]
                args[first], args[other] = (
                    self.extreme(e, "double", *pair) for e in ("min", "max")
                )
        if len(args) % 2:
            return Part(args[middle], "double")
        total = self.emit(f"fadd double {args[middle - 1]}, {args[middle]}")
        return self.finite(f"fdiv double {total}, 2.0")
