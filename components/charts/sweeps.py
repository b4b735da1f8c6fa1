"""A sweep's errors against any of its columns."""

from typing import Any

import numpy as np

from qpoly import limits
from qpoly.errors import InputError
from qpoly.solvers.table import SOLVERS

from ..model.words import err, number
from ..plots.picture import Dots, Frame, Picture
from ..plots.ranges import even_ticks
from .curves import ERROR_LABEL, P95, Summary, error_lines, error_range, errors_picture
from .errors import ErrorsChart

_NEEDED = ("solver", "n", "median", "p95", "complexity")
_SETTINGS = {
    "kappa": r"condition bound $\tilde\kappa$", "xi": r"flip probability $\xi$", "shots": "shots",
    "eps": r"accuracy $\varepsilon$", "transform": "transform", "parity": "parity", "spectrum": "spectrum",
    "penalty_scale": "penalty scale", "calibration": "calibration shots", "mitigate": "mitigation", "seed": "seed",
    "systems": "systems", "dimension": "dimension", "engine": "engine",
}  # fmt: skip
# These follow from n.
_COSTS = {"degree": "degree of the circuit", "normalization": r"normalization $\gamma$"}
# Values that span more than this factor get a logarithmic axis.
_WIDE = 8


def sweep_picture(table: Any, column: str | None) -> tuple[Picture, Frame, str]:
    """With its frame and its title. Without a `column` it is n, or else the one setting that varies."""
    if not set(_NEEDED) <= set(table.columns):
        raise InputError("the table needs the columns solver, n, median, p95 and complexity, as from error_curves.")
    if (table := table.dropna(subset="median")).empty:
        raise InputError("the table has no row with an error to draw.")
    if unknown := [name for name in table["solver"].unique() if name not in SOLVERS]:
        raise InputError(f"the table names the unknown solver {limits.shown(str(unknown[0]))}.")
    if "shots" in table and "eps" not in table:
        table = table.assign(eps=2 / np.sqrt(table["shots"].astype(float)))
    varying = [name for name in _SETTINGS if name in table and table[name].nunique() > 1]
    if column is None:
        settings = [name for name in varying if name != "eps" or "shots" not in varying]
        column = settings[0] if len(settings) == 1 and table["n"].nunique() == 1 else "n"
    column = limits.choice("kind", column, ["n", "complexity", *(name for name in _COSTS | _SETTINGS if name in table)])
    if table.duplicated(["solver", "n", *[column] * (column in _SETTINGS)]).any():
        same = {"shots", "eps"} if column in ("shots", "eps") else {column}
        raise InputError(_several_settings(table, [name for name in varying if name not in same]))
    groups = table.sort_values("n", ignore_index=True).groupby("solver", sort=False)
    if column in ("n", "complexity"):
        curves = {name: Summary(*(rows[field].to_numpy() for field in _NEEDED[1:])) for name, rows in groups}
        return errors_picture(curves, column, int(table["n"].max())), ErrorsChart.frame, ErrorsChart.title
    if column in _COSTS:
        return *_against(dict(list(groups)), column), ErrorsChart.title
    best = {name: rows.loc[rows.groupby(column)["median"].idxmin()] for name, rows in groups}
    degrees = table["n"].unique()
    return *_against(best, column), f"Error at n = {degrees[0]}" if len(degrees) == 1 else "Error at the best n"


def _several_settings(table: Any, others: list[str]) -> str:
    if not others:
        return "the table holds several settings or repeated rows; select one of each."
    value = table[others[0]].tolist()[0]
    return f"the table holds several settings; select one {others[0]}, as in table[table[{others[0]!r}] == {value!r}]."


def _against(curves: dict[str, Any], column: str) -> tuple[Picture, Frame]:
    values = np.concatenate([rows[column].to_numpy() for rows in curves.values()])
    y_range = error_range([(rows["median"].to_numpy(), rows["p95"].to_numpy()) for rows in curves.values()])
    picture = Picture((_COSTS | _SETTINGS)[column], ERROR_LABEL, y_range=y_range)
    names = [] if values.dtype.kind in "fiu" else list(dict.fromkeys(values))
    is_wide = not names and bool(0 < _WIDE * values.min() < values.max())
    if names:
        picture.x_range, picture.x_ticks = (-0.5, len(names) - 0.5), dict(enumerate(map(str, names)))
    elif is_wide:
        picture.x_range = float(values.min() / 1.15), float(values.max() * 1.15)
    else:
        margin = 0.04 * (float(np.ptp(values)) or float(abs(values[0])) or 1)
        picture.x_range = float(values.min() - margin), float(values.max() + margin)
        picture.x_ticks = even_ticks(picture.x_range)
    for name, rows in curves.items():
        label, x = SOLVERS[name].label, [names.index(value) for value in rows[column]] if names else rows[column]
        x, median, p95 = (np.asarray(numbers, dtype=float) for numbers in (x, rows["median"], rows["p95"]))
        tips = [
            f"{label}, {column} = {value if names else number(value)}, n = {n}: median {err(error, 3)}"
            for value, n, error in zip(rows[column], rows["n"], median, strict=True)
        ]
        if names:
            # Nothing lies between two names, so no line joins them.
            picture.dots += [Dots(x, p95, name, hollow=True, meaning=P95), Dots(x, median, name, label, 11, tips=tips)]
            continue
        picture.lines += error_lines(name, x, median, p95)
        picture.dots.append(Dots(x, median, name, size=6.5, tips=tips))
    if runaways := [SOLVERS[name].label for name, rows in curves.items() if rows["median"].max() > y_range[1]]:
        picture.note = f"Clipped: {', '.join(runaways)}."
    return picture, Frame(("lines", "dots"), log_x=is_wide, log_y=True, hover=(column, "err"))
