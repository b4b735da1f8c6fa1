import subprocess
import sys

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy.stats import unitary_group

from qpoly import InputError, decompose, design, export, load_problem
from qpoly.readers.load import File
from tests.files.exported import FORMATS, result_of
from tests.sentences import assert_says
from tests.support import applied, definite_matrix, laplacian, run_script


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("solver", "n", "transform", "size", "complex_entries", "jacobi"),
    [
        ("cheb2", 5, "none", 4, False, False),
        ("cheb1", 3, "none", 3, True, False),
        ("cheb1", 2, "none", 3, True, True),
        ("cup-aware", 4, "none", 2, False, False),
        ("cap", 3, "inner", 5, True, False),
        ("cheb3", 3, "outer", 3, False, True),
        ("cup", 1, "none", 1, False, False),
    ],
)
def test_the_circuit_applies_the_polynomial_in_the_users_units(
    format, solver, n, transform, size, complex_entries, jacobi
):
    matrix = 250 * definite_matrix(size, complex_entries=complex_entries)
    rhs = np.arange(size) - 1.5 + complex_entries * 2j
    result = design(solver, n, transform=transform, xi=0.01, problem=load_problem(matrix, rhs, jacobi=jacobi))
    scaling = matrix.diagonal().real ** -0.5 if jacobi else np.ones(size)
    expected = scaling * applied(result, scaling[:, None] * matrix * scaling, scaling * rhs)
    assert result_of(export(result, format), format) == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("coefficients", [[0, 1], [0, -1.5, 0, 2.5], [0, 3, 0, -3], [0.3, 0.4], [-0.7], [0.2, 0, 0, 1]])
@pytest.mark.parametrize(
    "matrix", [[[0.8, 0.3], [0.3, 0.4]], [[0.1, 0.2j], [-0.2j, -0.6]]], ids=["short of norm 1", "indefinite"]
)
def test_any_polynomial_gives_p_of_a_times_b_unscaled(format, coefficients, matrix):
    polynomial, rhs = Polynomial(coefficients), np.array([2.0, -1.0])
    text = export(decompose(polynomial), format, matrix=matrix, rhs=rhs)
    assert result_of(text, format) == pytest.approx(applied(polynomial, np.array(matrix), rhs), abs=1e-8)


@pytest.mark.parametrize("format", ["qiskit", "pennylane"])
@pytest.mark.parametrize("transform", ["none", "inner"])
def test_a_users_own_block_encoding_may_be_non_hermitian_with_more_ancillas(format, transform):
    result = design("cheb1", 3, transform=transform, problem=load_problem(definite_matrix(2)))
    names = run_script(export(result, format).replace("BLOCK_ANCILLAS = 1", "BLOCK_ANCILLAS = 2"))
    left, right = np.eye(8, dtype=complex), np.eye(8, dtype=complex)
    left[2:, 2:], right[2:, 2:] = unitary_group.rvs(6, 2, random_state=0)
    if transform == "inner":
        left[:2, :2] = unitary_group.rvs(2, random_state=1)
    own = left @ np.kron(np.eye(2), names["dilation"]()) @ right
    names["dilation"] = lambda: own
    assert names["solve"]() == pytest.approx(applied(result, definite_matrix(2), np.full(2, 0.5**0.5)), abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("format", ["qiskit", "pennylane"])
def test_a_script_runs_alone_and_prints_both_solutions(format, tmp_path):
    text = export(design("cheb2", 31, spectrum="fem"), format)
    assert "YOUR BLOCK ENCODING GOES HERE" in text
    (tmp_path / "script.py").write_text("import sys\nsys.modules['qpoly'] = None\n" + text)
    printed = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert "classical solution" in printed
    assert_says(printed.splitlines()[-1], "relative error")
    assert len(printed.splitlines()) == 26 + 2
    assert float(printed.split()[-1]) < 0.04


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "source",
    [{"problem": laplacian(300) + laplacian(300).T @ laplacian(300)}, {"moments": [1, 0.6, -0.2, -0.7], "kappa": 3}],
    ids=["large", "moments"],
)
def test_a_stand_in_says_that_it_is_one_and_runs(format, source):
    text = export(design("cap", 1, **source), format)
    assert "stand-in" in text
    assert np.linalg.norm(result_of(text, format)) > 0


def test_a_random_system_is_embedded_whole():
    result = design("cheb2", 3, seed=4)
    y, weights = result.source.systems(4, range(1)).row(0)
    assert result_of(export(result, "qasm"), "qasm") == pytest.approx(result(y) * np.sqrt(weights), abs=1e-8)


@pytest.mark.parametrize("format", [*FORMATS, "csv"])
def test_a_file_name_never_reaches_a_script_or_a_spreadsheet(format):
    problem = load_problem(File('=marker"""\nimport os', b"2 1\n1 3\n"))
    assert "marker" not in export(design("cup", 2, problem=problem), format)


def test_a_matrix_past_norm_one_is_refused_and_not_rescaled():
    with pytest.raises(InputError, match="norm 2"):
        export(decompose([0, 1]), "qiskit", matrix=2 * np.eye(2))


@pytest.mark.parametrize("format", ["qiskit", "pennylane"])
def test_a_definite_script_keeps_the_names_that_programs_use(format):
    names = run_script(export(design("cup", 2, problem=definite_matrix(3)), format))
    own = "build_circuit" if format == "qiskit" else "SYSTEM BLOCK WIRES"
    shared = "solve classical statevector dilation block_encoding A b J SCALE START PADDING ENTRIES ENCODED CHEBYSHEV"
    assert set(f"{own} {shared} BLOCK_ANCILLAS PHASES NORMALIZATIONS SYSTEM_QUBITS".split()) <= set(names)
