"""A formula in floating point, at many sets of numbers at once."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from rid_core.symbolic.toolkit import Node

from ..numbers import Array


def stacked(values: object) -> Array:
    """(sets, rows, columns), from a list of numbers, of columns or of matrices."""
    array = np.asarray(values, float)
    return array.reshape(*array.shape, *[1] * (3 - array.ndim))


def value_of(node: Node, known: Mapping[str, Array]) -> Array:
    """All arrays are ``stacked``. Raises ``ValueError`` for a formula that does not fit."""
    args = [value_of(arg, known) for arg in node.args]
    match node.kind:
        case "name":
            return known[node.value]
        case "number" | "zero":
            return stacked([node.value if node.kind == "number" else 0])
        case "group":
            return args[0]
        case "negative":
            return -args[0]
        case "transpose":
            return args[0].mT
        case "sum" if len({arg.shape[1:] for arg in args}) == 1:
            return reduce(np.add, args)
        case "product":
            return reduce(_times, args)
        case "quotient" if _is_scalar(args[1]):
            return args[0] / args[1]
        case "power" | "inverse" if _is_scalar(args[0]):
            return args[0] ** float(node.value if node.kind == "power" else -1)
        case "power" | "inverse":
            return np.linalg.matrix_power(args[0], node.value if node.kind == "power" else -1)
        case "norm":
            return np.linalg.norm(args[0], axis=(1, 2), keepdims=True)
        case "function" if node.value == "sqrt" and len(args) == 1:
            return np.sqrt(args[0])
        case "block":
            sets = max(map(len, args))
            cells = iter(np.broadcast_to(arg, (sets, *arg.shape[1:])) for arg in args)
            return np.block([[next(cells) for _ in row] for row in node.rows])
    raise ValueError(f"{node.text} cannot be worked out")


def _is_scalar(array: Array) -> bool:
    return array.shape[1:] == (1, 1)


def _times(a: Array, b: Array) -> Array:
    return a * b if _is_scalar(a) or _is_scalar(b) else a @ b
