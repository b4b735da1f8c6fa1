"""A polynomial as the even and odd parts that its circuit runs, and their phases."""

from collections.abc import Sequence

import numpy as np

from qpoly.arrays import Array, chebyshev_values
from qpoly.circuits.circuit import HEADROOM
from qpoly.circuits.parts import Part

from ..jobs.tasks import Results
from ..model.spectrum import naming
from ..model.state import State
from ..model.words import number
from ..plots.picture import Dots, Frame, Line, Picture
from ..plots.ranges import round_up
from .chart import Chart, blank
from .polynomials import crowded_grid


class PartsChart(Chart):
    name, title = "parts", "The two parts that the circuit runs"
    frame = Frame(("lines", "texts"), hover=("y", "value"))

    def picture(self, state: State, results: Results) -> Picture:
        outcome = next((outcome for outcome in reversed(state.scene.outcomes) if outcome.plan), None)
        if outcome is None or outcome.plan is None:
            return blank(state.scene.why_empty)
        polynomials, solver = outcome.plan.circuits.polynomials, outcome.solver
        x_label = naming(state.scene.source).axis if polynomials.variable == "A" else "singular value of $B$"
        return parts_picture(polynomials.circuit[0], outcome.normalization, x_label, solver.name, solver.label)


def parts_picture(coefficients: Array, gamma: float, x_label: str, role: str, label: str) -> Picture:
    y, parities = crowded_grid(-1, 400), np.arange(len(coefficients)) % 2
    even, odd = (chebyshev_values(coefficients[None] * (parities == k), y)[0] for k in (0, 1))
    top = round_up(1.1 * gamma)
    # An exploding polynomial would overflow the browser's single precision.
    unit = top if top > 1e6 else 1.0
    lines = [
        Line(y, (even + odd) / unit, role, label, width=3.5, dash="solid"),
        Line(y, even / unit, "hardware", "even part", width=2, dash="dashed"),
        Line(y, odd / unit, "muted", "odd part", width=2, dash="dashdot"),
        Line(
            [-1, 1, np.nan, -1, 1],
            np.array([1, 1, np.nan, -1, -1]) * gamma / unit,
            "ink",
            "±γ",
            width=1,
            dash="dotted",
        ),
    ]
    sizes = " + ".join(number(float(np.abs(part).max())) for part in (even, odd))
    note = f"γ = {HEADROOM} × ({sizes}) = {number(gamma)}"
    note += f", so one accuracy takes γ⁴ = {number(gamma**4, 2)} times the shots."
    y_label = "value" if unit == 1 else f"value / {number(unit)}"
    return Picture(x_label, y_label, x_range=(-1, 1), y_range=(-top / unit, top / unit), lines=lines, note=note)


def phases_picture(parts: Sequence[Part]) -> Picture:
    longest = max(part.degree for part in parts)
    picture = Picture("step $k$", "phase in radians", x_range=(-0.5, longest + 0.5), note="For the signal operator W.")
    picture.x_ticks = {step: str(step) for step in range(0, longest + 1, int(round_up(max(longest / 8, 1)) + 0.5))}
    top = round_up(1.1 * max(float(np.abs(part.phases_wx).max()) for part in parts))
    picture.y_range = (-top, top)
    for part in parts:
        role, dash, name = ("muted", "dashdot", "odd") if part.degree % 2 else ("hardware", "dashed", "even")
        steps = np.arange(part.degree + 1)
        tips = [f"{name} part, phase {step}: {number(phase, 6)}" for step, phase in enumerate(part.phases_wx)]
        picture.lines.append(Line(steps, part.phases_wx, role, f"{name} part", width=1.5, dash=dash))
        picture.dots.append(Dots(steps, part.phases_wx, role, size=6 if longest < 100 else 2, tips=tips))
    return picture
