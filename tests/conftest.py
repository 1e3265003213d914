import asyncio
import gc
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests import sharing

# pytest's processes already fill the cores, so NumPy's own threads would only wait for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A server's warm-up would compile and prove the whole course, which the tests do themselves.
os.environ.setdefault("RID_TEST_NO_WARM_UP", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# At Python's own threshold, the tests spend many seconds on searching the libraries for garbage.
gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("RID_REFERENCE_DATA")
    if not folder:
        pytest.skip("RID_REFERENCE_DATA is not set; see docs/architecture.md")
    return Path(folder)


@pytest.fixture
def run():
    """``asyncio.run`` in a thread of its own, since Playwright may hold this one's event loop."""
    with ThreadPoolExecutor() as apart:
        yield lambda work: apart.submit(asyncio.run, work).result()


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory, worker_id):
    """The same one in each of pytest's processes."""
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent


@pytest.fixture(scope="session")
def common_server(common_folder):
    with sharing.one_server(common_folder) as running:
        yield running


@pytest.fixture(scope="session")
def server(common_server):
    """A file of tests may put another in its place."""
    return common_server
