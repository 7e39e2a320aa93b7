"""The sizes past which gts refuses, rather than hang or exhaust the machine."""

import os
import sys
from dataclasses import dataclass, replace

from gts.errors import LimitError, Span

# The most Python frames that any traversal spends on one level of nesting.
_FRAMES_PER_LEVEL = 16


def cores() -> int:
    """How many this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Limits:
    """Each field has a flag of the same name: `max_states` is `--max-states`."""

    max_file_size: int = 100_000_000
    """Bytes in one input file."""
    max_depth: int = 400
    """Nesting of expressions, instructions, blocks, classes and operators."""
    max_size: int = 5_000_000
    """Objects and expression terms in the flat model."""
    max_states: int = 200_000
    """States explored in one group of dependent components."""
    max_chain_states: int = 5_000_000
    """States of one Markov chain, which machine code explores."""
    max_nodes: int = 60_000_000
    """Nodes in one decision diagram."""
    max_configurations: int = 10_000
    """Configurations judged by flights, where an analysis chooses how deep to go."""

    def exceeded(self, limit: str, problem: str, span: Span | None = None) -> LimitError:
        """The error for passing `limit`, which names the flag that lifts it."""
        flag = "--" + limit.replace("_", "-")
        return LimitError(
            f"{problem}: the limit is {getattr(self, limit):,}; raise it with {flag}", span
        )

    def at_most(self, **caps: int) -> "Limits":
        """Lower limits, for an attempt that has a cheaper way out."""
        return replace(self, **{name: min(cap, getattr(self, name)) for name, cap in caps.items()})

    def reserve_stack(self) -> None:
        """Make `max_depth`, not Python's recursion limit, the bound on nesting."""
        needed = 1000 + _FRAMES_PER_LEVEL * self.max_depth
        if sys.getrecursionlimit() < needed:
            sys.setrecursionlimit(needed)
