import numpy as np
import pytest
from qpoly.components.charts.monotone import monotone_cubic
from scipy.interpolate import PchipInterpolator


@pytest.mark.parametrize("count", [3, 4, 9, 60])
def test_the_monotone_cubic_is_scipys(count):
    random = np.random.default_rng(count)
    for _ in range(50):
        nodes, values = np.cumsum(random.uniform(0.01, 1, count)), random.normal(size=count).round(1)
        at = np.linspace(nodes[0], nodes[-1], 101)
        np.testing.assert_allclose(monotone_cubic(nodes, values, at), PchipInterpolator(nodes, values)(at), atol=1e-12)
