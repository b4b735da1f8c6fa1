"""One parity, and what follows from it for matrices that are not definite."""

import json

import numpy as np
import pytest

from qpoly import InputError, Moments, advise, design, export, load_design, load_problem, sweep
from qpoly.designs.evaluation import plan
from qpoly.noise import channel, trajectory
from qpoly.problems.sources import resolve
from qpoly.readers.load import File
from qpoly.setting import Setting
from qpoly.solvers.table import SOLVERS
from tests.benchmarks.parity import ratios
from tests.real_problems import calibration
from tests.sentences import carries
from tests.support import definite_matrix, general_matrix

OPTIMISED = ["cup", "cap", "cup-aware", "cap-aware"]
INDEFINITE = definite_matrix(6, kappa=6) - 3.4 * np.eye(6)
MATRICES = {
    "negative": -definite_matrix(5),
    "indefinite": INDEFINITE,
    "non-symmetric": general_matrix(5, 5),
    "complex": general_matrix(4, 4, complex_entries=True),
    "tall": general_matrix(7, 4),
    "wide": general_matrix(3, 6, complex_entries=True),
}


@pytest.mark.parametrize("solver", OPTIMISED)
@pytest.mark.parametrize(("parity", "n", "rounded"), [("even", 7, 6), ("odd", 6, 5), ("even", 1, 1)])
@pytest.mark.parametrize("penalty_scale", [1 / 3, 0])
def test_the_polynomial_has_that_parity(solver, parity, n, rounded, penalty_scale):
    result = design(solver, n, parity=parity, xi=0.002, penalty_scale=penalty_scale)
    assert (result.n, len(result.parts), result.degree % 2) == (rounded, 1, parity == "odd")
    assert not result.polynomial.coef[int(parity == "even") :: 2].any()


def test_one_parity_measures_only_even_moments():
    result = design("cap", 5, parity="odd", shots=1000)
    assert result.complexity == 1000 * (result.degree + 1 + 2 + 3 + 4 + 5 + 6)
    moments = resolve("clustered", 4).systems(0, range(1)).moments(12, "A")[0]
    garbled = np.where(np.arange(13) % 2, 0.9, moments)
    whole, *others = (
        design("cap", 5, parity="odd", kappa=4, moments=given)
        for given in (moments, garbled, Moments(moments[::2], variable="even"))
    )
    assert all(other.polynomial == whole.polynomial for other in others)
    assert not whole.notes


@pytest.mark.parametrize(
    ("solver", "arguments", "cause"),
    [
        ("cheb1", {"problem": INDEFINITE}, "not definite.*odd"),
        ("cup", {"problem": INDEFINITE, "parity": "even"}, "even.*not definite.*odd"),
        ("cup", {"problem": INDEFINITE, "transform": "inner"}, "needs A = BᵀB"),
        ("cheb2", {"parity": "even"}, "cheb2 is odd"),
        ("cheb1", {"parity": "odd"}, "has both parities"),
        ("cap", {"parity": "odd", "transform": "inner"}, "one parity already"),
    ],
)
def test_a_solver_that_cannot_serve_says_why(solver, arguments, cause):
    with pytest.raises(InputError, match=cause):
        design(solver, 3, **arguments)


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("solver", ["cheb2", *OPTIMISED])
def test_the_error_is_that_against_lstsq(name, solver):
    matrix = 7 * MATRICES[name]
    rhs = np.cos(np.arange(len(matrix)))
    result, exact = design(solver, 15, problem=load_problem(matrix, rhs), eps=1e-3), np.linalg.lstsq(matrix, rhs)[0]
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    x = result.apply()
    assert x == pytest.approx(right.conj().T @ (result(values) * (left.conj().T @ rhs)))
    assert np.linalg.norm(x - exact) ** 2 / np.linalg.norm(exact) ** 2 == pytest.approx(
        result.error["approximation"], rel=1e-3
    )
    assert result.error["approximation"] < 0.05
    assert result.error_in_x == pytest.approx(result.error["total"] ** 0.5)


@pytest.mark.parametrize("name", MATRICES)
def test_a_design_file_keeps_the_kind_and_applies_to_its_problem(name):
    problem = load_problem(MATRICES[name])
    original = design("cap", 5, problem=problem, scale=9)
    text = export(original)
    loaded = load_design(File("design.json", text.encode()))
    assert json.loads(text)["format_version"] == 2
    assert (export(loaded), loaded.source, loaded.setting) == (text, original.source, original.setting)
    assert loaded.apply(problem) == pytest.approx(original.apply())
    with pytest.raises(InputError, match="holds no matrix"):
        loaded.apply()


