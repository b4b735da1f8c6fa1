import csv

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator, spsolve

from qpoly import InputError, design, inspect, load_problem
from tests.sentences import assert_says
from tests.support import ROOT, definite_matrix, laplacian

PUBLIC = ROOT.parent / "shared" / "data" / "matrices"
EXPECTED = list(csv.DictReader((PUBLIC / "expected.csv").read_text().splitlines())) if PUBLIC.is_dir() else []
SLOWEST = {"mhd1280b.mtx", "1138_bus.mtx"}
GENERAL = {"nonsymmetric": "non-symmetric", "indefinite": "indefinite", "singular": "singular"}


@pytest.mark.parametrize(
    "row",
    [pytest.param(row, id=row["file"], marks=[pytest.mark.slow] * (row["file"] in SLOWEST)) for row in EXPECTED],
)
def test_public_matrices(row):
    """Skipped where the folder of public files is absent."""
    path = PUBLIC / row["file"]
    if row["kind"] in GENERAL:
        report, values = inspect(path), np.linalg.svdvals(load_problem(path).matrix.toarray())
        assert report["kind"] == GENERAL[row["kind"]]
        assert report["kappa"] == pytest.approx(values[0] / values[values > 1e-12].min())
    elif row["kind"] == "rhs":
        assert load_problem(PUBLIC / row["file"].replace("_rhs", ""), path).rhs.shape == (int(row["dimension"]),)
    else:
        report, preconditioned = inspect(path), inspect(path, jacobi=True)
        # The expected values come from a plain `eigh`, which is itself only good to κ·ε.
        tolerance = 1e-10 + 2e-16 * float(row["kappa"])
        for name in ("dimension", "lambda_min", "lambda_max", "kappa", "b_inverse_b"):
            assert report[name] == pytest.approx(float(row[name]), rel=tolerance, abs=0)
        assert preconditioned["kappa"] == pytest.approx(float(row["kappa_jacobi"]), rel=1e-8)
        assert preconditioned["b_inverse_b"] == pytest.approx(report["b_inverse_b"], rel=1e-8)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix, aslinearoperator, np.ndarray.tolist])
@pytest.mark.parametrize("complex_entries", [False, True])
def test_every_form_agrees_with_a_dense_solve(form, complex_entries):
    matrix, rhs = 50 * definite_matrix(7, 1, 9, complex_entries), np.arange(7) + 1j
    report = inspect(form(matrix), rhs)
    assert [report["lambda_min"], report["lambda_max"], report["kappa"]] == pytest.approx([50, 450, 9])
    assert report["b_inverse_b"] == pytest.approx(
        np.vdot(rhs, np.linalg.solve(matrix, rhs)).real / np.vdot(rhs, rhs).real
    )


def test_a_graded_matrix_keeps_its_small_eigenvalues():
    grading, core = np.logspace(0, -11, 6), definite_matrix(6)
    report = inspect(grading[:, None] * core * grading)
    inverse = np.linalg.inv(core) / grading[:, None] / grading
    assert report["lambda_min"] == pytest.approx(1 / np.linalg.eigvalsh(inverse)[-1], rel=1e-9, abs=0)
    assert report["b_inverse_b"] == pytest.approx(inverse.mean() * 6)
    assert_says(report["notes"][-1], "ill-conditioned", "degree", "preconditioner")


def test_a_singular_matrix_is_solved_on_its_range():
    matrix = np.array([[1.0, -1, 0], [-1, 2, -1], [0, -1, 1]])
    assert inspect(matrix, [1, 0, -1])["b_inverse_b"] == pytest.approx(1)
    assert np.isfinite(design("cap", 3, problem=load_problem(matrix, [1, 0, -1]), xi=0.01).error["total"])


@pytest.mark.parametrize("form", [sparse.csr_array, aslinearoperator])
def test_lanczos_against_the_closed_form_with_safe_bounds(form):
    matrix = laplacian(16, 15, 14)
    low = sum(4 * np.sin(np.pi / (2 * side + 2)) ** 2 for side in (16, 15, 14))
    problem = load_problem(form(matrix))
    report, ones = inspect(problem), np.ones(matrix.shape[0])
    assert report["estimated"]
    assert [report["lambda_min"], report["lambda_max"]] == pytest.approx([low, 12 - low], rel=1e-3)
    assert problem.scale / problem.kappa <= low < 12 - low <= problem.scale
    assert report["b_inverse_b"] == pytest.approx(ones @ spsolve(matrix, ones) / len(ones), rel=1e-7)


def test_a_large_ill_conditioned_matrix_is_still_inspected_correctly():
    size = 20_000
    report = inspect(laplacian(size))
    assert report["lambda_min"] == pytest.approx(4 * np.sin(np.pi / (2 * size + 2)) ** 2, rel=1e-5, abs=0)
    assert report["b_inverse_b"] == pytest.approx((size + 1) * (size + 2) / 12, rel=1e-6)


def neumann(side):
    line = laplacian(side).tolil()
    line[0, 0] = line[-1, -1] = 1
    return sparse.kronsum(line, line)


def test_a_large_singular_matrix_is_solved_on_its_range():
    matrix = neumann(52)
    report = inspect(matrix, matrix @ np.random.default_rng(0).random(52**2))
    assert report["lambda_min"] == pytest.approx(4 * np.sin(np.pi / 104) ** 2, rel=1e-3)


@pytest.mark.parametrize(
    ("matrix", "rhs", "cause"),
    [
        (np.ones((2, 2, 2)), None, "not a matrix"),
        ([[1, 0], [0, 0]], [0, 1], "outside its range"),
        (np.zeros((2, 2)), None, "outside its range"),
        (neumann(52), None, "outside its range"),
        ([[1, 0], [0, np.nan]], None, r"NaN.*\(2, 2\)"),
        (np.eye(2), [1, 2, 3], "wrong length"),
        (np.eye(2), [0, 0], "is zero"),
        ([["a"]], None, "not numbers"),
        ([[1, 2], [3]], None, "different lengths"),
        (sparse.coo_array((10**12, 10**12)), None, "limit"),
    ],
)
def test_refusals_name_the_cause_and_a_remedy(matrix, rhs, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load_problem(matrix, rhs)
    assert "; " in str(refusal.value)


def test_a_flat_list_is_a_spectrum():
    assert load_problem([1.0, 2, 4]) == load_problem(np.array([1.0, 2, 4]))


def test_inspect_applies_a_new_right_hand_side_to_a_problem():
    assert inspect(load_problem(np.diag([1.0, 4])), [0, 1])["b_inverse_b"] == pytest.approx(0.25)
