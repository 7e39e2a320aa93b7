"""Which failures are likely to matter together, guessed from how the model is wired."""

import numpy as np
from scipy import sparse, stats
from scipy.sparse import csgraph

from gts.montecarlo.rare.branches import row_after
from gts.native.program import Ints
from gts.system.expressions import Const, Op
from gts.system.flat import System


def nearness(system: System, rows: int) -> Ints:
    """Like `Bias.appeal`. It falls with the rank by distance from the failure before."""
    count = len(system.transitions)
    graph, near = _wiring(system), np.zeros((rows, count))
    for transition in range(count):
        distances = csgraph.dijkstra(graph, indices=[transition], unweighted=True)[0, :count]
        shares = stats.rankdata(distances, "max") ** -2.0
        # What acts on the very same variables is its repair, or a rival that it has just disabled.
        shares[distances <= 2] = shares[distances > 2].max(initial=0.0)
        near[row_after(transition, rows)] += shares
    return near


def _wiring(system: System) -> sparse.csr_array:
    """An undirected graph of the transitions, in order, then the variables and the operations."""
    links: list[tuple[object, object]] = []
    for transition in system.transitions:
        links += [(transition, assignment.target) for assignment in transition.action]
        links.append((transition, transition.guard))
    for assignment in system.assertion:
        links += [(assignment.target, assignment.value), (assignment.target, assignment.condition)]
    numbers: dict[object, int] = {t: i for i, t in enumerate(system.transitions)}
    pairs = []
    for source, target in links:
        if isinstance(target, Const):
            continue
        if isinstance(target, Op) and target not in numbers:
            links += [(target, operand) for operand in target.args]
        pairs.append([numbers.setdefault(end, len(numbers)) for end in (source, target)])
    ends = np.array(pairs, np.int32).reshape(-1, 2).T
    size = len(numbers)
    graph = sparse.csr_array((np.ones(len(pairs)), (ends[0], ends[1])), shape=(size, size))
    return sparse.csr_array(graph + graph.T)
