"""Mitigation under explicit flips, against the best unmitigated error of the paper's solvers."""

import itertools

from qpoly import sweep
from qpoly.solvers.table import PAPER_SOLVERS
from tests.benchmarks.measuring import geometric_mean, report


def explicit_best(solvers, ns, **setting):
    """The channel engine picks the solver and n on one seed; explicit flips then score them on another."""
    rehearsal = sweep(solvers, ns, **setting, seed=1)
    choice = rehearsal.loc[rehearsal["median"].idxmin()]
    return sweep(choice.solver, choice.n, **setting, seed=2026, engine="trajectory", systems=40)["median"][0], choice


def main():
    ratios = []
    for spectrum, kappa, xi in itertools.product(("uniform", "clustered"), (3, 6), (0.02, 0.04)):
        setting = {"spectrum": spectrum, "kappa": kappa, "xi": xi}
        plain, _ = explicit_best(PAPER_SOLVERS, range(1, 10), **setting)
        error, choice = explicit_best(["cup", "cap"], range(1, 6), **setting, mitigate=True)
        ratios.append(error / plain)
        report(f"{spectrum}, κ̃ = {kappa}, ξ = {xi}", f"{ratios[-1]:.2f}× ({choice.solver}, n = {choice.n})")
    report("Geometric mean, worst", f"{geometric_mean(ratios):.2f}×, {max(ratios):.2f}×")

    setting = {"kappa": 4, "xi": 0.03, "shots": 90_000}
    plain = sweep(PAPER_SOLVERS, range(1, 10), **setting)["median"].min()
    for share in (10, 1, 0.1, 0.01, 0.001):
        error = sweep("cup", 5, **setting, mitigate=True, calibration=share)["median"][0]
        report(f"Channel, CUP, κ̃ = 4, n = 5, ξ = 0.03: {share:g} × 90,000 calibration shots", f"{error / plain:.2f}×")
