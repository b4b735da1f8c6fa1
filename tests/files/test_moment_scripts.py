"""From a moment script, through its table, to a design."""

import shlex
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pennylane as qml
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.chebyshev import chebvander
from qiskit.quantum_info import Statevector

from qpoly import InputError, decompose, design, export, load_design, load_problem
from qpoly.cli import main
from qpoly.readers.load import File
from qpoly.solvers.table import SOLVERS
from tests.files.exported import SCRIPTS, run_as_main
from tests.files.test_scripts_own_encoding import COMBINATION, DEFAULT, PAULI_SUM, RHS, dilated
from tests.sentences import assert_says, carries
from tests.support import definite_matrix, general_matrix, run_script

pytestmark = pytest.mark.slow

DEFINITE = 40 * definite_matrix(3, kappa=3, complex_entries=True)
# The matrix, the options of its design, and the orders of the table at n = 3.
CASES = {
    "A": (DEFINITE, {}, range(1, 8)),
    "-A": (-DEFINITE, {"scale": 150}, range(1, 8)),
    "B": (DEFINITE, {"transform": "inner"}, range(1, 8)),
    "B, outer": (DEFINITE, {"transform": "outer"}, range(1, 8)),
    "even": (DEFINITE, {"parity": "odd"}, range(2, 10, 2)),
    "indefinite": (np.array([[1.0, 2], [2, -0.2]]), {}, range(2, 10, 2)),
    "non-symmetric": (general_matrix(3, 3, kappa=2, complex_entries=True), {"scale": 2.5}, range(2, 10, 2)),
    "wide": (general_matrix(2, 3, kappa=2), {}, range(2, 10, 2)),
    "tall": (general_matrix(5, 2, kappa=2), {}, range(2, 10, 2)),
}


def rhs_for(matrix):
    return np.arange(len(matrix)) - 1.5 + 1j * np.iscomplexobj(matrix)


def designed(name, **more):
    matrix, options, _ = CASES[name]
    return design("cap", 3, problem=load_problem(matrix, rhs_for(matrix)), **options, **more)


def dense_moments(result, matrix, rhs, orders):
    """From the singular values, which are the eigenvalues of a definite ±A, with zeros for the rest of b's space."""
    left, values, _ = np.linalg.svd(matrix / result.scale)
    values = np.pad(values, (0, len(matrix) - len(values)))
    weights = np.abs(left.conj().T @ rhs / np.linalg.norm(rhs)) ** 2
    return (weights @ chebvander(2 * values - 1 if result.variable == "B" else values, max(orders)))[list(orders)]


def without_shots(names, format):
    """2p − 1 for each of the script's circuits, from its final state."""
    if format == "pennylane":
        chances = [qml.QNode(circuit, names["device"]())()[0] for circuit in names["circuits"]()]
    else:
        chances = []
        for circuit in names["circuits"]():
            measured = [circuit.find_bit(step.qubits[0]).index for step in circuit.get_instructions("measure")]
            chances.append(Statevector(circuit.remove_final_measurements(inplace=False)).probabilities(measured)[0])
    return 2 * np.array(chances) - 1


def seeded(result, format):
    return export(result, f"moments-{format}").replace("SEED = None", "SEED = 0")


def assert_within_shot_noise(rows, exact):
    _, mu, shots = np.array(rows).T
    assert np.all(np.abs(mu - exact) <= 4.5 * np.sqrt((1 - exact**2 + 1e-9) / shots))


@pytest.mark.parametrize("format", SCRIPTS)
@pytest.mark.parametrize("own", [False, True], ids=["dense", "not Hermitian"])
@pytest.mark.parametrize("name", CASES)
def test_the_circuits_give_the_dense_moments(format, own, name):
    (matrix, _, orders), result = CASES[name], designed(name)
    names = run_script(seeded(result, format))
    if own:
        size = len(names["ENCODED"])
        block = names["dilation"]()[:size, :size] * (1 - 1e-12)
        unitary = dilated(np.roll(1j * block, 1, axis=0) if result.variable == "B" else block)
        names["dilation"] = lambda: unitary
    names["check_encoding"]()
    assert names["ORDERS"] == orders
    assert without_shots(names, format) == pytest.approx(
        dense_moments(result, matrix, rhs_for(matrix), orders), abs=1e-8
    )


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.integers(1, 5), st.integers(1, 5), st.integers(0, 99), st.sampled_from(SCRIPTS))
def test_any_shape_gives_the_dense_moments(rows, columns, seed, format):
    matrix = general_matrix(rows, columns, seed=seed, kappa=2, complex_entries=True)
    result = design("cap", 1, problem=load_problem(matrix, rhs_for(matrix)))
    names = run_script(seeded(result, format))
    exact = dense_moments(result, matrix, rhs_for(matrix), names["ORDERS"])
    assert without_shots(names, format) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize("format", SCRIPTS)
