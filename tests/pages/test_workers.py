import os
import time
from pathlib import Path

import pytest

from pages.server.workers import Pool
from rid_core import InputError
from rid_core.symbolic import check


def dawdle(steps, progress):
    for step in range(steps):
        time.sleep(0.25)
        progress(step)
    return "done"


@pytest.fixture
def pool(monkeypatch):
    """Its processes can import this file."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))
    return Pool(1, niceness=0)


def test_a_worker_passes_errors_on_and_is_replaced_when_it_dies(pool):
    first = pool.call(os.getpid)
    assert first == pool.call(os.getpid) != os.getpid()
    with pytest.raises(InputError) as caught:
        pool.call(check, "A = (A")
    assert caught.value.span == (4, 5)
    with pytest.raises(RuntimeError, match="ended"):
        pool.call(os._exit, 1)
    assert pool.call(os.getpid) != first


def test_long_work_reports_some_of_its_progress(pool):
    reports = []
    assert pool.call(dawdle, 4, progress=reports.append) == "done"
    assert reports == sorted(reports)
    assert {*reports} <= {0, 1, 2, 3} and reports


def test_abandoned_work_leaves_no_answer_for_the_next_caller(pool):
    def move_on(_fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pool.call(dawdle, 100, progress=move_on)
    assert pool.call(abs, -3) == 3


def test_an_absorbed_process_answers_while_the_other_is_busy(pool):
    other = Pool(1, niceness=0)
    started = {pool.call(os.getpid), other.call(os.getpid)}
    pool.absorb(other)
    assert pool._idle.qsize() == 2  # or the call within a call would wait for ever
    answered = {pool.call(os.getpid)}
    pool.call(dawdle, 3, progress=lambda _: answered.add(pool.call(os.getpid)))
    assert answered == started
