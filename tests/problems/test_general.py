"""Matrices that are not positive definite, against NumPy's SVD and least squares."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from qpoly import InputError, inspect, load_problem
from tests.sentences import carries
from tests.support import convection_diffusion, general_matrix, laplacian


@pytest.mark.parametrize(
    ("matrix", "kind"),
    [
        ([[2, 1], [1, 2]], "definite"),
        ([[-2, 1], [1, -2]], "negative definite"),
        ([[1, 2], [2, 1]], "indefinite"),
        ([[0, 1j], [-1j, 0]], "indefinite"),
        ([[2, 1j], [1j, 2]], "non-symmetric"),
        ([[1, 0], [0, 0]], "singular"),
        ([[-1, 0], [0, 0]], "singular"),
        ([[1, 2, 3], [4, 5, 7]], "rectangular"),
        ([[4, 0.2 + 0.9j], [0.2 - 0.900002j, 0.6]], "definite"),
        ([-1.0, -3], "negative definite"),
        ([-1.0, 3], "indefinite"),
    ],
)
def test_the_kind_is_named(matrix, kind):
    assert inspect(matrix)["kind"] == kind


@given(st.integers(1, 7), st.integers(1, 7), st.booleans(), st.booleans(), st.integers(0, 999))
def test_kappa_the_solution_norm_and_the_residual_against_lstsq(rows, columns, complex_entries, deficient, seed):
    matrix = 30 * general_matrix(rows, columns, seed, complex_entries=complex_entries)
    if deficient and min(rows, columns) > 1:
        matrix[:, -1], matrix[-1] = matrix[:, 0], matrix[0]
        matrix[:, -1] = matrix[:, 0]
    rhs = np.random.default_rng(seed).standard_normal(rows)
    problem, unit = load_problem(matrix, rhs), rhs / np.linalg.norm(rhs)
    x, _, rank, values = np.linalg.lstsq(matrix, unit)
    report = inspect(problem)
    assert [report["kappa"], report["solution_norm"]] == pytest.approx(
        [values[0] / values[rank - 1], np.linalg.norm(x)]
    )
    assert problem.residual_weight == pytest.approx(np.linalg.norm(matrix @ x - unit) ** 2, abs=1e-10)
    assert any("least-squares" in note for note in report["notes"]) == (problem.residual_weight > 0)


def test_a_hermitian_matrix_reports_signed_eigenvalues():
    for matrix, ends in (([[1, 2], [2, 1]], (-1, 3)), ([[-2, 1], [1, -2]], (-3, -1))):
        report = inspect(matrix, [1, 0])
        assert (report["lambda_min"], report["lambda_max"]) == pytest.approx(ends)
        assert report["b_inverse_b"] == pytest.approx(np.linalg.inv(matrix)[0, 0])
    assert inspect([[1, 0], [1, 1]])["lambda_min"] is None


def test_a_triangle_may_be_half_of_a_symmetric_matrix():
    assert any(carries(note, "half", "symmetric") for note in inspect([[2, 0], [1, 2]])["notes"])
    assert not any(carries(note, "half") for note in inspect([[2, 3], [1, 2]])["notes"])


def test_a_scale_widens_the_bound_and_one_below_the_norm_is_refused():
    report = inspect([[1.3, 0.3], [0.3, 0.7]], scale=1.6)
    assert (report["scale"], report["kappa_bound"]) == pytest.approx((1.6, 1.6 / (1 - 0.18**0.5)))
    assert report["kappa"] == pytest.approx((1 + 0.18**0.5) / (1 - 0.18**0.5))
    with pytest.raises(InputError, match=r"norm.* 1\.424264"):
        load_problem([[1.3, 0.3], [0.3, 0.7]], scale=1.4)


def test_jacobi_is_refused_where_it_would_change_the_answer():
    with pytest.raises(InputError, match="least-squares"):
        load_problem(general_matrix(4, 2), jacobi=True)


def stacked(matrix):
    return sparse.vstack([matrix, sparse.eye_array(matrix.shape[1])]).tocsr()


SIDE = 54
SHIFTED = laplacian(SIDE, SIDE) + sparse.eye_array(SIDE**2)
LARGE = {
    "non-symmetric": lambda: convection_diffusion(SIDE, SIDE) + 0.3 * sparse.eye_array(SIDE**2),
    "indefinite": lambda: sparse.block_diag([laplacian(40, 40) + sparse.eye_array(1600), -2 * sparse.eye_array(1600)]),
    "negative definite": lambda: -SHIFTED,
    "tall": lambda: stacked(laplacian(45, 45)),
    "wide": lambda: stacked(laplacian(45, 45)).T * (1 + 1j),
}


@pytest.mark.parametrize("form", [sparse.csr_array, aslinearoperator])
@pytest.mark.parametrize("name", LARGE)
def test_a_large_matrix_against_an_iterative_solve(name, form):
    matrix = sparse.csr_array(LARGE[name]())
    rhs = np.random.default_rng(0).standard_normal(matrix.shape[0])
    rhs /= np.linalg.norm(rhs)
    problem = load_problem(form(matrix), rhs)
    x = sparse.linalg.lsqr(matrix, rhs.astype(matrix.dtype), atol=1e-12, btol=1e-12)[0]
    assert (problem.estimated, problem.kind) == (True, "rectangular" if name in ("tall", "wide") else name)
    assert inspect(problem)["solution_norm"] == pytest.approx(np.linalg.norm(x), rel=1e-5)
    assert problem.residual_weight == pytest.approx(np.linalg.norm(matrix @ x - rhs) ** 2, abs=1e-5)
    if name in ("tall", "wide"):
        ends = np.hypot(1, 4 + 4 * np.cos(np.pi / 46) * np.array([-1, 1])) * (2**0.5 if name == "wide" else 1)
        assert [problem.lambda_min, problem.lambda_max] == pytest.approx(ends, rel=2e-3)
        assert problem.scale / problem.kappa <= ends[0] < ends[1] <= problem.scale


def test_a_large_ill_conditioned_matrix_is_factored():
    size = 5000
    problem = load_problem(sparse.eye_array(size) - sparse.eye_array(size, k=-1))
    assert problem.lambda_min == pytest.approx(2 * np.sin(np.pi / (4 * size + 2)), rel=1e-5)
    assert inspect(problem)["solution_norm"] == pytest.approx(np.linalg.norm(np.arange(1, size + 1)) / size**0.5)


@pytest.mark.parametrize(("adjoint", "cause"), [(None, "rmatvec"), (lambda v: v, "not the adjoint")])
def test_a_large_operator_needs_its_true_adjoint(adjoint, cause):
    matrix = LARGE["non-symmetric"]()
    with pytest.raises(InputError, match=cause):
        load_problem(LinearOperator(matrix.shape, matvec=matrix.dot, rmatvec=adjoint))
