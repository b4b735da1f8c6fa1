import numpy as np
import pytest

from qpoly import Moments, advise, design, error_curves, inspect, limits
from qpoly.noise.channel import measure_moments
from qpoly.problems.sources import resolve
from qpoly.studies import candidates, remedies
from tests.sentences import assert_says, carries, error_and_in_x, numbers_in, sentence_on, sentences, to_digits
from tests.support import definite_matrix, laplacian


@pytest.fixture
def no_own_solvers(monkeypatch):
    """Most of the advisor's time goes to trying the noise-aware solvers, which only its notes and remedies name."""
    monkeypatch.setattr(remedies, "OWN_SOLVERS", ())


@pytest.mark.parametrize(("spectrum", "kappa", "xi"), [("uniform", 3, 0.02), ("clustered", 6, 0.005), ("fem", 8, 0.01)])
@pytest.mark.usefixtures("no_own_solvers")
def test_advice_is_close_to_hindsight_on_fresh_seeds(spectrum, kappa, xi):
    advice = advise(spectrum=spectrum, kappa=kappa, xi=xi)
    errors = error_curves(n=range(1, 11), spectrum=spectrum, kappa=kappa, xi=xi, seed=4321).set_index(["solver", "n"])[
        "median"
    ]
    assert advice.transform == "none"
    assert errors[advice.solver, advice.n] <= 1.15 * errors.min()
    assert advice.error_range[0] <= errors[advice.solver, advice.n] <= advice.error_range[1]


@pytest.mark.usefixtures("no_own_solvers")
def test_a_square_transform_is_offered_only_with_b_and_makes_twice_the_calls():
    advice = advise(spectrum="fem", xi=0.01, have_b=True)
    assert advice.transform != "none"
    flipped = pytest.approx(1 - 0.99 ** (2 * advice.n), abs=5e-4)
    assert_says(advice.reason, advice.transform, "flips", advice.n, flipped, *error_and_in_x(advice.predicted_error))


@pytest.mark.usefixtures("no_own_solvers")
def test_a_target_gets_a_way_there_and_a_looser_one_is_cheaper():
    tight, loose = (advise(xi=0.002, target=target, solvers=["cup", "cheb2"]) for target in (0.015, 0.05))
    assert tight.feasible
    assert tight.predicted_error <= 0.015
    assert loose.complexity < tight.complexity


@pytest.mark.usefixtures("no_own_solvers")
def test_advice_says_what_rules_a_target_out():
    noisy, poor = advise(xi=0.04, target=0.002), advise(target=0.005, budget=5000, solvers="cup")
    assert (noisy.feasible, poor.feasible) == (False, False)
    assert_says(noisy.reason, "ξ", 0.04, 0.002, *error_and_in_x(noisy.predicted_error))
    assert_says(poor.reason, "budget", 5000, 0.005, *error_and_in_x(poor.predicted_error))
    assert ("budget" in noisy.reason, "ξ" in poor.reason) == (False, False)
    assert poor.complexity <= 5000


@pytest.mark.usefixtures("no_own_solvers")
def test_advice_from_a_matrix_and_from_moments_alone():
    assert "precondition" in advise(problem=definite_matrix(20, kappa=1e7), xi=0.01).reason
    measured = measure_moments(resolve("clustered", 5).systems(0, range(1)), 7, "A", 160_000, 0.01)[0]
    advice = advise(moments=Moments(measured), kappa=5, xi=0.01)
    true = design(advice.solver, advice.n, spectrum="clustered", kappa=5, xi=0.01).error["total"]
    assert 0.5 < advice.predicted_error / true < 2


@pytest.mark.usefixtures("no_own_solvers")
def test_what_is_recommended_can_be_designed_and_a_far_target_is_found():
    advice = advise(kappa=3, target=1e-5, solvers="cup")
    assert advice.feasible
    assert advice.shots > 10**10
    assert design(advice.solver, advice.n, shots=advice.shots).error["total"] < 2e-5


@pytest.mark.usefixtures("no_own_solvers")
def test_a_target_out_of_reach_says_what_was_searched():
    advice = advise(kappa=3, xi=0.001, target=1e-9, solvers="cheb2")
    assert not advice.feasible
    assert_says(advice.reason, "shots", 1e-9, limits.MAX_SHOTS, to_digits(advice.predicted_error))
    assert "ξ" not in advice.reason, "the target is out of reach without flips too"


@pytest.mark.usefixtures("no_own_solvers")
def test_a_large_kappa_gets_a_high_degree():
    advice = advise(kappa=100, shots=10**8, solvers="cheb2")
    assert advice.n > 255
    assert advice.predicted_error < 0.006


def test_advice_gives_the_warnings_of_a_design():
    for arguments in ({"spectrum": "fem", "kappa": 4, "xi": 0.04}, {"moments": [1, 0.6, -0.2, -0.7], "xi": 0.04}):
        warnings = design("cup", 1, **arguments).notes
        assert warnings
        assert set(warnings) <= set(advise(solvers="cup", **arguments).notes)


@pytest.mark.slow
def test_where_nothing_works_it_leads_with_that_and_with_what_would_help():
    advice = advise(problem=laplacian(300), xi=0.01, solvers=["cheb2", "cup"])
    assert not advice.feasible
    assert_says(sentences(advice.reason)[0], "nothing", *error_and_in_x(advice.predicted_error))
    kappa, workable, error, _ = numbers_in(sentence_on("κ", advice.reason))
    assert_says(sentence_on("κ", advice.reason), "preconditioner")
    assert kappa == to_digits(np.tan(np.pi / 602) ** -2, 3)
    assert error == to_digits(advise(kappa=workable, xi=0.01, solvers=["cheb2", "cup"]).predicted_error) <= 0.1
    assert "Jacobi" not in advice.reason + " ".join(advice.notes)


