"""The noise-aware solvers against the paper's best.

Their constants were tuned at seed 5, κ̃ ∈ {2.5, 5, 10} and ξ ∈ {0.007, 0.015, 0.03}. None of those is used here.
"""

import numpy as np

from qpoly import sweep
from qpoly.solvers.table import PAPER_SOLVERS
from tests.benchmarks.measuring import geometric_mean, report

GRID = {"kappa": [2, 3, 6, 12], "xi": [0.005, 0.01, 0.02, 0.04], "spectrum": ["uniform", "clustered"]}
SETTING, OWN, SEED = ["spectrum", "kappa", "xi"], ("cup-aware", "cap-aware"), 2026


def optima(table):
    return table.loc[table.groupby(SETTING)["median"].idxmin()].set_index(SETTING)


def main():
    table = sweep([*PAPER_SOLVERS, *OWN], range(1, 13), **GRID, seed=SEED, workers=2)
    paper = optima(table[table.solver.isin(PAPER_SOLVERS)])
    for name in OWN:
        ratios = optima(table[table.solver == name])["median"] / paper["median"]
        parts = ", ".join(f"{spectrum} {geometric_mean(ratios[spectrum]):.2f}" for spectrum in GRID["spectrum"])
        report(
            f"{name} / the paper's best",
            f"{geometric_mean(ratios):.3f} ({parts}); {ratios.min():.2f} to {ratios.max():.2f}, "
            f"worst at {ratios.idxmax()}",
        )
    own = optima(table[table.solver.isin(OWN)])
    report("The better of the two / the paper's best", f"{geometric_mean(own['median'] / paper['median']):.3f}")
    against_cup = optima(table[table.solver == "cup-aware"])["median"] / optima(table[table.solver == "cup"])["median"]
    report("cup-aware / cup, which knows as much", f"{geometric_mean(against_cup):.3f}")

    def explicit(rows, key):
        row, where = rows.loc[key], dict(zip(SETTING, key, strict=True))
        return sweep(row.solver, row.n, **where, seed=SEED, engine="trajectory", systems=40)["median"][0]

    adaptive = optima(table[table.solver == "cap-aware"])
    ratios = np.array([explicit(adaptive, key) / explicit(paper, key) for key in paper.index])
    report("cap-aware / the paper's best under explicit flips, 40 systems", f"{geometric_mean(ratios):.3f}")
