"""The whole loop, from a matrix to an answer in shots. Every machine here is a local simulator."""

import json
import subprocess
import sys

import numpy as np
import pytest
from qiskit.primitives import BackendSamplerV2
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError

import qpoly
from qpoly.cli import main
from qpoly.devices.encodings import dense_encoding
from qpoly.devices.machines import Machine
from qpoly.solvers.table import SOLVERS
from qpoly.studies.gate_experiment import gate_experiment
from qpoly.studies.hardware import relative_errors
from tests.devices.systems import chain, random_system
from tests.support import general_matrix

pytestmark = pytest.mark.slow

SMALL = np.array([[2.0, 0.5], [0.5, 1.0]]), np.array([1.0, -2.0])


def off(found, wanted):
    return np.linalg.norm(found - wanted) / np.linalg.norm(wanted)


@pytest.fixture
def no_shots(monkeypatch):
    monkeypatch.setattr(Machine, "run", lambda *_: pytest.fail("a shot was spent"))


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (-7 * SMALL[0], {}),
        (np.array([[3.0]]), {}),
        (random_system(2, 2, "complex", 0)[0], {"encoding": "pauli"}),
        (random_system(3, 2, "indefinite", 0)[0], {"scale": 1.2}),
        (general_matrix(3, 2, kappa=2), {}),
        (general_matrix(2, 3, kappa=2, complex_entries=True), {}),
        (np.array([[100.0, 3], [1, 1]]), {"jacobi": True}),
    ],
    ids=["negative", "one row", "complex", "indefinite", "tall", "wide", "jacobi"],
)
def test_every_kind_of_matrix_gives_its_x(matrix, options):
    rhs = np.arange(2.0, 2 + len(matrix))
    solution = qpoly.solve(matrix, rhs, device="ideal", shots=20_000, **options)
    exact = np.linalg.lstsq(matrix, rhs)[0]
    assert solution.relative_error == pytest.approx(off(solution.x, exact))
    assert solution.relative_error < min(0.1, 4 * solution.estimated_error)
    assert json.loads(json.dumps(solution.to_dict(), allow_nan=False))["xi"] == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_any_solver_can_be_named(solver):
    solution = qpoly.solve(*SMALL, device="ideal", solver=solver, shots=10_000)
    assert solution.relative_error < 0.15
    assert (solution.moments is None) == (SOLVERS[solver].fit is None)


def test_a_snapshot_gives_x_and_an_observable_through_its_noise():
    matrix, rhs = random_system(4, 4, "non-symmetric", 0)
    solution = qpoly.solve(matrix, rhs, device="fake_aachen", observable="ZI + 0.5 XX")
    exact = np.linalg.solve(matrix, rhs)
    assert off(solution.x, exact) < 0.08
    value = exact @ SparsePauliOp(["ZI", "XX"], [1, 0.5]).to_matrix().real @ exact
    assert abs(solution.observable.value - value) < solution.observable.high - solution.observable.low
    assert 0.01 < solution.xi < 0.05
    assert solution.total_shots == 40_000 * (len(solution.moments) - 1) + 40_000 + 4 * 20_000


@pytest.mark.parametrize("kind", ["definite", "non-symmetric"])
def test_the_polynomial_and_the_answer_come_from_the_counts_alone(kind):
    encoded, rhs = random_system(2, 3, kind, 3)
    turn = np.array([[np.cos(0.5), -np.sin(0.5)], [np.sin(0.5), np.cos(0.5)]])
    options = {"encoding": dense_encoding(encoded, 1.0).call, "check_encoding": False, "scale": 1, "device": "ideal"}
    stated = turn @ encoded @ turn.T
    honest, misled = qpoly.solve(encoded, rhs, **options), qpoly.solve(stated, rhs, **options)
    np.testing.assert_allclose(misled.circuit.polynomial.coef, honest.circuit.polynomial.coef, atol=1e-9)
    np.testing.assert_allclose(misled.x, honest.x, atol=1e-9)
    assert off(misled.x, np.linalg.solve(encoded, rhs)) < 0.05
    assert off(misled.x, np.linalg.solve(stated, rhs)) > 0.3
    with pytest.raises(qpoly.InputError, match="no multiple"):
        qpoly.solve(stated, rhs, **options | {"check_encoding": True})


