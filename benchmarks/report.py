"""Timing, and figures set against their targets."""

import sys
import time
from collections.abc import Callable


def best_seconds(*tasks: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each task's best time. They take turns, so that a busy moment does not fall on one alone."""
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for i, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


class Report:
    def __init__(self) -> None:
        self._missed = 0

    def figure(
        self, name: str, value: float, *, least: float | None = None, most: float | None = None
    ) -> None:
        bounds = [f"{sign} {b:g}" for sign, b in ((">=", least), ("<=", most)) if b is not None]
        met = (least is None or value >= least) and (most is None or value <= most)
        self._missed += not met
        verdict = f"  {'ok' if met else 'MISSED'} ({', '.join(bounds)})" if bounds else ""
        print(f"{name:<68}{value:10.3g}{verdict}", flush=True)

    def finish(self) -> None:
        sys.exit(f"{self._missed} missed" if self._missed else 0)
