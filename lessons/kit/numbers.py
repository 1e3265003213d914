"""Numbers for people, and arrays for the browser."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
HOVER_BITS = 16
"""Enough for the five digits that a figure shows when the pointer rests on a curve."""
_LARGEST = 1e150


def number(value: float, digits: int = 3) -> str:
    """For a caption or a table: 0.0123, 1230, −4.5×10⁻⁹."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "−∞" if value < 0 else "∞"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) < 6:
        mantissa, exponent = f"{value:.0f}", ""
    power = "×10" + str(int(exponent)).translate(_SUPERSCRIPTS) if exponent else ""
    return mantissa.replace("-", "−") + power


def fit_text(percent: float, decimals: int = 0) -> str:
    """A model's fit, in percent. It has no floor: an unstable model's can run to 100 digits."""
    if math.isnan(percent):
        return "undefined"
    return "below −1000%" if percent < -1000 else f"{percent:z.{decimals}f}%".replace("-", "−")


def literal(text: str) -> str:
    """A user's text, so that no part of it is taken for mathematics."""
    return text.replace("$", r"\$")


def matrix(values: ArrayLike, digits: int = 3) -> str:
    """LaTeX for a matrix of numbers. A flat array is a column."""
    array = np.atleast_1d(np.asarray(values, float))
    rows = (
        " & ".join(latex_number(entry, digits) for entry in row)
        for row in array.reshape(len(array), -1)
    )
    return r"\begin{bmatrix}" + r" \\ ".join(rows) + r"\end{bmatrix}"


def latex_number(value: float, digits: int = 3) -> str:
    text = number(value, digits).replace("−", "-").replace("undefined", "?")
    mantissa, _, power = text.partition("×10")
    exponent = power.translate({raised: plain for plain, raised in _SUPERSCRIPTS.items()})
    return rf"{mantissa}{{\cdot}}10^{{{exponent}}}" if power else mantissa


def span(*arrays: ArrayLike, pad: float = 0.08, trim: float = 0.0) -> tuple[float, float]:
    """An axis range for the finite values, less the fraction ``trim`` at each array's ends."""
    ends: list[float] = []
    for values in arrays:
        array = np.asarray(values, float)
        array = array[np.abs(array) < _LARGEST]
        if array.size:
            ends += list(
                np.quantile(array, [trim, 1 - trim]) if trim else (array.min(), array.max())
            )
    low, high = min(ends, default=0.0), max(ends, default=1.0)
    margin = pad * (high - low) if high - low > 1e-9 * abs(high) else 0.5 * abs(high) or 1.0
    return float(low - margin), float(high + margin)


def pair(values: Any) -> tuple[Any, Any]:
    """An array's two rows or entries, so that a type checker can count them after a star."""
    first, second = values
    return first, second


def thinned(x: Array, y: Array, most: int = 2000) -> tuple[Array, Array]:
    """About ``most`` points of a long curve: each stretch's lowest and highest, in their order."""
    stretch = math.ceil(2 * len(y) / most)
    if stretch <= 2:
        return x, y
    rows = np.pad(y, (0, -len(y) % stretch), mode="edge").reshape(-1, stretch)
    gap = np.isnan(rows)
    ends = np.where(gap, np.inf, rows).argmin(axis=1), np.where(gap, -np.inf, rows).argmax(axis=1)
    places = np.sort(ends, axis=0).T + stretch * np.arange(len(rows))[:, None]
    kept = np.minimum(places.ravel(), len(y) - 1)
    return x[kept], y[kept]


def coarsened(values: ArrayLike, bits: int) -> Array:
    """Rounded to this many significant bits. The zeros behind them compress well."""
    mantissa, exponent = np.frexp(np.asarray(values, float))
    return np.asarray(np.ldexp(np.round(mantissa * 2**bits), exponent - bits))


def packed(values: ArrayLike, *, exact: bool = False, logarithmic: bool = False) -> Array:
    """In single precision where that looks the same. What cannot be drawn is NaN."""
    array = np.asarray(values, float)
    drawable = np.abs(array) < _LARGEST
    finite = array[drawable]
    if finite.size and not exact:
        low, high = finite.min(), finite.max()
        size = max(high, -low)
        least = np.abs(finite[finite != 0]).min(initial=size) if logarithmic else size
        exact = bool(not 1e-25 < least <= size < 1e30 or 0 < high - low < 1e-3 * size)
    return np.where(drawable, array, np.nan).astype("<f8" if exact else "<f4")
