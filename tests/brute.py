"""Slow, obvious answers from the whole state graph, to judge the engines by."""

from collections import Counter

import numpy as np
from scipy.linalg import expm

from gts.errors import GtsError
from gts.flatten import flatten_text
from gts.system.semantics import Semantics


class Graph:
    """All reachable states of a generated model, whose only fixed delay is 0."""

    def __init__(self, text, top="Top"):
        self.system = flatten_text(text)
        self.semantics = Semantics(self.system)
        self.states = [self.semantics.initial]
        self.values, self.moves = {}, {}
        for state in self.states:
            values = self.values[state] = self.semantics.values(state)
            enabled = self.semantics.enabled(values)
            instant = [t for t in enabled if self.event(t).law == "Dirac"]
            self.moves[state] = [(t, self.semantics.fire(t, values)) for t in instant or enabled]
            self.states += {s for _, s in self.moves[state] if s not in self.states}
        self.settled = [
            state
            for state in self.states
            if not any(self.event(t).law == "Dirac" for t, _ in self.moves[state])
        ]
        holds = self.semantics.evaluator(self.system.variables[top])
        self.bad = {state for state in self.settled if holds(self.values[state])}

    def event(self, transition):
        return self.system.transitions[transition].event

    def counted(self, transition):
        return not self.event(transition).name.endswith(".start")

    def sequences(self, most):
        """Every sequence of up to `most` counted events that ends in the top condition."""
        paths = [(self.states[0], ())]
        seen = set(paths)
        for state, names in paths:
            for t, target in self.moves[state]:
                longer = (*names, self.event(t).name) if self.counted(t) else names
                if len(longer) <= most and (target, longer) not in seen:
                    seen.add((target, longer))
                    paths.append((target, longer))
        return {names for state, names in paths if state in self.bad}

    def cut_sets(self, most):
        found = {tuple(sorted(names)) for names in self.sequences(most)}
        return {s for s in found if not any(Counter(other) < Counter(s) for other in found)}

    def landing(self, state):
        """The distribution over settled states, once the instant events have fired."""
        if state in self.settled:
            return np.eye(len(self.settled))[self.settled.index(state)]
        moves = self.moves[state]
        weights = [self.semantics.weight(t, self.values[state]) for t, _ in moves]
        return np.average([self.landing(target) for _, target in moves], axis=0, weights=weights)

    def distribution(self, time, ever=False):
        rates = np.zeros((len(self.settled), len(self.settled)))
        for i, state in enumerate(self.settled):
            for t, target in [] if ever and state in self.bad else self.moves[state]:
                rates[i] += self.semantics.arguments(t, self.values[state])[0] * self.landing(
                    target
                )
        generator = rates - np.diag(rates.sum(axis=1))
        chances = self.landing(self.states[0]) @ expm(generator * time)
        return dict(zip(self.settled, chances, strict=True))

    def probability(self, time, ever=False):
        return sum(p for state, p in self.distribution(time, ever).items() if state in self.bad)


def graph_or_none(text):
    """`None` for a model whose assertions contradict each other in some reachable state."""
    try:
        return Graph(text)
    except GtsError as error:
        assert "contradictory" in str(error)
        return None
