import numpy as np
import pytest
from scipy import stats

import qpoly
from qpoly import InputError, design, load_problem
from tests.sentences import assert_says, carries, error_and_in_x
from tests.support import applied, definite_matrix


def test_a_design_works_in_the_users_units():
    result = design("cheb1", 12, problem=load_problem(1e6 * definite_matrix(4)))
    assert result.scale == pytest.approx(4e6)
    assert result([1e6, 2.5e6]) == pytest.approx([1e-6, 4e-7], rel=1e-5, abs=0)


def test_complexity_counts_the_moment_circuits():
    assert design("cheb1", 2, eps=0.02).complexity == 10_000 * 2
    for transform, calls in (("none", 1 + 1 + 2), ("inner", 1 + 2 + 3)):
        result = design("cap", 1, eps=0.02, transform=transform)
        assert result.complexity == 10_000 * (result.degree + calls)


def test_the_causes_add_up_to_the_error_of_binomial_shots_on_a_dense_system():
    matrix, rhs, shots, xi, n = definite_matrix(8) / 4, np.full(8, 8**-0.5), 400, 0.01, 5
    result = design("cheb2", n, problem=load_problem(matrix, rhs), eps=2 / np.sqrt(shots), xi=xi)
    x, p, scale = np.linalg.solve(matrix, rhs), applied(result, matrix, rhs), result.normalization**2
    norm = np.linalg.norm(x)
    along = (x @ p / norm) ** 2
    counts = np.arange(shots + 1)
    readings = scale * (2 * counts / shots - 1)

    def mean_error(survival):
        floor = (1 - survival) * scale / 4
        means = survival * along + floor / 8, survival * (p @ p - along) + floor * 7 / 8
        parallel, orthogonal = (stats.binom.pmf(counts, shots, (1 + mean / scale) / 2) for mean in means)
        return (parallel @ (np.sqrt(readings.clip(0)) - norm) ** 2 + orthogonal @ np.abs(readings)) / norm**2

    approximation = np.sum((p - x) ** 2) / norm**2
    with_shots, total = mean_error(1), mean_error((1 - xi) ** n)
    assert result.error == pytest.approx(
        {
            "approximation": approximation,
            "shots": with_shots - approximation,
            "hardware": total - with_shots,
            "total": total,
        },
        rel=0.01,
    )


def test_each_cause_vanishes_with_its_noise():
    noisy, quiet, exact = (design("cheb2", 9, **noise).error for noise in ({"xi": 0.01}, {}, {"eps": 1e-6}))
    assert min(noisy.values()) > 1e-3
    assert (quiet["hardware"], quiet["shots"], quiet["approximation"]) == (0, noisy["shots"], noisy["approximation"])
    assert exact["shots"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"solver": "cuP"}, "choose from qsvt"),
        ({"n": 100_000}, "whole number from 1"),
        ({"n": 2.5}, "whole number"),
        ({"xi": 5}, "xi is 5"),
        ({"kappa": float("nan")}, "kappa"),
        ({"solver": "cheb1", "transform": "outer"}, "no outer"),
        ({"spectrum": "fem", "moments": [1, 0, 0, 0]}, "only one"),
        ({"solver": "cap", "moments": [1, 0, 0, 0]}, "k = 7"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(InputError, match=cause):
        design(**({"solver": "cup", "n": 3} | arguments))


def test_the_public_names_are_a_promise():
    promised = {"Advice", "Decomposition", "Design", "InputError", "Moments", "Part", "Problem", "SolveError"}
    promised |= {"advise", "decompose", "design", "error_curves", "export", "inspect", "paper", "plot", "sweep"}
    assert promised | {"load_design", "load_moments", "load_problem"} <= set(qpoly.__all__)
    assert all(callable(getattr(qpoly, name)) for name in qpoly.__all__)


@pytest.mark.parametrize(("size", "xi", "warned"), [(4, 0.01, True), (4, 0, False), (64, 0.01, False)])
def test_a_small_noisy_problem_is_told_that_its_floor_is_approximate(size, xi, warned):
    notes = design("cheb2", 3, problem=definite_matrix(size), xi=xi).notes
    assert any(carries(note, "floor", "approximate", size) for note in notes) == warned


def test_a_useless_design_and_a_wrong_sign_are_named():
    problem = np.diag([0.9, 1.0])
    bad = design("cup-aware", 1, kappa=100, problem=problem)
    assert bad.apply() @ np.linalg.solve(problem, np.ones(2)) < 0
    assert_says(bad.notes[0], "against x", "sign")
    assert_says(bad.notes[1], "no use", "lower", *error_and_in_x(bad.error["total"]))
    assert design("cup-aware", 1, problem=problem).notes == ()
