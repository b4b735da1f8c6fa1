"""Read what a visitor brings, in a worker, and hand back only what is light enough to keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from qpoly.arrays import Array
from qpoly.designs.design import Design
from qpoly.errors import AmbiguousInput, InputError
from qpoly.files.design_file import load_design
from qpoly.files.scripts.templates import LARGEST
from qpoly.problems.measured import Moments
from qpoly.problems.problem import Problem
from qpoly.problems.sources import Source
from qpoly.readers.load import File, load_anything
from qpoly.readers.report import inspect

from .literals import assignment, numbers
from .unknowns import Unknowns, unknowns_of

_PIXELS = 48
_MOST_POINTS = 4000
_HEAD = 1_000_000
_DESIGN_KEYS = (b'"format_version"', b'"chebyshev"', b'"phases_wx"')


class Request(NamedTuple):
    """A visitor's files, and how to read them."""

    file: File
    rhs: File | None = None
    jacobi: bool = False
    moments_of: str = "A"
    read_as: str | None = None
    scale: float | None = None


class Doubt(NamedTuple):
    """A file with several readings."""

    cause: str
    readings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Intake:
    """`pattern` counts the nonzeros in each block of the matrix. `design` is set if the file was one.

    `python` is code that sets `problem` or `moments` to the same source. Whoever asked adds the `request`, so
    that no file has to come back from a worker.
    """

    name: str
    source: Source | Moments
    report: Mapping[str, Any] = field(default_factory=dict)
    pattern: Array | None = None
    design: Design | None = None
    python: str = ""
    unknowns: Unknowns | None = None
    request: Request | None = None


def answer_to(request: Request) -> Intake | Doubt:
    file, rhs, jacobi, moments_of, read_as, scale = request
    try:
        return take_in(file, rhs, jacobi, moments_of, read_as=read_as, scale=scale)
    except AmbiguousInput as doubt:
        # Its remedy is a flag of the command line, and the page has buttons.
        return Doubt(f"{str(doubt).rpartition('; ')[0] or doubt}. Which is it?", doubt.readings)


def take_in(
    file: File,
    rhs: File | None,
    jacobi: bool,
    moments_of: str,
    *,
    read_as: str | None = None,
    scale: float | None = None,
) -> Intake:
    if _is_design(file):
        if scale is not None:
            raise InputError("a design has its own scale; clear the scale.")
        return _design_intake(file)
    found = load_anything(file, rhs, jacobi=jacobi, read_as=read_as, scale=scale)
    if isinstance(found, Moments):
        if rhs is not None:
            raise InputError("moments already contain the right-hand side; remove it.")
        if scale is not None:
            raise InputError("moments are those of a matrix that is scaled already; clear the scale.")
        # The even moments of B are all the moments of 2A − I, which is what "B" means.
        moments = Moments(found.values, found.shots, "B" if moments_of == "B" else found.variable or "A")
        values = f"{numbers(moments.values)}, {numbers(moments.shots)}, {moments.variable!r}"
        return Intake(
            file.name, moments, report={"format": "table of moments"}, python=f"moments = qpoly.Moments({values})"
        )
    files = {"file": file} if rhs is None else {"file": file, "rhs": rhs}
    options = [f"{name}={value!r}" for name, value in (("read_as", read_as), ("scale", scale)) if value is not None]
    python = "".join(f"{assignment(variable, given)}\n" for variable, given in files.items())
    python += f"problem = qpoly.load_problem({', '.join([*files, f'jacobi={jacobi}', *options])})"
    return intake_of(found, file.name, python)


def intake_of(source: Source | Moments, name: str = "yours", python: str = "", *, with_unknowns: bool = True) -> Intake:
    """Without the unknowns, it has only what Explore shows."""
    if not isinstance(source, Problem):
        return Intake(name, source, python=python)
    if source.matrix is None or not with_unknowns:
        return Intake(name, _binned(source.without_matrix()), report=source.facts, python=python)
    return Intake(
        name,
        _binned(source if source.dimension <= max(LARGEST.values()) else source.without_matrix()),
        report={**inspect(source), "shape": list(source.matrix.shape)},
        pattern=_pattern(source.matrix),
        python=python,
        unknowns=unknowns_of(source),
    )


def _is_design(file: File) -> bool:
    """A system can be JSON too, so it takes a key that only a design has."""
    text = file.data[:_HEAD].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return text.startswith(b"{") and any(key in text for key in _DESIGN_KEYS)


def _design_intake(file: File) -> Intake:
    design = load_design(file)
    known: Mapping[str, Any] = inspect(design.source) if isinstance(design.source, Problem) else {}
    name = "moments" if isinstance(design.source, Moments) else "problem"
    return Intake(
        file.name,
        design.source,
        report={**known, "format": "qpoly design (JSON)"},
        design=design,
        python=f"{assignment('file', file)}\n{name} = qpoly.load_design(file).source",
    )


def _pattern(matrix: Any) -> Array:
    entries, pixels = sparse.coo_array(matrix), [min(_PIXELS, size) for size in matrix.shape]
    rows, columns = (
        axis[entries.data != 0].astype(np.int64) * count // size
        for axis, count, size in zip(entries.coords, pixels, matrix.shape, strict=True)
    )
    return np.bincount(rows * pixels[1] + columns, minlength=pixels[0] * pixels[1]).reshape(pixels)


def _binned(problem: Problem) -> Problem:
    """A very long list of eigenvalues, merged in narrow bins so that every slider step stays quick."""
    if len(problem.eigenvalues) <= 2 * _MOST_POINTS:
        return problem
    # Each sign has bins of its own, and so has zero, which holds the residual.
    edges = np.geomspace(0.999 / problem.kappa, 1.001, _MOST_POINTS)
    signs = np.sign(problem.eigenvalues) * (1 if problem.signs is None else problem.signs)
    keys, bins = np.unique(signs * (1 + np.digitize(problem.eigenvalues, edges)), return_inverse=True)
    weights, shares = (np.bincount(bins, values).astype(float) for values in (problem.weights, problem.shares))
    mass = problem.weights + 1e-9 * problem.shares + 1e-100
    return replace(
        problem,
        eigenvalues=np.bincount(bins, mass * problem.eigenvalues) / np.bincount(bins, mass),
        weights=weights,
        shares=shares,
        signs=None if problem.signs is None else np.where(keys < 0, -1.0, 1.0),
        estimated=True,
    )
