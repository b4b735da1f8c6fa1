import numpy as np
import pytest

from qpoly import Moments, SolveError, design, load_problem
from qpoly.designs.estimate import Posterior
from qpoly.noise.channel import measure_moments
from qpoly.problems.sources import resolve
from qpoly.setting import Setting
from qpoly.studies import tradeoffs
from tests.real_problems import SHARED, calibration, estimates, generated_problems, public_problems
from tests.sentences import assert_says, carries


@pytest.mark.parametrize(("spectrum", "n", "xi"), [("uniform", 2, 0), ("clustered", 5, 0.005), ("clustered", 1, 0.04)])
def test_the_estimate_from_moments_is_within_a_factor_of_two(spectrum, n, xi):
    true, estimate, low, high = tradeoffs.estimated_against_true(
        "cap", n, Setting(xi=xi), resolve(spectrum), 9, range(30)
    ).T
    assert np.mean(np.abs(np.log2(estimate / true)) < 1) >= 0.9
    assert np.all((low <= estimate) & (estimate <= high))


def test_the_spectra_behind_an_estimate_have_the_undamped_moments():
    system, setting = resolve("clustered", 4).systems(0, range(1)), Setting(4, eps=2e-4, xi=0.05)
    measured = Moments(measure_moments(system, 7, "A", setting.shots, setting.xi)[0])
    drawn = Posterior(measured, setting).systems(0, range(10))
    assert np.abs(drawn.moments(7, "A") - system.moments(7, "A")).max() < 10 / np.sqrt(setting.shots)


def test_the_estimate_is_the_median_of_forty_spectra_with_widened_percentiles():
    result = design("cap", 1, kappa=3, eps=1e-6, moments=Moments([1, 0.6, -0.2, -0.7], 1000))
    spectra = Posterior(result.source, result.setting).systems(0, range(40))
    errors = [weights @ (result(y) - 1 / y) ** 2 / (weights @ y**-2) for y, weights in map(spectra.row, range(40))]
    median, low, high = np.percentile(errors, [50, 5, 95])
    widened = [
        median / np.exp(np.hypot(np.log(low / median), 0.08)),
        median * np.exp(np.hypot(np.log(high / median), 0.08)),
    ]
    assert list(result.estimate) == pytest.approx([median, *widened], rel=1e-3)


def test_it_is_calibrated_on_matrices_that_it_was_not_tuned_on():
    problems = [problem for seed in (100, 101, 102) for problem in generated_problems(seed)]
    within, covered = calibration(estimates(problems, seed=0, each=4))
    assert (within >= 0.85, covered >= 0.8) == (True, True)


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the folder of public matrices")
@pytest.mark.slow
def test_it_is_calibrated_on_public_matrices():
    within, covered = calibration(estimates(public_problems(), seed=0, each=6))
    assert (within >= 0.85, covered >= 0.8) == (True, True)


def test_an_eigenvalue_at_the_very_end_of_the_interval_is_seen():
    problem = load_problem(np.array([0.4, 0.55, 0.7, 1]), np.array([1, 1, 1, 4]))
    cap, cup = (design(name, 16, transform="inner", problem=problem) for name in ("cap", "cup"))
    assert cap.error["total"] < 1.1 * cup.error["total"]
    assert cap.estimate.low <= cap.error["total"] <= cap.estimate.high


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the folder of public matrices")
def test_trefethen_20b_under_inner():
    problem = load_problem(SHARED / "matrices" / "Trefethen_20b.mtx", jacobi=True)
    result = design("cap", 16, transform="inner", problem=problem)
    assert [result.error["total"], result.estimate.value] == pytest.approx([0.007, 0.007], abs=0.001)


@pytest.mark.parametrize("eps", [1e-3, 1e-4, 1e-7])
def test_there_is_an_estimate_with_very_many_shots(eps):
    result = design("cap", 12, kappa=4, eps=eps, spectrum="clustered")
    assert 0.5 < result.estimate.value / result.error["total"] < 2


def test_an_estimate_that_fails_is_left_out_with_a_note(monkeypatch):
    def fail(*_):
        raise SolveError("it did not converge.")

    expected = design("cap", 3).polynomial
    monkeypatch.setattr(Posterior, "systems", fail)
    result = design("cap", 3)
    assert (result.polynomial, result.estimate) == (expected, None)
    [note] = result.notes
    assert_says(note, "estimate", "it did not converge.")


def test_a_high_degree_has_a_true_estimate_or_none():
    highest, beyond = (design("cap", n, kappa=100, eps=1e-3) for n in (64, 65))
    assert highest.estimate.low <= highest.error["total"] <= highest.estimate.high
    assert beyond.estimate is None
    assert_says(beyond.notes[0], "estimate", highest.n)


@pytest.mark.parametrize(
    ("kappa", "xi", "warned"), [(20, 0.01, False), (40, 0.01, False), (3, 0.01, True), (20, 0.3, True)]
)
def test_moments_that_contradict_the_bound_or_the_flip_rate_are_named(kappa, xi, warned):
    measured = measure_moments(resolve("uniform", 20).systems(0, range(1)), 13, "A", 160_000, 0.01)[0]
    assert any("No spectrum" in note for note in design("cap", 6, moments=measured, kappa=kappa, xi=xi).notes) == warned


def test_precise_moments_get_a_true_estimate_or_none():
    results = [
        design("cap", 16, eps=eps, problem=np.diag(np.geomspace(1, kappa, size)))
        for kappa, size, eps in [(30, 19, 1e-4), (30, 5, 1e-5), (150, 8, 1e-4), (1e8, 14, 1e-4), (1e5, 6, 1e-6)]
    ]
    given = [result for result in results if result.estimate]
    assert given
    assert all(result.error["total"] < 1.5 * result.estimate.high for result in given)
    assert all(carries(" ".join(result.notes), "estimate", "precise") for result in results if not result.estimate)
