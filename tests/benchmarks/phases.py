"""Phase finding beside nlft-qsp and pyqsp, on one odd polynomial with the same headroom."""

import contextlib
import io

import numpy as np
from nlft_qsp import ChebyshevQSPPhaseFactors
from pyqsp.sym_qsp_opt import newton_solver

from qpoly import design
from qpoly.circuits.phases import wx_phases
from tests.benchmarks.measuring import report, side_by_side
from tests.support import multiplied_out

Y = np.linspace(-1, 1, 201)


def with_qpoly(coefficients):
    return wx_phases(coefficients[None, 1::2], len(coefficients) - 1)[0]


def with_nlft(coefficients):
    return np.array(ChebyshevQSPPhaseFactors.solve(coefficients.tolist()).phi, dtype=float)


def with_pyqsp(coefficients):
    with contextlib.redirect_stdout(io.StringIO()):
        phases = np.array(newton_solver(coefficients[1::2], 1, crit=1e-12)[3].full_phases)
    # pyqsp puts the polynomial in the imaginary part.
    phases[[0, -1]] -= np.pi / 4
    return phases


def main():
    for degree in (15, 63, 255, 1023):
        result = design("cheb2", degree, kappa=max(3, degree / 8))
        target = result.polynomial / result.normalization
        finders = {"qpoly": with_qpoly, "nlft-qsp": with_nlft, "pyqsp": with_pyqsp}
        found = {}
        calls = [
            lambda name=name, finder=finder, c=target.coef, found=found: found.update({name: finder(c)})
            for name, finder in finders.items()
        ]
        for name, seconds in zip(finders, side_by_side(*calls, rounds=5 if degree < 200 else 1), strict=True):
            error = np.abs(multiplied_out(found[name], Y, "wx") - target(Y)).max()
            report(f"Degree {degree}, {name}", f"{1000 * seconds:.1f} ms, error {error:.0e}")
