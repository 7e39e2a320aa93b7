"""Whether the fault-free loop is stable, and the step fine enough for it.

The equations are linearised at a few instants of the fault-free flight, with each delay replaced
by a Padé approximant. The flight is also flown again at half the step.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gts.dynamics.plant import Cell, Plant
from gts.dynamics.simulator import Draws, Floats, Simulator
from gts.errors import Diagnostic, GtsError, note, warning
from gts.system.operations import FUNCTIONS
from gts.system.printing import show

_INSTANTS = 5
_NUDGE = 1e-6
_STEEP = 100
# The eigenvalues cost the cube of the order, and the slopes a pass over all nodes for each cell.
_MOST_ORDER, _MOST_WORK = 1000, 1_000_000
# How far halving the step may move a signal, as a root mean square over its range.
_DOUBTFUL, _WRONG = 0.01, 0.1
# exp(-s) is close to (840 - 360 s + 60 s^2 - 4 s^3) / (840 + 480 s + 120 s^2 + 16 s^3 + s^4).
_PADE_A = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-840, -480, -120, -16]], np.float64)
_PADE_B, _PADE_C = np.array([[0.0], [0], [0], [1]]), np.array([[840.0, -360, 60, -4]])


class _Mode(NamedTuple):
    rate: complex
    cell: Cell
    """The state that takes the largest part in it."""


def check(simulator: Simulator, drawn: Draws) -> list[Diagnostic]:
    flight, plant = simulator.flight, simulator.plant
    settings = simulator.settings(simulator.initial, drawn).tolist()
    order = len(plant.states) + len(_PADE_A) * len(plant.delays)
    work = (len(plant.states) + len(plant.delays)) * len(plant.live)
    if order > _MOST_ORDER or work > _MOST_WORK:
        message = "the equations are too many to linearise, so their stability is not checked"
        return [*_halving(simulator, drawn), warning(message, flight.span)]
    slopes = list(_linearisations(simulator, drawn, settings))
    size = len(plant.states)
    coarse = [mode for m in slopes if (mode := _too_fast(m[:size, :size], simulator))]
    lags = [max(plant.steady(plant.nodes[d].args[0], settings), flight.step) for d in plant.delays]
    growing = [mode for m in slopes if (mode := _growing(_closed(m, size, lags), simulator))]
    if growing and flight.stable and 2 * len(growing) > len(slopes):
        hint = note("if it is meant to be, give the flight (stable = false)", flight.span)
        raise GtsError(_unstable(growing[0]), growing[0].cell.span, [hint])
    if coarse:
        raise _coarse(simulator, coarse[0])
    doubts = list(_halving(simulator, drawn))
    if growing and flight.stable:
        doubts.append(warning(f"at times {_unstable(growing[0])}", growing[0].cell.span))
    return doubts


def _unstable(mode: _Mode) -> str:
    doubling = math.log(2) / mode.rate.real
    return f"the fault-free loop is unstable: '{mode.cell.name}' doubles every {doubling:.3g} s"


def _coarse(simulator: Simulator, mode: _Mode) -> GtsError:
    flight, speed = simulator.flight, abs(mode.rate)
    message = (
        f"a step of {flight.step:g} s is too coarse for {flight.method}, which blows up on a mode "
        f"of {speed:.3g} rad/s; try {min(0.5 / speed, flight.step / 2):.1g} s or less"
    )
    return GtsError(
        message, flight.span, [note(f"it is that of '{mode.cell.name}'", mode.cell.span)]
    )


def _halving(simulator: Simulator, drawn: Draws) -> Iterator[Diagnostic]:
    flight = simulator.flight
    course = simulator.fly((), drawn)
    if course.diverged is not None:
        raise GtsError(
            f"the fault-free flight diverges at {course.diverged:g} s: the loop is unstable, the "
            "step is too coarse, or an equation has no value there",
            flight.span,
        )
    finer = simulator.finer(2).fly((), drawn)
    for subject, coarse, fine in zip(simulator.watched, course.values, finer.values, strict=True):
        floor = 1e-6 * (1 + np.abs(coarse).max())
        change = math.sqrt(np.mean((coarse - fine[::2]) ** 2)) / (np.ptp(coarse) + floor)
        if not change <= _DOUBTFUL:
            message = (
                f"a step of {flight.step:g} s is too coarse: halving it moves the fault-free "
                f"'{show(subject)}' by {change:.1%} of its range"
            )
            if flight.stable and not change <= _WRONG:
                raise GtsError(message, flight.span)
            yield warning(message, flight.span)
            return


def _growing(matrix: Floats, simulator: Simulator) -> _Mode | None:
    """A mode so slow that it does not grow e-fold within the flight is let be."""
    rates = np.linalg.eigvals(matrix)
    if not len(rates) or rates.real.max() * simulator.flight.duration <= 1:
        return None
    return _mode(matrix, rates[rates.real.argmax()], simulator.plant)


def _too_fast(matrix: Floats, simulator: Simulator) -> _Mode | None:
    """A mode that the method makes grow e-fold more than it does."""
    flight, rates = simulator.flight, np.linalg.eigvals(matrix)
    terms = [(rates * flight.step) ** k / math.factorial(k) for k in range(flight.order + 1)]
    gains = np.log(np.maximum(np.abs(np.sum(terms, axis=0)), 1.0))
    excess = (gains - np.maximum(rates.real, 0) * flight.step) * flight.steps
    if not len(rates) or excess.max() <= 1:
        return None
    return _mode(matrix, rates[excess.argmax()], simulator.plant)


def _mode(matrix: Floats, rate: complex, plant: Plant) -> _Mode:
    left, _, right = np.linalg.svd(matrix - rate * np.eye(len(matrix)))
    part = int((np.abs(left[:, -1] * right[-1]) + 1e-9 * np.abs(right[-1])).argmax())
    owners = [*plant.states, *np.repeat(plant.delays, len(_PADE_A))]
    return _Mode(rate, plant.cells[owners[part]])


def _closed(slopes: Floats, size: int, lags: list[float]) -> Floats:
    """The loop, with the states of an approximant for each delay after its own."""
    speeds = np.diag([1 / lag for lag in lags]).reshape(len(lags), len(lags))
    into, out = np.kron(speeds, _PADE_B), np.kron(np.eye(len(lags)), _PADE_C)
    inner = np.kron(speeds, _PADE_A) + into @ slopes[size:, size:] @ out
    return np.block(
        [[slopes[:size, :size], slopes[:size, size:] @ out], [into @ slopes[size:, :size], inner]]
    )


def _linearisations(simulator: Simulator, drawn: Draws, settings: list[float]) -> Iterator[Floats]:
    """How what feeds each state and each delay depends on the value of each."""
    plant, flight = simulator.plant, simulator.flight
    for step in np.linspace(0, flight.steps, _INSTANTS, dtype=int).tolist():
        stretch = simulator.fault_free(step, drawn, flight.seed)
        if stretch.lost >= 0:
            return
        rings = simulator.rings(stretch.memory)
        point = np.append(stretch.memory[: len(plant.states)], np.median(rings, axis=1))
        with np.errstate(all="ignore"):  # What has no value is passed over below.
            slopes = _slopes(plant, settings, (step + 0.5) * flight.step, point)
        if np.isfinite(slopes).all():
            yield slopes


def _slopes(plant: Plant, settings: list[float], time: float, point: Floats) -> Floats:
    """Of the slopes to the left and to the right the gentler is taken, as one may be a jump."""
    centre = _feeds(plant, settings, time, point)
    slopes = np.zeros((len(point), len(point)))

    def gentler(unit: Floats, nudge: float) -> Floats:
        left, right = (
            (_feeds(plant, settings, time, point + unit * side) - centre) / side
            for side in (-nudge, nudge)
        )
        return np.where(np.abs(left) < np.abs(right), left, right)

    for i, unit in enumerate(np.eye(len(point))):
        nudge = _NUDGE * max(1.0, abs(point[i]))
        slopes[:, i] = near = gentler(unit, nudge)
        if np.abs(near).max() > _STEEP:  # A jump to both sides, or a cusp, flattens with distance.
            slopes[np.abs(gentler(unit, 10 * nudge)) < np.abs(near) / 2, i] = 0
    return slopes


def _feeds(plant: Plant, settings: list[float], time: float, point: Floats) -> Floats:
    cells = [*plant.states, *plant.delays]
    values: dict[int, float] = dict(zip(cells, point.tolist(), strict=True))
    for number in plant.live:
        if number not in values:
            values[number] = _value(plant, number, values, settings, time)
    return np.array([values[plant.cells[cell].feed] for cell in cells], np.float64)


def _value(
    plant: Plant, number: int, values: dict[int, float], settings: list[float], time: float
) -> float:
    """Noise stands at its mean, and a hold that comes and goes passes its input."""
    name, args = plant.nodes[number].name, [values[arg] for arg in plant.nodes[number].args]
    match name:
        case "constant" | "setting":
            return plant.steady(number, settings)
        case "time" | "noise":
            return time if name == "time" else 0.5
        case "hold":
            lasting = plant.nodes[plant.nodes[number].args[1]].name in ("constant", "setting")
            return 0.0 if lasting and args[1] else args[0]
        case "if":
            return next((args[i + 1] for i in range(0, len(args) - 1, 2) if args[i]), args[-1])
        case "and" | "or":
            return all(args) if name == "and" else any(args)
        case "+" | "*":
            return sum(args) if name == "+" else math.prod(args)
    try:
        return float(FUNCTIONS[name](*args))
    except (ArithmeticError, ValueError):
        return math.nan
