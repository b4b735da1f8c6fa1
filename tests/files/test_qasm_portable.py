"""One OpenQASM file in three readers, all of them on this computer."""

import re

import numpy as np
import pennylane as qml
import pytest
from braket.default_simulator import StateVectorSimulator
from braket.ir.openqasm import Program
from numpy.polynomial import Polynomial
from qiskit import qasm3
from qiskit.quantum_info import Statevector

from qpoly import decompose, design, export, load_problem
from tests.files.exported import off, scaled_back
from tests.sentences import assert_says
from tests.support import applied, definite_matrix, general_matrix

pytestmark = pytest.mark.slow


def in_qiskit(text):
    return Statevector(qasm3.loads(text).reverse_bits()).data


def in_braket(text):
    program = Program(source=text + "#pragma braket result state_vector\n")
    return np.asarray(StateVectorSimulator().run(program, shots=0).resultTypes[0].value)


def in_pennylane(text):
    @qml.qnode(qml.device("default.qubit", wires=re.findall(r"^qubit (\w+);", text, re.MULTILINE)))
    def state():
        qml.from_qasm3(text)()
        return qml.state()

    return state()


READERS = pytest.mark.parametrize("state_of", [in_qiskit, in_braket, in_pennylane])
CASES = {
    "one parity": (definite_matrix(3), "cheb2", 3, {}),
    "two parities, ending on U": (definite_matrix(2, complex_entries=True), "cap", 3, {}),
    "two parities, ending on its inverse": (definite_matrix(3, complex_entries=True), "cheb1", 2, {}),
    "negative definite": (-definite_matrix(2), "cup", 2, {"parity": "even"}),
    "square root": (definite_matrix(2), "cap", 2, {"transform": "inner"}),
    "non-symmetric": (general_matrix(3, 3, kappa=2, complex_entries=True), "cheb2", 3, {}),
    "wide": (general_matrix(2, 3, kappa=2), "cap", 3, {"scale": 2.5}),
    "one entry": (np.array([[1 - 2j]]), "cheb2", 1, {}),
}


@READERS
@pytest.mark.parametrize("name", CASES)
def test_each_reader_gives_x_with_its_phase(state_of, name):
    matrix, solver, n, options = CASES[name]
    rhs = np.arange(len(matrix)) - 1.5 + 2j * np.iscomplexobj(matrix)
    result = design(solver, n, problem=load_problem(matrix, rhs, jacobi=name == "one parity"), **options)
    text = export(result, "qasm-portable")
    assert text.isascii()
    assert off(scaled_back(state_of(text), text), result.apply()) < 1e-8


@READERS
@pytest.mark.parametrize("coefficients", [[0.3, 0.4], [-0.7], [0, 1]])
def test_each_reader_keeps_a_qubit_that_has_nothing_to_do(state_of, coefficients):
    polynomial, matrix, rhs = Polynomial(coefficients), np.eye(4) / 2, np.array([1.0, 0, 2, 0])
    text = export(decompose(polynomial), "qasm-portable", matrix=matrix, rhs=rhs)
    assert off(scaled_back(state_of(text), text), applied(polynomial, matrix, rhs)) < 1e-8


def test_the_plain_file_says_where_to_turn():
    [comment] = (line for line in export(design("cup", 1), "qasm").splitlines() if "qasm-portable" in line)
    assert_says(comment, "Braket", "PennyLane")
