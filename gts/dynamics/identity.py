"""Recognises, without flying them, the configurations whose flights are the same to the last bit.

Each state gets a colour from its value at the injection. A round computes a hash of every node
from those of its operands, and recolours each state by what feeds it. States of one colour have
the same value for as many evaluations as there were rounds. Among the states of two
configurations, colours can split only so often; after that many rounds, equal means equal for good.

A choice by a setting is the branch chosen, and the median of two equals and a third is the two.
That is how a fault behind a voter is seen not to matter. Names play no part, which is how
symmetric copies are seen to be alike.
"""

import zlib
from typing import NamedTuple

import numpy as np

from gts.dynamics.plant import Node, Plant
from gts.dynamics.simulator import Floats, Simulator
from gts.native.jit import inline, kernel
from gts.native.program import Ints

_FIXED, _SETTING, _CELL, _CHOICE, _HOLD, _VOTE, _UNORDERED, _CHAIN, _PLAIN = range(9)
_KINDS = {"if": _CHOICE, "hold": _HOLD, "+": _CHAIN, "*": _CHAIN, "setting": _SETTING}
_KINDS |= {"constant": _FIXED, "state": _CELL, "delay": _CELL}
_KINDS |= dict.fromkeys(("min", "max", "median"), _UNORDERED)
# The cost grows with the square of the model, and would pass that of a flight at about this ratio.
_STEPS_PER_ROUND = 20
_TRUE = np.float64(1).view(np.uint64)


class _Graph(NamedTuple):
    kinds: Ints
    salts: Ints
    """The hash of a constant, or of what a node does. For a setting, its place."""
    starts: Ints
    operands: Ints
    """For a state or a delay: what feeds it, then its limits or its length."""
    colours: Ints
    watched: Ints
    fragile: Ints
    """The nodes whose divergence is the flight's, even if nothing watched shows it."""
    rounds: int
    started: bool


class Identities:
    """For flights that part from the fault-free one at the flight's `inject_at`."""

    def __init__(self, simulator: Simulator) -> None:
        plant, flight = simulator.plant, simulator.flight
        stretch = simulator.fault_free(flight.step_at(flight.inject_at), {}, flight.seed)
        place = {number: i for i, number in enumerate(plant.live)}
        operands = [[place[n] for n in _operands(plant, number)] for number in plant.live]
        colours = np.zeros(len(place), np.uint64)
        kept = [place[number] for number in (*plant.states, *plant.holds)]
        colours[kept] = stretch.memory[: len(kept)].view(np.uint64)
        for number, ring in zip(plant.delays, simulator.rings(stretch.memory), strict=True):
            colours[place[number]] = hash(ring.tobytes()) % 2**64
        risky = [n for n in plant.delays if plant.nodes[plant.cells[n].feed].risky]
        lasting = [n for n in plant.holds if _is_steady(plant.nodes[plant.nodes[n].args[1]])]
        rounds = 2 * (len(plant.states) + len(plant.delays) + len(plant.holds) - len(lasting)) + 2
        self._worthwhile = rounds * _STEPS_PER_ROUND <= max(flight.steps * flight.order, 5000)
        self._graph = _Graph(
            np.array([_kind(plant.nodes[number]) for number in plant.live], np.int64),
            np.array([_salt(plant, number) for number in plant.live], np.uint64),
            np.cumsum([0, *map(len, operands)], dtype=np.uint32),
            np.array([operand for listed in operands for operand in listed], np.uint32),
            colours,
            np.array([place[number] for number in plant.watched], np.uint32),
            np.array([place[number] for number in (*plant.states, *risky)], np.uint32),
            rounds,
            stretch.step > 0,
        )

    def of(self, settings: Floats) -> int | bytes:
        if not self._worthwhile:
            return settings.tobytes()
        colours = self._graph.colours.copy()
        return int(
            _identity(self._graph, settings.view(np.uint64), colours, np.empty_like(colours))
        )


def _is_steady(node: Node) -> bool:
    return node.name in ("constant", "setting")


def _operands(plant: Plant, number: int) -> list[int]:
    cell, args = plant.cells.get(number), plant.nodes[number].args
    if cell is None:
        return list(args)
    return [cell.feed, *(n for n in (cell.lower, cell.upper) if n is not None), *args]