@pytest.mark.parametrize("jacobi", [False, True])
def test_past_tomography_there_are_the_norm_and_the_observable(jacobi):
    terms, rhs = chain(5, np.random.default_rng(0))
    observable = {"ZIIII": 1, "IXXII": 0.5, "IYYII": -0.3, "IIIII": 0.2}
    solution = qpoly.solve(terms, rhs, device="ideal", observable=observable, shots=10_000, jacobi=jacobi)
    exact = np.linalg.solve(SparsePauliOp.from_list(list(terms.items())).to_matrix(), rhs)
    value = np.vdot(exact, SparsePauliOp.from_list(list(observable.items())).to_matrix() @ exact).real
    assert (solution.x, solution.relative_error, solution.encoding) == (None, None, "pauli")
    assert solution.norm.value == pytest.approx(np.linalg.norm(exact), rel=0.04)
    assert solution.observable.value == pytest.approx(value, abs=0.08 * np.linalg.norm(exact) ** 2)


@pytest.mark.parametrize(
    ("matrix", "options"), [([[2, 1], [1, 3]], {"solver": "cup", "n": 4}), ([[1, 0], [0, 1000]], {})]
)
def test_the_intervals_allow_for_weight_on_the_bounds(matrix, options):
    solution = qpoly.solve(matrix, [1, -2], device="ideal", shots=4000, **options)
    assert solution.relative_error < 2 * solution.estimated_error
    assert solution.norm.low < np.linalg.norm(solution.exact) < solution.norm.high


def test_units_change_nothing():
    plain = qpoly.solve(*SMALL, device=BasicSimulator(), solver="cheb2", n=7, shots=1000)
    huge = qpoly.solve(SMALL[0] * 1e-100, SMALL[1] * 1e60, device=BasicSimulator(), solver="cheb2", n=7, shots=1000)
    np.testing.assert_allclose([*huge.x, *huge.norm], 1e160 * np.array([*plain.x, *plain.norm]), rtol=1e-6)
    assert huge.relative_error == pytest.approx(plain.relative_error)


def test_a_machine_with_two_kinds_of_gate_compiles():
    assert qpoly.design("cup", 4, problem=SMALL[0], device="fake_cairo").gates.two_qubit_gates >= 8


def test_lopsided_readout_error_is_corrected():
    model = NoiseModel()
    for qubit in range(4):
        model.add_readout_error(ReadoutError([[0.97, 0.03], [0.1 + 0.04 * qubit, 0.9 - 0.04 * qubit]]), [qubit])
    backend = AerSimulator(noise_model=model)
    assert qpoly.solve(*SMALL, device=backend, solver="cheb2", n=11).relative_error < 0.03


def test_any_backend_or_sampler_gets_circuits_in_its_own_gates_and_couplings():
    line = [[qubit, qubit + 1] for qubit in range(5)]
    backend, seen = GenericBackendV2(6, ["ecr", "rz", "sx", "x"], coupling_map=line, seed=1), []

    class Spy(BackendSamplerV2):
        def run(self, pubs, **options):
            seen.extend(circuit for circuit, *_ in pubs)
            return super().run(pubs, **options)

    solution = qpoly.solve(*SMALL, device=Spy(backend=backend, options={"seed_simulator": 1}), shots=4000, n=2)
    assert (solution.device, len(seen)) == (backend.name, solution.circuits)
    assert solution.relative_error < 0.15
    for circuit in seen:
        for step in circuit.data:
            qubits = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
            assert step.name == "barrier" or backend.target.instruction_supported(step.name, qubits)


