"""`qpoly.plot`: the dashboard's pictures as ordinary HoloViews objects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np
import pandas as pd

from qpoly import Decomposition, Design, DeviceSolution, InputError, Solution, limits
from qpoly.solvers.table import SOLVERS

from .charts.density import DensityChart, density_picture, moments_picture
from .charts.parts import PartsChart, parts_picture, phases_picture
from .charts.polynomials import PolynomialsChart, ResidualsChart, polynomials_picture, residuals_picture, stored_graph
from .charts.solution import SolutionChart, solution_picture
from .charts.sweeps import sweep_picture
from .model.scene import Scene
from .plots.picture import Frame, Picture
from .plots.still import for_notebook

_DESIGN_PLOTS = {
    "polynomials": PolynomialsChart,
    "residuals": ResidualsChart,
    "density": DensityChart,
    "moments": DensityChart,
}
_CIRCUIT_PLOTS = ("parts", "phases")


def plot(
    result: Design | Sequence[Design] | pd.DataFrame | Solution | DeviceSolution | Decomposition,
    kind: str | None = None,
) -> hv.Overlay:
    """Draw designs, a sweep, a solution or a circuit's polynomial as the dashboard does.

    Parameters
    ----------
    result : Design, list of Design, pandas.DataFrame, Solution, DeviceSolution or Decomposition
        Several designs must share all but their solver. A table is one from `error_curves` or `sweep`.
    kind : str, optional
        For designs, "polynomials" (the default), "residuals", "density" or "moments". The first two draw the
        stored coefficients, and the others are computed again from the source and the seed.
        For a `Decomposition` or one design, "parts" (the default of the former) or "phases".
        For a solution, "solution" (the default), which is x over the exact x, or any kind of its polynomial.
        For a table, the column on the horizontal axis, such as "n", "complexity", "kappa", "xi" or "shots". By
        default it is n, or the one setting that varies if n does not. Against a setting, each solver is drawn
        at its best n. All other settings must have one value.

    Returns
    -------
    holoviews.Overlay
        It shows itself in a notebook, combines with `*` and `+`, and saves with `holoviews.save`. If Matplotlib is
        installed, `holoviews.save(view, "figure.pdf", backend="matplotlib")` has the same colours, dashes, labels
        and axes.

    Examples
    --------
    >>> designs = [qpoly.design(solver, 5) for solver in ("cheb2", "cup")]
    >>> type(qpoly.plot(designs, "residuals")).__name__
    'Overlay'
    >>> table = qpoly.sweep("cheb2", 5, kappa=[2, 4, 8], systems=10)
    >>> qpoly.plot(table, "kappa").get(0).kdims[0].label
    'condition bound κ̃'
    """
    return for_notebook(*_picture(result, kind))


def _picture(result: object, kind: str | None) -> tuple[Picture, Frame, str]:
    if isinstance(result, pd.DataFrame):
        picture, frame, title = sweep_picture(result, kind)
        return picture, frame, f"{title}. {picture.note}" if picture.note else title
    if isinstance(result, Solution | DeviceSolution):
        polynomial = result.design if isinstance(result, Solution) else result.circuit
        kinds = ("solution", *(_DESIGN_PLOTS if isinstance(polynomial, Design) else ()), *_CIRCUIT_PLOTS)
        if limits.choice("kind", kind or "solution", kinds) != "solution":
            return _picture(polynomial, kind)
        picture = solution_picture(result)
        return picture, SolutionChart.frame, picture.note
    if isinstance(result, Decomposition) and (not isinstance(result, Design) or kind in _CIRCUIT_PLOTS):
        return _circuit(result, limits.choice("kind", kind or "parts", _CIRCUIT_PLOTS))
    given = list(result) if isinstance(result, list | tuple) else [result]
    designs = [design for design in given if isinstance(design, Design)]
    if not designs or len(designs) < len(given):
        raise InputError("plot takes designs, a table from error_curves or sweep, a solution or a decomposition.")
    kind = limits.choice("kind", kind or "polynomials", (*_DESIGN_PLOTS, *_CIRCUIT_PLOTS * (given[0] is result)))
    picture = _designs(designs, kind)
    return picture, _DESIGN_PLOTS[kind].frame, picture.note


def _circuit(circuit: Decomposition, kind: str) -> tuple[Picture, Frame, str]:
    if kind == "phases":
        picture = phases_picture(circuit.parts)
        return picture, Frame(hover=("k", "phase")), picture.note
    role, label = (circuit.solver, SOLVERS[circuit.solver].label) if isinstance(circuit, Design) else ("cup", "P")
    x_label = "$y$" if circuit.variable == "A" else "singular value of $B$"
    picture = parts_picture(np.asarray(circuit.polynomial.coef), circuit.normalization, x_label, role, label)
    return picture, PartsChart.frame, picture.note.partition(", so")[0]


def _designs(designs: list[Design], kind: str) -> Picture:
    first, n = designs[0], max(design.n for design in designs)
    for design in designs:
        alike = (design.setting, design.source, design.seed) == (first.setting, first.source, first.seed)
        if not alike or SOLVERS[design.solver].rounded(n, first.setting) != design.n:
            raise InputError("these designs differ in more than their solver; plot each, and combine them with * or +.")
    scene = Scene(first.setting, first.source, solvers=(), n=n, seed=first.seed)
    if kind in ("polynomials", "residuals"):
        draw = polynomials_picture if kind == "polynomials" else residuals_picture
        return draw(scene, stored=tuple(map(stored_graph, designs)))
    scene = replace(scene, solvers=tuple(design.solver for design in designs))
    return density_picture(scene) if kind == "density" else moments_picture(scene)
