"""The ideal circuit's x̃ over the true x."""

from typing import TYPE_CHECKING

import numpy as np

from qpoly.arrays import Array
from qpoly.designs.cautions import percent
from qpoly.errors import InputError
from qpoly.polynomials.transforms import Polynomials
from qpoly.solvers.table import SOLVERS

from ..jobs.tasks import Results
from ..model.scene import Outcome, Scene
from ..model.spectrum import naming, spectrum_of
from ..model.state import State
from ..model.unknowns import Unknowns, drawn_entries, fem_unknowns
from ..plots.picture import Frame, Picture
from .chart import NO_TRUTH, Chart, blank
from .vectors import Series, add_entries, add_series

if TYPE_CHECKING:
    from qpoly import DeviceSolution, Solution

_IDEAL = "From the ideal circuit; the table's errors include noise."


def _score(error: float | None, success: float) -> str:
    return f": {'' if error is None else f'{percent(error)} off, '}success {percent(success)}"


def _polynomials(outcome: Outcome) -> Polynomials:
    assert outcome.plan
    return outcome.plan.circuits.polynomials


def _series(scene: Scene, outcome: Outcome, values: Array, error: float | None = None) -> Series:
    assert scene.system
    assert outcome.split
    points, weights = scene.system.row(0)
    success = float(weights @ (_polynomials(outcome).at(points)[0] / outcome.normalization) ** 2)
    error = max(outcome.split[0], 0) ** 0.5 if error is None else error
    return Series(outcome.solver.label, outcome.solver.name, values, _score(error, success))


def _entries_picture(state: State, unknowns: Unknowns) -> Picture:
    scene, solved, places = state.scene, state.solution, unknowns.places
    found = [
        _series(scene, outcome, unknowns.approximation(_polynomials(outcome)), unknowns.error(_polynomials(outcome)))
        for outcome in scene.outcomes
        if outcome.plan
    ]
    values = solved.exact if solved and unknowns.exact is None else unknowns.exact
    exact = None if values is None else Series("exact", "ink", values)
    if solved:
        name = f"{SOLVERS[solved.solver].label} at n = {solved.n}"
        found.append(Series(name, "solved", solved.drawn, _score(solved.error, solved.success_probability)))
    if not (every := [*filter(None, [exact]), *found]):
        return blank(scene.why_empty)

    picture = Picture("entry $i$", "$x_i$", note=_IDEAL if found else scene.why_empty)
    if len(places) < unknowns.count:
        picture.note += f" {len(places)} of the {unknowns.count:,} entries are drawn."
    if exact is None:
        picture.note += " The errors are estimates; Solve tries for the exact x."
    if unknowns.misfit is None and state.is_preconditioned:
        picture.note += " The sliders' errors are those of the preconditioned unknowns."
    is_complex = any(np.iscomplexobj(series.values) for series in every)
    parts = {"": np.real, " imag": np.imag} if is_complex else {"": np.real}
    picture.columns = {"t" if state.spectrum == "fem" else "i": places} | {
        series.name + suffix: part(series.values) for series in every for suffix, part in parts.items()
    }
    if state.spectrum == "fem":
        picture.x_label, picture.y_label, picture.x_range = "position $t$", "$u(t)$", (-0.02, 1.02)
        picture.note += " The errors are those of x, the coefficients of u."
        return add_series(picture, places, every)
    return add_entries(picture, places, unknowns.count, every)


def solution_picture(solution: "Solution | DeviceSolution") -> Picture:
    """What `solve` has returned."""
    if solution.x is None:
        raise InputError("this run measured no x, only its norm; plot its 'parts' or 'phases' instead.")
    count = len(solution.x)
    drawn, name = drawn_entries(count), f"{SOLVERS[solution.solver].label} at n = {solution.n}"
    every = [] if solution.exact is None else [Series("exact", "ink", solution.exact[drawn])]
    note = "" if solution.relative_error is None else f"The error in x is {percent(solution.relative_error)}."
    note += f" {len(drawn)} of the {count:,} entries are drawn." * (len(drawn) < count)
    picture = Picture("entry $i$", "$x_i$", note=note.strip())
    return add_entries(picture, drawn + 1, count, [*every, Series(name, solution.solver, solution.x[drawn])])


def _components_picture(state: State) -> Picture:
    """Without a matrix there are no entries, but x has a component along each point of the spectrum."""
    scene, names = state.scene, naming(state.scene.source)
    points, weights = spectrum_of(scene)
    sizes = np.sqrt(weights) / getattr(scene.source, "scale", 1)
    found = [
        _series(scene, outcome, sizes * _polynomials(outcome).at(np.abs(points))[0])
        for outcome in scene.outcomes
        if outcome.plan
    ]
    exact = Series("exact", "ink", sizes / np.abs(points))
    whose = "There is no matrix, so this is" if state.spectrum == "problem" else "The sidebar's system, and not yours:"
    picture = Picture(
        names.axis,
        "component of $x$",
        x_range=(-1.02 if points.min() < 0 else 0, 1.02),
        note=f"{whose} x by {names.noun}, for ‖b‖ = 1. {_IDEAL if found else scene.why_empty}",
        columns={"y": points} | {series.name: series.values for series in (exact, *found)},
    )
    return add_series(picture, points, [exact, *found], joined=False)


class SolutionChart(Chart):
    name, title = "solution", "The solution"
    frame = Frame(("lines", "dots", "texts"), hover=("", ""))

    def picture(self, state: State, results: Results) -> Picture:
        if state.scene.system is None:
            return blank(NO_TRUTH)
        if state.spectrum == "fem":
            return _entries_picture(state, fem_unknowns())
        if state.spectrum == "problem" and state.upload.unknowns:
            return _entries_picture(state, state.upload.unknowns)
        return _components_picture(state)
