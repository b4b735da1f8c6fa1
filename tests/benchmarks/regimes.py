"""The regime map beside the one that computes all 13 × 13 cells, with every n up to 32. Times are CPU seconds."""

import time

import numpy as np
from qpoly.components.charts.chart import gather
from qpoly.components.charts.regimes import RegimeChart
from qpoly.components.jobs.curves import light_source
from qpoly.components.model.navigation import apply_query
from qpoly.components.model.state import State

from qpoly.designs.cautions import USELESS_ERROR
from qpoly.solvers.table import SOLVERS
from qpoly.studies.curves import LADDER
from qpoly.studies.regime_map import STOPS, lattice, regime_map
from qpoly.studies.tradeoffs import regime
from tests.benchmarks.measuring import report

MAPS = ("", "spectrum=uniform", "map=eps-xi", "spectrum=uniform&map=kappa-eps")


def timed(function):
    start = time.process_time()
    return function(), time.process_time() - start


def quick_map(state):
    results = {}

    def computed(tasks):
        results.update({task: task.function(*task.arguments) for task in tasks if task not in results})
        return dict(results)

    gather(RegimeChart(), state, computed)
    return map_of(state, results)


def axes_of(state):
    return tuple(state.map.split("-"))


def map_of(state, results):
    known = {name: {} for name in SOLVERS}
    for task, result in results.items():
        solver, setting = task.arguments[:2]
        known[solver][tuple(STOPS[name].index(getattr(setting, name)) for name in axes_of(state))] = result
    return regime_map(axes_of(state), {name: cells for name, cells in known.items() if cells})


def full_map(state):
    found = {}
    for cell in lattice(1):
        there = state.scene.with_setting(
            **{name: STOPS[name][at] for name, at in zip(axes_of(state), cell, strict=True)}
        )
        found[cell] = regime(there.runnable, there.setting, light_source(there), there.seed)
    return found


def compare(query):
    apply_query(state := State(), query)
    # The quick one goes first, so that any warm cache favours the other.
    found, seconds = timed(lambda: quick_map(state))
    full, full_seconds = timed(lambda: full_map(state))
    name = query or "the opening map"
    report(f"{name}: seconds, and with all cells", f"{seconds:.1f}, {full_seconds:.1f} ({seconds / full_seconds:.2f}×)")
    report(
        "  computed cells", ", ".join(f"{s} {n}" for s, n in zip(found.solvers, found.exact.sum((1, 2)), strict=True))
    )

    best, ns = found.errors.min(axis=0), found.of_winner(found.ns)
    sampling = found.of_winner(np.log(found.resampled).std(axis=-1))
    useful = [cell for cell, regime in full.items() if regime.error <= USELESS_ERROR or best[cell] <= USELESS_ERROR]
    deeper = [cell for cell in useful if ns[cell] > max(LADDER)]
    alike = [cell for cell in useful if cell not in deeper]
    off = np.array([abs(np.log(best[cell] / full[cell].error)) for cell in alike])
    sigmas = np.array([sampling[cell] for cell in alike])
    report(
        "  best error off by: median, 95 %, most",
        ", ".join(f"{x:.1%}" for x in np.expm1(np.percentile(off, [50, 95, 100]))),
    )
    beyond = f"{np.median(sigmas):.1%}; {(off > sigmas).sum()} and {(off > 2 * sigmas).sum()} of {len(alike)}"
    report("  median sampling error; cells beyond one and two of it", beyond)

    def leaders(cell):
        return {name for at, name in enumerate(found.solvers) if found.tied[at][cell]}

    differ = [cell for cell in alike if not leaders(cell) & {full[cell].solver, *full[cell].tied}]
    report("  winners that differ beyond ties", len(differ))
    gain = max((full[cell].error / best[cell] for cell in deeper), default=1)
    report("  cells whose best n is past 32, and the largest gain from that", f"{len(deeper)}, {gain:.1f}×")


def main():
    for query in MAPS:
        compare(query)