@pytest.mark.parametrize("name", [name for name in CASES if name != "tall"])
def test_the_printed_table_and_command_give_the_design_from_the_matrix(format, name, tmp_path, monkeypatch, capsys):
    tuning = {"shots": 10_000, "penalty_scale": 0.5}
    (matrix, _, orders), result = CASES[name], designed(name, **tuning)
    run_as_main(seeded(result, format))
    table, advice = capsys.readouterr()
    header, *lines = table.splitlines()
    rows = np.loadtxt(lines, delimiter=",")
    assert (header, rows[:, 0].tolist(), set(rows[:, 2])) == ("k,mu,shots", list(orders), {10_000})
    assert_within_shot_noise(rows, dense_moments(result, matrix, rhs_for(matrix), orders))

    monkeypatch.chdir(tmp_path)
    (tmp_path / "moments.csv").write_text(table)
    assert main([*shlex.split(advice.split("run: qpoly")[1]), "--out", "design.json"]) == 0
    measured = load_design("design.json")
    assert measured.setting.kappa == pytest.approx(result.setting.kappa)
    assert measured.setting == replace(result.setting, kappa=measured.setting.kappa, matrix="definite")
    # A design from the matrix draws shot noise of its own, so the measured one must lie among those of several seeds.
    y, weights = result.source.eigenvalues, np.sqrt(result.source.weights)
    peers = np.array([weights * designed(name, seed=seed, **tuning).response(y) for seed in range(10)])
    spread = np.linalg.norm(peers.std(axis=0, ddof=1))
    assert np.linalg.norm(weights * measured.response(y) - peers.mean(axis=0)) < 4 * spread


@pytest.mark.parametrize("name", ["tall", "wide"])
def test_only_a_problem_with_a_residual_says_that_the_fit_will_not_allow_for_it(name):
    lines = seeded(designed(name), "qiskit").splitlines()
    assert any(carries(line, "moments", "part of b") for line in lines) == (name == "tall")


def calls(circuit):
    return sum(step.name == "unitary" or (step.name == "annotated" and len(step.qubits) > 3) for step in circuit.data)


def test_a_hermitian_encoding_halves_the_odd_circuits_and_an_unchecked_one_must_say_so():
    names = run_script(seeded(designed("A"), "qiskit"))
    assert [calls(circuit) for circuit in names["circuits"]()] == [1, 1, 2, 2, 3, 3, 4]
    names["CHECK_UP_TO"] = 0
    assert [calls(circuit) for circuit in names["circuits"]()] == [1, 1, 3, 2, 5, 3, 7]
    names["HERMITIAN"] = True
    assert calls(names["circuits"]()[-1]) == 4


def with_combination(format, **options):
    result = design("cap", 2, problem=load_problem(PAULI_SUM, RHS), shots=4000, **options)
    text = seeded(result, format).replace("BLOCK_ANCILLAS = 1", "BLOCK_ANCILLAS = 2")
    return result, text.replace(DEFAULT[format], COMBINATION[format])


@pytest.mark.parametrize("format", SCRIPTS)
@pytest.mark.parametrize("checked", [10, 0], ids=["half depth", "full depth"])
def test_an_encoding_with_two_ancillas_is_sampled_with_the_users_shots(format, checked):
    result, text = with_combination(format, scale=1.6)
    names = run_script(text)
    names.update(SHOTS=3000, CHECK_UP_TO=checked)
    rows, exact = names["measure"](), dense_moments(result, PAULI_SUM, RHS, range(1, 6))
    assert {shots for *_, shots in rows} == {3000}
    assert_within_shot_noise(rows, exact)
    assert without_shots(names, format) == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize("format", SCRIPTS)
def test_a_wrong_encoding_stops_the_script_before_any_row(format, capsys):
    with pytest.raises(SystemExit, match=r"--scale 1\.6 "):
        run_as_main(with_combination(format)[1])
    assert not capsys.readouterr().out


@pytest.mark.parametrize("name", ["A", "non-symmetric"])
def test_a_backend_with_its_own_gates_and_couplings_gives_the_same_moments(name):
    from qiskit.providers.fake_provider import GenericBackendV2

    (matrix, _, orders), result = CASES[name], designed(name, shots=4000)
    names = run_script(seeded(result, "qiskit"))
    names["BACKEND"] = GenericBackendV2(4, coupling_map=[[0, 1], [1, 2], [2, 3]], noise_info=False, seed=0)
    names["sampler"] = lambda: names["BackendSamplerV2"](backend=names["BACKEND"], options={"seed_simulator": 0})
    assert_within_shot_noise(names["measure"](), dense_moments(result, matrix, rhs_for(matrix), orders))


@pytest.mark.parametrize("format", SCRIPTS)
def test_a_script_runs_without_qpoly_and_keeps_its_warning_out_of_the_table(format, tmp_path):
    text = export(design("cap", 1, moments=[1, 0.6, -0.2, -0.7], kappa=3, shots=500), f"moments-{format}")
    assert text.isascii()
    assert text.count("YOUR BLOCK ENCODING GOES HERE") == text.count("YOUR DEVICE GOES HERE") == 1
    (tmp_path / "script.py").write_text("import sys\nsys.modules['qpoly'] = None\n" + text)
    run = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert [line.split(",")[0] for line in run.stdout.splitlines()] == ["k", "1", "2", "3"]
    assert_says(run.stderr, "stand-in", "moments", "your")


@pytest.mark.parametrize("format", SCRIPTS)
def test_what_reads_no_moments_is_refused(format):
    with pytest.raises(InputError, match="no moments"):
        export(decompose([0, 1]), f"moments-{format}")
    with pytest.raises(InputError, match="moments") as refusal:
        export(design("cup", 2), f"moments-{format}")
    named = {name for name in SOLVERS if carries(str(refusal.value), name)}
    assert named == {"cup", *(name for name, solver in SOLVERS.items() if solver.fit)}


@pytest.mark.parametrize("format", SCRIPTS)
def test_a_file_name_never_reaches_the_script(format):
    problem = load_problem(File('marker"""\nimport os', b"2 1\n1 3\n"))
    assert "marker" not in export(design("cap", 1, problem=problem), f"moments-{format}")
