"""Noise-optimal polynomials for quantum linear solvers.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .moved import forwarder, serve_old_paths

if TYPE_CHECKING:
    from .circuits.parts import Decomposition, Part, decompose
    from .components.explorer import Explorer, explore
    from .components.notebook import plot
    from .designs.design import Design, design
    from .devices.costs import GateCount
    from .errors import InputError, SolveError
    from .files.design_file import load_design
    from .files.exporting import export
    from .problems.measured import Moments
    from .problems.problem import Problem
    from .readers.load import load_moments, load_problem
    from .readers.report import inspect
    from .studies.advice import Advice, advise
    from .studies.device_solution import DeviceSolution
    from .studies.published import paper
    from .studies.solution import Solution, solve
    from .studies.sweeps import error_curves, sweep

__version__ = "0.3.0"
__all__ = [
    "Advice", "Decomposition", "Design", "DeviceSolution", "Explorer", "GateCount", "InputError", "Moments", "Part",
    "Problem", "Solution", "SolveError", "advise", "decompose", "design", "error_curves", "explore", "export",
    "inspect", "load_design", "load_moments", "load_problem", "paper", "plot", "solve", "sweep",
]  # fmt: skip

_HOMES = {
    "circuits.parts": ("Decomposition", "Part", "decompose"),
    "components.explorer": ("Explorer", "explore"),
    "components.notebook": ("plot",),
    "designs.design": ("Design", "design"),
    "devices.costs": ("GateCount",),
    "errors": ("InputError", "SolveError"),
    "files.design_file": ("load_design",),
    "files.exporting": ("export",),
    "problems.measured": ("Moments",),
    "problems.problem": ("Problem",),
    "readers.load": ("load_moments", "load_problem"),
    "readers.report": ("inspect",),
    "studies.advice": ("Advice", "advise"),
    "studies.device_solution": ("DeviceSolution",),
    "studies.published": ("paper",),
    "studies.solution": ("Solution", "solve"),
    "studies.sweeps": ("error_curves", "sweep"),
}

serve_old_paths()


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    return forwarder(__name__)(name)


def __dir__() -> list[str]:
    return sorted(__all__)
