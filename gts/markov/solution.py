"""What every method gives for a group."""

from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gts.system.semantics import State

if TYPE_CHECKING:
    from gts.markov.chain import Chain


class GroupSolution(NamedTuple):
    states: Sequence[State]
    """Every state that can be reached and last some time; the initial one first, if it lasts."""
    steps: Collection[tuple[int, int]]
    """Every move from one of `states` to another, and perhaps some that the timing rules out."""
    at: Callable[[float], Sequence[float]]
    """The probability of each state, once all that is due at that time has fired."""
    path: Callable[[int], list[str]]
    """The names of events that lead to a state."""
    chain: "Chain | None" = None
    """For a large Markov group: it answers for all states at once, so prefer it to a loop."""