def _kind(node: Node) -> int:
    if node.name == "median" and len(node.args) == 3 and not node.risky:
        return _VOTE
    return _KINDS.get(node.name, _PLAIN)


def _salt(plant: Plant, number: int) -> int:
    node, cell = plant.nodes[number], plant.cells.get(number)
    if _is_steady(node):
        return int(np.float64(node.key).view(np.uint64) if node.name == "constant" else node.key)
    stream = node.key if node.name == "noise" else 0
    limits = cell and (cell.lower is None, cell.upper is None)
    return zlib.crc32(f"{node.name} {stream} {limits}".encode())


@inline
def _mixed(first: np.uint64, second: np.uint64) -> np.uint64:
    return _scrambled(_scrambled(first) + second)


@inline
def _scrambled(bits: np.uint64) -> np.uint64:
    """The step of SplitMix64."""
    bits += np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def _identity(graph: _Graph, settings: Ints, colours: Ints, hashes: Ints) -> np.uint64:
    """A constant or a setting has its own bits as its hash."""
    for i in range(len(hashes)):
        if graph.kinds[i] == _CELL:
            colours[i] = _mixed(graph.salts[i], colours[i])
        hashes[i] = settings[graph.salts[i]] if graph.kinds[i] == _SETTING else graph.salts[i]
    for _ in range(graph.rounds):
        for i in range(len(hashes)):
            if graph.kinds[i] > _SETTING:
                hashes[i] = _hash(graph, i, colours, hashes)
        for i in range(len(hashes)):
            if graph.kinds[i] == _CELL:
                colours[i] = _chained(
                    graph, colours[i], graph.starts[i], graph.starts[i + 1], hashes
                )
    found = np.uint64(0)
    for i in range(len(graph.fragile)):
        repeated = False
        for j in range(i):
            repeated |= hashes[graph.fragile[i]] == hashes[graph.fragile[j]]
        found += np.uint64(0) if repeated else _scrambled(hashes[graph.fragile[i]])
    for node in graph.watched:
        found = _mixed(found, hashes[node])
    return found


@inline
def _chained(graph: _Graph, found: np.uint64, first: int, end: int, hashes: Ints) -> np.uint64:
    for at in range(first, end):
        found = _mixed(found, hashes[graph.operands[at]])
    return found


@inline
def _hash(graph: _Graph, node: int, colours: Ints, hashes: Ints) -> np.uint64:
    kind, salt, operands = graph.kinds[node], graph.salts[node], graph.operands
    first, end = int(graph.starts[node]), int(graph.starts[node + 1])
    if kind == _CELL:
        return np.uint64(colours[node])
    if kind == _HOLD:
        return _held(graph, node, colours, hashes)
    if kind == _CHOICE:
        while first + 1 < end and graph.kinds[operands[first]] == _SETTING:
            if hashes[operands[first]] == _TRUE:
                return np.uint64(hashes[operands[first + 1]])
            if hashes[operands[first]]:
                break
            first += 2
        if first + 1 == end:
            return np.uint64(hashes[operands[first]])
    if kind == _VOTE:
        a, b, c = hashes[operands[first]], hashes[operands[first + 1]], hashes[operands[first + 2]]
        if a == b or a == c or b == c:  # noqa: SIM109
            return np.uint64(b if b == c else a)
    # Rounding lets only the first two terms of a sum or a product change places.
    free = first + 2 if kind == _CHAIN else end if kind in (_VOTE, _UNORDERED) else first
    found = np.uint64(0)
    for at in range(first, free):
        found += _scrambled(hashes[operands[at]])
    return _chained(graph, _mixed(salt, found), free, end, hashes)


@inline
def _held(graph: _Graph, node: int, colours: Ints, hashes: Ints) -> np.uint64:
    value, condition = graph.operands[graph.starts[node]], graph.operands[graph.starts[node] + 1]
    if graph.kinds[condition] > _SETTING:
        colours[node] = _mixed(_mixed(colours[node], hashes[value]), hashes[condition])
    elif not hashes[condition]:
        return np.uint64(hashes[value])
    elif not graph.started or hashes[condition] != _TRUE:
        return _mixed(_mixed(colours[node], hashes[value]), hashes[condition])
    return np.uint64(colours[node])
