"""The hot loops: plain Python over flat arrays, which `runner` interprets or has numba compile.

An *edge* is `2 * node + negated`. Node 0 is the terminal, so edges 0 and 1 are false and true in
a BDD, and the families {} and {{}} in a ZBDD. Children are older than their parents. A BDD's low
edges are never negated, so an edge's last bit is its value when every variable is false.

A *program* is a run of instructions `operation, a, b`. Instruction `i` writes register `i + 1`,
register 0 holds edge 0, and an operand is `2 * register + negated`. An operation that is not
negative is a level, and makes the node with low child `a` and high child `b`.

A *forest* holds finished diagrams as triples `variable, low, high`.
"""

from collections.abc import MutableSequence
from typing import TypeAlias

Ints: TypeAlias = MutableSequence[int]
Floats: TypeAlias = MutableSequence[float]

AND = -1
UNION = -2
WITHOUT = -3  # The sets of `a` that contain no set of `b`; both must be antichains.
JOIN = -4  # The unions of a set of `a` and one of `b`, whose levels must all lie deeper.

# A node of a table: its level, its two children, and the next node in its hash bucket.
LOW, HIGH, NEXT, NODE_SIZE = 1, 2, 3, 4
TERMINAL_LEVEL = 2**31 - 1

# What a paused program remembers: instructions done, nodes made, stack height and steps left.
DONE, COUNT, TOP, FUEL, STATE_SIZE = range(5)

# A stack frame: the operands, their level, the low result, and the operands still to combine.
A, B, LEVEL, LOW_RESULT, HIGH_A, HIGH_B, LOW_B, FRAME_SIZE = range(8)

CACHE_ENTRY_SIZE = 4
PENDING = -1

# Waiting for memory is most of the work, and nodes of about one age are used together. So a node's
# bucket lies near the number of its youngest child, and cache entries are scattered in whole tiles.
_BUCKET_SPREAD = 2**12 - 1
_TILE_BITS = 4


def _hash(a: int, b: int, c: int) -> int:
    # The products stay below 2**63, so Python and machine integers agree.
    mixed = a * 0x2545F491 + b * 0x3C6EF373 + c * 0x1B873593
    return mixed ^ (mixed >> 23)


def _bucket(level: int, low: int, high: int, buckets: Ints) -> int:
    near = (max(low, high) >> 1) + level
    return (near + (_hash(low, high, level) & _BUCKET_SPREAD)) & (len(buckets) - 1)


def _node(level: int, low: int, high: int, nodes: Ints, buckets: Ints, state: Ints) -> int:
    """The edge to the one node with these fields."""
    bucket = _bucket(level, low, high, buckets)
    node = buckets[bucket]
    # A bucket runs from young to old, so the search can stop at the age of the children.
    youngest_child = max(low, high) >> 1
    while node > youngest_child:
        at = NODE_SIZE * node
        if nodes[at + LOW] == low and nodes[at + HIGH] == high and nodes[at] == level:
            return 2 * node
        node = nodes[at + NEXT]
    node = state[COUNT]
    state[COUNT] = node + 1
    at = NODE_SIZE * node
    nodes[at] = level
    nodes[at + LOW] = low
    nodes[at + HIGH] = high
    nodes[at + NEXT] = buckets[bucket]
    buckets[bucket] = node
    return 2 * node


def _bdd_node(level: int, low: int, high: int, nodes: Ints, buckets: Ints, state: Ints) -> int:
    if low == high:
        return low
    negated = low & 1
    return _node(level, low ^ negated, high ^ negated, nodes, buckets, state) ^ negated


def _zbdd_node(level: int, low: int, high: int, nodes: Ints, buckets: Ints, state: Ints) -> int:
    return _node(level, low, high, nodes, buckets, state) if high else low


def _cache_slot(operation: int, a: int, b: int, cache: Ints) -> int:
    entry = _hash(a >> _TILE_BITS, b >> _TILE_BITS, -operation) + (a >> 1) + 3 * (b >> 1)
    return CACHE_ENTRY_SIZE * entry & (len(cache) - 1)


def _recall(operation: int, a: int, b: int, cache: Ints) -> int:
    at = _cache_slot(operation, a, b, cache)
    if cache[at] == a and cache[at + 1] == b and cache[at + 2] == operation:
        return cache[at + 3]
    return PENDING


def _remember(operation: int, a: int, b: int, result: int, cache: Ints) -> None:
    at = _cache_slot(operation, a, b, cache)
    cache[at] = a
    cache[at + 1] = b
    cache[at + 2] = operation
    cache[at + 3] = result


