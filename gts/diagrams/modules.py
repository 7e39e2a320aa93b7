"""Finds modules: gates that share no part with the rest, and so can be solved on their own.

The test is that of Dutuit and Rauzy. In a depth-first walk, a gate is a module when everything
under it is visited only between entering the gate and leaving it.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

from gts.diagrams.circuit import Circuit, Kind


class Module(NamedTuple):
    gates: list[int]
    """Its own nodes, operands first, so that the last is its root."""
    inputs: list[int]
    """The tests and the roots of other modules that those gates read."""

    @property
    def root(self) -> int:
        return (self.gates or self.inputs)[-1]


def split(circuit: Circuit, root: int) -> tuple[Circuit, int, list[Module]]:
    """An equivalent circuit, its root and its modules, each after those that it reads."""
    circuit, root = _group_operands(circuit, root)
    walk = _Walk(circuit, root)
    roots = {node for node in walk.cone if circuit.nodes[node].operands and walk.is_module(node)}
    return circuit, root, [_module(circuit, node, roots) for node in sorted(roots)]


def _module(circuit: Circuit, root: int, roots: set[int]) -> Module:
    gates, seen = [root], set()
    inputs: list[int] = []
    for gate in gates:
        for operand in circuit.nodes[gate].operands:
            node = operand >> 1
            if node not in seen:
                seen.add(node)
                is_input = node in roots or not circuit.nodes[node].operands
                (inputs if is_input else gates).append(node)
    return Module(sorted(gates), inputs)


class _Walk:
    """The dates of a depth-first walk, in which a test leads on to its part."""

    def __init__(self, circuit: Circuit, root: int) -> None:
        self._nodes = nodes = circuit.nodes
        self._entered = entered = [0] * len(nodes)
        self._left = left = [0] * len(nodes)
        last = [0] * len(nodes)
        part_dates: dict[int, list[int]] = defaultdict(list)
        pending = [root >> 1]
        date = 0
        while pending:
            node = pending.pop()
            date += 1
            if node < 0:
                left[~node] = last[~node] = date
            elif entered[node]:
                last[node] = date
            else:
                entered[node] = date
                pending.append(~node)
                pending.extend([operand >> 1 for operand in reversed(nodes[node].operands)])
                part_dates[nodes[node].part].append(date)
        self.cone = [node for node, date in enumerate(entered) if date]
        self._span_dates(last, part_dates)

    def _span_dates(self, last: list[int], part_dates: dict[int, list[int]]) -> None:
        """The first and last visits to anything under each node, without and with the node."""
        self._under: dict[int, tuple[int, int]] = {}
        self._earliest = earliest = self._entered.copy()
        self._latest = latest = last
        for node in self.cone:
            if operands := self._nodes[node].operands:
                start = min([earliest[operand >> 1] for operand in operands])
                end = max([latest[operand >> 1] for operand in operands])
            else:
                dates = part_dates[self._nodes[node].part]
                start, end = dates[0], dates[-1]
            self._under[node] = start, end
            earliest[node] = min(earliest[node], start)
            latest[node] = max(latest[node], end)

    def is_module(self, node: int) -> bool:
        return self._is_private(node, *self._under[node])

    def private_clusters(self, gate: int, operands: list[int]) -> list[list[int]]:
        """The sets of `operands` that share nothing with each other or with the world outside."""
        clusters: list[list[int]] = []
        ends: list[int] = []
        for operand in sorted(operands, key=lambda operand: self._earliest[operand >> 1]):
            if not ends or self._earliest[operand >> 1] > ends[-1]:
                clusters.append([])
                ends.append(0)
            clusters[-1].append(operand)
            ends[-1] = max(ends[-1], self._latest[operand >> 1])
        return [
            cluster
            for cluster, end in zip(clusters, ends, strict=True)
            if self._is_private(gate, self._earliest[cluster[0] >> 1], end)
        ]

    def _is_private(self, node: int, start: int, end: int) -> bool:
        return self._entered[node] <= start and end <= self._left[node]


def _group_operands(old: Circuit, root: int) -> tuple[Circuit, int]:
    """Give a gate of their own to those operands of a conjunction that form a module."""
    walk = _Walk(old, root)
    companions = _companions(old, walk)
    new = Circuit(old.sizes)
    images = {0: 0}

    def image(literal: int) -> int:
        return images[literal >> 1] ^ (literal & 1)

    for node in walk.cone:
        kind, operands, minimum, part, states = old.nodes[node]
        if kind is Kind.TEST:
            images[node] = new.test(part, states)
        elif kind is Kind.AND and len(operands) > 2:
            groups = _groups(node, operands, walk, companions)
            images[node] = new.all_of([new.all_of(map(image, group)) for group in groups])
        elif operands:
            images[node] = new.at_least(minimum, map(image, operands))
    return new, image(root)


def _companions(circuit: Circuit, walk: _Walk) -> dict[int, int]:
    """Numbers the modules that only conjunctions read, alike if the same conjunctions do."""
    readers = defaultdict(list)
    voters: set[int] = set()
    for node in walk.cone:
        for operand in circuit.nodes[node].operands:
            readers[operand].append(node)
        if circuit.nodes[node].kind is Kind.AT_LEAST:
            voters.update(circuit.nodes[node].operands)
    numbers: dict[tuple[int, ...], int] = {}
    return {
        literal: numbers.setdefault(tuple(gates), len(numbers))
        for literal, gates in readers.items()
        if literal ^ 1 not in readers and literal not in voters and walk.is_module(literal >> 1)
    }


def _groups(
    gate: int, operands: tuple[int, ...], walk: _Walk, companions: dict[int, int]
) -> list[list[int]]:
    keys: dict[int, Hashable] = {
        o: ("companions", companions[o]) for o in operands if o in companions
    }
    for cluster in walk.private_clusters(gate, [o for o in operands if o not in keys]):
        keys.update(dict.fromkeys(cluster, cluster[0]))
    groups = defaultdict(list)
    for operand in operands:
        groups[keys.get(operand, operand)].append(operand)
    return list(groups.values())
