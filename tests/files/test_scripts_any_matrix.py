"""Exports of matrices that are not positive definite, and their stand-ins."""

import json

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebvander

from qpoly import Moments, design, export, load_design, load_problem
from qpoly.readers.load import File
from tests.files.exported import FORMATS, SCRIPTS, off, result_of, run_as_main
from tests.real_problems import SHARED
from tests.sentences import assert_says, carries, to_digits
from tests.support import definite_matrix, general_matrix, run_script


def hermitian(values, complex_entries=False):
    basis = general_matrix(len(values), len(values), kappa=1, complex_entries=complex_entries)
    return (basis * values) @ basis.conj().T


MATRICES = {
    "negative definite": -definite_matrix(3, kappa=2),
    "negative definite, complex": -definite_matrix(2, kappa=2, complex_entries=True),
    "indefinite": hermitian([-2, 1, 1.5]),
    "indefinite, complex": hermitian([-1, 2], complex_entries=True),
    "non-symmetric": general_matrix(4, 4, kappa=2),
    "non-symmetric, complex": general_matrix(3, 3, kappa=2, complex_entries=True),
    "non-symmetric, diagonal": np.diag([1 + 1j, 2 - 0.5j]),
    "non-symmetric, one entry": np.array([[1 - 2j]]),
    "non-symmetric, rank-deficient": general_matrix(4, 2, kappa=2) @ general_matrix(2, 4, seed=1, kappa=1),
    "rectangular, tall": general_matrix(5, 2, kappa=2),
    "rectangular, wide": general_matrix(2, 5, kappa=2, complex_entries=True),
    "rectangular, one column": np.array([[1.0], [2], [-2]]),
    "rectangular, rank-deficient": np.outer([1.0, 2, 3], [1, -1]),
    "singular": hermitian([0, 1, 2]),
    "singular, negative": hermitian([0, -1, -2], complex_entries=True),
}

# Qiskit takes far longer to read OpenQASM than a script takes to run.
QASM_IS_SLOW = [*SCRIPTS, pytest.param("qasm", marks=pytest.mark.slow)]


def rhs_for(matrix):
    return np.arange(len(matrix)) ** 2 - 1.5 + (2j if np.iscomplexobj(matrix) else 0)


@pytest.mark.parametrize("format", QASM_IS_SLOW)
@pytest.mark.parametrize("name", MATRICES)
def test_every_kind_gives_the_least_squares_solution(format, name):
    matrix, rhs = 250 * MATRICES[name], rhs_for(MATRICES[name])
    result = design("cheb2", 11, problem=load_problem(matrix, rhs))
    assert result.source.kind == name.split(",")[0]
    text, exact = export(result, format), np.linalg.lstsq(matrix, rhs)[0]
    x = result_of(text, format)
    assert off(x, result.apply()) < 1e-8
    assert off(x, exact) < 0.01
    if format != "qasm":
        assert off(run_script(text)["classical"](), exact) < 1e-12


@pytest.mark.parametrize("format", QASM_IS_SLOW)
@pytest.mark.parametrize(
    ("name", "solver", "jacobi", "options"),
    [
        ("negative definite", "cheb1", True, {"scale": 3}),
        ("negative definite, complex", "cup", False, {"parity": "even"}),
        ("negative definite", "cap", False, {"transform": "inner", "scale": 3}),
        ("indefinite", "cap", True, {}),
        ("non-symmetric, complex", "cup-aware", True, {"scale": 9}),
        ("rectangular, tall", "cap", False, {"scale": 2.5}),
        ("rectangular, wide", "qsvt", False, {"scale": 2.5}),
    ],
)
def test_jacobi_scale_and_parity_carry_over(format, name, solver, jacobi, options):
    problem = load_problem(MATRICES[name], rhs_for(MATRICES[name]), jacobi=jacobi)
    result = design(solver, 4, problem=problem, **options)
    assert off(result_of(export(result, format), format), result.apply()) < 1e-8


