"""Error curves over many systems, and the error of one system by cause."""

from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from qpoly.arrays import Array
from qpoly.experiments.curves import Curve
from qpoly.solvers.table import SOLVERS

from ..jobs import flips
from ..jobs.curves import all_curve_tasks, assembled, is_final, largest_degree
from ..jobs.tasks import Failure, Lane, Results, Task
from ..model.scene import Scene
from ..model.state import State
from ..model.words import number
from ..plots.picture import Area, Box, Dots, Frame, Line, Picture
from ..plots.ranges import decade_ticks, degree_ticks, log_range, round_up
from .chart import NO_TRUTH, Chart, Options, blank, knows_truth
from .polynomials import GHOST

ERROR_LABEL = r"$\mathrm{err}(A, b)$"
CAUSES = ("approximation", "shots", "hardware")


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


def errors_picture(curves: dict[str, Summary], axis: str, largest: int = 16, links: bool = False) -> Picture:
    curves = {name: curve for name, curve in curves.items() if len(curve.ns)}
    lows = [float(curve.median.min()) for curve in curves.values()]
    # The range is set by the solvers that do well. A runaway leaves through the top.
    ceiling = max(0.8, 10 * min(lows, default=1))
    y_range = log_range([min(lows, default=0.01), *(min(float(curve.p95.max()), ceiling) for curve in curves.values())])
    picture = Picture("degree $n$", ERROR_LABEL, (0.5, largest + 0.5), y_range, degree_ticks(largest), rows=[])
    if axis != "n" and curves:
        every = np.concatenate([curve.x(axis) for curve in curves.values()])
        picture.x_range = (np.floor(2 * every.min() - 0.2) / 2, np.ceil(2 * every.max() + 0.2) / 2)
        picture.x_label, picture.x_ticks = "block-encoding calls", decade_ticks(*picture.x_range)
    for name, curve in curves.items():
        label, x, best = SOLVERS[name].label, curve.x(axis), int(curve.median.argmin())
        median, p95 = (np.minimum(values, 1e3 * y_range[1]) for values in (curve.median, curve.p95))
        tips = [
            f"{label}, n = {n}: median {number(error)}, 95 % below {number(high)}, {number(cost, 2)} calls"
            for n, error, high, cost in zip(*curve, strict=True)
        ]
        goto = [f"n={n}" for n in curve.ns] if links else None
        picture.lines += [
            Line(x, p95, name, f"{label} 95 %", 1.3, "dotted", 0.8, legend=False),
            Line(x, median, name, label),
        ]
        picture.dots += [
            Dots(x, median, name, size=6.5, tips=tips, links=goto),
            Dots(
                [x[best]],
                [median[best]],
                name,
                "",
                16,
                "circle",
                1,
                True,
                [f"{label}'s optimum"],
                goto and [goto[best]],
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


def curves_of(scene: Scene, results: Results) -> dict[str, Curve | Failure] | None:
    """None until every solver has at least a first look."""
    found = {name: assembled(scene, name, results) for name in scene.runnable}
    return None if any(curve is None for curve in found.values()) else found  # type: ignore[return-value]


class ErrorsChart(Chart):
    name, title = "errors", "Error curves"
    frame = Frame(("lines", "dots", "texts"), log_y=True, hover=("", ""))
    options: ClassVar[Options] = {"axis": {"n": "degree", "complexity": "cost"}}

    def __init__(self) -> None:
        self._drawn: tuple[object, Picture | None, dict[str, Summary]] = (None, None, {})

    def tasks(self, state: State) -> list[Task]:
        scene = state.scene
        pinned = all_curve_tasks(state.pinned, Lane.NORMAL) if state.pinned else []
        checks = flips.flip_tasks(scene) if state.checked == flips.without_n(scene) else []
        return all_curve_tasks(scene) + pinned + checks

    def picture(self, state: State, results: Results) -> Picture | None:
        scene = state.scene
        if not knows_truth(state) or not scene.runnable:
            return blank(
                NO_TRUTH if scene.runnable else "Choose a solver under More.", Picture("degree $n$", ERROR_LABEL)
            )
        # Moving n only moves its marker, so the curves are not put together again.
        key = (replace(scene, n=largest_degree(scene.n)), state.axis, state.pinned, state.checked, len(results))
        if key != self._drawn[0]:
            self._drawn = (key, *self._curves(state, results))
        _, picture, curves = self._drawn
        return picture and _marked(picture, curves, state)

    def _curves(self, state: State, results: Results) -> tuple[Picture | None, dict[str, Summary]]:
        scene = state.scene
        if (found := curves_of(scene, results)) is None:
            return None, {}
        curves = {name: curve for name, curve in found.items() if isinstance(curve, Curve) and len(curve.ns)}
        summaries = {name: Summary.of(curve) for name, curve in curves.items()}
        picture = errors_picture(summaries, state.axis, largest_degree(scene.n), links=True)
        systems = min((curve.errors.shape[1] for curve in curves.values()), default=0)
        what = "systems" if state.spectrum not in ("fem", "problem") else "runs"
        status = (
            f"Median and 95 % (dotted) of {systems} {what}."
            if is_final(scene, results)
            else f"Provisional: {systems} {what}."
        )
        causes = [curve.cause for curve in found.values() if isinstance(curve, Failure)]
        causes += [
            f"{SOLVERS[name].label}: {curve.failures[0][1]}"
            for name, curve in found.items()
            if isinstance(curve, Curve) and curve.failures
        ]
        picture.note = " ".join([status, *causes[:1], picture.note]).strip()
        picture.optima = {name: int(curve.ns[curve.best]) for name, curve in curves.items()}
        if state.pinned and all_curve_tasks(state.pinned):
            for name, curve in (curves_of(state.pinned, results) or {}).items():
                if isinstance(curve, Curve):
                    ghost = Summary.of(curve)
                    picture.lines.insert(
                        0, Line(ghost.x(state.axis), np.minimum(ghost.median, 1e9), name, "pinned", **GHOST)
                    )
                    picture.y_range = (min(picture.y_range[0], log_range(ghost.median)[0]), picture.y_range[1])
        if state.checked == flips.without_n(scene):
            _add_check(picture, state, results)
        return picture, summaries


def _marked(picture: Picture, curves: dict[str, Summary], state: State) -> Picture:
    if state.axis == "n":
        marker = Line([state.n] * 2, picture.y_range, "ink", width=1.5, alpha=0.5)
        return replace(picture, lines=[marker, *picture.lines])
    rings = [
        Dots(curve.x(state.axis)[here], curve.median[here], "ink", "", 12, "square", hollow=True, tips=["current n"])
        for name, curve in curves.items()
        if (here := curve.ns == SOLVERS[name].rounded(state.n, state.transform)).any()
    ]
    return replace(picture, dots=[*picture.dots, *rings])


def _add_check(picture: Picture, state: State, results: Results) -> None:
    """Medians under explicit flips, with the distribution-free 95 % interval of a median."""
    tasks = flips.flip_tasks(state.scene)
    for name, curve in flips.checked_curves(state.scene, results).items():
        count, x = curve.errors.shape[1], Summary.of(curve).x(state.axis)
        rank = max(int(count / 2 - 0.98 * count**0.5), 0)
        ordered = np.minimum(np.sort(curve.errors, axis=1), 1e9)
        whiskers = np.column_stack([ordered[:, rank], ordered[:, -1 - rank], np.full(len(x), np.nan)]).ravel()
        tips = [
            f"{SOLVERS[name].label}, explicit flips, n = {n}: {number(error)}"
            for n, error in zip(curve.ns, curve.median, strict=True)
        ]
        picture.lines.append(Line(np.repeat(x, 3), whiskers, name, width=1.5, dash="solid"))
        picture.dots.append(Dots(x, np.minimum(curve.median, 1e9), name, "", 13, "x", hollow=True, tips=tips))
        assert picture.rows is not None
        picture.rows += [
            {"solver": name, "n": n, "explicit_flips_median": error}
            for n, error in zip(curve.ns, curve.median, strict=True)
        ]
    done = sum(task in results for task in tasks)
    progress = (
        f"{100 * done // len(tasks)} % done" if done < len(tasks) else f"{flips.CHECKED_SYSTEMS} systems, 95 % bars"
    )
    picture.note = flips.obstacle(state.scene) or f"× explicit flips: {progress}. {picture.note}"


class SplitChart(Chart):
    name, title = "split", "Where the error comes from"
    frame = Frame(("boxes", "lines", "dots", "texts"), hover=("", ""))

    def picture(self, state: State, results: Results) -> Picture:
        scene = state.scene
        if not knows_truth(state) or not scene.runnable:
            return blank(NO_TRUTH if scene.runnable else "Choose a solver under More.")
        name, largest = scene.runnable[-1], largest_degree(scene.n)
        outcomes = {
            n: replace(scene, n=n).outcome(name)
            for n in range(1, largest + 1)
            if SOLVERS[name].exists(n, state.transform)
        }
        splits = {n: outcome.split for n, outcome in outcomes.items() if outcome.split}
        if not splits:
            return blank(outcomes[1].failure)
        totals = np.array([sum(split) for split in splits.values()])
        top = round_up(min(1.05 * totals.max(), 6 * totals.min()))
        picture = Picture("degree $n$", ERROR_LABEL, (0.3, largest + 0.7), (0, top), degree_ticks(largest))
        for n, split in splits.items():
            edges = np.minimum(np.cumsum([0, *np.maximum(split, 0)]), 2 * top)
            for cause, part, low, high in zip(CAUSES, split, edges, edges[1:], strict=False):
                picture.boxes.append(Box((n - 0.4, n + 0.4), (low, high), cause, f"n = {n}, {cause}: {number(part)}"))
        tips = [f"n = {n}: error {number(total)}" for n, total in zip(splits, totals, strict=True)]
        picture.dots = [
            Dots(
                list(splits),
                np.minimum(totals, 2 * top),
                "ink",
                "total",
                8,
                tips=tips,
                links=[f"n={n}" for n in splits],
            )
        ]
        picture.lines = [Line([state.n] * 2, (0, top), "ink", width=1.5, alpha=0.5)]
        picture.key = [Area([], [], cause, cause, 1) for cause in CAUSES]
        picture.rows = [{"n": n, **dict(zip(CAUSES, split, strict=True))} for n, split in splits.items()]
        clipped = " Taller bars are clipped." * bool(totals.max() > top)
        picture.note = f"{SOLVERS[name].label} on this system is best at n = {list(splits)[totals.argmin()]}.{clipped}"
        return picture
