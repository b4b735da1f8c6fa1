import gc
import os

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# On a busy machine a progress line could appear beside the one line that a test expects.
os.environ["QPOLY_PROGRESS"] = "0"
# No test reads or fills the user's own cache.
os.environ["QPOLY_CACHE"] = "0"


def pytest_collection_finish():
    """A full collection would walk through every library that the tests have imported."""
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _one_blas_thread():
    """The test processes already use every core."""
    with threadpool_limits(1):
        yield
