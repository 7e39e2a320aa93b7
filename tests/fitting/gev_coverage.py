"""The coverage tables of docs/extremes.md: `python -m tests.fitting.gev_coverage`."""

import itertools

import numpy as np
from scipy import stats

from gts.fitting.gev import NoFit, fit_gev

CHANCES = 0.2, 1e-2, 1e-4
# Each law is given by the value that it passes with chance q.
FAMILY = {f"shape {shape}": stats.genextreme(-shape).isf for shape in (-0.6, -0.3, 0, 0.4)}
OTHERS = {
    "uniform": lambda q: 1 - q,
    "truncated normal": stats.truncnorm(-2, 2).isf,
    "normal": stats.norm.isf,
    "normal with an atom": lambda q: stats.norm.isf(np.minimum(q, 0.85)),
    "largest of 20 normals": lambda q: stats.norm.isf(-np.expm1(np.log1p(-q) / 20)),
}


def outcome(samples, limit, chance, seed, excuse_rejected):
    """Whether the fit is rejected, whether its interval is too low, and whether too high."""
    try:
        fit = fit_gev(samples, limit, seed=seed)
    except NoFit:
        return True, False, False
    if fit.rejected and excuse_rejected:
        return True, False, False
    return fit.rejected, fit.exceedance.upper < chance, fit.exceedance.lower > chance


def measure(laws, repeats, excuse_rejected):
    random = np.random.default_rng(1)
    for (name, law), count in itertools.product(laws.items(), (30, 100, 500)):
        found = []
        for seed in range(repeats):
            samples = law(random.random(count))
            found.append([outcome(samples, law(q), q, seed, excuse_rejected) for q in CHANCES])
        rejected, low, high = 100 * np.mean(found, axis=0).T
        print(f"{name}, {count}: rejected {rejected[0]:.1f}%, too low {low}%, too high {high}%")


if __name__ == "__main__":
    measure(FAMILY, 200, excuse_rejected=False)
    measure(OTHERS, 100, excuse_rejected=True)
