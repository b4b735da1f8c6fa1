"""Systems on which a solution could be wrong without a word."""

import numpy as np
import pytest
from scipy import sparse

from qpoly import inspect, load_problem, solve
from qpoly.designs.application import classical_solution
from tests.sentences import assert_says, carries, sentence_on, to_digits


@pytest.mark.parametrize("penalty", [1e12, 1e30])
def test_a_penalty_row_does_not_pass_for_symmetric(penalty):
    problem = load_problem([[penalty, 0], [-1, 2]], [penalty, 0], jacobi=True)
    assert problem.kind == "non-symmetric"
    assert classical_solution(problem) == pytest.approx([1, 0.5])


def test_an_asymmetry_that_could_change_x_is_named():
    for diagonal, warned in ((1, True), (3, False)):
        notes = load_problem([[diagonal, 1 + 4e-6], [1 - 4e-6, diagonal]], [1, 1]).notes
        assert any(carries(note, "solution", "far") for note in notes) == warned


def test_jacobi_on_a_singular_matrix_claims_no_pseudoinverse():
    notes = " ".join(load_problem([[1, 10], [10, 100]], [1, 10], jacobi=True).notes)
    assert "pseudoinverse" not in notes
    assert_says(sentence_on("smallest norm", notes), "Jacobi", "not")


def test_jacobi_mends_a_matrix_that_only_looks_singular():
    assert solve(np.diag([1, -1e-17]), [1, 1], jacobi=True).x == pytest.approx([1, -1e17], rel=0.01)


def test_a_large_complex_matrix_takes_a_real_b():
    matrix = sparse.diags_array([-1, 4 + 1j, -1], offsets=[-1, 0, 1], shape=(2600, 2600))
    solution = solve(matrix, np.ones(2600), solver="cheb2")
    assert matrix @ solution.exact == pytest.approx(np.ones(2600), abs=1e-5)
    assert solution.reached


@pytest.mark.parametrize(("last", "kind"), [(3, "singular"), (-3, "indefinite")])
def test_a_large_matrix_is_indefinite_only_with_both_signs(last, kind):
    found = inspect(sparse.diags_array(np.r_[0, np.linspace(1, 3, 2598), last]).tocsr())
    assert found["kind"] == kind
    assert any(carries(note, "cannot", "from 0") for note in found["notes"])


@pytest.mark.slow
def test_the_closest_solution_is_one_that_can_run():
    assert solve([[1, 0], [0, 1e-3]], [1, 1e-4]).success_probability > 1e-9


def test_a_circuit_that_never_succeeds_is_named():
    solution = solve([[1, 0], [0, 1e-3]], solver="cheb1", n=64)
    assert_says(sentence_on("simulator", " ".join(solution.notes)), to_digits(solution.success_probability, 1))


def test_notes_suit_the_shape():
    assert "singular (" not in " ".join(load_problem([[1, 0, 1], [0, 1, 1]], [1, 2]).notes)
    assert "triangular" not in " ".join(load_problem(np.diag([2j, 1])).notes)
