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