def public_systems():
    systems = json.loads((SHARED / "systems.json").read_text()) if SHARED.is_dir() else {}
    return [pytest.param(system, id=name) for name, system in systems.items()]


def numbers(stored):
    return np.array(stored["real"]) + 1j * np.array(stored["imag"]) if isinstance(stored, dict) else np.array(stored)


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("system", public_systems())
def test_the_public_systems_are_solved(format, system):
    matrix, rhs = numbers(system["A"]), numbers(system["b"])
    problem = load_problem(matrix, rhs)
    result = design("cheb2", 2 * int(2.7 * problem.kappa) + 3, problem=problem)
    x = result_of(export(result, format), format)
    assert off(x, result.apply()) < 1e-8
    assert off(x, np.linalg.lstsq(matrix, rhs)[0]) < 0.01


@pytest.mark.parametrize("format", SCRIPTS)
def test_a_script_prints_x_beside_the_least_squares_solution(format, capsys):
    matrix = MATRICES["rectangular, tall"]
    result = design("cheb2", 3, problem=load_problem(matrix, rhs_for(matrix)))
    run_as_main(export(result, format))
    header, *rows, last = capsys.readouterr().out.splitlines()
    exact = np.linalg.lstsq(matrix, rhs_for(matrix))[0]
    assert "least-squares solution" in header
    assert np.loadtxt(rows)[:, 1:] == pytest.approx(np.column_stack([result.apply(), exact]))
    assert_says(last, "error", to_digits(off(result.apply(), exact), 4))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", ["negative definite", "indefinite", "non-symmetric", "rectangular, tall", "singular"])
def test_a_loaded_design_solves_a_stand_in_and_names_the_real_kind(format, name):
    problem = load_problem(MATRICES[name], rhs_for(MATRICES[name]))
    loaded = load_design(File("design.json", export(design("cheb2", 11, problem=problem, scale=2.1)).encode()))
    text, names = export(loaded, format), run_script(export(loaded, "qiskit"))
    assert "stand-in" in text
    assert any(carries(line, "real matrix", problem.kind) for line in text.splitlines())
    assert off(result_of(text, format), np.linalg.lstsq(names["A"], names["b"])[0]) < 0.01
    assert np.sum(names["b"][names["A"].diagonal() == 0] ** 2) == pytest.approx(problem.residual_weight)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(("shape", "words"), [((300, 3), "300 rows"), ((3, 300), "300 columns")])
def test_a_long_matrix_gets_a_stand_in(format, shape, words):
    result = design("cheb2", 11, problem=general_matrix(*shape, kappa=2))
    text = export(result, format)
    assert words in text
    assert np.linalg.norm(result_of(text, format)) == pytest.approx(np.linalg.norm(result.apply()), rel=0.05)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("parity", ["odd", "even"])
def test_even_moments_give_a_stand_in_with_their_singular_values(format, parity):
    values = np.linspace(0.4, 0.9, 8)
    moments = Moments(chebvander(2 * values**2 - 1, 5).mean(axis=0), variable="even")
    result = design("cap", 5, moments=moments, kappa=3, parity=parity)
    text, names = export(result, format), run_script(export(result, "qiskit"))
    diagonal = names["A"].diagonal().real
    assert_says(text, "stand-in", "only moments")
    assert any(carries(line, "not", "transpose", "adjoint") for line in text.splitlines()) == (parity == "odd")
    assert diagonal == pytest.approx(values, abs=0.03)
    assert off(result_of(text, format), result(diagonal) * names["b"]) < 1e-8


@pytest.mark.parametrize("format", FORMATS)
def test_the_marked_place_says_which_matrix_to_encode(format):
    def marked(name, **options):
        return export(design("cheb2", 3, problem=load_problem(MATRICES[name], **options)), format).split("GOES HERE")[1]

    assert " -A / " in marked("negative definite")
    assert " -J A J / " in marked("negative definite", jacobi=True)
    assert any(carries(line, "not", "transpose", "adjoint") for line in marked("non-symmetric").splitlines())
    assert "--scale" in marked("indefinite")
