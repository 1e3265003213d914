"""Calls a translated loop on NumPy's own arrays, which lie in WebAssembly's memory."""

from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np

from rid_core.loops import CompiledLoop

from .javascript import Program
from .values import BOOL, DOUBLE, INT, LONG, SINGLE, RefusedError, Type

_HEAPS = {DOUBLE: ("F64", 3), SINGLE: ("F32", 2), INT: ("32", 2), LONG: ("32", 3), BOOL: ("U8", 0)}
_LETTERS = {"f8": DOUBLE, "f4": SINGLE, "i4": INT, "i8": LONG, "b1": BOOL}
_RESULTS = {Type(BOOL): bool, Type(INT): int, Type(SINGLE): float, Type(DOUBLE): float}
_DATA, _SIZES = 2, 4
"""The words of an array's C struct that point to its entries and its shape, by NumPy's ABI."""


class Linker:
    def __init__(self, define: Callable[[str], Any]) -> None:
        self._define = define

    def link(self, loop: CompiledLoop, plain: FunctionType) -> Callable[..., Any]:
        """What the translator refuses, such as complex numbers, runs as ``plain`` Python."""
        versions: dict[tuple[Any, ...], Callable[..., Any]] = {}

        def call(*given: Any) -> Any:
            key = tuple([(a.dtype, a.ndim) if type(a) is np.ndarray else type(a) for a in given])
            if key not in versions:
                try:
                    versions[key] = self._translated(loop, tuple(map(_type, given)))
                except RefusedError:
                    versions[key] = plain
            return versions[key](*given)

        return call

    def _translated(self, loop: CompiledLoop, types: tuple[Type, ...]) -> Callable[..., Any]:
        program, parts = Program(loop, types), []
        for i, each in enumerate(types):
            heap, shift = _HEAPS[each.letter]
            data, sizes = (f"words[(a{i} >>> 2) + {word}]" for word in (_DATA, _SIZES))
            shape = [f"words[({sizes} >>> 2) + {axis}]" for axis in range(each.axes)]
            parts += (
                [f"memory.HEAP{heap}", f"{data} >>> {shift}", *shape] if each.axes else [f"a{i}"]
            )
        function = self._define(
            f"{program.source}\nreturn ({', '.join(f'a{i}' for i in range(len(types)))}) => {{\n"
            f"const words = memory.HEAP32;\nreturn {program.main.name}({', '.join(parts)});\n}};"
        )
        result = program.main.result
        if isinstance(result, list):
            raise RefusedError("several results for Python")
        return partial(
            _run, function, _RESULTS[result] if result else None, [t.axes for t in types]
        )


def _run(function: Any, result: Any, axes: list[int], *given: Any) -> Any:
    passed, copies = [], []
    for value, is_array in zip(given, axes, strict=True):
        if is_array and not ((flags := value.flags).c_contiguous and flags.aligned):
            copies.append((value, value := np.array(value, order="C")))
        passed.append(id(value) if is_array else float(value))
    found = function(*passed)
    for original, copy in copies:
        if original.flags.writeable:
            original[...] = copy
    return result and result(found)


def _type(value: Any) -> Type:
    array = np.asarray(value)
    letter = _LETTERS.get(array.dtype.str[1:]) if array.dtype.isnative else None
    if letter is None or (array.ndim and type(value) is not np.ndarray):
        raise RefusedError(f"an argument of the type {array.dtype}")
    return Type(INT if letter == LONG and not array.ndim else letter, array.ndim)
