"""Time and memory as sweeps and matrices grow."""

import tempfile
from pathlib import Path

import scipy.io
from scipy import sparse

from tests.benchmarks.measuring import measured_command, report
from tests.support import QPOLY, laplacian

FIGURES = "{:.1f} s, {:.0f} MB"


def main():
    sweep = [*QPOLY, "sweep", "--solver", "cheb2,cup,cap", "--xi", "0,0.005,0.02", "--workers", 2]
    report("A sweep of 120 rows and 200 systems", FIGURES.format(*measured_command(*sweep)))
    report("  ten times the systems", FIGURES.format(*measured_command(*sweep, "--systems", 2000)))
    report(
        "  ten times the grid", FIGURES.format(*measured_command(*sweep, "--kappa", "2,2.2,2.4,2.6,2.8,3,3.5,4,4.5,5"))
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.npz"
        for sides in ((46, 46, 47), (100, 100, 100)):
            matrix = laplacian(*sides)
            sparse.save_npz(path, matrix + sparse.eye_array(matrix.shape[0]), compressed=False)
            report(
                f"Inspect at κ ≈ 13, {matrix.nnz:,} nonzeros",
                FIGURES.format(*measured_command(*QPOLY, "inspect", path)),
            )
        sparse.save_npz(path, matrix)
        report(
            "Inspect the 3-D Laplacian with 10⁶ unknowns, .npz",
            FIGURES.format(*measured_command(*QPOLY, "inspect", path)),
        )
        scipy.io.mmwrite(path.with_suffix(".mtx"), matrix, symmetry="symmetric")
        report(
            "  the same from Matrix Market",
            FIGURES.format(*measured_command(*QPOLY, "inspect", path.with_suffix(".mtx"))),
        )
