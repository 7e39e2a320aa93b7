"""The few small reports that the tests share, each built once."""

import tempfile
from functools import cache
from pathlib import Path

from lxml import html

import gts

HOSTILE = "</script></title></svg><img src=x onerror=alert(1)><!-- ' {{ 7*7 }} &amp; $x^{$ =SUM(A1)"
# As text, 9e-05 would sort after 0.0002, and Pump[10] before Pump[2].
RATES = [9e-5, 2e-4, 1e-9, 3e-7, 0.001, 5e-6, 2e-8, 4e-4, 1e-5, 7e-7, 6e-3, 8e-8]
PLANT = f"""
include "blocks.gts";
block Plant
  Source Power (lambda = 1.0e-6, description = "{HOSTILE}");
  Block Pump[12];
  Block Rotor[4] (lambda = 1.0e-6);
  assertion
    Pump.in := Power.out;
    Rotor.in := true;
  hazard NoFlow (
    severity = MAJOR, maxProbability = 1.0e-3, time = 10, description = "{HOSTILE}"
  ) = not all(Pump.out);
  hazard Crash (severity = CATASTROPHIC, minOrder = 1) =
    not controllable(Rotor.out, spins = "PNPN", thrustToWeight = 2);
end
"""


@cache
def plant():
    """The report, with its page and the bytes of its file, which has Windows line ends."""
    data = PLANT.replace("\n", "\r\n").encode()
    rates = {f"Pump[{i}].lambda": rate for i, rate in enumerate(RATES, 1)}
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "plant.gts").write_bytes(data)
        report = gts.load(path, parameters=rates | {"Power.lambda": 2e-6}).report()
    return report, report.html(), data


def text_of(page, xpath):
    return [" ".join(found.text_content().split()) for found in html.fromstring(page).xpath(xpath)]


def parts_of(report, key):
    return next(section.parts for section in report.sections if section.key == key)