def _conjoin(
    a: int, b: int, nodes: Ints, buckets: Ints, cache: Ints, stack: Ints, state: Ints
) -> int:
    """The BDD of `a and b`, or PENDING if the fuel ran out; the next call then carries on."""
    top, fuel = state[TOP], state[FUEL]
    if top:
        a, b = stack[top + A], stack[top + B]
    while fuel > 0:
        if a > b:
            a, b = b, a
        if a == 0 or a == b ^ 1:
            result = 0
        elif a == 1 or a == b:
            result = b
        else:
            result = _recall(AND, a, b, cache)
        if result == PENDING:
            at_a, at_b = NODE_SIZE * (a >> 1), NODE_SIZE * (b >> 1)
            level = min(nodes[at_a], nodes[at_b])
            stack[top + A] = stack[top + HIGH_A] = a
            stack[top + B] = stack[top + HIGH_B] = b
            stack[top + LEVEL] = level
            stack[top + LOW_RESULT] = PENDING
            if nodes[at_a] == level:
                stack[top + HIGH_A] = nodes[at_a + HIGH] ^ (a & 1)
                a = nodes[at_a + LOW] ^ (a & 1)
            if nodes[at_b] == level:
                stack[top + HIGH_B] = nodes[at_b + HIGH] ^ (b & 1)
                b = nodes[at_b + LOW] ^ (b & 1)
            top += FRAME_SIZE
            fuel -= 1
            continue
        while top and stack[top - FRAME_SIZE + LOW_RESULT] != PENDING:
            top -= FRAME_SIZE
            low = stack[top + LOW_RESULT]
            result = _bdd_node(stack[top + LEVEL], low, result, nodes, buckets, state)
            _remember(AND, stack[top + A], stack[top + B], result, cache)
        if not top:
            state[TOP], state[FUEL] = 0, fuel
            return result
        frame = top - FRAME_SIZE
        stack[frame + LOW_RESULT] = result
        a, b = stack[frame + HIGH_A], stack[frame + HIGH_B]
    stack[top + A], stack[top + B] = a, b
    state[TOP], state[FUEL] = top, 0
    return PENDING


def _known_family(operation: int, a: int, b: int, cache: Ints) -> int:
    """The result of a ZBDD operation if it is trivial or cached, else PENDING."""
    if operation == WITHOUT:
        if a == 0 or b == 1 or a == b:
            return 0
        if b == 0 or a == 1:
            return a
    elif operation == UNION:
        if a == 0 or b == 0 or a == b:
            return max(a, b)
    elif a <= 1 or b <= 1:
        return a * b
    return _recall(operation, a, b, cache)


def _combine(
    operation: int,
    a: int,
    b: int,
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
) -> int:
    """The ZBDD of an operation, or PENDING if the fuel ran out; the next call then carries on."""
    top, fuel = state[TOP], state[FUEL]
    if top:
        a, b = stack[top + A], stack[top + B]
    while fuel > 0:
        result = _known_family(operation, a, b, cache)
        if result == PENDING:
            at_a, at_b = NODE_SIZE * (a >> 1), NODE_SIZE * (b >> 1)
            level = min(nodes[at_a], nodes[at_b])
            stack[top + A], stack[top + B] = a, b
            stack[top + LEVEL] = level
            stack[top + LOW_RESULT] = PENDING
            stack[top + HIGH_A] = 0
            stack[top + HIGH_B] = b if operation == JOIN else 0
            if nodes[at_a] == level:
                a, stack[top + HIGH_A] = nodes[at_a + LOW], nodes[at_a + HIGH]
            if nodes[at_b] == level:
                b, stack[top + HIGH_B] = nodes[at_b + LOW], nodes[at_b + HIGH]
            # A set with this level's item may also contain a set of `b` that lacks it.
            stack[top + LOW_B] = b if operation == WITHOUT else 0
            top += FRAME_SIZE
            fuel -= 1
            continue
        while top:
            frame = top - FRAME_SIZE
            low = stack[frame + LOW_RESULT]
            if low == PENDING:
                stack[frame + LOW_RESULT] = result
                a, b = stack[frame + HIGH_A], stack[frame + HIGH_B]
                break
            if stack[frame + LOW_B]:
                a, b = result, stack[frame + LOW_B]
                stack[frame + LOW_B] = 0
                break
            result = _zbdd_node(stack[frame + LEVEL], low, result, nodes, buckets, state)
            _remember(operation, stack[frame + A], stack[frame + B], result, cache)
            top = frame
        if not top:
            state[TOP], state[FUEL] = 0, fuel
            return result
    stack[top + A], stack[top + B] = a, b
    state[TOP], state[FUEL] = top, 0
    return PENDING


def run_bdd(
    code: Ints, registers: Ints, nodes: Ints, buckets: Ints, cache: Ints, stack: Ints, state: Ints
) -> None:
    """Run a program of BDD instructions until its end or that of the fuel."""
    while state[FUEL] > 0 and 3 * state[DONE] < len(code):
        at = 3 * state[DONE]
        a = registers[code[at + 1] >> 1] ^ (code[at + 1] & 1)
        b = registers[code[at + 2] >> 1] ^ (code[at + 2] & 1)
        if code[at] == AND:
            result = _conjoin(a, b, nodes, buckets, cache, stack, state)
        else:
            result = _bdd_node(code[at], a, b, nodes, buckets, state)
        if result != PENDING:
            state[FUEL] -= 1
            state[DONE] += 1
            registers[state[DONE]] = result


