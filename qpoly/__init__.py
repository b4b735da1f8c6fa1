"""Noise-optimal polynomials for quantum linear solvers.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .circuits.parts import Decomposition, Part, decompose
    from .components.notebook import plot
    from .errors import InputError, SolveError
    from .experiments.advice import Advice, advise
    from .experiments.design_file import load_design
    from .experiments.designs import Design, design
    from .experiments.exporting import export
    from .experiments.published import paper
    from .experiments.sweeps import error_curves, sweep
    from .problems.files.load import load_moments, load_problem
    from .problems.measured import Moments
    from .problems.problem import Problem
    from .problems.report import inspect

__version__ = "0.1.0"
__all__ = [
    "Advice", "Decomposition", "Design", "InputError", "Moments", "Part", "Problem", "SolveError", "advise",
    "decompose", "design", "error_curves", "export", "inspect", "load_design", "load_moments", "load_problem",
    "paper", "plot", "sweep",
]  # fmt: skip

_HOMES = {
    "circuits.parts": ("Decomposition", "Part", "decompose"),
    "components.notebook": ("plot",),
    "errors": ("InputError", "SolveError"),
    "experiments.advice": ("Advice", "advise"),
    "experiments.design_file": ("load_design",),
    "experiments.designs": ("Design", "design"),
    "experiments.exporting": ("export",),
    "experiments.published": ("paper",),
    "experiments.sweeps": ("error_curves", "sweep"),
    "problems.files.load": ("load_moments", "load_problem"),
    "problems.measured": ("Moments",),
    "problems.problem": ("Problem",),
    "problems.report": ("inspect",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
