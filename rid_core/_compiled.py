"""Compile a loop with Numba where that is possible, and leave it as Python where it is not."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

Loop = TypeVar("Loop", bound=Callable[..., Any])


def compiled(loop: Loop) -> Loop:
    """Compile on first use. Division by zero gives infinity, as it does in NumPy.

    Numba's cache is keyed by the file that holds the loop, so after editing a function that
    loops in other files call, delete ``__pycache__``.
    """
    try:
        from numba import njit
    except ImportError:
        return loop
    # Inlining lets the compiler drop the reference counting around calls: a factor of three.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": True}
    try:
        return cast(Loop, njit(loop, cache=True, **options))
    except RuntimeError:  # no folder is writable, so compile afresh in each process
        return cast(Loop, njit(loop, **options))