def run_zbdd(
    code: Ints, registers: Ints, nodes: Ints, buckets: Ints, cache: Ints, stack: Ints, state: Ints
) -> None:
    """Run a program of ZBDD instructions until its end or that of the fuel."""
    while state[FUEL] > 0 and 3 * state[DONE] < len(code):
        at = 3 * state[DONE]
        a = registers[code[at + 1] >> 1] ^ (code[at + 1] & 1)
        b = registers[code[at + 2] >> 1] ^ (code[at + 2] & 1)
        if code[at] < 0:
            result = _combine(code[at], a, b, nodes, buckets, cache, stack, state)
        else:
            result = _zbdd_node(code[at], a, b, nodes, buckets, state)
        if result != PENDING:
            state[FUEL] -= 1
            state[DONE] += 1
            registers[state[DONE]] = result


def rehash(nodes: Ints, count: int, buckets: Ints) -> None:
    """Enter the nodes into empty buckets."""
    for node in range(1, count):
        at = NODE_SIZE * node
        bucket = _bucket(nodes[at], nodes[at + LOW], nodes[at + HIGH], buckets)
        nodes[at + NEXT] = buckets[bucket]
        buckets[bucket] = node


def extract(nodes: Ints, numbers: Ints, first_node: int, first_variable: int) -> int:
    """Overwrite a table with the forest of the nodes marked in `numbers`, and return its size.

    The kept nodes are numbered from `first_node`, and `numbers` receives those numbers.
    """
    for node in range(len(numbers) - 1, 0, -1):
        if numbers[node]:
            numbers[nodes[NODE_SIZE * node + LOW] >> 1] = 1
            numbers[nodes[NODE_SIZE * node + HIGH] >> 1] = 1
    numbers[0] = kept = 0
    for node in range(1, len(numbers)):
        if numbers[node]:
            at = NODE_SIZE * node
            level, low, high = nodes[at], nodes[at + LOW], nodes[at + HIGH]
            nodes[3 * kept] = first_variable + level
            nodes[3 * kept + LOW] = 2 * numbers[low >> 1] + (low & 1)
            nodes[3 * kept + HIGH] = 2 * numbers[high >> 1] + (high & 1)
            numbers[node] = first_node + kept
            kept += 1
    return kept


def sum_paths(forest: Ints, sources: Ints, values: Floats) -> None:
    """Give each edge its probability. That of variable `v` is at `sources[v]`, like an edge's.

    An edge and its negation are summed apart, since `1 - p` would lose a small one's digits.
    """
    for node in range(1, len(forest) // 3):
        source = sources[forest[3 * node]]
        low, high = forest[3 * node + LOW], forest[3 * node + HIGH]
        true, false = values[source], values[source ^ 1]
        values[2 * node] = true * values[high] + false * values[low]
        values[2 * node + 1] = true * values[high ^ 1] + false * values[low ^ 1]


def cheapest_paths(forest: Ints, sources: Ints, costs: Floats) -> None:
    """Give each edge the least cost of making it true, when a false variable costs nothing."""
    for node in range(1, len(forest) // 3):
        cost = costs[sources[forest[3 * node]]]
        low, high = forest[3 * node + LOW], forest[3 * node + HIGH]
        costs[2 * node] = min(cost + costs[high], costs[low])
        costs[2 * node + 1] = 0.0


def mark_edges(forest: Ints, sources: Ints, marks: Ints) -> int:
    """Mark the edges whose minimal sets the marked ones need, and return how many there are."""
    count = 0
    for node in range(len(forest) // 3 - 1, 0, -1):
        if marks[2 * node]:
            marks[sources[forest[3 * node]]] = 1
            marks[forest[3 * node + LOW]] = 1
            marks[forest[3 * node + HIGH]] = 1
            count += 1
    return count


def _emit(operation: int, a: int, b: int, code: Ints, length: int) -> int:
    code[3 * length] = operation
    code[3 * length + 1] = a
    code[3 * length + 2] = b
    return length + 1


def plan_minimal_sets(
    forest: Ints, levels: Ints, routes: Ints, operands: Ints, code: Ints, length: int
) -> int:
    """Append the instructions for the minimal sets of each edge marked in `operands`.

    Variable `v` is the single item `levels[v]` or, if that is negative, the family in the operand
    `routes[v]`. Marks are replaced by the operands of the results. Returns the program's length.
    """
    operands[0] = 0
    for node in range(1, len(forest) // 3):
        if not operands[2 * node]:
            continue
        variable = forest[3 * node]
        low = operands[forest[3 * node + LOW]]
        # A negated edge holds by default, so its one minimal set is the empty one.
        high = 1 if forest[3 * node + HIGH] & 1 else operands[forest[3 * node + HIGH]]
        if levels[variable] >= 0:
            length = _emit(WITHOUT, high, low, code, length)
            length = _emit(levels[variable], low, 2 * length, code, length)
        else:
            length = _emit(JOIN, routes[variable], high, code, length)
            length = _emit(WITHOUT, 2 * length, low, code, length)
            length = _emit(WITHOUT, low, 2 * length, code, length)
            length = _emit(UNION, 2 * length - 2, 2 * length, code, length)
        operands[2 * node] = 2 * length
    return length
