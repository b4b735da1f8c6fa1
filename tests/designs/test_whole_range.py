"""Over the whole documented range, a design is right or refused in words."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qpoly import SolveError, design, load_problem
from qpoly.solvers.table import SOLVERS
from tests.sentences import carries


def log_uniform(low, high):
    between = st.floats(np.log(low), np.log(high)).map(lambda log: float(np.clip(np.exp(log), low, high)))
    return st.one_of(st.sampled_from([low, high]), between)


SETTINGS = st.fixed_dictionaries(
    {
        "kappa": st.one_of(log_uniform(1.001, 1000), log_uniform(1.001, 1e16)),
        "eps": log_uniform(1e-7, 2),
        "xi": st.one_of(st.just(0), log_uniform(1e-9, 0.5)),
        "penalty_scale": st.one_of(st.sampled_from([1 / 3, 0, 1e-300]), log_uniform(1e-12, 1000)),
        "mitigate": st.booleans(),
        "calibration": log_uniform(1e-6, 1000),
        "seed": st.integers(0, 2**63 - 1),
        "spectrum": st.sampled_from(["uniform", "clustered", "fem"]),
    }
)


def check(solver, n, transform, setting):
    try:
        result = design(solver, n, transform=transform, **setting)
    except SolveError as failure:
        # Only a polynomial that nothing bounds may grow out of the range of floating-point numbers.
        assert "grows past" in str(failure)  # noqa: PT017
        assert solver == "cheb1" or setting["penalty_scale"] == 0
        return
    y, weights = result.source.systems(setting["seed"], range(1)).row(0)
    y, weights = y[y > 0], weights[y > 0]
    direct = weights @ (result(y) - 1 / y) ** 2 / (weights @ y**-2)
    # err(A, b) compares lengths, so it forgives a solution that points the wrong way along x.
    if "against x" not in " ".join(result.notes):
        assert result.error["approximation"] == pytest.approx(direct, rel=0.01, abs=1e-11)
    assert np.isfinite([*result.error.values(), result.normalization, *(result.estimate or ())]).all()
    assert result.error["total"] >= 0
    assert all(np.isfinite(part.phases_wx).all() for part in result.parts)
    if SOLVERS[solver].fit is None or result.n > 64:
        assert result.estimate is None
    elif result.estimate is None:
        assert result.setting.shots > 5e6
        assert any(carries(note, "estimate", "moments", "precise") for note in result.notes)

    points = np.cos(np.linspace(0, np.pi, 999))
    assert np.abs(result.polynomial(points)).max() <= result.normalization
    on_spectrum = result.polynomial(y if transform == "none" else np.sqrt(y))
    assert on_spectrum == pytest.approx(result(y), abs=1e-9 * result.normalization + 1e-300)


@pytest.mark.parametrize("solver", SOLVERS)
@given(data=st.data(), n=st.integers(1, 12) | st.integers(1, 36), setting=SETTINGS)
@settings(max_examples=20)
def test_low_degrees(solver, data, n, setting):
    check(solver, n, data.draw(st.sampled_from(SOLVERS[solver].transforms)), setting)


@pytest.mark.parametrize("solver", [name for name, solver in SOLVERS.items() if solver.any_parity])
@given(parity=st.sampled_from(["even", "odd"]), n=st.integers(2, 36), setting=SETTINGS)
@settings(max_examples=8)
def test_one_parity(solver, parity, n, setting):
    check(solver, n, "none", setting | {"parity": parity})


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS)
@given(data=st.data(), setting=SETTINGS)
@settings(max_examples=5)
def test_high_degrees(solver, data, setting):
    most = 130 if solver in ("cup", "cap", "cap-aware") else SOLVERS[solver].max_n
    check(solver, data.draw(st.integers(37, most)), data.draw(st.sampled_from(SOLVERS[solver].transforms)), setting)


@pytest.mark.parametrize("transform", ["none", "inner", "outer"])
@pytest.mark.parametrize("solver", ["cup", "cap"])
def test_without_a_penalty_a_high_degree_reaches_rounding_level(solver, transform):
    assert design(solver, 63, penalty_scale=0, transform=transform).error["approximation"] < 1e-13


def test_more_shots_never_make_cup_worse():
    errors = [design("cup", 16, eps=eps).error["total"] for eps in (1e-5, 1e-6, 2e-7, 1e-7)]
    assert errors == sorted(errors, reverse=True)


def test_the_error_of_a_polynomial_that_is_huge_off_the_spectrum():
    problem = load_problem(np.array([0.9, 0.95, 1]))
    result = design("cap", 30, problem=problem, kappa=1e4, penalty_scale=0, eps=1e-7, transform="inner")
    direct = np.mean((result(problem.eigenvalues) - 1 / problem.eigenvalues) ** 2) / np.mean(problem.eigenvalues**-2)
    assert result.error["approximation"] == pytest.approx(direct, rel=0.01, abs=1e-18)