@pytest.mark.usefixtures("no_own_solvers")
def test_where_only_the_flips_stand_in_the_way_it_gives_the_error_without_them():
    noisy, quiet = (advise(kappa=30, xi=xi, solvers="cheb2") for xi in (0.05, 0))
    assert_says(sentence_on("flips", noisy.reason), "without", *error_and_in_x(quiet.predicted_error), quiet.n)


@pytest.mark.parametrize(
    ("core", "grading", "verdict"),
    [
        (definite_matrix(12), 1e3, "switch"),
        (laplacian(60).toarray(), 1e3, "weak"),
        (laplacian(60).toarray(), 1, None),
        (laplacian(60).toarray(), 1.5, None),
    ],
)
@pytest.mark.usefixtures("no_own_solvers")
def test_jacobi_is_advised_only_when_it_helps(core, grading, verdict):
    scaling = np.geomspace(1, grading, len(core))
    matrix = scaling[:, None] * core * scaling
    report, advice = inspect(matrix), advise(problem=matrix, xi=0.05, solvers="cheb2")
    before, after = np.linalg.cond(matrix), np.linalg.cond(core / np.sqrt(np.outer(core.diagonal(), core.diagonal())))
    for text in (" ".join(report["notes"]), " ".join([advice.reason, *advice.notes])):
        if verdict:
            assert_says(sentence_on("Jacobi", text), verdict, to_digits(before, 3), to_digits(after, 3))
        else:
            assert "Jacobi" not in text
    if verdict:
        assert report["kappa_with_jacobi"] == pytest.approx(inspect(matrix, jacobi=True)["kappa"])


def test_it_says_when_one_of_qpolys_own_solvers_would_do_clearly_better():
    advice = advise(kappa=30, xi=0.01, solvers="cheb2")
    [note] = advice.notes
    _, error, _, own_error = numbers_in(note)
    assert carries(note, "cup-aware") != carries(note, "cap-aware")
    assert error < 0.8 * own_error
    assert own_error == to_digits(advice.predicted_error)
    assert advise(kappa=3, eps=0.05, solvers=["cup", "cap"]).notes == ()


@pytest.mark.usefixtures("no_own_solvers")
def test_a_budget_that_misses_the_target_is_spent_whole():
    advice = advise(kappa=3, budget=1000, target=1e-3, solvers="cup")
    assert (advice.feasible, advice.n, advice.shots, advice.complexity) == (False, 2, 500, 1000)
    assert advice.predicted_error == pytest.approx(0.066, abs=0.001)
    assert advise(kappa=3, budget=1000, target=0.067, solvers="cup").feasible


@pytest.mark.parametrize("shots", [None, 1000])
@pytest.mark.usefixtures("no_own_solvers")
def test_the_shots_are_lowered_until_a_solver_fits_the_budget(shots):
    advice = advise(kappa=10, budget=1000, solvers="cap", shots=shots)
    assert (advice.n, advice.shots, advice.complexity) == (2, 90, 990)
    assert_says(sentences(advice.reason)[-1], "shots", "budget", shots or 160_000, 90)


def test_given_shots_stay_if_they_fit_and_calibration_counts_against_the_budget():
    assert advise(budget=1000, solvers="cup", shots=900).shots == 900
    assert 950 < advise(budget=1000, solvers="cup", mitigate=True).complexity <= 1000


@pytest.mark.parametrize("arguments", [{"eps": 2}, {"problem": np.eye(4)}, {"problem": np.eye(4), "target": 0.01}])
@pytest.mark.usefixtures("no_own_solvers")
def test_a_constant_is_called_one_and_gets_the_lowest_n(arguments):
    advice = advise(solvers="cup", **arguments)
    assert (advice.n, advice.complexity) == (1, 0)
    assert_says(advice.reason, "CUP", "constant", 1)


@pytest.fixture
def few_degrees(monkeypatch):
    monkeypatch.setattr(candidates, "LADDER", (1, 3, 9))
    monkeypatch.setattr(candidates, "HIGH_DEGREES", (11,))


@pytest.mark.usefixtures("few_degrees")
@pytest.mark.parametrize(("shots", "needed"), [(10**10, "same"), (4, 10**10)])
def test_where_only_cap_aware_helps_the_reason_leads_with_it(shots, needed):
    matrix = np.diag([1e-4] * 4 + [1] * 4)
    advice = advise(problem=matrix, shots=shots, solvers="cheb2")
    assert not advice.feasible
    remedy, how, *_ = sentences(advice.reason)
    assert_says(remedy, "CAP-aware", "shots", needed)
    assert_says(how, "cap-aware", "solvers")
    assert not carries(advice.reason, "noise-aware"), "it must not also say that those fail"
    assert design("cap-aware", 9, problem=matrix, shots=10**10).error["total"] < 0.1


@pytest.mark.usefixtures("few_degrees")
def test_where_no_solver_helps_the_reason_claims_only_what_was_tried():
    reason = advise(problem=np.diag([*np.linspace(1e-9, 1e-7, 30), 1]), solvers="cheb2").reason
    assert_says(sentences(reason)[0], "nothing", "tried")
    assert_says(sentence_on("noise-aware", reason), "nothing", "tried", "shots", 0.1, 10**10)
