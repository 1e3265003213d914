"""What a process keeps of visitors' files between requests, for a minute after each use."""

from collections.abc import Hashable
from threading import RLock
from time import monotonic
from typing import Any

from cachetools import TTLCache

_now = monotonic()
"""The cache's clock. It moves only when something is kept or swept.

A browser never sweeps, so after a long pause it still has its table, and need not read it again.
"""
_kept: TTLCache[Hashable, Any] = TTLCache(maxsize=40, ttl=60, timer=lambda: _now)
_lock = RLock()


def keep(key: Hashable, value: Any) -> None:
    with _lock:
        sweep()
        _kept[key] = value


def recall(key: Hashable) -> Any:
    """The value, whose minute starts again, or None."""
    with _lock:
        if (value := _kept.get(key)) is not None:
            keep(key, value)
        return value


def sweep() -> None:
    """A server's worker calls this from a timer, in another thread."""
    global _now
    with _lock:
        _now = monotonic()
        _kept.expire()
