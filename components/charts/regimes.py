"""How good it can get, and by whom: a map over two of κ̃, ε and ξ that sharpens as results arrive."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from qpoly.problems.ensembles import Ensemble
from qpoly.solvers.table import PAPER_SOLVERS, SOLVERS
from qpoly.studies.optimum import SYSTEMS, Optimum, degree_limit, is_formula, optimum
from qpoly.studies.regime_map import SIZE, STOPS, Axes, Cell, RegimeMap, lattice, next_cells, place, regime_map

from ..jobs.curves import light_source
from ..jobs.tasks import Failure, Lane, Results, Task
from ..model.scene import Scene
from ..model.state import State
from ..model.words import number
from ..plots.picture import Box, Dots, Frame, Picture
from . import regime_words
from .chart import Options, blank, first_failure, knows_truth
from .regime_colors import cell_edges, paint
from .tradeoff import Tradeoff, labels, listed

AXES = {
    "kappa": (r"condition bound $\tilde\kappa$", STOPS["kappa"]),
    "eps": (r"accuracy $\varepsilon$", STOPS["eps"]),
    "xi": (r"flip rate $\xi$", STOPS["xi"]),
}
CELLS = lattice(1)
_TICKS = {
    "kappa": (1.5, 3, 5, 10, 20, 50, 100),
    "eps": (1e-4, 1e-3, 0.01, 0.1),
    "xi": (0, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.02, 0.05),
}
_HERE, _LIMIT = "your setting", "limit on n binds"
Arrived = tuple[tuple[Task, Any], ...]


def _axes(state: State) -> Axes:
    return tuple(state.map.split("-"))


def _corner(state: State) -> Scene:
    """The scene without what the map varies, so that moving those sliders changes no task."""
    return replace(state.scene.with_setting(**{name: STOPS[name][0] for name in _axes(state)}), n=1)


@lru_cache(maxsize=2048)
def _arguments(corner: Scene, axes: Axes, cell: Cell) -> tuple[Any, ...]:
    there = corner.with_setting(**{name: STOPS[name][at] for name, at in zip(axes, cell, strict=True)})
    return there.setting, light_source(there), corner.seed


def _light(state: State) -> Scene:
    """The caches here must not keep a large matrix alive."""
    return replace(corner := _corner(state), source=light_source(corner))


def _known(axes: Axes, arrived: Arrived) -> dict[str, dict[Cell, Optimum | None]]:
    known: dict[str, dict[Cell, Optimum | None]] = {name: {} for name in SOLVERS}
    for task, result in arrived:
        solver, setting = task.arguments[:2]
        i, j = (STOPS[name].index(getattr(setting, name)) for name in axes)
        known[solver][i, j] = result
    return {name: cells for name, cells in known.items() if cells}


@lru_cache(maxsize=16)
def _next_round(corner: Scene, axes: Axes, arrived: Arrived) -> list[Task]:
    return [
        Task(optimum, (solver, *_arguments(corner, axes, cell), 0 if is_formula(solver) else near), Lane.BACKGROUND)
        for cell, solver, near in next_cells(axes, _known(axes, arrived))
    ]


@lru_cache(maxsize=4)
def _map(axes: Axes, arrived: Arrived) -> tuple[RegimeMap, list[Box]]:
    """Cached with its tips, since a slider that only moves the marker redraws the map."""
    found = regime_map(axes, _known(axes, arrived))
    tips = [Box(*edges, "paper", regime_words.ranking(found, cell), 0) for cell, edges in cell_edges(found).items()]
    return found, tips


def _solvers(state: State) -> list[str]:
    """The gain is over the best of all the formulas, shown or not."""
    scene = state.scene
    formulas = [name for name in PAPER_SOLVERS if is_formula(name) and not SOLVERS[name].obstacle(scene.setting)]
    if state.color != "gain":
        return list(scene.runnable)
    optimised = [name for name in scene.runnable if not is_formula(name)]
    return list(dict.fromkeys([*formulas, *scene.runnable])) if formulas and optimised else []


class RegimeChart(Tradeoff):
    name, title = "regimes", "Regime map"
    frame = Frame(("areas", "boxes", "lines", "dots", "texts"), hover=("", ""))
    options: ClassVar[Options] = {
        "map": {"kappa-xi": "κ̃, ξ", "eps-xi": "ε, ξ", "kappa-eps": "κ̃, ε"},
        "color": {"error": "error", "n": "best n", "winner": "winner", "gain": "gain"},
    }

    def plan(self, state: State) -> list[Task]:
        corner, axes, solvers = _light(state), _axes(state), _solvers(state)
        return [Task(optimum, (name, *_arguments(corner, axes, cell), 0)) for cell in lattice(4) for name in solvers]

    def more_tasks(self, state: State, results: Results) -> list[Task]:
        if any(isinstance(result, Failure) for result in results.values()):
            return []
        return _next_round(_light(state), _axes(state), tuple(results.items()))

    def picture(self, state: State, results: Results) -> Picture | None:
        if knows_truth(state) and state.scene.runnable and not _solvers(state):
            has_optimised = not all(map(is_formula, state.scene.runnable))
            why = "no formula has this parity" if has_optimised else "choose CUP or CAP under More"
            return replace(blank(""), finding=f"The gain compares an optimised solver with the formulas: {why}.")
        waiting = set(_solvers(state)) - {task.arguments[0] for task in results}
        if waiting and knows_truth(state):
            return None
        # A redraw takes as long as ten cells. So it waits for a complete round, or for the next if that one is short.
        worthwhile = [known for known, more in self.rounds(state, results) if not 0 < more < len(known) / 4]
        return super().picture(state, worthwhile[-1] if worthwhile else results)

    def draw(self, state: State, done: list[Task], results: Results) -> Picture:
        axes = _axes(state)
        if {task.arguments[0] for task in done} != set(_solvers(state)):
            return blank("")
        if not any(results[task] for task in done):
            return blank("No solver has a result here." * (not first_failure(results)))
        found, tips = _map(axes, tuple((task, results[task]) for task in done))
        x_ticks, y_ticks = ({float(place(name, tick)): number(tick) for tick in _TICKS[name]} for name in axes)
        ends = (-0.25, SIZE - 0.75)
        picture = Picture(
            AXES[axes[0]][0], AXES[axes[1]][0], x_range=ends, y_range=ends, x_ticks=x_ticks, y_ticks=y_ticks
        )
        x, y = (place(name, [getattr(state, name)]) for name in axes)
        paint(picture, found, state.color, avoid=[(x[0], y[0])])
        picture.boxes += tips
        picture.dots = [
            *_limit_marks(found),
            Dots(x, y, "#ffffff", size=18, marker="circle", tips=[_HERE]),
            Dots(x, y, "#000000", size=18, marker="circle_cross", hollow=True, tips=[_HERE], meaning=_HERE),
        ]
        picture.finding = regime_words.finding(found, state.color, found.at(x, y)[:, 0, 0])
        picture.rows, picture.note = _rows(found), _method(state, found)
        picture.hint = "Point to rank the solvers, click to go there."
        return picture

    def link_at(self, state: State, x: float, y: float) -> str:
        at = zip(_axes(state), (x, y), strict=True)
        return "&".join(f"{name}={STOPS[name][np.abs(place(name, STOPS[name]) - z).argmin()]}" for name, z in at)


def _limit_marks(found: RegimeMap) -> list[Dots]:
    edges, cells = cell_edges(found), np.argwhere(found.limit_binds).tolist()
    x, y = (np.array([np.mean(edges[i, j][axis]) for i, j in cells]) for axis in (0, 1))
    tips = ["A higher n than was tried may do better here."] * len(cells)
    marks = [
        Dots(x, y, "paper", size=12, marker="triangle", tips=tips, group=_LIMIT, meaning=_LIMIT),
        Dots(x, y, "ink", _LIMIT, size=7, marker="triangle", tips=tips),
    ]
    return marks if cells else []


def _method(state: State, found: RegimeMap) -> str:
    scene, limits = state.scene, dict[int, list[str]]()
    for name in found.solvers:
        limits.setdefault(degree_limit(name, scene.setting, light_source(scene)), []).append(name)
    reach = listed(f"{n} for {labels(names) if len(names) < 3 else 'the rest'}" for n, names in sorted(limits.items()))
    if len(limits) == 1 or sum(len(names) > 2 for names in limits.values()) > 1:
        reach = "–".join(map(str, sorted({min(limits), max(limits)})))
    fixed = "kappa" in found.axes and not isinstance(scene.source, Ensemble)
    return f"Medians of {SYSTEMS} runs at the best n, up to {reach}." + " κ̃ moves only the assumed bound." * fixed


def _rows(found: RegimeMap) -> list[dict[str, Any]]:
    ns, binds = found.of_winner(found.ns), found.limit_binds
    return [
        {
            **{name: STOPS[name][at] for name, at in zip(found.axes, (i, j), strict=True)},
            "solver": (winner := found.solvers[found.winners[i, j]]),
            "n": int(ns[i, j]),
            "error": float(found.errors[:, i, j].min()),
            "tied": " ".join(name for at, name in enumerate(found.solvers) if found.tied[at, i, j] and name != winner),
            "interpolated": not found.exact[found.winners[i, j], i, j],
            "limit_binds": bool(binds[i, j]),
            **{f"error_{name}": float(error) for name, error in zip(found.solvers, found.errors[:, i, j], strict=True)},
        }
        for i, j in sorted(CELLS)
    ]
