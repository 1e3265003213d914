import asyncio
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks import harness

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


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
def server():
    with harness.serving() as running:
        yield running
