"""A small sample for each kind of file that gts reads, and what its reader makes of a file."""

import csv
import io
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import openpyxl

import gts
from gts import Limits
from gts.files import read_lines
from gts.fitting.inputs import read_extremes, read_times
from gts.formats.sheets import read_sheet
from gts.multirotor.inputs import Options, read_frame
from gts.stepper.screen import Screen
from gts.stepper.shell import Shell
from gts.system.printing import show
from gts.system.trace import read_trace
from tests.support import model_of

MODEL = """\
// Deux pompes à eau
class Pompe
  Boolean arrêtée (init = false);
  parameter Real lambda = 2.5e-3;
  event défaut (delay = exponential(lambda), description = "Arrêt de la pompe");
  transition
    défaut: not arrêtée -> arrêtée := true;
end
block Station
  Pompe A;
  Pompe B (lambda = 1.5e-4);
  observer Boolean perte = A.arrêtée and B.arrêtée;
end
"""
OPEN_PSA = """\
<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-fault-tree name="Station">
    <define-gate name="perte">
      <label>Arrêt des pompes</label>
      <atleast min="2">
        <basic-event name="défaut"/>
        <basic-event name="fuite"/>
        <basic-event name="a"/>
      </atleast>
    </define-gate>
    <define-basic-event name="défaut"><float value="2.5e-3"/></define-basic-event>
    <define-basic-event name="fuite">
      <exponential><float value="1.5e-4"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-CCF-group name="vannes" model="beta-factor">
      <members><basic-event name="a"/><basic-event name="b"/></members>
      <distribution><float value="0.01"/></distribution>
      <factor level="2"><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>
</opsa-mef>
"""
LIBRARY = """\
class Source
  parameter Real lambda = 1e-4;
  Boolean ok (init = true);
  Boolean output (reset = false);
  event failure (delay = exponential(lambda));
  transition failure: ok -> ok := false;
  assertion output := ok;
end
class Load
  Boolean input, output (reset = false);
  assertion output := input;
end
"""
HAZARD = 'hazard Perte (description = "Arrêt") = not Pompe.output'
MATRIX = """\
name,class,parameters,needs,Réseau,Diesel,Pompe
Réseau,Source,lambda = 2.5e-3,,0,0,1
Diesel,Source,,,0,0,1
Pompe,Load,,all,0,0,0
"hazard Perte (description = ""Arrêt"") = not Pompe.output",,,,,,
"""
DRAWIO = f"""\
<mxfile>
  <diagram name="Page">
    <mxGraphModel>
      <root>
        <mxCell id="0"/>
        <mxCell id="r" value="Réseau: Source (lambda = 2.5e-3)" vertex="1" parent="0"/>
        <mxCell id="d" value="Diesel: Source" vertex="1" parent="0"/>
        <mxCell id="p" value="Pompe: Load&lt;br&gt;needs all" style="html=1" vertex="1"/>
        <mxCell id="h" value='{HAZARD}' style="text" vertex="1"/>
        <mxCell id="a" value="output -&gt; input" edge="1" source="r" target="p"/>
        <mxCell id="b" edge="1" source="d" target="p"/>
      </root>
    </mxGraphModel>
  </diagram>
</mxfile>
"""
GRAPHML = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="l" for="all" attr.name="label"/>
  <key id="n" for="node" attr.name="needs"/>
  <graph edgedefault="directed">
    <node id="r"><data key="l">Réseau: Source (lambda = 2.5e-3)</data></node>
    <node id="d"><data key="l">Diesel: Source</data></node>
    <node id="p"><data key="l">Pompe: Load</data><data key="n">all</data></node>
    <node id="h"><data key="l">{HAZARD}</data></node>
    <edge source="r" target="p"><data key="l">output -&gt; input</data></edge>
    <edge source="d" target="p"/>
  </graph>