def test_a_design_is_not_applied_to_a_problem_that_it_does_not_fit():
    with pytest.raises(InputError, match=r"indefinite.*odd"):
        design("cheb1", 4, kappa=20).apply(INDEFINITE)
    with pytest.raises(InputError, match="needs 9"):
        design("cup", 4, kappa=3).apply(np.diag([1.0, 9]))


def test_cap_is_not_misled_by_a_least_squares_residual():
    matrix = np.vstack([np.diag([0.2, 0.5, 0.55, 1]), np.zeros((1, 4))])
    cap, cup = (design(name, 5, problem=load_problem(matrix, [0.02, 1, 1, 1, 3]), eps=1e-4) for name in ("cap", "cup"))
    assert cap.error["total"] < 0.3 * cup.error["total"]
    assert cap.estimate.low <= cap.error["total"] <= cap.estimate.high


def test_the_estimate_is_calibrated_for_any_shape():
    random, rows = np.random.default_rng(11), []
    for seed in range(24):
        matrix = general_matrix(*random.integers(8, 30, size=2), seed)
        result = design("cap", random.choice([5, 9]), problem=matrix, xi=random.choice([0, 0.005]), seed=seed)
        rows.append((result.error["total"], *result.estimate))
    within_two, inside = calibration(np.array(rows))
    assert within_two >= 0.85
    assert inside >= 0.8


@pytest.mark.parametrize("shape", [(64, 64), (64, 40), (40, 64)])
def test_the_engines_agree(shape):
    problem, shots, xi = load_problem(general_matrix(*shape, complex_entries=True)), 1_000_000, 0.02
    system, setting = problem.systems(0, range(1)), Setting(kappa=4, xi=xi).for_source(problem)
    circuits = plan(SOLVERS["cap"], 3, setting, system).circuits
    explicit, closed = (
        np.ravel(values) / circuits.normalizations**2
        for values in (trajectory.measure(circuits, system, shots, xi), channel.means(circuits, system, xi))
    )
    assert explicit == pytest.approx(closed, abs=4 / np.sqrt(shots))
    moments = [engine.measure_moments(system, 3, "even", shots, xi)[0] for engine in (trajectory, channel)]
    assert moments[0] == pytest.approx(moments[1], abs=6 / np.sqrt(shots))

    square = 2 * problem.matrix @ problem.matrix.conj().T / problem.scale**2 - np.eye(shape[0])
    assert moments[1][1] == pytest.approx((1 - xi) * (problem.rhs @ square @ problem.rhs).real, abs=4 / np.sqrt(shots))


def test_advice_for_a_general_matrix_is_odd_and_delivers():
    problem = load_problem(general_matrix(40, 40))
    advice = advise(problem=problem, xi=0.005, have_b=True)
    assert (advice.parity, advice.transform, advice.n % 2) == ("odd", "none", 1)
    assert any(carries(note, "transforms", "left out") for note in advice.notes)
    made = design(advice.solver, advice.n, problem=problem, xi=0.005)
    assert advice.error_range[0] <= made.error["total"] <= advice.error_range[1]
    with pytest.raises(InputError, match="needs an odd"):
        advise(problem=problem, solvers="cheb1")


def test_a_sweep_over_parities_is_version_2_and_resumes(tmp_path):
    old, new, arguments = tmp_path / "old.csv", tmp_path / "new.csv", {"solver": ["cheb2", "cup"], "systems": 5}
    table = sweep(**arguments, n=[2, 3], parity=["both", "even", "odd"], out=new)
    assert set(zip(table.solver, table.parity, table.n, strict=True)) == {
        ("cheb2", "both", 3), ("cheb2", "odd", 3), ("cup", "both", 2), ("cup", "both", 3), ("cup", "even", 2),
        ("cup", "odd", 3),
    }  # fmt: skip
    before = new.read_text()
    assert before.splitlines()[1].endswith(",2,both")
    assert len(sweep(**arguments, n=[3, 4], out=new)) == 3
    assert new.read_text().removeprefix(before).count("\n") == 1

    sweep(**arguments, n=3, out=old)
    assert old.read_text().splitlines()[0].endswith("calibration,format_version")
    with pytest.raises(InputError, match="no column parity"):
        sweep(**arguments, n=3, parity="odd", out=old)


def test_odd_cup_and_cap_beat_the_odd_formulas_on_average():
    """The target is a geometric mean over both spectra. `make bench ARGS=parity` has the whole grid."""
    cup, cap = np.exp(np.mean(np.log([ratios((6, 0.005, spectrum), 40) for spectrum in ("uniform", "clustered")]), 0))
    assert cup <= 0.85
    assert cap <= 0.55
