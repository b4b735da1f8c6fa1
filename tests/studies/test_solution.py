import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator, spsolve

from qpoly import InputError, design, export, limits, load_problem, solve
from qpoly.cli import main
from tests.real_problems import SHARED
from tests.sentences import assert_says, numbers_in, sentence_on, to_digits
from tests.support import convection_diffusion, definite_matrix, general_matrix, laplacian, run_script

PUBLIC = json.loads((SHARED / "systems.json").read_text()) if SHARED.is_dir() else {}


def off(x, exact):
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


def cheb2_residual(n, kappa):
    return 1 / np.cosh((n + 1) / 2 * np.arccosh((kappa**2 + 1) / (kappa**2 - 1)))


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC)
def test_public_systems_on_the_command_line(name, tmp_path, capsys):
    """Skipped where the folder of public files is absent."""
    matrix, rhs, exact = (
        np.array(values["real"]) + 1j * np.array(values["imag"]) if isinstance(values, dict) else np.array(values)
        for values in map(PUBLIC[name].get, "Abx")
    )
    np.save(tmp_path / "A.npy", matrix)
    np.save(tmp_path / "b.npy", rhs)
    assert main(["solve", str(tmp_path / "A.npy"), "--rhs", str(tmp_path / "b.npy")]) == 0
    result = json.loads(capsys.readouterr().out)
    error = off(np.array(result["x"]) + 1j * np.array(result.get("x_imag", 0)), exact)
    assert error == pytest.approx(result["relative_error"], abs=1e-4)
    assert error <= 0.01


@given(st.integers(1, 5), st.integers(1, 5), st.booleans(), st.floats(-20, 20), st.integers(0, 99))
@settings(max_examples=8)
def test_any_system_is_solved_to_one_per_cent_in_its_own_units(rows, columns, complex_entries, size, seed):
    matrix = 10**size * general_matrix(rows, columns, seed, kappa=2, complex_entries=complex_entries)
    rhs = 1e3 * np.random.default_rng(seed + 1).standard_normal(rows)
    solution = solve(matrix, rhs)
    assert solution.reached
    assert solution.relative_error == pytest.approx(off(solution.x, np.linalg.lstsq(matrix, rhs)[0]), abs=1e-9)
    assert solution.relative_error <= 0.01


def test_x_and_the_success_probability_are_those_of_the_exported_circuit():
    solution = solve(definite_matrix(4), [1, -2, 0, 5], jacobi=True, solver="cup")
    script = run_script(export(solution.design, "qiskit"))
    assert script["solve"]() == pytest.approx(solution.x, abs=1e-8)
    assert np.linalg.norm(script["statevector"]()[:4]) ** 2 == pytest.approx(solution.success_probability)


def test_no_design_on_a_grid_reaches_the_target_much_more_cheaply():
    problem = load_problem(general_matrix(6, 6, kappa=3))
    solution, costs = solve(problem), []
    for solver in ("cheb2", "cheb3", "cup", "cup-aware"):
        for n, eps in ((n, eps) for n in range(5, 24, 2) for eps in (1e-2, 1e-3, 1e-4)):
            made = design(solver, n, eps=eps, problem=problem)
            if off(x := made.apply(), solution.exact) <= 0.01:
                costs.append(made.degree * (made.normalization / np.linalg.norm(x) / problem.scale) ** 2)
    assert solution.calls_per_success <= 1.02 * min(costs)


def test_with_jacobi_the_target_holds_in_the_users_unknowns():
    grading = np.geomspace(1, 300, 5)
    matrix, rhs = grading[:, None] * definite_matrix(5, kappa=6) * grading, grading**3
    solution = solve(matrix, rhs, jacobi=True, solver="cup")
    assert off(solution.x, np.linalg.solve(matrix, rhs)) <= 0.01


def test_a_negative_definite_matrix_keeps_both_parities_and_its_sign():
    solution = solve([[-2, 1], [1, -2]], [1, 1], solver="cheb1")
    assert solution.x == pytest.approx([-1, -1], rel=0.01)


@pytest.mark.parametrize("form", [sparse.csr_array, aslinearoperator])
@pytest.mark.parametrize("make", [laplacian, convection_diffusion])
def test_a_large_system(make, form):
    matrix = (make(55, 55) + sparse.eye_array(55**2)).tocsr()
    rhs = np.sin(np.arange(55**2))
    solution = solve(form(matrix), rhs, solver="cup")
    assert off(solution.x, spsolve(matrix, rhs)) == pytest.approx(solution.relative_error, rel=1e-3)
    assert solution.reached


def test_a_target_out_of_reach_says_what_it_would_take():
    solution = solve(np.diag([1e-5, 0.3, 1]), solver="cheb2")
    assert not solution.reached
    [workable] = numbers_in(sentence_on("preconditioner", solution.notes[-1]))
    assert cheb2_residual(limits.MAX_DEGREE, workable) <= 0.01 < cheb2_residual(limits.MAX_DEGREE, workable + 1)
    assert_says(sentence_on("Jacobi", solution.notes[-1]), 1e5, 1)
    assert solve(np.diag([1 / workable, 0.3, 1]), solver="cheb2").reached


def test_a_degree_that_is_too_low_is_used_and_a_sufficient_one_is_named():
    low = solve(np.diag([1.0, 9]), n=3, solver="cheb2")
    assert (low.n, low.reached) == (3, False)
    enough = next(n for n in range(1, 99, 2) if cheb2_residual(n, 9) <= 0.01)
    assert_says(low.notes[-1], "cheb2", to_digits(low.relative_error), 0.01, enough)
    assert solve(np.diag([1.0, 9]), n=enough, solver="cheb2").reached


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"target": 0}, "target"),
        ({"solver": "cheb1"}, "needs an odd"),
        ({"scale": 0.5}, "below the norm"),
        ({"n": 0}, "n is"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve([[1, 0], [1, 1]], **arguments)


@pytest.mark.parametrize("command", ["solve A.txt --solver cheb2", "design cup -n 3 --problem A.txt --format qasm"])
def test_out_writes_utf_8_and_never_over_an_input(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "A.txt").write_text("2 -1\n-1 3\n")
    assert main(command.split()) == 0
    printed = capsys.readouterr().out
    assert [main([*command.split(), "--out", name]) for name in ("result", "A.txt", "absent/result")] == [0, 2, 2]
    assert (capsys.readouterr().out, (tmp_path / "result").read_text(encoding="utf-8")) == ("", printed)
    assert (tmp_path / "A.txt").read_text() == "2 -1\n-1 3\n"
