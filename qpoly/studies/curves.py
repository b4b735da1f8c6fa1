"""Error curves: one solver over many degrees and systems."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..designs.evaluation import plan, sampled_errors
from ..errors import SolveError
from ..noise.engines import ENGINES
from ..problems.problem import Problem
from ..problems.sources import Source, systems_of
from ..problems.systems import Systems
from ..setting import Setting
from ..solvers.table import SOLVERS

SYSTEMS = 200
# A search for the best n ends once this many degrees in a row are this much worse than the best.
_PATIENCE, _MARGIN = 3, 1.3
_PLATEAU = 6
# A sixth of the systems picks the degrees that the rest are spent on.
_PILOT_SHARE, _SMALLEST_PILOT, _FINALISTS = 6, 24, 3
# A finalist lies within this many standard errors of the best, for a scatter of 1 in the logarithm of the error.
_STANDARD_ERRORS = 1.5
# The degrees that such a search tries. Both parities stay in, because the optimum often has only one.
LADDER = (*range(1, 17), 19, 20, 23, 24, 27, 28, 31, 32)


@dataclass(frozen=True)
class Run:
    """A hashable, picklable description of the work. Degrees at which the solver does not exist are skipped."""

    solver: str
    setting: Setting
    source: Source
    ns: tuple[int, ...]
    seed: int = 0
    indices: range = range(SYSTEMS)
    engine: str = "channel"

    def __post_init__(self) -> None:
        if isinstance(self.source, Problem):
            object.__setattr__(self, "setting", self.setting.for_source(self.source))

    @property
    def existing(self) -> tuple[int, ...]:
        return tuple(n for n in self.ns if SOLVERS[self.solver].exists(n, self.setting))


@dataclass(frozen=True, eq=False)
class Curve:
    """Arrays of shape (degrees, systems). `failures` has the cause for each n that is missing from `ns`."""

    ns: Array
    errors: Array
    degrees: Array
    normalizations: Array
    complexities: Array
    failures: tuple[tuple[int, str], ...] = ()

    @property
    def median(self) -> Array:
        return np.median(self.errors, axis=1)

    @property
    def p95(self) -> Array:
        return np.percentile(self.errors, 95, axis=1)

    @property
    def complexity(self) -> Array:
        return _middle(self.complexities)

    @property
    def degree(self) -> Array:
        return _middle(self.degrees).astype(int)

    @property
    def normalization(self) -> Array:
        return np.median(self.normalizations, axis=1)

    @property
    def best(self) -> int:
        """The position of the lowest median."""
        return int(self.median.argmin())


def _middle(values: Array) -> Array:
    return np.sort(values, axis=1)[:, values.shape[1] // 2]


def error_curve(run: Run) -> Curve:
    return join_systems(_curve(run, systems) for systems in _batches(run))


def curve_to_optimum(run: Run, *, stop_on_plateau: bool = False) -> Curve:
    """The curve up to a little past its minimum. Noise makes it U-shaped, so the rest cannot win.

    Without hardware noise it levels off instead, and `stop_on_plateau` gives up the last few per cent.
    """
    pieces: list[Curve] = []
    medians: list[float] = []
    for n in run.existing:
        pieces.append(error_curve(replace(run, ns=(n,))))
        medians.extend(pieces[-1].median)
        recent = medians[-_PATIENCE:]
        if len(medians) > _PATIENCE and min(recent) > _MARGIN * min(medians) and recent[-1] >= recent[0]:
            break
        early, late = medians[:-_PLATEAU], medians[-_PLATEAU:]
        if stop_on_plateau and early and min(late) > 0.98 * min(early):
            break
    return join_degrees(pieces) if pieces else error_curve(run)


def curve_of_finalists(run: Run) -> Curve:
    """The curve at the few degrees that look best on the first systems.

    On a plateau this can miss the lowest median, by about the median's own sampling error.
    """
    count = max(len(run.indices) // _PILOT_SHARE, _SMALLEST_PILOT)
    if len(run.indices) < 2 * count:
        return curve_to_optimum(run)
    pilot = curve_to_optimum(replace(run, indices=run.indices[:count]))
    # The mean of the middle half ranks like the median, and scatters less.
    scores = np.log(np.sort(pilot.errors)[:, count // 4 : -(count // 4)].clip(1e-300)).mean(axis=1)
    best = np.argsort(scores)[:_FINALISTS]
    close = best[scores[best] <= scores.min(initial=np.inf) + _STANDARD_ERRORS / count**0.5]
    finalists = np.isin(np.arange(len(scores)), close)
    rest = error_curve(replace(run, ns=tuple(pilot.ns[finalists].tolist()), indices=run.indices[count:]))
    columns = {name: getattr(pilot, name)[finalists] for name in ("ns", *_COLUMNS)}
    return join_systems([replace(pilot, **columns), rest])


def _batches(run: Run) -> Iterator[Systems]:
    """Batches small enough that memory does not grow with the number of systems."""
    points = len(run.source.eigenvalues) if isinstance(run.source, Problem) else run.source.dimension
    largest = max(run.ns, default=1) + 1 if SOLVERS[run.solver].fit else 1
    # Explicit flips take megabytes for each system.
    size = 1 if run.engine == "trajectory" else max(1, min(250, 250_000 // largest**2))
    if not isinstance(run.source, Problem):
        size = max(1, min(size, 250_000 // points))
    for start in range(0, len(run.indices), size):
        yield systems_of(run.source, run.seed, run.indices[start : start + size])


def _curve(run: Run, systems: Systems) -> Curve:
    ns, rows, failures = [], [], []
    for n in run.existing:
        try:
            planned = plan(SOLVERS[run.solver], n, run.setting, systems, ENGINES[run.engine])
            errors = sampled_errors(planned, systems, ENGINES[run.engine])
        except SolveError as failure:
            failures.append((n, str(failure)))
            continue
        ns.append(n)
        circuits = planned.circuits
        rows.append(np.broadcast_arrays(errors, circuits.degrees, circuits.normalizations, planned.complexities))
    columns = np.array(rows).reshape(len(ns), 4, len(systems)).swapaxes(0, 1)
    return Curve(np.array(ns, dtype=int), columns[0], columns[1], columns[2], columns[3], tuple(failures))


_COLUMNS = ("errors", "degrees", "normalizations", "complexities")


def join_systems(curves: Iterable[Curve]) -> Curve:
    """One curve from curves over the same degrees. An n that failed anywhere is left out."""
    pieces = list(curves)
    failures = dict(failure for piece in pieces for failure in piece.failures)
    kept = [~np.isin(piece.ns, list(failures)) for piece in pieces]
    columns = {
        name: np.hstack([getattr(piece, name)[keep] for piece, keep in zip(pieces, kept, strict=True)])
        for name in _COLUMNS
    }
    return Curve(pieces[0].ns[kept[0]], **columns, failures=tuple(sorted(failures.items())))


def join_degrees(pieces: list[Curve]) -> Curve:
    """One curve from curves over the same systems."""
    columns = {name: np.concatenate([getattr(piece, name) for piece in pieces]) for name in ("ns", *_COLUMNS)}
    return Curve(**columns, failures=sum((piece.failures for piece in pieces), ()))
