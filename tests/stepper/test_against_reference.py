"""The stepper on generated models, against full recomputation and brute force."""

from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import gts
from gts.explore.moves import Mover
from gts.stepper.forcing import forced
from gts.stepper.session import cursor_of
from gts.system.semantics import Semantics
from tests.brute import graph_or_none
from tests.generated import KINDS, models
from tests.support import model_of

few = settings(max_examples=25, deadline=None)
with_spares = models([*KINDS, "Standby", "Standby"])


def act(session, random):
    system = cursor_of(session).system
    component = random.choice(system.components).name
    flags = [v.name for v in system.variables.values() if isinstance(v.default, bool)]
    random.choice(
        [
            *[lambda: session.fire(random.choice(system.events).name)] * 4,
            lambda: session.force(random.choice(flags), random.random() < 0.5),
            lambda: random.choice([session.down, session.up, session.release])(component),
            lambda: session.walk(2, seed=random.random()),
            lambda: session.run(1, seed=random.random()),
            session.undo,
            session.redo,
        ]
    )()


@few
@given(with_spares, st.integers(), st.booleans())
def test_any_commands_agree_with_full_recomputation(tmp_path_factory, text, seed, automatic):
    assume(graph_or_none(text))
    model, random = model_of(text), Random(seed)
    session, other = model.step(), model.step()
    session.automatic = other.automatic = automatic
    for _ in range(15):
        before = session.trace, list(cursor_of(session).values)
        try:
            act(session, random)
        except gts.GtsError:
            assert (session.trace, cursor_of(session).values) == before
        cursor = cursor_of(session)
        semantics = Semantics(forced(cursor.system, cursor.node.forces))
        values = semantics.values(tuple(cursor.values[: len(semantics.initial)]))
        assert cursor.values == values
        assert sorted(cursor.enabled) == semantics.enabled(values)
        assert cursor.options()[1] == [m.transition for m in Mover(semantics).options(values).moves]
        assert all(session.value(v.name) == value for v, value in cursor.node.forces.pinned)
    file = tmp_path_factory.mktemp("traces") / "any.trace"
    session.save(file)
    other.load(file)
    assert other.trace == session.trace
    assert cursor_of(other).values == cursor_of(session).values


@few
@given(with_spares)
def test_sequences_and_cut_sets_replay(text):
    assume(graph := graph_or_none(text))
    session = model_of(text).step()
    for sequence in sorted(graph.sequences(3), key=lambda s: (len(s), s))[:12]:
        session.reset()
        session.replay(sequence, until="Top")
        assert tuple(step.name for step in session.trace if step.verb == "fire") == sequence
        session.reset()
        for event in sequence:
            session.fire(event)
        assert tuple(step.name for step in session.trace if step.verb == "fire") == sequence
    for cut_set in graph.cut_sets(3):
        session.reset()
        session.replay(cut_set, ordered=False, until="Top")
        assert session.value("Top")


@few
@given(with_spares)
def test_goto_is_shortest(text):
    assume(graph := graph_or_none(text))
    session = model_of(text).step()
    if not graph.bad:
        with pytest.raises(gts.GtsError, match="cannot be reached"):
            session.goto("Top")
        return
    session.goto("Top")
    order = sum(step.verb == "fire" for step in session.trace)
    assert session.value("Top")
    assert order == 0 or not graph.sequences(order - 1)
