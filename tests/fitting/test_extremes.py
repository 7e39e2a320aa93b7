"""`gts fit --limit` on a user's own extremes."""

import json

import numpy as np
import pytest
from scipy import stats

import gts
from gts.fitting.gev_figure import draw_gev
from gts.plots import new_figure
from tests.support import close, run_gts

MINIMA = -stats.gumbel_r.ppf((np.arange(40) + 0.5) / 40).round(3)


def table(folder, header, row="{i},{value}", last=""):
    rows = [row.format(i=i, value=value) for i, value in enumerate(MINIMA)]
    (folder / "t.csv").write_text("\n".join([header, *rows, last]), encoding="utf-8")
    return folder / "t.csv"


def test_the_command(tmp_path):
    path, plot = table(tmp_path, "flight,$n_z$ <min>"), tmp_path / "fit.svg"
    done = run_gts("fit", path, "--limit", -3, "--minima", "--json", "-o", plot)
    found = json.loads(done.stdout)
    assert (done.returncode, found["samples"], found["passed"]) == (0, 40, 2)
    assert found["exceedance"]["value"] == close(stats.gumbel_r.sf(3), 0.1)
    assert found["direct"]["upper"] == close(stats.binomtest(2, 40).proportion_ci().high, 1e-6)
    assert found["fits"] == gts.fit(MINIMA, limit=-3, minima=True).to_dict()["fits"]
    assert "$n_z$ &lt;min&gt;" in plot.read_text(encoding="utf-8")


def test_a_forgotten_minima_is_pointed_out():
    assert "give --minima" in gts.fit(MINIMA, limit=-3).warnings[-1].message


def test_a_named_column_keeps_its_unit(tmp_path):
    path = table(tmp_path, "weight,nz (min)", "9{i},{value}")
    assert gts.fit(path, column="nz (min)", limit=-3, minima=True).passed == 2


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        (("alpha,nz",), "choose the column of extremes"),
        (("run,nz", "{i},{value}", "mean,0.5"), "'mean' is not a sample"),
        (("run,nz", "{i},{value}", "41,"), "t.csv:42:4: error: a number is missing"),
        (("run,nz", "{i},{value} g"), "g' is not a number"),
        (("nz,censored", "{value},yes"), "censored extremes"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, layout, message):
    with pytest.raises(gts.GtsError, match=message):
        gts.fit(table(tmp_path, *layout), limit=1)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (MINIMA, {"minima": True}, "--minima needs --limit"),
        (MINIMA, {"limit": 0, "interval": 5}, "--interval applies to times"),
        (MINIMA, {"limit": 0, "failed": [True] * 40}, "--failed applies to times"),
        (MINIMA, {"limit": np.nan}, "limit must be finite"),
        (MINIMA, {"limit": "high"}, "limit must be a number"),
        ([1, np.inf], {"limit": 0}, "sample 2"),
        ([1, 2, 3], {"limit": 2}, "too few samples.*\n.*1 of 3 pass the limit"),
    ],
)
def test_bad_arguments_are_refused(data, options, message):
    with pytest.raises(gts.GtsError, match=message):
        gts.fit(data, **options)


@pytest.mark.parametrize("samples", [[], [0, 0, 0], [1, np.inf, 2]])
def test_samples_are_drawn_without_a_fit(samples):
    axes = new_figure(9, 3).subplots(1, 3)
    draw_gev(axes, np.array(samples, dtype=float), None, 0, False, "alpha")
    assert len(axes[2].lines[0].get_xdata()) == np.isfinite(samples).sum()
