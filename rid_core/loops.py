"""Compile a loop with Numba where that is possible, and leave it as Python where it is not."""

from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from hashlib import blake2b
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
# Inlining lets the compiler drop the reference counting around calls: a factor of three.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": True}
Compiler = Callable[["CompiledLoop", FunctionType], Callable[..., Any]]
_OTHER_COMPILER: list[Compiler] = []


def compiled(loop: Function, **options: Any) -> Function:
    """Compile on first use. Division by zero gives infinity, as it does in NumPy.

    A loop calls another by its plain name, not through a module.
    """
    return cast(Function, update_wrapper(CompiledLoop(cast(FunctionType, loop), options), loop))


def vectorised(loop: Function) -> Function:
    """As ``compiled``, and its sums may be taken in any order."""
    return compiled(loop, fastmath={"reassoc", "contract"})


def use_compiler(compiler: Compiler) -> None:
    """In place of Numba, before any loop has run. It gets a loop, and that loop as plain Python."""
    _OTHER_COMPILER[:] = [compiler]


@cache
def has_compiler() -> bool:
    if _OTHER_COMPILER:
        return True
    try:
        import_module("numba")
    except ImportError:
        return False
    return True


class CompiledLoop:
    """Numba takes half a second and 100 MB to import, so it waits for the first call."""

    def __init__(self, function: FunctionType, options: dict[str, Any]) -> None:
        self.function, self._options = function, _OPTIONS | options

    def __call__(self, *arguments: Any) -> Any:
        return self.runnable(*arguments)

    @property
    def callees(self) -> dict[str, "CompiledLoop"]:
        scope = self.function.__globals__
        names = self.function.__code__.co_names
        return {name: scope[name] for name in names if isinstance(scope.get(name), CompiledLoop)}

    @cached_property
    def fingerprint(self) -> str:
        """Of its own file, and of those of all that it calls."""
        path = Path(self.function.__code__.co_filename)
        own = path.read_bytes() if path.is_file() else self.function.__code__.co_code
        constants = [
            repr(value)
            for name in self.function.__code__.co_names
            if isinstance(value := self.function.__globals__.get(name), int | float)
        ]
        constants.append(repr(sorted(self._options.get("fastmath", ()))))
        called = [each.fingerprint for each in self.callees.values()]
        return blake2b(own + "".join(constants + called).encode(), digest_size=6).hexdigest()

    @cached_property
    def runnable(self) -> Callable[..., Any]:
        source = self.function
        scope = source.__globals__ | {name: each.runnable for name, each in self.callees.items()}
        linked = FunctionType(source.__code__, scope, source.__name__, source.__defaults__)
        if _OTHER_COMPILER:
            return _OTHER_COMPILER[0](self, linked)
        if not has_compiler():
            return linked
        from numba import njit

        # Numba's cache notices a change only in the loop's own file, and in its name.
        linked.__qualname__ = f"{source.__qualname__}_{self.fingerprint}"

        try:
            return cast(Callable[..., Any], njit(linked, cache=True, **self._options))
        except RuntimeError:  # no folder is writable, so compile afresh in each process
            return cast(Callable[..., Any], njit(linked, **self._options))
