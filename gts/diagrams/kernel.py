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

# A truncated conjunction keeps its budget in the one field that a conjunction leaves free.
BUDGET = LOW_B

# A request for a conjunction: its operands, its level, the next request in its bucket and on its
# level, and its two children. A child is an edge, or `~request`.
SAME_BUCKET, SAME_LEVEL, LOW_CHILD, HIGH_CHILD, REQUEST_SIZE = range(3, 8)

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


def _known_conjunction(key: int, a: int, b: int, cache: Ints) -> int:
    """The conjunction of `a <= b` if it is trivial or cached, else PENDING."""
    if a == 0 or a == b ^ 1:
        return 0
    if a == 1 or a == b:
        return b
    return _recall(key, a, b, cache)


def _cofactors(edge: int, level: int, nodes: Ints) -> tuple[int, int]:
    at = NODE_SIZE * (edge >> 1)
    if nodes[at] != level:
        return edge, edge
    return nodes[at + LOW] ^ (edge & 1), nodes[at + HIGH] ^ (edge & 1)


def _open_frame(a: int, b: int, top: int, nodes: Ints, stack: Ints) -> tuple[int, int]:
    """Start on a conjunction, and return the operands of its low half."""
    level = min(nodes[NODE_SIZE * (a >> 1)], nodes[NODE_SIZE * (b >> 1)])
    stack[top + A], stack[top + B] = a, b
    stack[top + LEVEL] = level
    stack[top + LOW_RESULT] = PENDING
    a, stack[top + HIGH_A] = _cofactors(a, level, nodes)
    b, stack[top + HIGH_B] = _cofactors(b, level, nodes)
    return a, b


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
        result = _known_conjunction(AND, a, b, cache)
        if result == PENDING:
            a, b = _open_frame(a, b, top, nodes, stack)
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


def _truncated(edge: int, budget: int, cuts: Ints) -> int:
    """`cuts` has, for each node, the least budget that keeps it and its image under one less."""
    while cuts[edge & ~1] > budget:
        edge = cuts[edge | 1] ^ (edge & 1)
    return edge


def _truncated_node(
    level: int,
    cost: int,
    low: int,
    high: int,
    budget: int,
    nodes: Ints,
    buckets: Ints,
    cuts: Ints,
    state: Ints,
) -> int:
    """Makes the node's image under each budget in turn, so that truncating is only a look-up."""
    result = _truncated(low, max(cost - 1, 0), cuts)
    for allowed in range(cost, min(budget, max(cuts[low & ~1], cuts[high & ~1]) + cost) + 1):
        previous, result = result, _truncated(low, allowed, cuts)
        taken = _truncated(high, allowed - cost, cuts)
        if taken != _truncated(low, allowed - cost, cuts):
            new = state[COUNT]
            result = _bdd_node(level, result, taken, nodes, buckets, state)
            if state[COUNT] > new:
                cuts[2 * new], cuts[2 * new + 1] = allowed, previous & ~1
                state[FUEL] -= 1
    return result if cost <= budget else low


def _conjoin_truncated(
    a: int,
    b: int,
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    cuts: Ints,
    costs: Ints,
) -> int:
    """Like `_conjoin`, but right only where the true variables cost no more than the budget."""
    top, budget, result = state[TOP], costs[len(costs) - 1], PENDING
    if top:
        a, b, budget = stack[top + A], stack[top + B], stack[top + BUDGET]
        result = stack[top + LOW_RESULT]
    while state[FUEL] > 0:
        if result == PENDING:
            a, b = _truncated(a, budget, cuts), _truncated(b, budget, cuts)
            a, b = min(a, b), max(a, b)
            result = _known_conjunction(~budget, a, b, cache)
        if result == PENDING:
            stack[top + BUDGET] = budget
            a, b = _open_frame(a, b, top, nodes, stack)
            top += FRAME_SIZE
            state[FUEL] -= 1
            continue
        if not top:
            state[TOP] = 0
            return result
        frame = top - FRAME_SIZE
        level, low, budget = stack[frame + LEVEL], stack[frame + LOW_RESULT], stack[frame + BUDGET]
        if low == PENDING:
            stack[frame + LOW_RESULT], result = result, PENDING
            a, b, budget = stack[frame + HIGH_A], stack[frame + HIGH_B], budget - costs[level]
            continue
        cost = costs[level]
        result = _truncated_node(level, cost, low, result, budget, nodes, buckets, cuts, state)
        _remember(~budget, stack[frame + A], stack[frame + B], result, cache)
        top = frame
    stack[top + A], stack[top + B], stack[top + BUDGET] = a, b, budget
    stack[top + LOW_RESULT] = result
    state[TOP] = top
    return PENDING if top else result


