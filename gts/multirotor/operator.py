"""`controllable(...)` in the language: true while the rotors that work can hold a hover."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gts.errors import GtsError, LimitError
from gts.flatten.extensions import Arguments, extension
from gts.multirotor import frames
from gts.results import counted
from gts.system.expressions import (
    BOOLEAN,
    INTEGER,
    REAL,
    SYMBOL,
    Expr,
    conjunction,
    disjunction,
    negation,
)

MOST_OPERANDS = 20
"""By geometry, every combination of failures is decided."""

_COMMON = ("spins", "thrustToWeight", "yaw", "mass", "centreOfGravity", "torqueRatio", "thrust")


@extension("controllable")
def expand(call: Arguments) -> Expr:
    working = call.operands()
    if not working:
        raise call.error("'controllable' takes one Boolean for each rotor, true while it works")
    if "cases" in call:
        call.allow(["cases"])
        return _by_cases(call, working)
    placed = "x" in call or "y" in call
    call.allow([*_COMMON, "x", "y", *(() if placed else ("coaxial", "arm", "cases"))])
    # The library's airframes have one arm for each rotor, unless they are told otherwise.
    if call.constant("coaxial", BOOLEAN) and call.parameter("arms") == len(working):
        call.warn(
            f"coaxial rotors share an arm, but 'arms' is {len(working)}, so a lost arm costs only "
            f"one rotor; set arms = {len(working) // 2}"
        )
    return _by_geometry(call, working)


def _none_of(losses: Sequence[Sequence[int]], working: Sequence[Expr]) -> Expr:
    """Free of negation, so that fault trees stay coherent."""
    return conjunction(disjunction(working[rotor - 1] for rotor in loss) for loss in losses)


def _by_cases(call: Arguments, working: Sequence[Expr]) -> Expr:
    from gts.multirotor.failures import unlisted_losses

    listed = _listed(call, len(working))
    for case in listed:
        if gaps := [sorted(case - {r}) for r in sorted(case) if case - {r} not in listed]:
            call.warn(
                f"'cases' lists {sorted(case)} but not {gaps[0]}; taken literally, "
                "a further failure restores control"
            )
            return disjunction(_exactly(each, working) for each in listed)
    return _none_of(unlisted_losses(listed.keys(), len(working)), working)


def _listed(call: Arguments, count: int) -> dict[frozenset[int], None]:
    listed: dict[frozenset[int], None] = {frozenset(): None}
    for values in call.lists("cases", INTEGER) or []:
        case = [int(value) for value in values]
        if not all(1 <= rotor <= count for rotor in case):
            raise call.error(f"the rotors are numbered 1 to {count}, but a case is {case}", "cases")
        if len(set(case)) < len(case):
            raise call.error(f"the case {case} names a rotor twice", "cases")
        listed[frozenset(case)] = None
    return listed


def _exactly(failed: frozenset[int], working: Sequence[Expr]) -> Expr:
    return conjunction(negation(up) if i in failed else up for i, up in enumerate(working, 1))


def _by_geometry(call: Arguments, working: Sequence[Expr]) -> Expr:
    from gts.multirotor.authority import TOLERANCE, Authority, every_case, narrow_warning
    from gts.multirotor.failures import minimal_losses

    yaw = call.constant("yaw", BOOLEAN) is not False
    authority = Authority(frame_of(call), yaw)
    if problem := authority.why_grounded():
        raise call.error(problem)
    live = every_case(len(working))
    margins = authority.margins(live)
    if doubt := narrow_warning(live, margins):
        call.warn(doubt)
    return _none_of(minimal_losses(margins > TOLERANCE), working)


def frame_of(call: Arguments) -> frames.Frame:
    count = len(call.operands())
    rotors = _rotors(call, count)
    if thrusts := _per_rotor(call, "thrust", count):
        rotors = [r._replace(thrust=thrust) for r, thrust in zip(rotors, thrusts, strict=True)]
    ratio, mass = _number(call, "thrustToWeight"), _number(call, "mass")
    centre = _numbers(call, "centreOfGravity")
    with _located(call):
        if count > MOST_OPERANDS:
            raise LimitError(
                f"'controllable' would decide 2^{count} combinations: the limit is "
                f"{MOST_OPERANDS} rotors; list the controllable ones with 'cases'"
            )
        frame = frames.frame_of(rotors, ratio, mass, centre)
    if ratio is None and frame.assumed:
        call.warn(
            f"without 'thrustToWeight', {' and '.join(frame.assumed)} is assumed: "
            f"a ratio of {frame.thrust_to_weight:.4g}"
        )
    return frame


def _rotors(call: Arguments, count: int) -> list[frames.Rotor]:
    spins = call.constant("spins", SYMBOL)
    if spins is None:
        raise call.error("'controllable' needs spins = \"PNPN...\", or cases = [[1], [2], ...]")
    torque_ratio, arm = _number(call, "torqueRatio"), _number(call, "arm")
    coaxial = bool(call.constant("coaxial", BOOLEAN))
    with _located(call, "spins"):
        torques = frames.torques(str(spins), torque_ratio)
    if len(torques) != count:
        rotors, operands = counted(len(torques), "rotor"), counted(count, "Boolean")
        raise call.error(f"'spins' has {rotors}, but 'controllable' is given {operands}", "spins")
    xs, ys = _per_rotor(call, "x", count), _per_rotor(call, "y", count)
    if xs and ys:
        return [frames.Rotor(*rotor) for rotor in zip(xs, ys, torques, strict=True)]
    if xs or ys:
        raise call.error("give both 'x' and 'y'")
    with _located(call):
        return frames.ring(torques, coaxial, arm)


def _number(call: Arguments, name: str) -> float | None:
    value = call.constant(name, REAL)
    if value is None:
        return None
    with _located(call, name):
        return frames.positive(float(value), f"'{name}'")


def _numbers(call: Arguments, name: str) -> list[float] | None:
    values = call.constants(name, REAL)
    return None if values is None else [float(value) for value in values]


def _per_rotor(call: Arguments, name: str, count: int) -> list[float] | None:
    values = _numbers(call, name)
    if values is not None and len(values) != count:
        given = counted(len(values), "number")
        raise call.error(f"'{name}' has {given} for {counted(count, 'rotor')}", name)
    return values


@contextmanager
def _located(call: Arguments, name: str | None = None) -> Iterator[None]:
    """Frames know nothing of source text, so their errors get a place here."""
    try:
        yield
    except GtsError as error:
        raise type(error)(call.error(error.diagnostics[0].message, name).diagnostics) from None
