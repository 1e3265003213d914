"""Bounded excerpts of the signals at several time scales, for the fits to work on."""

import numpy as np

from lessons.kit import Array

FEWEST_ROWS = 20
_WHOLE, _WINDOW, _WINDOWS = 1200, 400, 4


def cleaned(values: Array) -> Array:
    """NaN in place of infinities, and of a logger's code for no value, such as -9999."""
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    for extreme in (np.fmin.reduce(values), np.fmax.reduce(values)):
        if abs(extreme) >= 99 and (extreme == np.round(extreme) or abs(extreme) > 900):
            some = values[:: len(values) // 2000 + 1]
            rest = some[(some != extreme) & ~np.isnan(some)]
            far = len(rest) > 10 and np.abs(rest - extreme).min() > 3 * np.ptp(rest)
            if far and np.mean(some == extreme) < 0.05 and len(np.unique(rest)) > 10:
                values = np.where(values == extreme, np.nan, values)
    return values


def filled(values: Array) -> Array:
    """A missing value is the last one known."""
    if not (missing := np.isnan(values)).any():
        return values
    known = values[~missing]
    return known[np.maximum(np.cumsum(~missing) - 1, 0)]


def scales(columns: list[Array]) -> list[list[Array]]:
    """The columns as they are, then their means over 3 rows, over 9 rows, and so on."""
    found = [columns]
    while (rows := len(found[-1][0]) // 3) >= FEWEST_ROWS:
        start = len(found[-1][0]) - 3 * rows
        found.append([(c[start::3] + c[start + 1 :: 3] + c[start + 2 :: 3]) / 3 for c in found[-1]])
    return found


def whole(pyramid: list[list[Array]]) -> Array:
    """The whole record at the finest scale that is short enough, as (rows, columns)."""
    return np.column_stack(next(level for level in pyramid if len(level[0]) <= _WHOLE))


def excerpts(pyramid: list[list[Array]]) -> list[Array]:
    """For each scale, (windows, rows, columns). The windows lie where the columns move most."""
    found = [np.column_stack(level)[None] for level in pyramid if len(level[0]) <= _WHOLE]
    long = pyramid[: len(pyramid) - len(found)]
    if not long:
        return found
    moves = np.abs(np.diff(found[0][0], axis=0))
    striking = moves.max(axis=0) / (moves.mean(axis=0) + 1e-300)
    events = {int(c): int(moves[:, c].argmax()) for c in np.argsort(-striking)[:_WINDOWS]}
    for level in reversed(long):
        for c, row in events.items():
            start = max(0, 3 * row - 6)
            events[c] = start + int(np.abs(np.diff(level[c][start : start + 20])).argmax())
        starts: list[int] = []
        for row in events.values():
            start = max(0, min(row - _WINDOW // 3, len(level[0]) - _WINDOW))
            if all(abs(start - other) > _WINDOW // 4 for other in starts):
                starts.append(start)
        windows = [np.column_stack([c[at : at + _WINDOW] for c in level]) for at in starts]
        found.insert(0, np.stack(windows))
    return found