def run_truncated(
    code: Ints,
    registers: Ints,
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    cuts: Ints,
    costs: Ints,
) -> None:
    """Like `run_bdd`, where `costs` has the cost of each level and then the budget."""
    budget = costs[len(costs) - 1]
    while state[FUEL] > 0 and 3 * state[DONE] < len(code):
        at = 3 * state[DONE]
        a = registers[code[at + 1] >> 1] ^ (code[at + 1] & 1)
        b = registers[code[at + 2] >> 1] ^ (code[at + 2] & 1)
        level = code[at]
        if level == AND:
            result = _conjoin_truncated(a, b, nodes, buckets, cache, stack, state, cuts, costs)
        else:
            result = _truncated_node(level, costs[level], a, b, budget, nodes, buckets, cuts, state)
        if result != PENDING:
            state[FUEL] -= 1
            state[DONE] += 1
            registers[state[DONE]] = result


def _weighed_node(
    level: int,
    low: int,
    high: int,
    nodes: Ints,
    buckets: Ints,
    state: Ints,
    odds: Floats,
    guide: Floats,
) -> int:
    """Also notes in `odds` the probability of the new edges, from that of each level in `guide`."""
    edge = _bdd_node(level, low, high, nodes, buckets, state)
    if low != high:
        true, false = guide[2 * level], guide[2 * level + 1]
        odds[edge] = true * odds[high] + false * odds[low]
        odds[edge ^ 1] = true * odds[high ^ 1] + false * odds[low ^ 1]
    return edge


def _request(
    a: int,
    b: int,
    reach: float,
    nodes: Ints,
    requests: Ints,
    reaches: Floats,
    heads: Ints,
    waiting: Ints,
) -> int:
    """A trivial conjunction's edge, or else `~request`. Request 0 holds the count of the others."""
    a, b = min(a, b), max(a, b)
    if a == 0 or a == b ^ 1:
        return 0
    if a == 1 or a == b:
        return b
    level = min(nodes[NODE_SIZE * (a >> 1)], nodes[NODE_SIZE * (b >> 1)])
    bucket = _hash(a, b, 0) & (len(heads) - 1)
    request = heads[bucket]
    while request:
        at = REQUEST_SIZE * request
        if requests[at + A] == a and requests[at + B] == b:
            reaches[request] += reach
            return ~request
        request = requests[at + SAME_BUCKET]
    request = requests[0] = requests[0] + 1
    at = REQUEST_SIZE * request
    requests[at + A], requests[at + B], requests[at + LEVEL] = a, b, level
    requests[at + SAME_BUCKET], heads[bucket] = heads[bucket], request
    requests[at + SAME_LEVEL], waiting[level] = waiting[level], request
    reaches[request] = reach
    return ~request


def _stand_in(a: int, b: int, upper: int, odds: Floats) -> tuple[int, float]:
    """An edge that bounds `a and b`, and the most probability by which it can be off."""
    if not upper:
        return 0, min(odds[a], odds[b])
    # Near 1, only the negations have the digits to tell which is the less likely.
    if odds[b] < odds[a] or odds[b ^ 1] > odds[a ^ 1]:
        a, b = b, a
    return a, min(odds[a], odds[b ^ 1])


