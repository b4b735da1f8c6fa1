"""Where systems come from: a named spectrum type or a fixed problem."""

from functools import lru_cache

from .. import limits
from .ensembles import DIMENSION, Ensemble
from .fem import fem_problem
from .problem import Problem
from .systems import Systems

SPECTRA = ("uniform", "clustered", "fem")
DEFAULT_KAPPA = 3.0

Source = Ensemble | Problem


def resolve(spectrum: str | Source, kappa: float | None = None, dimension: int = DIMENSION) -> Source:
    """The source that `spectrum` names. `kappa` and `dimension` shape the random ensembles only."""
    if isinstance(spectrum, Ensemble | Problem):
        return spectrum
    if limits.choice("spectrum", spectrum, SPECTRA) == "fem":
        return fem_problem()
    kappa = limits.number("kappa", DEFAULT_KAPPA if kappa is None else kappa, limits.MIN_KAPPA, limits.MAX_KAPPA)
    return Ensemble(spectrum, kappa, limits.whole_number("dimension", dimension, 2, limits.MAX_ENSEMBLE_DIMENSION))


@lru_cache(maxsize=24)
def systems_of(source: Source, seed: int, indices: range) -> Systems:
    """Cached, so that all solvers, degrees and noise levels share one reduction to moments."""
    return source.systems(seed, indices)


def bound_warning(source: Source, kappa: float) -> str:
    """A sentence if the bound that the solvers are told cuts off part of the spectrum."""
    if kappa >= source.kappa * (1 - 1e-9):
        return ""
    return (
        f"κ̃ = {kappa:.3g} is too small for this problem, which needs κ̃ ≥ {source.kappa:.3g}: "
        "its smallest eigenvalues lie outside the interval that the solvers fit."
    )
