"""What a process keeps of visitors' files between requests, for a minute after each use."""

import time
from collections.abc import Hashable
from typing import Any

SECONDS = 60.0
_MOST = 40
_kept: dict[Hashable, tuple[float, Any]] = {}
"""The longest unused comes first."""


def keep(key: Hashable, value: Any) -> None:
    _kept.pop(key, None)
    _kept[key] = time.monotonic(), value
    sweep()


def recall(key: Hashable) -> Any:
    if found := _kept.get(key):
        keep(key, found[1])
    return found and found[1]


def sweep() -> None:
    """A process that may sit idle calls this from a timer."""
    for newer, (key, (used, _)) in enumerate(reversed(list(_kept.items()))):
        if newer >= _MOST or time.monotonic() - used > SECONDS:
            _kept.pop(key, None)
