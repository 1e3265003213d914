"""Turn what a caller passes into float64 arrays and numbers, or say why that cannot be done."""

import math
from collections import deque
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array = NDArray[Any]
_LISTS = list, tuple, deque


def read_only(array: Array) -> Array:
    """A view that cannot be written. It also spares Numba compiling for both kinds of array."""
    view = array.view()
    view.flags.writeable = False
    return view


def _unmasked(value: Any, depth: int = 4) -> Any:
    """With NaN for each masked entry, also in a list of masked rows, whose masks NumPy drops."""
    if isinstance(value, np.ma.MaskedArray):
        numeric = value.dtype.kind in "biufcO"
        return np.where(np.ma.getmaskarray(value), np.nan, value.data) if numeric else value.data
    if depth and isinstance(value, _LISTS):
        kinds = set(map(type, value))
        if any(issubclass(kind, (np.ma.MaskedArray, *_LISTS)) for kind in kinds):
            return [_unmasked(each, depth - 1) for each in value]
    return value


def numbers(name: str, value: Any, *, gaps: bool = False, real: bool = True) -> Array:
    """An array of any shape. With ``gaps``, NaN is allowed and marks a missing value."""
    try:
        array = np.asarray(_unmasked(value))
        if array.dtype.kind == "O" and hasattr(value, "to_numpy"):  # pandas' own missing values
            array = value.astype("float64").to_numpy()
        if array.dtype.kind not in "biufO" + "c" * (not real):
            kind = {"c": "complex values", "U": "text", "S": "text"}.get(array.dtype.kind)
            raise TypeError(f"it holds {kind or array.dtype}")
        array = np.asarray(
            array, np.complex128 if array.dtype.kind == "c" else np.float64, order="C"
        )
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of real numbers, but {error}") from None
    if array.size > 1000 and math.isfinite(abs(np.vdot(array, array))):  # far quicker than a search
        return read_only(array)
    bad = np.isinf(array) if gaps else ~np.isfinite(array)
    if bad.any():
        place = [int(index) for index in np.argwhere(np.atleast_1d(bad))[0]]
        allowed = "finite, or NaN where one is missing" if gaps else "finite"
        where = f"{name}{place}" if array.ndim else name
        raise InputError(f"{where} is {array[bad][0]}; values must be {allowed}")
    return read_only(array)


def series(name: str, value: ArrayLike, *, gaps: bool = True) -> Array:
    """One value a sample, given flat or as a column."""
    array = numbers(name, value, gaps=gaps)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array.reshape(-1)
    if array.ndim != 1:
        raise InputError(f"{name} has shape {array.shape}; it must be (N,) or (N, 1)")
    if not len(array):
        raise InputError(f"{name} has no rows; at least one is needed")
    return array


def columns(name: str, value: ArrayLike, rows: int, *, real: bool = True) -> Array:
    """A table with one row for each of y's samples. A flat array is a single column."""
    array = numbers(name, value, gaps=True, real=real)
    if array.ndim == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or not array.shape[1]:
        raise InputError(f"{name} has shape {array.shape}; it must be (N, n) with n at least 1")
    if len(array) != rows:
        raise InputError(f"{name} has {len(array)} rows and y has {rows}; they must be equal")
    return array


def regression(phi: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    outputs = series("y", y)
    return columns("phi", phi, len(outputs)), outputs


def misaligned(**given: Any) -> list[str]:
    """A sentence if pandas objects have different indexes."""
    labelled = {name: each.index for name, each in given.items() if hasattr(each, "iloc")}
    first, *others = [*labelled.values()] or [None]
    if all(index.equals(first) for index in others):
        return []
    return [
        f"{' and '.join(labelled)} have different pandas indexes, and were paired by position. "
        "To pair them by label, use align(join='inner', axis=0). If position is meant, "
        "pass .to_numpy()."
    ]


def complete_rows(phi: Array, y: Array) -> Array:
    return ~(np.isnan(y) | np.isnan(phi).any(axis=1))


def number(name: str, value: Any, low: float, high: float = math.inf, ends: str = "()") -> float:
    """A real number in an interval whose brackets are ``ends``."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    inside = (
        isinstance(value, Real)
        and (low <= float(value) if ends[0] == "[" else low < float(value))
        and (float(value) <= high if ends[1] == "]" else float(value) < high)
    )
    if not inside:
        raise InputError(
            f"{name} is {value if isinstance(value, Real) else repr(value)}; "
            f"it must be a number in {ends[0]}{low:g}, {high:g}{ends[1]}"
        )
    return float(value)


def whole(name: str, value: Any, low: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < low:
        raise InputError(f"{name} is {value!r}; it must be a whole number, at least {low}")
    return int(value)


def option(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(map(repr, allowed))}")
    return value


def covariance(name: str, value: ArrayLike, *, singular: bool = False) -> Array:
    """A private copy of a scalar or positive (semi-)definite matrix. A vector is a diagonal."""
    wanted = "positive semidefinite" if singular else "positive definite"
    array = numbers(name, value)
    if array.ndim == 0:
        return read_only(np.array(number(name, array, 0, ends="[)" if singular else "()")))
    if array.ndim == 1:
        array = np.diag(array)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.size:
        raise InputError(
            f"{name} has shape {array.shape}; it must be a scalar, a diagonal or a square matrix"
        )
    # Judged on a unit diagonal, so that the parameters' units do not matter.
    scale = np.sqrt(np.abs(np.diag(array)))
    scale[scale == 0] = 1
    unit = array / scale / scale[:, None]
    if np.abs(unit - unit.T).max() > 1e-8:
        raise InputError(f"{name} is not symmetric; it must be symmetric and {wanted}")
    rounding = 4 * len(unit) * np.finfo(float).eps
    if np.linalg.eigvalsh(unit)[0] <= (-rounding if singular else rounding):
        smallest = np.linalg.eigvalsh(array)[0]
        raise InputError(f"{name} has the eigenvalue {smallest:.3g}; it must be {wanted}")
    return read_only((array + array.T) / 2)


def square(name: str, value: ArrayLike, n: int) -> Array:
    """A checked scalar or matrix as a new n×n matrix."""
    array = np.asarray(value)
    if array.ndim == 0:
        return array * np.eye(n)
    if array.shape != (n, n):
        raise InputError(
            f"{name} has shape {array.shape}; here it must be a scalar, {n} values or ({n}, {n})"
        )
    return array.copy()


def plant(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array]:
    """Private copies of the matrices in x(k+1) = Ax + Bu. A flat B is a single input."""
    dynamics, inputs = np.atleast_2d(numbers("A", A)), np.atleast_1d(numbers("B", B))
    n = len(dynamics)
    if dynamics.shape != (n, n) or not n:
        raise InputError(f"A has shape {dynamics.shape}; it must be square")
    if len(inputs) != n or inputs.ndim > 2 or not inputs.size:
        raise InputError(f"B has shape {inputs.shape}; it must be ({n}, inputs), to match A")
    return read_only(dynamics.copy()), read_only(inputs.reshape(n, -1).copy())
