"""Random models end in a result or a GtsError. `GTS_FUZZ=100` runs a hundred times as many."""

import os
import subprocess
import sys
from contextlib import suppress
from random import Random

import pytest

import gts
from gts.errors import Source
from gts.flatten import flatten
from tests.dynamics.flying import changed, simulator_of
from tests.fuzz import random_equations as equations
from tests.fuzz.random_models import ODD, Author, mutant, seeds, tokens
from tests.support import ROOT

ROUNDS = int(os.environ.get("GTS_FUZZ", "1"))
SMALL = gts.Limits(
    max_size=100_000, max_states=300, max_chain_states=300, max_nodes=20_000, max_configurations=20
)


def loaded(text, path="model.gts", **parameters):
    flat = flatten([Source(str(path), text)], None, parameters, SMALL)
    return gts.Model(flat.system, flat.warnings, SMALL, flat)


def attempt(run, *arguments, **options):
    try:
        result = run(*arguments, **options)
    except gts.GtsError as error:
        assert str(error)
        return None
    assert str(result)
    if isinstance(result, gts.results.Result):
        assert "warnings" in result.to_dict()
    return result


def exercise(text, path="model.gts", analyse=True):
    """Whether the text loads."""
    if not (model := attempt(loaded, text, path)):
        return False
    flat = model.flatten()
    with suppress(gts.LimitError):
        assert loaded(flat).flatten() == flat
    if analyse:
        attempt(model.check)
        attempt(model.cutsets, max_order=2)
        attempt(model.fly, fault=[event.name for event in model._system.events[:1]])
        attempt(model.flighttest, runs=30, workers=1)
    return True


def try_mutant(random, corpus, analyse):
    (path, own), (_, other) = random.choice(corpus), random.choice(corpus)
    return exercise(mutant(random, own, other), path, analyse)


def try_written(random, analyse):
    text = Author(random).model()
    if random.random() < 0.4:
        text = mutant(random, tokens(text), tokens(text))
    return exercise(text, analyse=analyse)


def try_options(random, analyse):
    author = Author(random)
    text, names = author.model(), ["x", "n", "d", "r", "time", "highest(y)", "P.s", "F", "L", *ODD]
    given = random.choice([author.real, author.truth])(names, random.randrange(3))
    if random.random() < 0.4:
        given = mutant(random, tokens(given), tokens(text))
    name = random.choice(
        ["g", "A", "d", "P.k", "g[1]", "F.step", "x.valid", "S.at", "e.delay", given]
    )
    attempt(loaded, text, **{name: given})
    if model := attempt(loaded, text):
        attempt(model._top, given)
        attempt(model._conditions.names.signal, given)
        if analyse:
            attempt(model.cutsets, given, max_order=1)
            attempt(model.fly, signal=given, fault=f"e@{random.choice(ODD)}")
    return bool(model)


def try_equation(random):
    """Whether the flight had a value throughout."""
    equation = equations.real(random, random.choice([1, 2, 3]))
    method, step = random.choice(["EULER", "HEUN"]), equations.STEP
    flight = f"duration = {equations.STEPS * step}, step = {step}, method = {method}"
    simulator = simulator_of(equations.body(equation), *equations.WATCHED, flight=flight)
    flown = simulator.fly([(equations.FAULT * equations.STEP, changed(simulator, ok=False, n=-2))])
    expected = equations.course(equation, method)
    whole = expected.shape[1] > equations.STEPS
    assert flown.values[:, : expected.shape[1]] == pytest.approx(expected, 1e-9, 1e-9), equation.gts
    assert (flown.diverged is None) == whole, equation.gts
    return whole


def test_mutants():
    corpus = seeds()
    assert sum(try_mutant(Random(i), corpus, False) for i in range(25 * ROUNDS)) > 0


def test_written_models():
    assert sum(try_written(Random(i), i % 8 == 1) for i in range(16 * ROUNDS)) > 3


def test_options():
    assert sum(try_options(Random(i), False) for i in range(10 * ROUNDS)) > 3


def test_machine_code_agrees_with_python():
    assert sum(try_equation(Random(i)) for i in range(12 * ROUNDS)) > 6


def test_hostile_models_are_refused_under_a_cap_on_memory():
    pytest.importorskip("resource")
    from tests.fuzz.hostile_models import REFUSED

    command = [sys.executable, "-m", "tests.fuzz.hostile_models", "5000"]
    threads = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # Each would reserve memory.
    done = subprocess.run(command, cwd=ROOT, env=threads, capture_output=True, text=True)
    assert done.stderr == ""
    assert done.stdout.count("\trefused") == len(REFUSED), done.stdout


def test_files_that_include_each_other_are_read_once(tmp_path):
    (tmp_path / "a.gts").write_text('include "b.gts"; include "a.gts"; block A C c; end')
    (tmp_path / "b.gts").write_text('include "./a.gts"; class C Boolean x (init = true); end')
    assert gts.load(tmp_path / "a.gts").check().state_variables == 1


@pytest.mark.skipif(os.name != "posix", reason="needs pipes and devices in folders")
@pytest.mark.parametrize(
    "make",
    [
        os.mkdir,
        lambda p: os.mkfifo(p),
        lambda p: p.symlink_to(os.devnull),
        lambda p: p.symlink_to(p),
    ],
    ids=["folder", "pipe", "device", "link to itself"],
)
def test_only_a_plain_file_is_included(tmp_path, make):
    make(tmp_path / "odd.gts")
    (tmp_path / "a.gts").write_text('include "odd.gts"; block A end')
    with pytest.raises(gts.GtsError, match=r"a\.gts:1:9: .*'odd\.gts' is not a plain file"):
        gts.load(tmp_path / "a.gts")


def test_1000_else_ifs_in_an_equation_and_on_a_constant():
    steps = "".join(f"if x < {i} then {i} else " for i in range(1000))
    fixed = steps.replace("x", "2.5")
    body = f"signal x, y; dynamics der(x) := 999; y := ({steps} -1) + ({fixed} 0);"
    flown = simulator_of(body, "y", flight="duration = 1.5, step = 0.5, method = EULER").fly()
    assert flown.values.tolist() == [[4, 503, 2, 2]]


def test_hundreds_of_delays_are_flown_without_being_linearised():
    body = "signal y; dynamics y := sum([delay(1, 1, i) for i in 1..260]);"
    simulator = simulator_of(body, "y", flight="duration = 0.5, step = 0.5, method = EULER")
    assert simulator.fly().values[0, -1] == 260 * 261 / 2
    assert "stability is not checked" in simulator.check()[-1].message


def test_a_saturated_signal_reaches_its_threshold():
    body = "signal z (start = 49, upper = 49); dynamics der(z) := 1;"
    assert simulator_of(body, "#(z / 49 >= 1)").fly().values.all()
