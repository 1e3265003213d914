"""The shape whose simulated output is closest to the record, in the least-squares sense.

The loss has many local minima in the dead time. So a grid of shapes is first tried at every
delay, on a thinned record. Levenberg–Marquardt steps then refine the best ones.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from .._validation import Array
from .response import Record, Solution, solved

_COARSE, _FINE = 2000, 20_000
_FASTEST = 0.05
"""In samples. No record can tell such a time constant from a shorter one."""
_LOSS = attrgetter("loss")


def best_fit(record: Record, order: int) -> tuple[Record, Solution]:
    """A slow plant in a long record is fitted to block means. That record is returned too."""
    shape = _rough_shape(record, order)
    pace = math.exp(shape[order - 1] / order)
    record = record.coarse(max(1, int(min(pace / 200, len(record.y) / _FINE))))
    found = refined(record, shape)
    if len(record.y) <= _COARSE:  # the loss has a kink at each whole delay
        moves = (found.shape + np.r_[np.zeros(order), move] for move in (-0.7, 0.7))
        found = min([found, *(refined(record, shape) for shape in moves)], key=_LOSS)
    return record, found


def _rough_shape(record: Record, order: int) -> Array:
    coarse = record.coarse(math.ceil(len(record.y) / _COARSE))
    shape = min((refined(coarse, shape) for shape in _starts(coarse, order)), key=_LOSS).shape
    if coarse.size == 1 or shape[order - 1] / order > math.log(4 * coarse.size):
        return shape
    # The plant is too fast for these blocks, so look more closely at the first large move.
    first = int((np.abs(record.u) > 0.3 * np.abs(record.u).max()).argmax())
    length = max(len(record.y) // 30, _COARSE)
    part = slice(start := max(0, first - length // 10), start + length)
    close = replace(record, y=record.y[part], u=record.u[part])
    if np.isfinite(close.y).sum() < 20:
        return shape
    return min(map(record.solve, (shape, _rough_shape(close, order))), key=_LOSS).shape


def _starts(record: Record, order: int) -> list[Array]:
    spread = record.size * np.geomspace(0.4, 2 * len(record.y), 18)
    shape = _best_delayed(record, np.log(spread)[:, None])
    if order == 1:
        return [shape]
    shape = refined(record, shape).shape
    slow, delay = math.exp(shape[0]), max(shape[1], 0)
    fast = max(0.2 * record.size, min(0.5 * delay, 0.4 * slow), 0.03 * slow)
    split = np.r_[np.log([slow + 0.3 * fast, slow * fast]), max(delay - fast, 0)]
    times = record.size * np.geomspace(0.6, len(record.y) / 6, 22)
    grids = ([np.log([2 * damping * time, time**2]) for time in times] for damping in (0.12, 0.6))
    return [split, *(_best_delayed(record, grid) for grid in grids)]


def _best_delayed(record: Record, grid: Iterable[Array]) -> Array:
    """The sums of a straight-line fit, at all delays at once, are correlations."""
    known, count = ~np.isnan(record.y), len(record.y)
    y = np.where(known, record.y - record.y[known].mean(), 0)
    size = 2 ** math.ceil(math.log2(2 * count))
    spectra = np.fft.rfft([y, known, known], size)
    longest = max(1, int(0.8 * (count - (record.u != 0).argmax())))
    tried = []
    for lags in grid:
        x = record.response(np.r_[lags, record.delay(0)])
        products = spectra * np.fft.rfft([x, x, x * x], size).conj()
        xy, sums, squares = np.fft.irfft(products, size)[:, :longest]
        explained = xy**2 / (squares - sums**2 / known.sum() + 1e-9 * (x @ x) + 1e-300)
        tried.append((explained.max(), np.r_[lags, record.delay(explained.argmax())]))
    return max(tried, key=lambda each: each[0])[1]


def refined(record: Record, shape: Array, earliest: float = -math.inf) -> Solution:
    order, count = len(shape) - 1, len(record.y) * record.size
    fastest = math.log(_FASTEST * record.size)
    low = np.r_[[fastest, 2 * fastest][:order], max(earliest, record.earliest)]
    high = np.r_[[math.log(1e4 * count), 2 * math.log(50 * count)][:order], count - 1]
    at, damping = record.solve(np.clip(shape, low, high)), 1e-6
    for _ in range(60):
        rows = np.vstack([record.slopes(at), at.columns])
        gram, right = rows @ rows.T, rows @ at.errors
        pushed = np.where(right[: order + 1] < 0, at.shape <= low, at.shape >= high)
        free = np.flatnonzero(np.r_[~pushed, True, [record.level is None] * (len(at.weights) - 1)])
        step = np.zeros(len(right))
        for _ in range(9):
            step[free] = solved(gram[np.ix_(free, free)], right[free], damping)
            # What is left to gain is far below what the noise leaves uncertain.
            if damping <= 1e-6 and step @ right <= 1e-3 * at.loss / len(at.errors):
                return at
            move = step[: order + 1] / max(1, np.abs(step[:order]).max() / 1.5)
            tried = record.solve(np.clip(at.shape + move, low, high))
            if tried.loss < at.loss:
                break
            damping *= 12
        else:
            return at
        gained, at, damping = at.loss - tried.loss, tried, max(damping / 10, 1e-12)
        if gained <= 1e-3 * at.loss / len(at.errors) or at.loss < 1e-20 * len(at.errors):
            break
    return at