def _answer(child: int, requests: Ints) -> int:
    return child if child >= 0 else requests[REQUEST_SIZE * ~child + LOW_CHILD]


def _bound_conjunction(
    a: int,
    b: int,
    upper: int,
    tolerance: float,
    most: int,
    nodes: Ints,
    buckets: Ints,
    state: Ints,
    odds: Floats,
    guide: Floats,
    requests: Ints,
    reaches: Floats,
    heads: Ints,
    waiting: Ints,
) -> int:
    """A BDD that `a and b` implies (`upper`) or that implies it, of at most `most` new nodes.

    It goes level by level, so that the chance of reaching each pair of nodes is known in full
    before the pair is expanded. A pair that can matter less than `tolerance` gets a stand-in.
    """
    requests[0] = done = last = 0
    root = _request(a, b, 1.0, nodes, requests, reaches, heads, waiting)
    level = requests[REQUEST_SIZE + LEVEL]
    while done < requests[0]:
        while not waiting[level]:
            level += 1
        request = waiting[level]
        at = REQUEST_SIZE * request
        # The link is free now, and chains the requests from the last back to the first.
        waiting[level], requests[at + SAME_LEVEL], last = requests[at + SAME_LEVEL], last, request
        done += 1
        a, b, reach = requests[at + A], requests[at + B], reaches[request]
        low, error = _stand_in(a, b, upper, odds)
        high = low
        if reach * error >= tolerance and requests[0] + 2 <= most:
            (a, high_a), (b, high_b) = _cofactors(a, level, nodes), _cofactors(b, level, nodes)
            true, false = reach * guide[2 * level], reach * guide[2 * level + 1]
            low = _request(a, b, false, nodes, requests, reaches, heads, waiting)
            high = _request(high_a, high_b, true, nodes, requests, reaches, heads, waiting)
        requests[at + LOW_CHILD], requests[at + HIGH_CHILD] = low, high
    while last:
        at = REQUEST_SIZE * last
        low, high = (
            _answer(requests[at + LOW_CHILD], requests),
            _answer(requests[at + HIGH_CHILD], requests),
        )
        level = requests[at + LEVEL]
        requests[at + LOW_CHILD] = _weighed_node(
            level, low, high, nodes, buckets, state, odds, guide
        )
        heads[_hash(requests[at + A], requests[at + B], 0) & (len(heads) - 1)] = 0
        last = requests[at + SAME_LEVEL]
    return _answer(root, requests)


def run_bounds(
    code: Ints,
    registers: Ints,
    nodes: Ints,
    buckets: Ints,
    state: Ints,
    odds: Floats,
    guide: Floats,
    tolerance: float,
    requests: Ints,
    reaches: Floats,
    heads: Ints,
    waiting: Ints,
) -> None:
    """Like `run_bdd`, with a register for each operand, which holds a BDD that implies it.

    An instruction is never paused, so it may overdraw the fuel by twice the room for requests.
    """
    most = len(reaches) - 1
    while state[FUEL] > 0 and 3 * state[DONE] < len(code):
        at = 3 * state[DONE]
        for upper in range(2):
            a = registers[code[at + 1] ^ upper] ^ upper
            b = registers[code[at + 2] ^ upper] ^ upper
            if code[at] == AND:
                result = _bound_conjunction(
                    a,
                    b,
                    upper,
                    tolerance,
                    most,
                    nodes,
                    buckets,
                    state,
                    odds,
                    guide,
                    requests,
                    reaches,
                    heads,
                    waiting,
                )
                state[FUEL] -= requests[0]
            else:
                result = _weighed_node(code[at], a, b, nodes, buckets, state, odds, guide)
            registers[2 * state[DONE] + 2 + upper] = result ^ upper
        state[FUEL] -= 2
        state[DONE] += 1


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
