"""The bounds that keep every check short and small, whatever is typed."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

MAX_LENGTH = 2000
"""Characters in one formula."""
MAX_DEPTH = 50
"""Operations nested inside one another."""
MAX_POWER = 64
MAX_DIGITS = 40
"""Digits in a number, and the size of its exponent."""
MAX_NAMES = 60
MAX_GIVEN = 30
MAX_FIXED_SIZE = 12
"""The largest size that a shape can fix, as in "12 x 1"."""
MAX_ROWS = 40
"""Rows or columns of any matrix in a trial, blocks included."""
MAX_TERMS = 24
"""Terms of a sum that are written out."""
MAX_BITS = 12_000
"""Bits in any exact number."""
TRIAL_SECONDS = 1.0
PROOF_SECONDS = 1.0
SHRINK_SECONDS = 0.5
CAVEAT_SECONDS = 0.3
DIAGNOSIS_SECONDS = 0.7
MAX_LINES = 30
MAX_SHEET_LENGTH = 6000
"""Characters in a derivation and its given equations together, which must fit in a link."""
SHEET_SECONDS = 2.3

_END: ContextVar[float] = ContextVar("end", default=math.inf)
# A browser has no clock for processor time, and may be a phone's.
_IN_A_BROWSER = sys.platform == "emscripten"
_clock = time.perf_counter if _IN_A_BROWSER else time.thread_time
_PATIENCE: ContextVar[float] = ContextVar("patience", default=8.0 if _IN_A_BROWSER else 1.0)


class OutOfWorkError(Exception):
    """A budget is spent."""


def _deadline(seconds: float) -> float:
    return min(_clock() + seconds * _PATIENCE.get(), _END.get())


class Budget:
    """Seconds of this thread's processor time, so that a busy server changes no verdict."""

    def __init__(self, seconds: float) -> None:
        self._deadline = _deadline(seconds)
        self._steps = 0

    @property
    def spent(self) -> bool:
        return _clock() > self._deadline

    def spend(self, steps: int) -> None:
        """Count steps of about a microsecond. Reading the clock costs more, so that is rare."""
        self._steps += steps
        if self._steps >= 500:
            self._steps = 0
            if self.spent:
                raise OutOfWorkError


@contextmanager
def allowance(seconds: float) -> Iterator[Budget]:
    """A budget that no other, opened inside it, can outlast."""
    token = _END.set(_deadline(seconds))
    try:
        yield Budget(seconds)
    finally:
        _END.reset(token)


@contextmanager
def unhurried() -> Iterator[None]:
    """Budgets a hundred times as long. The course's own formulas must check on any computer."""
    token = _PATIENCE.set(100.0)
    try:
        yield
    finally:
        _PATIENCE.reset(token)
