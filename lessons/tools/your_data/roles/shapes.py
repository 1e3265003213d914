"""What a column looks like by itself: whether it holds and jumps, counts, or only marks rows."""

from dataclasses import dataclass

import numpy as np

from lessons.kit import Array

_ROWS = 3000
_START = 0.03


@dataclass(frozen=True)
class Shape:
    held: float = 0.0
    """From 0 to 1: how much it looks set by a person or a program, and not measured."""
    label: bool = False
    """It takes the values of a flag or a step number: 0 and 1, or 1, 2, 3."""
    early: bool = False
    """All its moves are in the first rows."""
    counts: bool = False
    """It rises by one in each row, and starts again now and then."""


def shape(values: Array) -> Shape:
    """The values vary, and none is missing."""
    rows, values = len(values), _telling_rows(values)
    steps = np.diff(values)
    size, span = np.abs(steps), np.ptp(values)
    if not span > 0:
        return Shape()
    noise = _median(size)
    if len(steps) > 10 and np.mean(steps == 1) > 0.8 and (steps < 0).any():
        return Shape(counts=True)
    levels = np.unique(values)
    label = bool(levels[0] in (0, 1) and len(levels) < 30 and (np.diff(levels) == 1).all())
    jumps = np.flatnonzero(size > 8 * noise) if len(levels) > 2 else np.flatnonzero(steps)
    held = 1.0 if len(levels) == 2 else _holding(values, jumps, noise)
    early = held > 0.5 and rows == len(values) and jumps[-1] < max(5, _START * rows)
    if label and len(jumps) < len(steps) / 5:
        held = max(held, 0.6)
    return Shape(held or 0.6 * _is_a_wave(values), label, bool(early))


def _median(values: Array) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _telling_rows(values: Array) -> Array:
    """Of a long column, the rows around its largest jump and a thin sample of the others."""
    if len(values) <= _ROWS:
        return values
    size = np.abs(np.diff(values))
    if np.count_nonzero(size) < _ROWS / 4:
        moves = np.flatnonzero(size)
        return values[np.unique(np.clip(moves[:, None] + np.arange(-2, 4), 0, len(values) - 1))]
    start = max(0, min(int(size.argmax()) - _ROWS // 2, len(values) - _ROWS))
    return values[start : start + _ROWS]


def _holding(values: Array, jumps: Array, noise: float) -> float:
    """Flat between its jumps, apart from noise. A coarse sensor is too, but its jumps are small."""
    if not len(jumps):
        return 0.0
    starts = np.r_[0, jumps + 1]
    lengths = np.diff(np.r_[starts, len(values)])
    levels = np.add.reduceat(values, starts) / lengths
    left, noise = values - np.repeat(levels, lengths), max(noise, 1e-9 * np.ptp(values))
    ripple, after_jumps = np.std(left), np.sqrt(np.mean(left[jumps + 1] ** 2))
    if ripple > min(1.3 * noise, 0.1 * np.ptp(values)) or after_jumps > 3.5 * noise:
        return 0.0
    moves = np.diff(levels)
    # A fast response is a run of jumps in one direction.
    chained = (lengths[1:-1] == 1) & (moves[1:] * moves[:-1] > 0)
    if chained.sum() > 0.4 * len(moves):
        return 0.0
    inner = lengths[1:-1]
    if len(inner) > 1 and inner.min() > 4 and np.ptp(inner) <= 1 and len(moves) < 30:
        return 1.0
    sizes = np.abs(moves)
    usual = sizes.max() if len(moves) < 15 and not chained.any() else _median(sizes)
    return float(np.clip(usual / np.ptp(levels) / 0.25, 0, 1) ** 2)


def _is_a_wave(values: Array) -> bool:
    """A sine or a sweep of one amplitude, as a generator gives it."""
    moving = np.flatnonzero(np.diff(values))
    wave = values[moving[0] : moving[-1] + 2]
    wave = (wave - (wave.max() + wave.min()) / 2) / (np.ptp(wave) / 2)
    sides = np.sign(wave[np.abs(wave) > 0.3])
    swings = np.count_nonzero(np.diff(sides))
    full = np.count_nonzero(np.diff(np.sign(wave[np.abs(wave) > 0.8])))
    return bool(swings >= 5 and full >= 0.9 * swings and 0.38 < np.mean(wave**2) < 0.56)
