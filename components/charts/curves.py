"""Error curves as a picture, wherever they come from."""

from typing import NamedTuple

import numpy as np

from qpoly.arrays import Array
from qpoly.solvers.table import SOLVERS
from qpoly.studies.curves import Curve

from ..model.words import err, number
from ..plots.picture import Dots, Line, Picture, Range
from ..plots.ranges import decade_ticks, degree_ticks, log_range

ERROR_LABEL = r"$\mathrm{err} = ($error in $x)^2$"
P95 = "95 % lie below"


class Summary(NamedTuple):
    ns: Array
    median: Array
    p95: Array
    complexity: Array

    @classmethod
    def of(cls, curve: Curve) -> "Summary":
        return cls(curve.ns, curve.median, curve.p95, curve.complexity)

    def x(self, axis: str) -> Array:
        """Complexity is held as its logarithm, so that one plot serves both axes."""
        return self.ns if axis == "n" else np.log10(np.maximum(self.complexity, 1))


def degree_marker(n: int, y_range: Range) -> Line:
    return Line([n, n], y_range, "ink", width=1.5, alpha=0.5, meaning=f"n = {n}, as chosen")


def error_range(curves: list[tuple[Array, Array]]) -> Range:
    """For medians and 95th percentiles. The solvers that do well set it, and a runaway leaves through the top."""
    lows = [float(median.min()) for median, _ in curves]
    ceiling = max(0.8, 10 * min(lows, default=1))
    return log_range([min(lows, default=0.01), *(min(float(p95.max()), ceiling) for _, p95 in curves)])


def error_lines(solver: str, x: Array, median: Array, p95: Array) -> list[Line]:
    label = SOLVERS[solver].label
    return [
        Line(x, p95, solver, f"{label} 95 %", width=1.3, dash="dotted", alpha=0.8, legend=False, meaning=P95),
        Line(x, median, solver, label),
    ]


def errors_picture(curves: dict[str, Summary], axis: str, largest: int = 16, links: bool = False) -> Picture:
    curves = {name: curve for name, curve in curves.items() if len(curve.ns)}
    y_range = error_range([(curve.median, curve.p95) for curve in curves.values()])
    picture = Picture(
        "degree $n$", ERROR_LABEL, x_range=(0.5, largest + 0.5), y_range=y_range, x_ticks=degree_ticks(largest), rows=[]
    )
    if axis != "n" and curves:
        every = np.concatenate([curve.x(axis) for curve in curves.values()])
        picture.x_range = (np.floor(2 * every.min() - 0.2) / 2, np.ceil(2 * every.max() + 0.2) / 2)
        picture.x_label, picture.x_ticks = "block-encoding calls", decade_ticks(*picture.x_range)
    for name, curve in curves.items():
        label, x, best = SOLVERS[name].label, curve.x(axis), int(curve.median.argmin())
        median, p95 = (np.minimum(values, 1e3 * y_range[1]) for values in (curve.median, curve.p95))
        tips = [
            f"{label}, n = {n}: median {err(error, 3)}, 95 % below {number(high)}, {number(cost, 2)} calls"
            for n, error, high, cost in zip(*curve, strict=True)
        ]
        goto = [f"n={n}" for n in curve.ns] if links else None
        picture.lines += error_lines(name, x, median, p95)
        picture.dots += [
            Dots(x, median, name, size=6.5, tips=tips, links=goto),
            Dots(
                [x[best]],
                [median[best]],
                name,
                size=16,
                marker="circle",
                alpha=1,
                hollow=True,
                tips=[f"{label}'s optimum"],
                links=goto and [goto[best]],
                meaning="best n",
            ),
        ]
        assert picture.rows is not None
        picture.rows += [
            {"solver": name, **dict(zip(("n", "median", "p95", "complexity"), row, strict=True))}
            for row in zip(*curve, strict=True)
        ]
    if runaways := [SOLVERS[name].label for name, curve in curves.items() if curve.median.max() > y_range[1]]:
        picture.note = f"Clipped: {', '.join(runaways)}."
    return picture
