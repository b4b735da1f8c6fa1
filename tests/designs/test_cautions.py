import numpy as np
import pytest

from qpoly import design
from qpoly.limits import rounded_up
from tests.sentences import carries, numbers_in


@pytest.mark.parametrize(
    ("bound", "text"), [(8.5726e6, "8.58e+06"), (8, "8"), (8 + 1e-14, "8"), (999.2, "1e+03"), (1.1, "1.1")]
)
def test_a_lower_bound_is_rounded_up(bound, text):
    assert rounded_up(bound) == text


@pytest.mark.parametrize(("true", "given"), [(8.5726e6, 8.57e6), (12.34, 3), (99.99999, 99.99998)])
def test_the_kappa_that_the_warning_asks_for_ends_the_warning(true, given):
    def warnings(kappa):
        notes = design("cheb2", 1, problem=np.diag([1, true]), kappa=kappa).notes
        return [numbers_in(note)[:2] for note in notes if carries(note, "κ̃", "too small")]

    [(shown, needed)] = warnings(given)
    assert shown == given
    assert true <= needed < 1.01 * true
    assert warnings(needed) == []
