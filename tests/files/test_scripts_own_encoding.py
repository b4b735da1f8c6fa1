"""A user's own block encoding in the marked place, and the script's check of it."""

import numpy as np
import pytest
from scipy.linalg import sqrtm
from scipy.stats import unitary_group

from qpoly import design, export, load_problem
from tests.files.exported import SCRIPTS, off, run_as_main
from tests.support import definite_matrix, general_matrix, run_script

PAULI_SUM, RHS = np.array([[1.3, 0.3], [0.3, 0.7]]), np.array([1.0, -2.0])
DEFAULT = {
    "pennylane": "qml.QubitUnitary(dilation(), wires=[*block, *system])",
    "qiskit": 'return UnitaryGate(dilation(), label="U")',
}
COMBINATION = {
    "pennylane": """
    terms = [qml.I(system[0]), qml.X(system[0]), qml.Z(system[0])]
    qml.PrepSelPrep(qml.dot([1, 0.3, 0.3], terms), control=block)
""",
    "qiskit": """
    prepare = StatePreparation(np.sqrt(np.array([1, 0.3, 0.3, 0]) / 1.6))
    circuit = QuantumCircuit(3)
    circuit.append(prepare, [1, 2])
    circuit.cx(1, 0)
    circuit.cz(2, 0)
    circuit.append(prepare.inverse(), [1, 2])
    return circuit.to_gate()
""",
}
GENERAL = general_matrix(4, 4, kappa=2, complex_entries=True)
REVERSED = np.ix_([0, 2, 1, 3], [0, 2, 1, 3])


def with_combination(result, format, ancillas=2):
    text = export(result, format).replace("BLOCK_ANCILLAS = 1", f"BLOCK_ANCILLAS = {ancillas}")
    return text.replace(DEFAULT[format], COMBINATION[format])


def dilated(block):
    """An encoding that is not the default one: it scrambles the part where the ancilla is 1."""
    size, adjoint = len(block), block.conj().T
    top, bottom = sqrtm(np.eye(size) - block @ adjoint), sqrtm(np.eye(size) - adjoint @ block)
    left, right = unitary_group.rvs(size, 2, random_state=0)
    return np.block([[block, top @ right], [left @ bottom, -left @ adjoint @ right]])


def script_with(unitary, result, format):
    names = run_script(export(result, format))
    names["dilation"] = lambda: unitary
    return names


@pytest.mark.parametrize("format", SCRIPTS)
@pytest.mark.parametrize(("solver", "n"), [("cheb2", 13), ("cheb1", 6)], ids=["one parity", "two"])
def test_a_combination_of_paulis_gives_x_at_its_own_scale(format, solver, n):
    result = design(solver, n, problem=load_problem(PAULI_SUM, RHS), scale=1.6)
    x = run_script(with_combination(result, format))["solve"]()
    assert off(x, result.apply()) < 1e-8
    assert off(x, np.linalg.solve(PAULI_SUM, RHS)) < 0.02


@pytest.mark.parametrize("format", SCRIPTS)
def test_at_another_scale_the_script_stops_and_names_the_right_one(format):
    text = with_combination(design("cheb2", 3, problem=load_problem(PAULI_SUM, RHS)), format)
    with pytest.raises(SystemExit, match=r"--scale 1\.6 "):
        run_as_main(text)


def test_a_wrong_count_of_ancillas_is_named():
    text = with_combination(design("cheb2", 3, problem=PAULI_SUM, scale=1.6), "qiskit", ancillas=1)
    with pytest.raises(SystemExit, match="Set BLOCK_ANCILLAS"):
        run_as_main(text)


@pytest.mark.parametrize("format", SCRIPTS)
@pytest.mark.parametrize("matrix", [GENERAL, GENERAL[:3, :2], -definite_matrix(3, kappa=2)], ids=["A", "tall", "-A"])
def test_an_encoding_as_the_marked_place_asks_gives_x_whatever_pads_its_corner(format, matrix):
    result = design("cheb2", 5, problem=matrix, scale=3)
    rows, columns = matrix.shape
    block = np.zeros((4, 4), dtype=complex)
    block[rows:, columns:] = 0.5
    block[:rows, :columns] = matrix / (-3 if result.source.kind == "negative definite" else 3)
    assert off(script_with(dilated(block), result, format)["solve"](), result.apply()) < 1e-8


@pytest.mark.parametrize("format", SCRIPTS)
@pytest.mark.parametrize(
    ("unitary", "words"),
    [
        (dilated(GENERAL.T / 3), "the transpose"),
        (dilated(GENERAL.conj().T / 3), "the adjoint"),
        (dilated(GENERAL.conj() / 3), "complex conjugate"),
        (dilated(-GENERAL / 3), "sign is flipped"),
        (dilated(GENERAL / 3 * np.exp(0.25j)), r"global phase.* -0\.25 "),
        (dilated(GENERAL[REVERSED] / 3), "reverse the system qubits"),
        (dilated(GENERAL / 3).reshape(2, 4, 2, 4).transpose(1, 0, 3, 2).reshape(8, 8), "changed places"),
        (dilated(-GENERAL[REVERSED].T / 5), "reverse the system.*transpose.*sign.*--scale 5 "),
        (dilated(GENERAL[::-1] / 3), "check the qubit order"),
        (dilated(GENERAL / 3 + np.diag([0, 0.1, 0, 0])), r"Entry \(1, 1\)"),
        (dilated(0 * GENERAL), "Entry"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named(format, unitary, words):
    with pytest.raises(ValueError, match=words) as failure:
        script_with(unitary, design("cheb2", 3, problem=GENERAL, scale=3), format)["solve"]()
    assert ("--scale" in str(failure.value)) == ("--scale" in words)


@pytest.mark.parametrize(
    ("sign", "jacobi", "transform", "block", "words"),
    [
        (-1, False, "none", -PAULI_SUM / 2, r"-A / SCALE.*\bsign\b"),
        (1, True, "none", PAULI_SUM / 2, "without the preconditioner"),
        (1, False, "inner", PAULI_SUM / 2, "not a square root"),
        (1, False, "inner", np.linalg.cholesky(PAULI_SUM / 2), "adjoint"),
        (1, False, "inner", np.linalg.cholesky(PAULI_SUM / 5).T, "--scale 5 "),
    ],
)
def test_a_mistake_about_the_sign_jacobi_or_the_transform_is_named(sign, jacobi, transform, block, words):
    result = design("cheb1", 2, problem=load_problem(sign * PAULI_SUM, jacobi=jacobi), transform=transform, scale=2)
    with pytest.raises(ValueError, match=words):
        script_with(dilated(block), result, "qiskit")["solve"]()


def test_the_check_can_be_turned_off_for_an_approximate_encoding():
    result = design("cheb2", 3, problem=GENERAL, scale=3)
    names = script_with(dilated(GENERAL.round(3) / 3), result, "qiskit")
    with pytest.raises(ValueError, match="Entry"):
        names["solve"]()
    names["CHECK_UP_TO"] = 0
    assert off(names["solve"](), result.apply()) < 0.01
