import asyncio
import os
import signal
import time
from pathlib import Path

import psutil
import pytest

from pages.answers import PROGRESS
from pages.server.pool import DeadlineError, Pool
from pages.server.worker import WorkerError


def dawdle(steps):
    for step in range(steps):
        time.sleep(0.2)
        PROGRESS.get()(step)
    return os.getpid()


def spin():
    while True:
        pass


@pytest.fixture
def using(monkeypatch, run):
    """Runs a test's work with a pool whose processes can import this file."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))

    async def with_a_pool(work, options):
        pool = Pool(**{"size": 1, "deadline": 60, "niceness": 0} | options)
        try:
            await work(pool)
        finally:
            pool.renew()

    return lambda work, **options: run(with_a_pool(work, options))


def test_a_worker_that_raises_stays_and_one_that_dies_is_replaced(using):
    async def work(pool):
        first = await pool.call(os.getpid)
        with pytest.raises(WorkerError, match="ZeroDivisionError"):
            await pool.call(divmod, 1, 0)
        assert await pool.call(os.getpid) == first != os.getpid()
        with pytest.raises(WorkerError, match="ended"):
            await pool.call(os._exit, 1)
        assert await pool.call(os.getpid) != first

    using(work)


def test_work_reports_its_progress_and_can_be_abandoned_without_losing_the_process(using):
    async def work(pool):
        reports = []
        first = await pool.call(dawdle, 4, progress=lambda done: reports.append(done) or True)
        assert reports and reports == sorted(reports)
        assert await pool.call(dawdle, 1000, progress=lambda _: False) is None
        assert await pool.call(os.getpid) == first

    using(work)


def test_a_call_that_never_ends_or_hangs_is_stopped_and_the_next_in_line_is_served(using):
    async def work(pool):
        first = await pool.call(dawdle, 0)
        os.kill(first, signal.SIGSTOP)
        hung, second = await asyncio.gather(
            pool.call(abs, 1), pool.call(dawdle, 0), return_exceptions=True
        )
        assert (type(hung), str(hung)) == (DeadlineError, "it hung")
        assert second != first
        pool.deadline = 0.1
        with pytest.raises(DeadlineError, match="too long"):
            await pool.call(spin)

    using(work, stalled=1)


def test_processes_start_when_needed_and_spare_ones_stop(using):
    async def work(pool):
        first, done = await pool.call(dawdle, 0), False
        busy = asyncio.create_task(pool.call(dawdle, 1000, progress=lambda _: not done))
        await asyncio.sleep(0)
        second = await pool.call(os.getpid)
        assert second != first
        done = True
        await busy
        async with asyncio.timeout(60):
            while psutil.pid_exists(first) and psutil.pid_exists(second):
                await asyncio.sleep(0.05)
        assert await pool.call(os.getpid) in (first, second)

    using(work, size=2, keep=1, spare=0.1)
