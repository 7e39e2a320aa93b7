"""Writes the machine code that integrates a plant over some fixed steps.

Its memory holds the states, then the holds, then a ring for each delay. A ring keeps the value
at every stage of past steps, so a delay of a whole number of steps loses no order.
"""

import ctypes
import math
import struct
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from gts.dynamics.plant import RISKY, Node, Plant
from gts.graphs import reachable
from gts.native.assembly import Part, Writer
from gts.native.code import compiled
from gts.native.shapes import Kind
from gts.system.dynamics import Flight

HUGE = 1e30
"""A flight has diverged once a state or a watched signal is this large, or has no value."""

# Stages look at the time from just inside their step, so that a jump on the grid falls between two.
_INSIDE = 1e-7
# Adding and taking away this much rounds the tiniest numbers to 0, which processors are slow on.
_TINY = 1e-200


class Scheme(NamedTuple):
    """A Runge-Kutta method whose every stage goes `offsets[i]` along the slope of the last."""

    offsets: tuple[float, ...]
    weights: tuple[float, ...]


SCHEMES = {
    "EULER": Scheme((0,), (1,)),
    "HEUN": Scheme((0, 1), (1 / 2, 1 / 2)),
    "RK4": Scheme((0, 1 / 2, 1 / 2, 1), (1 / 6, 1 / 3, 1 / 3, 1 / 6)),
}

_HEAD = (
    "define i64 @fly(double* noalias %memory, double* noalias %settings, double* noalias %track, "
    "i64 %samples, i64 %first, i64 %end, i64 %seed, i64 %ring, double %step) nounwind {"
)
_RARELY = '!prof !{!"branch_weights", i32 1, i32 100}'
_FLY = ctypes.CFUNCTYPE(
    ctypes.c_int64, *[ctypes.c_void_p] * 3, *[ctypes.c_int64] * 5, ctypes.c_double
)


class Integrator(NamedTuple):
    run: Callable[[int, int, int, int, int, int, int, int, float], int]
    """Takes the steps `first` to `end - 1`, and returns -1 or the one in which it diverged."""
    engine: object


def integrator(plant: Plant, flight: Flight) -> Integrator:
    code = compiled(_Function(plant, flight).text(), ("fly",), tuned=True)
    return Integrator(_FLY(code.addresses[0]), code.engine)


def _double(value: float) -> str:
    return f"0x{struct.unpack('Q', struct.pack('d', value))[0]:016X}"


