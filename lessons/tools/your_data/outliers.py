"""Readings that look like a sensor's fault, or like a logger's code for no value, such as −9999."""

import numpy as np

from lessons.kit import Array
from lessons.kit.numbers import literal

_FAR = 20
"""In widths of the range that holds all but the 2% at each end."""


def wild_remark(name: str, values: Array, is_input: bool) -> list[str]:
    if not len(places := _wild_places(values)):
        return []
    leading = is_input and places[-1] < len(places)
    if leading and abs(values[0]) < _FAR * np.nanmedian(np.abs(values[:1000])):  # an early step
        return []
    first, all_told = places[0], f" ({len(places):,} such values in all)" * (len(places) > 1)
    return [
        f"In “{literal(name)}”, {values[first]:.10g} in row {first + 1:,} lies far from the "
        f"rest{all_told}. That can spoil a fit. If it is a fault, list it as a missing value, "
        "under “Change how the file is read”."
    ]


def _wild_places(values: Array) -> Array:
    """Far from the rest, and alone or repeated exactly. A transient passes other far values."""
    known = values[~np.isnan(values)]
    if len(known) < 50:
        return np.zeros(0, int)
    with np.errstate(all="ignore"):
        low, high = np.quantile(known[:: len(known) // 20_000 + 1], [0.02, 0.98])
        beyond = np.maximum(low - values, values - high) / (high - low)
    if high == low:
        return np.zeros(0, int)
    moving = (beyond[1:] > 1) & (beyond[:-1] > 1) & (values[1:] != values[:-1])
    return np.flatnonzero((beyond > _FAR) & ~np.r_[moving, False] & ~np.r_[False, moving])
