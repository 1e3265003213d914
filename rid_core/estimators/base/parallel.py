"""Repeated runs on several cores. Threads suffice, because the compiled loops release the GIL."""

import os
import sys
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
_WORTH_A_THREAD = 1_000_000
"""Multiplications, which take about a millisecond."""


def spread_over_cores(work: Callable[[range], Result], runs: int, cost: int) -> list[Result]:
    """``work`` takes a share of the runs, each of which costs about ``cost`` multiplications."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, runs, runs * cost // _WORTH_A_THREAD)
    if count < 2 or sys.platform == "emscripten":  # which has no threads
        return [work(range(runs))]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(work, (range(i, runs, count) for i in range(count))))