class _Function(Writer):
    def __init__(self, plant: Plant, flight: Flight) -> None:
        super().__init__(partial=False)
        self._plant, self._flight, self._scheme = plant, flight, SCHEMES[flight.method]
        self._written: ChainMap[str, str] = ChainMap()
        self._checked = False
        self._steady: dict[int, Part] = {}
        self._lags: dict[int, tuple[str, str | None]] = {}
        self._rings = {delay: i for i, delay in enumerate(plant.delays)}
        self._held: dict[int, str] = {}
        self._troubles: list[str] = []
        self._switched: dict[int, str] = {}
        """For each choice that settings decide, whether it leaves its default."""
        self._always: list[int] = []

    def text(self) -> str:
        self.lines += _HEAD, "entry:"
        self._prepare()
        self.lines += "br label %loop", "loop:", "%k = phi i64 [%first, %entry], [%next, %on]"
        diverged = self._step()
        self.lines += [
            *(f"br i1 {diverged}, label %lost, label %on", "lost:", "ret i64 %k", "on:"),
            *("%next = add i64 %k, 1", "%more = icmp slt i64 %next, %end"),
            *("br i1 %more, label %loop, label %done", "done:", "ret i64 -1", "}"),
        ]
        return "\n".join(self.lines)

    def emit(self, instruction: str) -> str:
        """Stages share much, such as all that depends on the time alone."""
        if instruction.startswith("load") or instruction not in self._written:
            self._written[instruction] = super().emit(instruction)
        return self._written[instruction]

    def finite(self, instruction: str) -> Part:
        """What merely overflows ends up in a state, and is seen there."""
        return (
            super().finite(instruction) if self._checked else Part(self.emit(instruction), "double")
        )

    def _real(self, operation: str, a: str, b: str | float) -> str:
        return self.emit(f"{operation} double {a}, {b if isinstance(b, str) else _double(b)}")

    def _call(self, intrinsic: str, value: str) -> str:
        return self.emit(f"call double @llvm.{intrinsic}.f64(double {value})")

    def _place(self, array: str, index: str | int) -> str:
        return self.emit(f"getelementptr double, double* %{array}, i64 {index}")

    def _load(self, array: str, index: str | int) -> str:
        return self.emit(f"load double, double* {self._place(array, index)}")

    def _store(self, array: str, index: str | int, value: str) -> None:
        self.lines.append(f"store double {value}, double* {self._place(array, index)}")

    def _prepare(self) -> None:
        plant = self._plant
        for number in plant.live:
            if plant.nodes[number].name in ("constant", "setting"):
                self._steady[number] = self._given(plant.nodes[number])
        for number in plant.delays:
            self._lags[number] = self._lag(plant.nodes[number].args[0])
        for number in plant.live:
            tests = [self._steady.get(arg) for arg in plant.nodes[number].args[:-1:2]]
            if plant.nodes[number].name == "if" and all(tests):
                self._switched[number] = self.any(
                    *(flag for t in filter(None, tests) for flag in (t.value, t.absent))
                )
        feeds = [plant.cells[number].feed for number in (*plant.states, *plant.delays)]
        self._always = sorted(reachable([*plant.watched, *feeds, *plant.holds], self._usual_args))

    def _usual_args(self, number: int) -> Sequence[int]:
        return self._plant.nodes[number].args[-1 if number in self._switched else 0 :]

    def _given(self, node: Node) -> Part:
        if node.name == "constant" and node.boolean:
            return Part("true" if node.key else "false", "i1")
        value = (
            _double(node.key) if node.name == "constant" else self._load("settings", int(node.key))
        )
        absent = self._real("fcmp uno", value, 0.0) if node.risky else "false"
        if node.boolean:
            return Part(self._real("fcmp one", value, 0.0), "i1", absent)
        return Part(value, "double", absent)

    def _lag(self, seconds: int) -> tuple[str, str | None]:
        """A delay as whole steps, and the fraction of a step if there can be one."""
        node, given = self._plant.nodes[seconds], self._steady[seconds]
        steps = self._real("fadd", self._real("fdiv", given.value, "%step"), _INSIDE)
        most = self.emit(f"sitofp i64 {self.emit('sub i64 %ring, 2')} to double")
        steps = self.extreme(
            "min", "double", most, self.extreme("max", "double", _double(1), steps)
        )
        whole = self._call("floor", steps)
        ratio = node.key / self._flight.step
        exact = node.name == "constant" and math.isclose(ratio, round(ratio), rel_tol=1e-9)
        self._troubles.append(given.absent)
        fraction = None if exact else self._real("fsub", steps, whole)
        return self.emit(f"fptosi double {whole} to i64"), fraction

    def _step(self) -> str:
        """One step; returns whether the flight has diverged."""
        plant, scheme = self._plant, self._scheme
        start = [self._load("memory", i) for i in range(len(plant.states))]
        self._held = {n: self._load("memory", i) for i, n in enumerate(plant.holds, len(start))}
        states, ends, sizes = start, start, []
        for stage, weight in enumerate(scheme.weights):
            parts = self._stage(stage, states)
            if stage == 0:
                sizes = self._record([parts[number] for number in plant.watched])
            slopes = [self._needed(parts[plant.cells[state].feed]) for state in plant.states]
            ends = self._advanced(ends, slopes, weight)
            if stage + 1 < len(scheme.weights):
                states = self._limited(self._advanced(start, slopes, scheme.offsets[stage + 1]))
        ends = self._limited(
            [self._real("fsub", self._real("fadd", x, _TINY), _TINY) for x in ends]
        )
        for i, value in enumerate([*ends, *self._held.values()]):
            self._store("memory", i, value)
        total = self._total([self._call("fabs", value) for value in (*sizes, *ends)])
        return self.any(self._real("fcmp uge", total, HUGE), *self._troubles)

    def _total(self, values: list[str]) -> str:
        if len(values) < 2:
            return values[0] if values else _double(0)
        middle = len(values) // 2
        return self._real("fadd", self._total(values[:middle]), self._total(values[middle:]))

    def _needed(self, part: Part) -> str:
        self._troubles.append(part.absent)
        return self.converted(part, "double")

    def _record(self, parts: Sequence[Part]) -> list[str]:
        nan = _double(math.nan)
        values = [self.select(p.absent, "double", nan, self.converted(p, "double")) for p in parts]
        for row, value in enumerate(values):
            before = self.emit(f"mul i64 %samples, {row}")
            self._store("track", self.emit(f"add i64 {before}, %k"), value)
        return values

    def _advanced(self, values: list[str], slopes: list[str], share: float) -> list[str]:
        span = self._real("fmul", "%step", share)
        pairs = zip(values, slopes, strict=True)
        return [
            self._real("fadd", value, self._real("fmul", span, slope)) for value, slope in pairs
        ]

    def _limited(self, values: list[str]) -> list[str]:
        found = []
        for state, value in zip(self._plant.states, values, strict=True):
            cell = self._plant.cells[state]
            for name, limit in ("max", cell.lower), ("min", cell.upper):
                if limit is not None:
                    value = self.extreme(name, "double", value, self._needed(self._steady[limit]))
            found.append(value)
        return found

    def _stage(self, stage: int, states: list[str]) -> dict[int, Part]:
        plant = self._plant
        parts = self._steady | {
            n: Part(x, "double") for n, x in zip(plant.states, states, strict=True)
        }
        for number in self._always:
            if number in self._switched:
                parts[number] = self._branched(number, stage, parts)
            elif number not in parts:
                parts[number] = self._node(number, stage, parts)
        for number in plant.delays:
            stored = self._needed(parts[plant.cells[number].feed])
            self._store("memory", self._slot(number, stage, "%k"), stored)
        return parts

    def _branched(self, number: int, stage: int, parts: dict[int, Part]) -> Part:
        """Most parts are healthy, and jump over the code of their faults."""
        usual, name = parts[self._plant.nodes[number].args[-1]], f"n{number}s{stage}"
        kind: Kind = "i1" if self._plant.nodes[number].boolean else "double"
        value, written, own = self.converted(usual, kind), self._written, ChainMap({}, parts)
        self.lines += f"br label %{name}test", f"{name}test:"
        self.lines += (
            f"br i1 {self._switched[number]}, label %{name}fault, label %{name}, {_RARELY}",
            f"{name}fault:",
        )
        self._written = written.new_child()
        for needed in sorted(
            reachable([number], lambda n: [a for a in self._plant.nodes[n].args if a not in parts])
        ):
            own[needed] = self._node(needed, stage, own)
        other = self.converted(own[number], kind)
        self.lines += f"br label %{name}", f"{name}:"
        self._written = written
        value = self.emit(f"phi {kind} [{value}, %{name}test], [{other}, %{name}fault]")
        if usual.absent == own[number].absent == "false":
            return Part(value, kind)
        absent = self.emit(
            f"phi i1 [{usual.absent}, %{name}test], [{own[number].absent}, %{name}fault]"
        )
        return Part(value, kind, absent)

    def _node(self, number: int, stage: int, parts: Mapping[int, Part]) -> Part:
        node = self._plant.nodes[number]
        args = [parts[arg] for arg in node.args]
        if node.name == "time":
            offset = min(max(self._scheme.offsets[stage], _INSIDE), 1 - _INSIDE)
            steps = self._real("fadd", self.emit("sitofp i64 %k to double"), offset)
            return Part(self._real("fmul", steps, "%step"), "double")
        if node.name == "delay":
            return Part(self._delayed(number, stage), "double")
        if node.name == "hold":
            return self._hold(number, stage, *args)
        if node.name == "noise":
            return Part(self._noise(args[0].value, int(node.key)), "double", args[0].absent)
        if node.name == "floor":
            whole = self._call("floor", self.converted(args[0], "double"))
            return Part(whole, "double", args[0].absent)
        self._checked = node.name in RISKY and node.risky
        return self.operation(node.name, args)

    def _slot(self, delay: int, stage: int, step: str) -> str:
        plant = self._plant
        ring = self._rings[delay] * len(self._scheme.weights) + stage
        turn = self.emit(f"and i64 {step}, {self.emit('sub i64 %ring, 1')}")
        start = self.emit(f"mul i64 %ring, {ring}")
        start = self.emit(f"add i64 {start}, {len(plant.states) + len(plant.holds)}")
        return self.emit(f"add i64 {start}, {turn}")

    def _delayed(self, number: int, stage: int) -> str:
        whole, fraction = self._lags[number]
        step = self.emit(f"sub i64 %k, {whole}")
        value = self._load("memory", self._slot(number, stage, step))
        if fraction is None:
            return value
        older = self._load("memory", self._slot(number, stage, self.emit(f"sub i64 {step}, 1")))
        return self._real(
            "fadd", value, self._real("fmul", fraction, self._real("fsub", older, value))
        )

    def _hold(self, number: int, stage: int, value: Part, condition: Part) -> Part:
        if stage == 0:  # At the very start there is nothing to keep yet.
            started = self.emit("icmp ne i64 %k, 0")
            condition = condition._replace(value=self.emit(f"and i1 {condition.value}, {started}"))
        result = self.operation("if", [condition, Part(self._held[number], "double"), value])
        self._held[number] = result.value
        return result

    def _noise(self, period: str, stream: int) -> str:
        count = self.emit(f"bitcast double {period} to i64")
        origin = self.mixed(self.emit(f"add i64 {self.mixed('%seed')}, {stream}"))
        bits = self.emit(
            f"lshr i64 {self.mixed(self.emit(f'add i64 {origin}, {self.mixed(count)}'))}, 12"
        )
        odd = self._real("fadd", self.emit(f"sitofp i64 {bits} to double"), 0.5)
        return self._real("fmul", odd, 2.0**-52)
