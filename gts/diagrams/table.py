"""Programs of diagram operations, and the growing table of nodes in which one runs."""

from array import array
from collections.abc import Callable, Sequence

from gts.diagrams import kernel
from gts.diagrams.kernel import COUNT, DONE, FUEL, NODE_SIZE, Ints
from gts.diagrams.runner import Runner, ints

# Steps between returns to Python, which notices Ctrl-C and decides when to compile.
_COMPILED_SLICE = 1 << 20
_INTERPRETED_SLICE = 1 << 13

# Up to this capacity, a table grows fourfold and has a cache entry for each node.
_MODEST = 1 << 22
# Edges are 32-bit integers.
_MOST_NODES = 1 << 29


class Program:
    """Instructions for the kernel. Each method returns the operand that names its result."""

    def __init__(self) -> None:
        self.code = array("i")

    def __len__(self) -> int:
        return len(self.code) // 3

    def emit(self, operation: int, a: int, b: int) -> int:
        self.code.extend((operation, a, b))
        return len(self.code) // 3 * 2


class Table:
    """A program on its way, which can be run a number of steps at a time."""

    def __init__(
        self, runner: Runner, machine: Callable[..., None], code: Ints, levels: int, max_nodes: int
    ) -> None:
        self.steps = 0
        self._runner = runner
        self._machine = machine
        self._code = code
        self._max_nodes = min(max_nodes, _MOST_NODES)
        # Each frame on the stack of a paused program still owes a node.
        self._spare = levels + 4 + self._overdraft()
        self._registers = ints(len(code) // 3 + 1)
        self._stack = ints(kernel.FRAME_SIZE * (levels + 2))
        self._state = ints(kernel.STATE_SIZE)
        self._state[COUNT] = 1
        self._nodes = ints(NODE_SIZE)
        self._nodes[0] = kernel.TERMINAL_LEVEL
        self._allocate(1 << min(len(code), 1 << 16).bit_length())

    @property
    def size(self) -> int:
        return self._state[COUNT] - 1

    @property
    def instructions_done(self) -> int:
        return self._state[DONE]

    @property
    def finished(self) -> bool:
        return 3 * self._state[DONE] == len(self._code)

    @property
    def overflowed(self) -> bool:
        return self.size > self._max_nodes

    def run(self, steps: float) -> None:
        """Go on until the program ends, the table overflows or `steps` are spent in all."""
        while self.steps < steps and not self.finished and not self.overflowed:
            self._make_room()
            # A step makes at most one node.
            room = min(len(self._buckets), self._max_nodes + 1) - self.size
            slice_ = _COMPILED_SLICE if self._runner.compiles else _INTERPRETED_SLICE
            self._burn(int(min(room, slice_, steps - self.steps)))

    def extract(
        self, operands: Sequence[int], first_node: int, first_variable: int
    ) -> tuple[Ints, list[int]]:
        """The forest of some results, and their edges in it. This uses the table up."""
        edges = [self._edge(operand) for operand in operands]
        numbers = ints(self._state[COUNT])
        for edge in edges:
            numbers[edge >> 1] = 1
        kept = self._runner.call(kernel.extract, self._nodes, numbers, first_node, first_variable)
        return self._nodes[: 3 * kept], [2 * numbers[edge >> 1] + (edge & 1) for edge in edges]

    def _overdraft(self) -> int:
        """How many more nodes than it has fuel the machine may make."""
        return 0

    def _memory(self) -> tuple[object, ...]:
        return self._nodes, self._buckets, self._cache, self._stack, self._state

    def _edge(self, operand: int) -> int:
        return self._registers[operand >> 1] ^ (operand & 1)

    def _make_room(self) -> None:
        capacity = len(self._buckets)
        # Many steps for few nodes mean that the cache is forgetting results that are still needed.
        forgetful = self.steps > 4 * capacity and capacity < self._max_nodes
        if forgetful or (16 * self.size > 15 * capacity and capacity <= self._max_nodes):
            self._allocate((4 if capacity < _MODEST else 2) * capacity)

    def _burn(self, fuel: int) -> None:
        self._state[FUEL] = fuel
        self._runner.call(self._machine, self._code, self._registers, *self._memory())
        self.steps += fuel - self._state[FUEL]
        self._runner.spend(fuel - self._state[FUEL])

    def _allocate(self, capacity: int) -> None:
        used = NODE_SIZE * self._state[COUNT]
        nodes = ints(NODE_SIZE * (capacity + self._spare))
        nodes[:used] = self._nodes[:used]
        self._nodes = nodes
        self._buckets = ints(capacity)
        self._cache = ints(kernel.CACHE_ENTRY_SIZE * max(min(capacity, _MODEST), capacity // 4))
        self._runner.call(kernel.rehash, nodes, self._state[COUNT], self._buckets)
