"""A simulation of the paper's hardware experiment: bᵀA⁻¹b for the finite-element problem, at half depth."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..circuits.shots import sample
from ..problems.fem import fem_problem
from ..problems.sources import systems_of
from ..setting import Setting, eps_for
from ..solvers.table import SOLVERS
from .trial import plan

SHOTS = 10_000
RUNS = 400
# Relative errors on ibm_aachen, as published by Deiml and Peterseim.
PUBLISHED_RUNS = (0.244, 0.006, 0.136, 0.161)
PUBLISHED_MEAN = 0.015
PUBLISHED_QSVT = 0.183


class Experiment(NamedTuple):
    """Signed relative errors of many runs. QSVT runs under `outer`, at its best n in hindsight."""

    xi: float
    cap: Array
    qsvt: Array
    qsvt_n: int


def relative_errors(solver: str, n: int, transform: str, xi: float, seed: int, runs: int = RUNS) -> Array:
    problem = fem_problem()
    systems = systems_of(problem, seed, range(runs))
    circuits = plan(SOLVERS[solver], n, Setting(problem.kappa, eps_for(SHOTS), xi, transform), systems).circuits
    response = circuits.polynomials.response
    ideal = (response * systems.moments(response.shape[1] - 1, "B")).sum(axis=1)
    # Symmetric phases let half of the circuit give bᵀP(A)b, as for a moment. A flipped shot averages to zero.
    damped = (1 - xi) ** (circuits.degrees // 2) * ideal
    estimates = circuits.normalizations * sample(damped / circuits.normalizations, SHOTS, systems.shot_deviates[0])
    return estimates / systems.solution_moments(0)[0, 0] - 1


def hardware_experiment(xi: float, seed: int = 0) -> Experiment:
    qsvt = {n: relative_errors("qsvt", n, "outer", xi, seed) for n in range(1, 16, 2)}
    best = min(qsvt, key=lambda n: np.median(np.abs(qsvt[n])))
    return Experiment(xi, relative_errors("cap", 1, "inner", xi, seed), qsvt[best], best)
