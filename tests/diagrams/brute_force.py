"""Random circuits, and their meaning by enumeration, independent of the code under test."""

import itertools
from dataclasses import dataclass

from hypothesis import strategies as st

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind


@dataclass
class Example:
    circuit: Circuit
    root: int
    solutions: set[tuple[int, ...]]


def assignments(sizes):
    return list(itertools.product(*map(range, sizes)))


def values(circuit, states, unknowns=()):
    """The truth of every literal, when the unknowns in `unknowns` hold."""
    truth = []
    for index, node in enumerate(circuit.nodes):
        if node.kind is Kind.TEST:
            holds = bool(node.states >> states[node.part] & 1)
        elif node.operands:
            holds = sum(truth[operand] for operand in node.operands) >= node.minimum
        else:
            holds = 2 * index in unknowns
        truth += [holds, not holds]
    return truth


@st.composite
def examples(draw):
    """Each literal is kept with its solutions, which are worked out without the circuit."""
    random = draw(st.randoms(use_true_random=True))
    sizes = random.choices([1, 2, 3, 4], [1, 12, 3, 2], k=draw(st.sampled_from([1, 3, 5, 6, 7])))
    negation = draw(st.sampled_from([0, 0.15, 0.5]))
    circuit, everything = Circuit(sizes), set(assignments(sizes))
    pool = [(FALSE, set()), (TRUE, everything)] if random.random() < 0.1 else []
    for part, size in enumerate(sizes):
        for _ in range(max(1, size - 1)):
            mask = 2 * random.randrange(size > 1, 1 << size - 1) + (random.random() < negation / 4)
            pool.append((circuit.test(part, mask), {s for s in everything if mask >> s[part] & 1}))
    reuse = draw(st.sampled_from([0.1, 0.6, 1]))
    for remaining in reversed(range(random.randint(0, 12))):
        chosen = random.choices(pool, k=random.randint(2, 4)) if remaining else pool[-4:]
        pool = [entry for entry in pool if entry not in chosen or random.random() < reuse]
        chosen = [
            (literal ^ 1, everything - true) if random.random() < negation else (literal, true)
            for literal, true in chosen
        ]
        k = random.choice([1, len(chosen), random.randint(1, len(chosen))])
        true = {s for s in everything if sum(s in solutions for _, solutions in chosen) >= k}
        pool.append((circuit.at_least(k, [literal for literal, _ in chosen]), true))
    return Example(circuit, *pool[-1])


def minimal(masks):
    kept = []
    for mask in sorted(set(masks), key=int.bit_count):
        if not any(other & mask == other for other in kept):
            kept.append(mask)
    return kept