@pytest.mark.parametrize(
    ("system", "options", "cause"),
    [
        (random_system(8, 3, "definite", 0), {"n": 41}, r"\b41\b.*too deep.* [\d,]+ two-qubit gates"),
        (random_system(8, 90, "non-symmetric", 0), {}, r"too deep .* \d+ two-qubit gates"),
        (SMALL, {"device": "ibm_aachen"}, "ibm_aachen.*fake_aachen"),
        (SMALL, {"device": "fake_armonk"}, "needs 3 qubits"),
        (SMALL, {"device": 7}, "give a name"),
        (SMALL, {"n": 0}, "from 1 to 127"),
        (SMALL, {"observable": "pauli,coefficient\nZ,\nX,\n"}, "line 2: .* no coefficient"),
        ((SMALL[0] * 1e-100, SMALL[1] * 1e60), {"observable": "Z"}, "float.*scale"),
        (SMALL, {"shots": 10}, "shots is 10"),
        (SMALL, {"target": 0.1}, "no target"),
        (SMALL, {"device": None, "shots": 5000}, "shots.*device"),
        (SMALL, {"observable": "ZZ"}, "acts on 2"),
        (SMALL, {"observable": "1j Z"}, "not Hermitian"),
        (SMALL, {"encoding": "pauli", "scale": 9}, "its own scale"),
        ((np.diag(np.arange(1.0, 66)),), {}, "up to 64 rows"),
    ],
)
def test_a_refusal_comes_before_any_shot(system, options, cause, no_shots):
    with pytest.raises(qpoly.InputError, match=cause):
        qpoly.solve(*system, **{"device": "fake_aachen"} | options)


def test_design_and_advise_count_gates_and_run_nothing(no_shots, tmp_path):
    design = qpoly.design("cap", 3, problem=SMALL[0], device="fake_aachen", encoding="pauli")
    assert design.setting.xi == design.gates.xi > 0
    assert design.scale == pytest.approx(1.5 + 0.5 + 0.5)
    (tmp_path / "design.json").write_text(qpoly.export(design))
    assert qpoly.load_design(tmp_path / "design.json").gates == design.gates
    advice = qpoly.advise(problem=SMALL[0], device="fake_aachen", solvers="cup")
    again = qpoly.design("cup", advice.n, problem=SMALL[0], device="fake_aachen", parity=advice.parity)
    assert advice.to_dict()["two_qubit_gates"] == pytest.approx(again.gates.two_qubit_gates, abs=2)
    refused = {"own xi": {"xi": 0.01}, "none of B": {"transform": "inner"}, "add the problem": {"problem": None}}
    for cause, options in refused.items():
        with pytest.raises(qpoly.InputError, match=cause):
            qpoly.design("cup", 3, **{"problem": SMALL[0], "device": "ideal"} | options)


def test_the_command_prints_the_answer_and_its_cost(tmp_path, capsys):
    np.savez(tmp_path / "system.npz", A=SMALL[0], b=SMALL[1])
    assert (
        main(["solve", str(tmp_path / "system.npz"), "--device", "ideal", "--shots", "1e4", "--observable", "Z"]) == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert off(printed["x"], np.linalg.solve(*SMALL)) < 0.05
    assert {"qubits", "two_qubit_gates", "depth", "circuits", "success_probability", "xi", "x_margin"} < set(printed)
    assert printed["observable"]["low"] < printed["observable"]["value"] < printed["observable"]["high"]


def test_without_qiskit_the_rest_works_and_the_command_says_how_to_get_it(tmp_path):
    np.savez(tmp_path / "system.npz", A=SMALL[0], b=SMALL[1])
    script = """
import sys
sys.modules.update(qiskit=None, qiskit_aer=None, qiskit_ibm_runtime=None)
from qpoly.cli import main
assert main(["solve", "system.npz"]) == 0
assert main(["design", "cup", "-n", "2", "--problem", "system.npz", "--device", "ideal"]) == 2
assert main(["solve", "system.npz", "--device", "ideal"]) == 2
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.count("qpoly[device]")) == (0, 2), done.stderr


def test_the_papers_protocol_in_ideal_gates_agrees_with_its_closed_form():
    found = gate_experiment(4, device="ideal")
    for errors, scale in ((found.with_penalty, 1 / 3), (found.without_penalty, 0)):
        wanted = relative_errors("cap", 1, "inner", 0, 0, scale)
        assert abs(errors.mean() - wanted.mean()) < 2 * wanted.std()
    assert found.moment_error < 0.02
