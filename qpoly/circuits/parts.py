"""The parts and phases of one polynomial."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebtrim

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..polynomials.transforms import Polynomials, last_nonzero, without_dust
from .circuit import Circuits
from .phases import reflection_phases

# What interpolation or a change of basis leaves behind where a coefficient should be zero.
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Part:
    """One parity of a polynomial. Its degree + 1 phases realise `polynomial / normalization`."""

    polynomial: Chebyshev = field(repr=False)
    normalization: float
    phases_wx: Array = field(repr=False)

    @property
    def degree(self) -> int:
        return len(self.phases_wx) - 1

    @property
    def phases_reflection(self) -> Array:
        return reflection_phases(self.phases_wx)


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A polynomial on [−1, 1] in the matrix `variable`, and its one or two parts, the higher first."""

    polynomial: Chebyshev = field(repr=False)
    parts: tuple[Part, ...]
    variable: str

    @property
    def degree(self) -> int:
        return self.parts[0].degree

    @property
    def normalization(self) -> float:
        return sum(part.normalization for part in self.parts)


def parity_part(coefficients: Array, degree: int) -> Chebyshev:
    return Chebyshev(coefficients[: degree + 1] * (np.arange(degree + 1) % 2 == degree % 2))


def decomposition(circuits: Circuits) -> Decomposition:
    """The first row of a batch."""
    degree = int(circuits.degrees[0])
    coefficients = circuits.polynomials.circuit[0, : degree + 1].copy()
    parts = tuple(
        Part(
            parity_part(coefficients, degree - index),
            float(norm),
            circuits.wx(np.zeros(1, dtype=int), index)[0],
        )
        for index, norm in enumerate(circuits.part_normalizations[:, 0])
        if norm > 0 or index == 0
    )
    return Decomposition(Chebyshev(coefficients), parts, circuits.polynomials.variable)


def decompose(polynomial: Any) -> Decomposition:
    """The parts and phases of any real polynomial, each part normalised by 1.01 times its true sup-norm.

    `polynomial` is a `numpy.polynomial` object, or a list of Chebyshev coefficients on [−1, 1].

    >>> [part.degree for part in decompose([0.3, 0.4]).parts]
    [1, 0]
    """
    try:
        if hasattr(polynomial, "convert"):
            plain = isinstance(polynomial, Chebyshev) and tuple(polynomial.mapparms()) == (0, 1)
            limits.whole_number("the degree", polynomial.degree(), 0, 2 * limits.MAX_DEGREE + 1)
            polynomial = polynomial.coef if plain else polynomial.convert(kind=Chebyshev).coef
        coefficients = np.atleast_1d(np.asarray(polynomial, dtype=complex))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("give a numpy.polynomial object or a list of Chebyshev coefficients.") from None
    if coefficients.ndim != 1 or coefficients.imag.any() or not np.isfinite(coefficients).all():
        raise InputError("the coefficients must be one list of finite real numbers; split off any imaginary part.")
    if not coefficients.any():
        raise InputError("the polynomial is zero, so it has no normalization; give a nonzero one.")
    clean = without_dust(chebtrim(coefficients.real)[None], _ROUNDING)
    degrees = last_nonzero(clean)
    limits.whole_number("the degree", int(degrees[0]), 0, 2 * limits.MAX_DEGREE + 1)
    return decomposition(Circuits(Polynomials(clean, response=np.empty((1, 0)), degrees=degrees, variable="A")))
