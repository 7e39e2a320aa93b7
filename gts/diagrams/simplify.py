"""Rewrites a circuit into an equivalent one whose diagram is cheaper to build."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from gts.diagrams.circuit import FALSE, Circuit, Kind

_MOST_ROUNDS = 8


def simplify(circuit: Circuit, root: int) -> tuple[Circuit, int]:
    """A new circuit and root. Gates keep their relative age, which some variable orders use."""
    for _ in range(_MOST_ROUNDS):
        rewriter = _Rewriter(circuit, root)
        circuit, root = rewriter.new, rewriter.root
        if rewriter.rewrites * 200 <= len(circuit.nodes):
            break
    return circuit, root


class _Rewriter:
    """One bottom-up round. `rewrites` counts the changes that may have made others possible."""

    def __init__(self, old: Circuit, root: int) -> None:
        self.new = Circuit(old.sizes)
        self.rewrites = 0
        self._old = old
        cone = old.cone([root])
        self._uses = Counter(o >> 1 for node in cone for o in old.nodes[node].operands)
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
            for operand in nodes[node].operands
            if not operand & 1
            and nodes[operand >> 1].kind is Kind.AND
            and self._uses[operand >> 1] == 1
        }

    def _rewrite(self, node: int) -> int:
        kind, operands, minimum, part, states = self._old.nodes[node]
        if kind is Kind.TEST:
            return self.new.test(part, states)
        if kind is Kind.AT_LEAST:
            return self.new.at_least(minimum, map(self._image, operands))
        if kind is Kind.UNKNOWN:
            raise ValueError("the circuit still holds an unknown")
        conjuncts = self._merge_tests(self._conjuncts(operands))
        return self.new.all_of(self._factor(self._absorb(conjuncts)))

    def _conjuncts(self, operands: tuple[int, ...]) -> list[int]:
        conjuncts = []
        pending = list(reversed(operands))
        while pending:
            operand = pending.pop()
            if operand in self._inlined:
                pending.extend(reversed(self._old.nodes[operand >> 1].operands))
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

    def _absorb(self, conjuncts: list[int]) -> list[int]:
        """`a and (a or b)` is `a`, and `a and (not a or b)` is `a and b`."""
        given = set(conjuncts)
        kept = []
        for literal in conjuncts:
            terms = self._negated_terms(literal)
            if any(_holds(given, terms, 1)):
                self.rewrites += 1
            elif literal >> 1 not in self._shared and any(_holds(given, terms, 0)):
                self.rewrites += 1
                kept.append(self.new.all_of(t for t in terms if t not in given) ^ 1)
            else:
                kept.append(literal)
        return kept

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


def _holds(given: set[int], terms: Iterable[int], negated: int) -> Iterable[bool]:
    return (term ^ negated in given for term in terms)
