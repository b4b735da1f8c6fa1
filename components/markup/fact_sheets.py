"""What was understood of a problem, as a sheet of facts."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np

from qpoly.problems.measured import Moments
from qpoly.problems.problem import Problem
from qpoly.readers.report import inspect

from ..model.examples import EXAMPLES
from ..model.intake import Intake
from ..model.words import condition, number, restyled
from . import html

_FEM = "−u″ = 1 on (0, 1), with linear elements and the BPX preconditioner. x holds the coefficients of u."


def _matrix_facts(report: Mapping[str, Any]) -> dict[str, object]:
    about = "≈ " * report["estimated"]
    singular = report["kind"] == "singular" or any("is singular" in note for note in report.get("notes", ()))
    nonzero = "nonzero " * singular
    rows, columns = report.get("shape") or [report["dimension"]] * 2
    kind = "positive definite" if report["kind"] == "definite" else report["kind"]
    facts: dict[str, object] = {
        "kind": kind.replace(" definite", " semidefinite") if singular else kind,
        "size": f"{rows:,} × {columns:,}"
        + (f", {report['nonzeros']:,} nonzero" + "s" * (report["nonzeros"] > 1) if "nonzeros" in report else ""),
    }
    if report["kind"] == "rectangular" and rows == columns:
        facts["size"] = f"{rows:,} on the longer side"  # a design keeps no more of the shape
    if report["lambda_min"] is not None:
        facts[f"{nonzero}eigenvalues"] = (
            f"{about}{number(report['lambda_min'], 4)} to {number(report['lambda_max'], 4)}"
        )
    if report["kind"] != "definite":
        span = f"{about}{number(report['sigma_min'], 4)} to {number(report['sigma_max'], 4)}"
        facts[f"{nonzero}singular values"] = span
    before = f"{condition(report['kappa_before_jacobi'])} before Jacobi, after: " if report["jacobi"] else ""
    facts["κ"] = f"{before}{about}{condition(report['kappa'])}"
    if report["b_inverse_b"] is not None:
        facts["bᵀA⁻¹b / ‖b‖²"] = f"{about}{number(report['b_inverse_b'], 6)}"
    facts["A is divided by"] = number(report["scale"], 6)
    if "pauli_scale" in report:
        facts["Σ |coefficients|"] = number(report["pauli_scale"], 6)
    return facts


def _moment_facts(moments: Moments) -> dict[str, object]:
    last = len(moments.values) - 1
    orders = f"k = 0, 2…{2 * last} in A" if moments.variable == "even" else f"k = 0…{last} in {moments.variable or 'A'}"
    return {
        "moments": f"{orders}, enough for n ≤ {moments.max_n}",
        "shots": "from the file" if moments.shots else "4/ε², from the slider",
    }


def _sheet(name: str, about: str, facts: Mapping[str, object], notes: list[str]) -> str:
    listed = f'<p class="fine">{escape(restyled(" ".join(notes)))}</p>' * bool(notes)
    head = f'<div class="bar-row"><h2 class="file-name">{escape(name)}</h2><small>{escape(about)}</small></div>'
    return f'<div class="sheet understood">{head}<div class="wide">{html.facts(facts)}</div>{listed}</div>'


def upload_sheet(upload: Intake, example: str) -> str:
    report = upload.report
    facts: dict[str, object] = {"format": report["format"]}
    notes = list(report.get("notes", []))
    if "dimension" in report:
        facts |= _matrix_facts(report)
    if isinstance(upload.source, Moments):
        facts |= _moment_facts(upload.source)
        notes.append("Moments carry no bound: set κ̃ to one that you trust.")
    if design := upload.design:
        facts["design"] = (
            f"{design.solver}, n = {design.n}, degree {design.degree}, γ = {number(design.normalization, 4)}"
        )
    return _sheet(upload.name, EXAMPLES[example].about if example in EXAMPLES else "", facts, notes)


def fem_sheet(problem: Problem) -> str:
    rank = f"rank {np.count_nonzero(problem.eigenvalues)} of {problem.dimension}"
    notes = [f"The matrix is singular ({rank}), and b is in its range: A⁻¹ means the pseudoinverse."]
    return _sheet("Finite elements", _FEM, _matrix_facts({**inspect(problem), "notes": notes}), notes)
