"""All that is known about each pair of signals, weighed into one score."""

import numpy as np

from lessons.kit import Array

from .excerpts import excerpts, scales, whole
from .links import Links
from .responses import responses
from .signal import Signal

LINKED = 0.05
"""A weaker link than this is none."""


class Evidence:
    """Entry [i, j] of a matrix is about signal i as the input and signal j as the output."""

    def __init__(self, signals: list[Signal]) -> None:
        self.signals = signals
        columns = [each.values for each in signals]
        pyramid = scales(columns)
        record = whole(pyramid)
        self.held = np.array([each.shape.held for each in signals])
        early = np.array([_steps_at_once(each) for each in signals])
        if early.any():  # a step in the second row needs a past, in which all was at rest
            rest = min(len(columns[0]) // 4, 20_000)
            pyramid = scales([np.r_[_past(c, rest), c] for c in columns])
        self.links = Links(excerpts(pyramid))
        answers = [responses(u, record, c[0]) for u, c in zip(record.T, columns, strict=True)]
        self.explained = np.array([each.explained for each in answers])
        self.lag = np.array([each.lag for each in answers]) * min(3, len(columns[0]) // len(record))
        self.settles = _settles(np.column_stack(pyramid[-1])) & (self.held < 0.3)
        """Whether each signal only moves one way, ever more slowly, as after a step."""
        self.alike: Array = np.abs(np.nan_to_num(np.corrcoef(record.T)))

        strength = self.links.strength * (~early[:, None] | (self.explained > 0.5))
        # A slow answer to a single step improves the predictions little, and yet it is plain.
        plain = (self.held[:, None] > 0.9) & (self.explained > 0.9) & (self.links.direction > -0.3)
        self.strength: Array = np.maximum(strength, 2 * LINKED * plain)
        np.fill_diagonal(self.strength, 0)
        self.follows: Array = self.strength > LINKED
        self.scores = self._scores()

    def is_a_copy(self, i: int, j: int) -> bool:
        """Whether j is only a measurement of i, or i in another unit."""
        return bool(self.alike[i, j] > 0.97 and (self.lag[i, j] < 1 or self.held[j] > 0.9))

    def _scores(self) -> Array:
        """One point is about the least that decides between two readings."""
        as_input = np.array([_as_input(each) for each in self.signals])
        as_output = np.array([_as_output(each) for each in self.signals])
        direction, held = self.links.direction, self.held
        link = self.strength / (self.strength + 0.3)
        # A signal that follows another one is no source.
        driven = (link * np.clip(direction + held[:, None] - held, 0, 1) * self.explained).max(
            axis=0
        )
        scores = 2 * link + 2 * self.explained + 1.5 * direction + self.follows
        scores += (as_input - 2.5 * driven)[:, None] + as_output
        np.fill_diagonal(scores, -np.inf)
        return scores


def _settles(coarse: Array) -> Array:
    moves = np.abs(np.diff(coarse, axis=0))
    one_way = moves.sum(axis=0) < 1.3 * np.ptp(coarse, axis=0)
    gradual = moves.max(axis=0) < 0.5 * moves.sum(axis=0)
    # A ramp moves at one speed, and then stops.
    speeds = moves / (moves.max(axis=0) + 1e-300)
    slowing = ((speeds > 0.1) & (speeds < 0.7)).sum(axis=0) > (speeds >= 0.7).sum(axis=0)
    return one_way & gradual & slowing


def _past(values: Array, rows: int) -> Array:
    """Noise has no level of rest, and its first value would pass for a step."""
    noisy = np.var(np.diff(values[:2000])) > 1 and abs(values[0]) < 5
    return values[:rows][::-1] if noisy else np.full(rows, values[0])


def _steps_at_once(signal: Signal) -> bool:
    if len(signal.values) <= 3000 or signal.shape.held < 0.9:
        return signal.shape.early
    return bool(np.ptp(signal.values[50:]) < 0.3 * np.ptp(signal.values))


def _as_input(signal: Signal) -> float:
    named = 0.7 * signal.named + 0.3 * ("actuator" in signal.hints)
    flag = 1.2 * signal.shape.label + 1.5 * ("flag" in signal.hints) if signal.is_flag else 0.0
    return 2 * signal.shape.held + named - flag - ("computed" in signal.hints)


def _as_output(signal: Signal) -> float:
    named = -0.7 * signal.named - ("setpoint" in signal.hints) - ("computed" in signal.hints)
    return named - 2 * signal.shape.held - 2 * signal.is_flag
