"""Compile a loop with Numba where that is possible, and leave it as Python where it is not."""

from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from importlib import import_module
from types import FunctionType
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
# Inlining lets the compiler drop the reference counting around calls: a factor of three.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": True}


def compiled(loop: Function) -> Function:
    """Compile on first use. Division by zero gives infinity, as it does in NumPy.

    A loop calls another by its plain name, not through a module. Numba's cache is keyed by the
    file that holds the loop, so after editing a function that loops in other files call,
    delete ``__pycache__``.
    """
    return cast(Function, update_wrapper(Loop(cast(FunctionType, loop)), loop))


@cache
def has_compiler() -> bool:
    try:
        import_module("numba")
    except ImportError:
        return False
    return True


class Loop:
    """Numba takes half a second and 100 MB to import, so it waits for the first call."""

    def __init__(self, function: FunctionType) -> None:
        self.function = function

    def __call__(self, *arguments: Any) -> Any:
        return self.runnable(*arguments)

    @property
    def callees(self) -> dict[str, "Loop"]:
        scope = self.function.__globals__
        names = self.function.__code__.co_names
        return {name: scope[name] for name in names if isinstance(scope.get(name), Loop)}

    @cached_property
    def runnable(self) -> Callable[..., Any]:
        source = self.function
        scope = source.__globals__ | {name: each.runnable for name, each in self.callees.items()}
        linked = FunctionType(source.__code__, scope, source.__name__, source.__defaults__)
        if not has_compiler():
            return linked
        from numba import njit

        try:
            return cast(Callable[..., Any], njit(linked, cache=True, **_OPTIONS))
        except RuntimeError:  # no folder is writable, so compile afresh in each process
            return cast(Callable[..., Any], njit(linked, **_OPTIONS))
