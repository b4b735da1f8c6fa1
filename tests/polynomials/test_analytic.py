import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev, Polynomial
from scipy import special

from qpoly import SolveError, design
from qpoly.polynomials.supnorm import sup_norms

Y = np.linspace(-1, 1, 200)


@pytest.mark.parametrize(
    ("solver", "printed"),
    [
        ("cheb1", [1.73847751, -2.29676906, 4.94688722, -3.53349087]),
        ("cheb2", [2.86765399, 0.98103952, -2.82992171, -0.94330724]),
        ("cheb3", [9.21487603, 0.95041322, -12.39669421, -4.1322314]),
    ],
)
def test_the_coefficients_of_the_papers_comparison_figure(solver, printed):
    assert design(solver, 3, kappa=10).polynomial(Y) == pytest.approx(Polynomial(printed)(2 * Y - 1), abs=1e-6)


@pytest.mark.parametrize(("kappa", "eps"), [(1.5, 0.1), (2, 0.05), (3, 0.005)])
def test_qsvt_in_full_is_its_closed_form(kappa, eps):
    steps = math.ceil(kappa**2 * math.log(kappa / eps))
    result = design("qsvt", 2 * steps + 5, kappa=kappa, eps=eps)
    assert result.degree == 2 * steps - 1
    assert result.polynomial(Y) == pytest.approx((1 - (1 - Y**2) ** steps) / Y, abs=1e-10)


@given(st.floats(1.2, 100), st.integers(1, 32))
def test_cheb1_has_the_optimal_residual_even_where_it_explodes(kappa, n):
    y = np.linspace(1 / kappa, 1, 500)
    bound = 1 / Chebyshev.basis(n + 1)((kappa + 1) / (kappa - 1))
    assert np.abs(1 - y * design("cheb1", n, kappa=kappa)(y)).max() == pytest.approx(bound, abs=1e-11)


@given(st.sampled_from(["cheb2", "cheb3"]), st.floats(1.5, 100), st.integers(1, 12))
def test_the_odd_families_against_the_papers_formula(solver, kappa, steps):
    low = 1 / kappa
    series = Chebyshev.basis(steps) + (solver == "cheb3") * (1 - low) / (1 + low) * Chebyshev.basis(steps - 1)
    expected = (1 - series((2 * Y**2 - 1 - low**2) / (1 - low**2)) / series(-(1 + low**2) / (1 - low**2))) / Y
    assert design(solver, 2 * steps, kappa=kappa).polynomial(Y) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("solver", ["qsvt", "cheb2", "cheb3"])
def test_the_square_transforms(solver):
    plain, root = design(solver, 5, kappa=9), design(solver, 5, kappa=3)
    inner, outer = (design(solver, 5, kappa=9, transform=transform) for transform in ("inner", "outer"))
    assert (inner.variable, inner.degree, outer.degree) == ("B", 10, 10)
    assert inner.polynomial(Y) == pytest.approx(plain.polynomial(Y**2))
    assert outer.polynomial(Y) == pytest.approx(root.polynomial(Y) ** 2)


def test_an_overflow_is_a_named_failure():
    with pytest.raises(SolveError, match="grows past"):
        design("cheb1", 600, kappa=10)


@given(st.integers(0, 999), st.integers(1, 30), st.integers(0, 1))
def test_the_sup_norm_against_the_roots_of_the_derivative(seed, terms, parity):
    coefficients = np.random.default_rng(seed).standard_normal(terms)
    full = np.zeros(2 * terms)
    full[parity::2] = coefficients
    polynomial = Chebyshev(full).trim()
    turning = np.append(polynomial.deriv().roots().real.clip(-1, 1), 1)
    assert sup_norms(coefficients[None], parity)[0] == pytest.approx(np.abs(polynomial(turning)).max(), rel=1e-9)


@pytest.mark.parametrize("kappa", [100, 20_000])
def test_the_coefficients_of_a_cut_off_qsvt_are_binomial_tails(kappa):
    steps, j = math.ceil(kappa**2 * math.log(kappa / 0.005)), np.arange(16)
    # From the central term outwards. In SciPy 1.16, `stats.binom.sf` is off by 5e-8 at 10¹⁰ trials.
    central = special.poch(steps + 1, -0.5) / math.sqrt(math.pi)
    terms = central * np.cumprod([1, *((steps - j) / (steps + j + 1))])[:-1]
    expected = 4 * (-1) ** j * (0.5 + central / 2 - np.cumsum(terms))
    assert design("qsvt", 31, kappa=kappa, eps=0.005).polynomial.coef[1::2] == pytest.approx(expected, abs=1e-9)