</graphml>
"""
ROTORS = """\
name,x (mm),y (mm),spin,thrust (N)
avant,250.5,0,CCW,6.5
droite,0,250.5,CW,6.5
arrière,-250.5,0,CCW,7.25
gauche,0,-250.5,CW,7.25
"""
PX4 = """\
# Paramètres
param set-default CA_ROTOR_COUNT 2
param set-default CA_ROTOR0_PX 0.15
param set-default CA_ROTOR0_PY -0.25
param set-default CA_ROTOR1_PX -0.15
param set CA_ROTOR1_KM "-0.05"
"""
TIMES = """\
pièce,time (min),failed
pompe à eau,1200.5,1
vanne,310.25,0
clapet,4.5e-1,1
moteur,12750,1
"""
EXTREMES = """\
run,écart (m)
1,12.5
2,-3.25
3,1400.75
4,18
"""
STUDY = """\
# Étude
format = 1
description = "Perte de l'amortisseur"

[criteria."équipage"]
weight = 0.75

[criteria.avion]
weight = "1/4"

[[conditions]]
name = "Arrêt du lacet"
when = "x < -1"
time = 2.5e-1

[conditions.votes]
"équipage" = [0, 5, 4, 1, 0]
avion = { major = 6, minor = 4 }
"""
TRACE = """\
gts trace 1
# Défaut de A
fire A.défaut @ 2.5e-1
set x = -1.5
force mode = "arrêt"
"""
SCRIPT = """\
# Défaut de A
fire A.défaut
show -1.5e-3
set B.arrêtée = true
show perte
"""


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def workbook(rows, notes=None):
    """The bytes of a workbook that holds numbers as numbers, perhaps after a sheet of notes."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([_typed(text) for text in row])
    if notes:
        book.create_sheet("Read me", 0).append([notes])
    book.save(saved)
    return saved.getvalue()


def _typed(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def _model(path, limits):
    system = gts.load(path, limits=limits)._system
    laws = [getattr(event.delay, "args", ()) for event in system.events]
    return (
        [(each.name, each.description) for each in (*system.states, *system.flows, *system.events)],
        [show(argument) for law in laws for argument in law],
    )


def _included(path, limits):
    main = path.with_name("main.gts")
    main.write_text(f'include "{path.name}";\nblock Main Pompe P; end\n', encoding="utf-8")
    return _model(main, limits)


def _network(path, limits):
    library = path.with_name("library.gts")
    library.write_text(LIBRARY, encoding="utf-8")
    home = path.with_name("out.gts")
    return gts.network_model(path, include=library, name="N", destination=home, limits=limits)


def _frame(path, limits):
    options = Options(False, 2.0, None, None, None, None, None, None)
    return read_frame(path, options, limits)[0].rotors


def _times(path, limits):
    return read_times(read_sheet(path, limits), None, None, None)[:3]


def _extremes(path, limits):
    return read_extremes(read_sheet(path, limits), None).values


def _study(path, limits):
    return str(gts.fha(path, limits=limits))


def _script(path, limits):
    model = model_of(MODEL)
    shell = Shell(model.step(), Screen(coloured=False))
    with path.open("rb") as stream, redirect_stdout(io.StringIO()) as shown, redirect_stderr(shown):
        for line in read_lines(stream, "script", limits):
            shell.execute(line)
    if shell.failures:
        raise gts.GtsError(shown.getvalue())
    return shown.getvalue()


class Reader(NamedTuple):
    suffix: str
    sample: str
    function: Callable

    def read(self, path, limits=None):
        return self.function(path, limits or Limits())


READERS = {
    "model": Reader(".gts", MODEL, _model),
    "include": Reader(".gts", MODEL.partition("block")[0], _included),
    "open-psa": Reader(".xml", OPEN_PSA, _model),
    "matrix": Reader(".csv", MATRIX, _network),
    "drawio": Reader(".drawio", DRAWIO, _network),
    "graphml": Reader(".graphml", GRAPHML, _network),
    "rotors": Reader(".csv", ROTORS, _frame),
    "px4": Reader(".params", PX4, _frame),
    "times": Reader(".csv", TIMES, _times),
    "extremes": Reader(".csv", EXTREMES, _extremes),
    "study": Reader(".toml", STUDY, _study),
    "trace": Reader(".trace", TRACE, read_trace),
    "script": Reader(".txt", SCRIPT, _script),
}
