"""Gates, encodings and circuits against dense matrices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.chebyshev import chebval
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from scipy.linalg import block_diag

import qpoly
from qpoly.devices.bench import bench_for
from qpoly.devices.circuits import moment_circuit, solution_circuit
from qpoly.devices.encodings import dense_encoding
from qpoly.devices.gates import diagonal, preparation
from qpoly.devices.own_encoding import own_encoding
from qpoly.devices.pauli_encoding import pauli_encoding
from qpoly.problems.pauli import PauliSum
from tests.devices.systems import random_system


def pairs(circuit):
    return transpile(circuit, basis_gates=["u", "cz"], optimization_level=2, seed_transpiler=0).num_nonlocal_gates()


def check(encoding, matrix, controlled=True):
    call = Operator(encoding.call).data
    np.testing.assert_allclose(call[: len(matrix), : len(matrix)] * encoding.scale, matrix, atol=1e-7)
    if controlled:
        np.testing.assert_allclose(Operator(encoding.controlled()).data, block_diag(np.eye(len(call)), call), atol=1e-7)


@settings(max_examples=15)
@given(st.integers(1, 4), st.integers(0, 999))
def test_a_diagonal_and_a_state_are_what_was_asked(qubits, seed):
    random = np.random.default_rng(seed)
    phases, circuit = random.uniform(-4, 4, 2**qubits), QuantumCircuit(qubits)
    diagonal(circuit, phases, range(qubits))
    np.testing.assert_allclose(Operator(circuit).data, np.diag(np.exp(1j * phases)), atol=1e-10)
    state = np.kron(np.kron([0.6, 0.8j], np.exp(1j * phases) * random.uniform(0, 1, 2**qubits)), [0, 1])
    state /= np.linalg.norm(state)
    assert abs(np.vdot(Statevector(preparation(state)).data, state)) == pytest.approx(1)


def test_a_product_state_takes_no_two_qubit_gate():
    assert pairs(preparation(np.full(2**12, 2.0**-6))) == pairs(preparation(np.eye(1, 64, 37)[0])) == 0


@pytest.mark.parametrize("kind", ["definite", "indefinite", "non-symmetric", "complex"])
@pytest.mark.parametrize("size", [2, 4, 8])
def test_a_dense_encoding_holds_its_matrix(kind, size):
    matrix, _ = random_system(size, 5, kind, size)
    check(dense_encoding(3 * matrix, 4.0), 3 * matrix, controlled=kind != "non-symmetric")


def test_the_control_of_a_dense_call_costs_three_more_gates():
    encoding = dense_encoding(random_system(4, 5, "definite", 0)[0], 1.0)
    assert (pairs(encoding.call), pairs(encoding.controlled())) == (8, 11)


@settings(max_examples=30)
@given(st.dictionaries(st.text("IXYZ", min_size=3, max_size=3), st.sampled_from([1, -0.4, 0.3j, 2 - 1j]), min_size=1))
def test_a_pauli_encoding_holds_its_sum(terms):
    terms = dict(list(terms.items())[:7])
    encoding = pauli_encoding(PauliSum.of(terms.items()))
    assert encoding.scale == pytest.approx(sum(map(abs, terms.values())))
    check(encoding, SparsePauliOp.from_list(list(terms.items())).to_matrix())


def own_circuit():
    """0.7·I + 0.3·SWAP up to a phase, in a unitary that is not Hermitian."""
    circuit = QuantumCircuit(3, global_phase=0.4)
    circuit.ry(2 * np.arccos(0.7**0.5), 2)
    circuit.cswap(2, 0, 1)
    circuit.barrier()
    circuit.ry(-2 * np.arccos(0.7**0.5), 2)
    return circuit, 0.7 * np.eye(4) + 0.3 * np.eye(4)[[0, 2, 1, 3]]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("idle", [0, 3])
def test_an_own_circuit_gets_its_scale_its_phase_and_a_control(sign, idle):
    circuit, matrix = own_circuit()
    circuit = QuantumCircuit(3 + idle).compose(circuit, range(3))
    encoding, note = own_encoding(circuit, qpoly.load_problem(5 * sign * matrix), None, True)
    assert (encoding.scale, note) == (pytest.approx(5), "")
    check(encoding, 5 * matrix)


def test_an_own_circuit_that_is_wrong_is_refused_with_the_cause():
    matrix, _ = random_system(4, 3, "non-symmetric", 0)
    problem, measured = qpoly.load_problem(matrix), dense_encoding(matrix, 1.0).call
    measured.measure_all()
    for circuit, scale, cause in (
        (dense_encoding(matrix.T, 1.0).call, None, "transpose"),
        (own_circuit()[0], None, "no multiple"),
        (dense_encoding(matrix, 2.0).call, 3, r"\b2\b.*scale 3\b"),
        (measured, None, "holds a measure"),
        (QuantumCircuit(1), None, "needs 2"),
    ):
        with pytest.raises(qpoly.InputError, match=cause):
            own_encoding(circuit, problem, scale, True)


@pytest.mark.parametrize("ancillas", [1, 2, 7])
@pytest.mark.parametrize(("kind", "coefficients"), [("complex", [3, -2, 1, 4]), ("non-symmetric", [0, 1, 0, 0.5])])
def test_the_circuits_give_the_polynomial_and_the_moments(kind, coefficients, ancillas):
    matrix, rhs = random_system(2, 3, kind, 1)
    rhs = rhs / np.linalg.norm(rhs)
    call = QuantumCircuit(1 + ancillas).compose(dense_encoding(matrix, 1.0).call, [0, ancillas])
    encoding, _ = own_encoding(call, qpoly.load_problem(matrix), None, True)
    left, values, right = np.linalg.svd(matrix)
    parts = qpoly.decompose(coefficients).parts
    normalizations = [part.normalization for part in parts]
    circuit = solution_circuit(encoding, preparation(rhs), [part.phases_reflection for part in parts], normalizations)
    found = Statevector(circuit).data[:2] * sum(normalizations)
    wanted = right.conj().T @ (chebval(values, coefficients) * (left.conj().T @ rhs))
    np.testing.assert_allclose(np.outer(found, found.conj()), np.outer(wanted, wanted.conj()), atol=1e-8)

    kept = np.linalg.norm(Statevector(moment_circuit(encoding, preparation(rhs), 3)).data[:2]) ** 2
    assert 2 * kept - 1 == pytest.approx(abs(left.conj().T @ rhs) ** 2 @ np.cos(6 * np.arccos(values.clip(max=1))))


def test_calls_are_not_merged_and_xi_follows_the_calibration():
    bench = bench_for(qpoly.load_problem(*random_system(4, 4, "definite", 0)), "fake_aachen", "dense", None)
    design = qpoly.design("cheb2", 11, problem=bench.problem)
    compiled, target = bench.solution(design), bench.machine.target
    assert compiled.gates.two_qubit_gates >= 11 * 8
    survival = 1.0
    for step in compiled.circuit.data:
        qubits = tuple(bench.patch.qubits[compiled.circuit.find_bit(qubit).index] for qubit in step.qubits)
        if step.name != "barrier":
            survival *= 1 - target[step.name][qubits].error * (1.25 if len(qubits) == 2 else 1.5)
    assert compiled.gates.survival == pytest.approx(survival)
    assert (1 - bench.costs.xi) ** 11 == pytest.approx(survival, rel=0.03)
