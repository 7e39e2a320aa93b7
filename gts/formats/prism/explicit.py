"""The explored chain, state by state: for what the PRISM language cannot say."""

from collections.abc import Iterator, Mapping

import numpy as np

from gts.errors import NoExactMethod, listing
from gts.limits import Limits
from gts.markov.chain import Chain
from gts.markov.outputs import Outputs
from gts.markov.sparse import to_rows
from gts.markov.state_graph import explore
from gts.native.program import Ints
from gts.system.expressions import Variable
from gts.system.flat import System


def explicit_model(system: System, labels: Mapping[str, Variable], limits: Limits) -> Iterator[str]:
    chain = Chain(explore(system, limits))
    if chain.cut:
        raise chain.cut
    outputs = Outputs(chain, system, list(labels.values()))
    columns = [outputs.column(variable) for variable in labels.values()]
    # With like states side by side, each label is a few ranges.
    order = np.lexsort([np.arange(len(chain.states)), *columns])
    initial = np.flatnonzero(order == _start(chain, system))[0]
    yield from ("module chain", f"  s : [0..{len(order) - 1}] init {initial};")
    for source, row in enumerate(to_rows(chain.rates[order][:, order])):
        if row:
            moves = " + ".join(f"{rate!r} : (s' = {target})" for target, rate in row)
            yield f"  [] s = {source} -> {moves};"
    yield from ("endmodule", "")
    for name, column in zip(labels, columns, strict=True):
        yield f'label "{name}" = {_ranges(column[order])};'


def _start(chain: Chain, system: System) -> int:
    first, *others = np.flatnonzero(chain.start).tolist()
    if others:
        names = [name for state in (first, *others[:8]) for name in chain.path(state)]
        raise NoExactMethod(
            "a PRISM model starts in one state, but instant events choose among several at the "
            f"start: {listing(names)}",
            next(event.span for event in system.events if event.name == names[0]),
        )
    return int(first)


def _ranges(flags: Ints) -> str:
    edges = np.flatnonzero(np.diff(flags, prepend=0, append=0)).reshape(-1, 2)
    return " | ".join(f"(s >= {first} & s < {end})" for first, end in edges) or "false"
