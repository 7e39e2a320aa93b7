"""More hot loops like those of `kernel`: passes over a finished forest."""

from gts.diagrams.kernel import Floats, Ints


def bound_paths(forest: Ints, lows: Floats, highs: Floats, least: Floats, most: Floats) -> None:
    """Give each edge its least and its greatest probability.

    Variable `v` is true with a probability from `lows[2 * v]` to `highs[2 * v]`, and false with
    one from `lows[2 * v + 1]` to `highs[2 * v + 1]`. A node's value is linear in that, so its
    extremes lie at the ends.
    """
    least[1] = most[1] = 1.0
    for edge in range(2, len(forest) // 3 * 2):
        at = 3 * (edge >> 1)
        true, false = 2 * forest[at], 2 * forest[at] + 1
        low, high = forest[at + 1] ^ (edge & 1), forest[at + 2] ^ (edge & 1)
        least[edge] = min(
            lows[true] * least[high] + highs[false] * least[low],
            highs[true] * least[high] + lows[false] * least[low],
        )
        most[edge] = max(
            lows[true] * most[high] + highs[false] * most[low],
            highs[true] * most[high] + lows[false] * most[low],
        )


def _exact_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum, and what the rounding lost (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def _halves(a: float) -> tuple[float, float]:
    scaled = (2**27 + 1) * a
    upper = scaled - (scaled - a)
    return upper, a - upper


def _exact_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product, and what the rounding lost (Dekker)."""
    (a1, a2), (b1, b2), product = _halves(a), _halves(b), a * b
    return product, a2 * b2 - (product - a1 * b1 - a2 * b1 - a1 * b2)


def sum_paths_precisely(forest: Ints, sources: Ints, values: Floats, errors: Floats) -> None:
    """Like `kernel.sum_paths`, with `values + errors` right to twice as many digits.

    Only the smaller of a variable's two chances is read, so that they sum to exactly 1.
    """
    for edge in range(2, len(forest) // 3 * 2):
        at = 3 * (edge >> 1)
        source = sources[forest[at]]
        usual, rare = forest[at + 1] ^ (edge & 1), forest[at + 2] ^ (edge & 1)
        if values[source] > values[source ^ 1]:
            source, usual, rare = source ^ 1, rare, usual
        change, lost = _exact_sum(values[rare], -values[usual])
        lost = values[source] * (lost + (errors[rare] - errors[usual])) + errors[source] * change
        change, lost_in_product = _exact_product(values[source], change)
        total, lost_in_sum = _exact_sum(values[usual], change)
        lost += lost_in_product + lost_in_sum + errors[usual]
        values[edge], errors[edge] = _exact_sum(total, lost)


def _difference(a: int, b: int, values: Floats, errors: Floats) -> float:
    if values[a] + values[b] > 1:
        a, b = b ^ 1, a ^ 1
    return (values[a] - values[b]) + (errors[a] - errors[b])


def _add_to_range(start: int, end: int, amount: float, sums: Floats) -> None:
    """`sums` is a segment tree, which unlike a running total needs no subtraction."""
    start, end = start + len(sums) // 2, end + len(sums) // 2
    while start < end:
        if start & 1:
            sums[start] += amount
        if end & 1:
            sums[end - 1] += amount
        start, end = (start + 1) >> 1, end >> 1


def _sum_at(index: int, sums: Floats) -> float:
    total, index = 0.0, index + len(sums) // 2
    while index:
        total += sums[index]
        index >>= 1
    return total


def _child(edge: int, first: int, position: int, width: int, forest: Ints) -> int:
    """Where one class of a part leads; `position == width` is the class of state 0."""
    while edge > 1 and forest[3 * (edge >> 1)] < first + width:
        at = 3 * (edge >> 1)
        edge = forest[at + 1 + (forest[at] == first + position)] ^ (edge & 1)
    return edge


def condition_tree(
    tree: tuple[int, int, int, int, int],
    outcome: tuple[float, float, float],
    forest: Ints,
    widths: Ints,
    shares: Floats,
    values: Floats,
    errors: Floats,
    reach: Floats,
    skipped: Floats,
    given: Floats,
    slopes: Floats,
) -> None:
    """The probability of the top condition given each class of each input of one module.

    `tree` is its root edge and the ranges of its nodes and variables. `outcome` is that
    probability given the edge, given its negation, and their difference. An input has `widths[v]`
    variables from its first, `v`. In `shares` and `given`, a variable's class is at `2 * v`, and
    the default class after the first. `slopes[v]` gets the difference between those two.
    """
    root, first_node, end_node, first_variable, end_variable = tree
    if_true, if_false, slope = outcome
    reach[root] = 1.0
    whole = values[root] * if_true + values[root ^ 1] * if_false
    _add_to_range(first_variable, forest[3 * (root >> 1)] if root else end_variable, whole, skipped)
    for edge in range(2 * end_node - 1, 2 * first_node - 1, -1):
        if not reach[edge]:
            continue
        first = forest[3 * (edge >> 1)]
        width = widths[first]
        default = _child(edge, first, width, width, forest)
        for position in range(width + 1):
            child = _child(edge, first, position, width, forest)
            at = 2 * (first + position) if position < width else 2 * first + 1
            worth = reach[edge] * (values[child] * if_true + values[child ^ 1] * if_false)
            given[at] += worth
            slopes[at >> 1] += slope * reach[edge] * _difference(child, default, values, errors)
            reach[child] += reach[edge] * shares[at]
            end = forest[3 * (child >> 1)] if child > 1 else end_variable
            _add_to_range(first + width, end, worth * shares[at], skipped)
    for at in range(2 * first_variable, 2 * end_variable):
        given[at] += _sum_at(at >> 1, skipped)
