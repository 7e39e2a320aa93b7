"""Rewrites a circuit into an equivalent one whose diagram is cheaper to build."""

from collections import Counter, defaultdict

from gts.diagrams.circuit import FALSE, TRUE, Circuit, Kind

_MOST_ROUNDS = 8
# Contexts are bit masks over this many of the most used nodes, which keeps a round linear.
_MOST_ASSUMPTIONS = 4096


def simplify(circuit: Circuit, root: int) -> tuple[Circuit, int]:
    """A new circuit and root. Gates keep their relative age, which some variable orders use."""
    for _ in range(_MOST_ROUNDS):
        rewriter = _Rewriter(circuit, root)
        circuit, root = rewriter.new, rewriter.root
        if rewriter.rewrites * 200 <= len(circuit.nodes):
            break
    return circuit, root


def _operands_in_context(circuit: Circuit, root: int) -> tuple[dict[int, list[int]], int]:
    """The operands of each node that matters, with constants for those that its context settles.

    In `a and f(a)`, f may take `a` to hold. A node's context is the set of literals that every
    path from the root grants it in this way. Also returns the number of operands settled.
    """
    cone = circuit.cone([root])
    uses = Counter(o >> 1 for node in cone for o in circuit.nodes[node].operands)
    shared = [node for node, count in uses.most_common(_MOST_ASSUMPTIONS) if count > 1]
    bit = {2 * node + sign: 1 << 2 * i + sign for i, node in enumerate(shared) for sign in (0, 1)}
    contexts = {root >> 1: 0}
    kept, settled = {}, 0
    for node in reversed(cone):
        if (context := contexts.pop(node, None)) is None:
            continue
        kept[node] = operands = list(circuit.nodes[node].operands)
        granted = context
        for index, operand in enumerate(operands):
            if operand not in bit:
                continue
            if context & bit[operand] or context & bit[operand ^ 1]:
                operands[index] = TRUE if context & bit[operand] else FALSE
                settled += 1
            elif circuit.nodes[node].kind is Kind.AND:
                granted |= bit[operand]
        for operand in operands:
            other = contexts.get(operand >> 1)
            contexts[operand >> 1] = granted if other is None else granted & other
    return kept, settled


class _Rewriter:
    """One bottom-up round. `rewrites` counts the changes that may have made others possible."""

    def __init__(self, old: Circuit, root: int) -> None:
        self.new = Circuit(old.sizes)
        self._old = old
        self._operands, self.rewrites = _operands_in_context(old, root)
        cone = sorted(self._operands)
        self._uses = Counter(o >> 1 for operands in self._operands.values() for o in operands)
        self._inlined = self._inlined_literals(cone)
        self._shared: set[int] = set()
        self._images = {0: FALSE}
        for node in cone:
            if node and 2 * node not in self._inlined:
                self._images[node] = image = self._rewrite(node)
                if self._uses[node] > 1:
                    self._shared.add(image >> 1)
        self.root = self._image(root)

    def _image(self, literal: int) -> int:
        return self._images[literal >> 1] ^ (literal & 1)

    def _inlined_literals(self, cone: list[int]) -> set[int]:
        """The conjunctions that only one other conjunction uses."""
        nodes = self._old.nodes
        return {
            operand
            for node in cone
            if nodes[node].kind is Kind.AND
            for operand in self._operands[node]
            if not operand & 1
            and nodes[operand >> 1].kind is Kind.AND
            and self._uses[operand >> 1] == 1
        }

    def _rewrite(self, node: int) -> int:
        kind, _, minimum, part, states = self._old.nodes[node]
        operands = self._operands[node]
        if kind is Kind.TEST:
            return self.new.test(part, states)
        if kind is Kind.AT_LEAST:
            return self.new.at_least(minimum, map(self._image, operands))
        if kind is Kind.UNKNOWN:
            raise ValueError("the circuit still holds an unknown")
        conjuncts = self._merge_tests(self._conjuncts(operands))
        return self.new.all_of(self._factor(conjuncts))

    def _conjuncts(self, operands: list[int]) -> list[int]:
        conjuncts = []
        pending = list(reversed(operands))
        while pending:
            operand = pending.pop()
            if operand in self._inlined:
                pending.extend(reversed(self._operands[operand >> 1]))
            else:
                conjuncts.append(self._image(operand))
        return list(dict.fromkeys(conjuncts))

    def _merge_tests(self, conjuncts: list[int]) -> list[int]:
        """Make one test of all those on the same part."""
        nodes, sizes = self.new.nodes, self.new.sizes
        allowed: dict[int, int] = {}
        for literal in conjuncts:
            node = nodes[literal >> 1]
            if node.kind is Kind.TEST and sizes[node.part] > 2:
                states = allowed.get(node.part, (1 << sizes[node.part]) - 1)
                allowed[node.part] = states & (~node.states if literal & 1 else node.states)
        if not allowed:
            return conjuncts
        merged = {part: self.new.test(part, states) for part, states in allowed.items()}
        return [merged.get(nodes[literal >> 1].part, literal) for literal in conjuncts]

    def _negated_terms(self, literal: int) -> tuple[int, ...]:
        """The operands of the conjunction that `literal` negates, if it negates one."""
        node = self.new.nodes[literal >> 1]
        return node.operands if literal & 1 and node.kind is Kind.AND else ()

    def _factor(self, conjuncts: list[int]) -> list[int]:
        """`(a or b) and (a or c)` is `a or (b and c)`; the commonest `a` goes first."""
        holders = defaultdict(list)
        for literal in conjuncts:
            if literal >> 1 not in self._shared:
                for term in self._negated_terms(literal):
                    holders[term].append(literal)
        replaced: dict[int, int] = {}
        for literals in sorted((h for h in holders.values() if len(h) > 1), key=len, reverse=True):
            group = [literal for literal in literals if literal not in replaced]
            if len(group) > 1:
                replaced.update(dict.fromkeys(group, self._factored(group)))
                self.rewrites += len(group)
        return [replaced.get(literal, literal) for literal in conjuncts]

    def _factored(self, group: list[int]) -> int:
        products = [self._negated_terms(literal) for literal in group]
        common = set(products[0]).intersection(*products[1:])
        rests = [self.new.all_of(t for t in terms if t not in common) for terms in products]
        factors = [term for term in products[0] if term in common]
        return self.new.all_of([*factors, self.new.any_of(rests)]) ^ 1
