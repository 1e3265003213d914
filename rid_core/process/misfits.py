"""Tests for the usual reasons why a real plant does not follow a process model."""

from dataclasses import replace

import numpy as np

from .._validation import Array
from .response import Record, Solution, solved
from .steps import block_means, find_steps, noise_level
from .uncertainty import covariance

_LONGEST = 50_000


def shift_by_drift(record: Record, found: Solution, slopes: Array) -> Array:
    """How far a steady drift of the output would move each parameter. Zero if none is clear."""
    size = len(found.errors) // 2000 + 1
    times = np.linspace(0, 1, len(record.y))[record.known]
    rows, errors = (
        block_means(np.vstack([slopes, times]).T, size).T,
        block_means(found.errors, size),
    )
    moves, without = (solved(part @ part.T, part @ errors) for part in (rows, rows[:-1]))
    clear = moves[-1] ** 2 > 16 * covariance(rows, errors - moves @ rows)[-1, -1]
    # A line also takes up a part of any other misfit. A real drift explains nearly all of it.
    smooth = max(1, len(errors) // 30)
    after, before = (block_means(errors - m @ rows[: len(m)], smooth) for m in (moves, without))
    return (moves[:-1] - without) * (clear and after @ after < 0.25 * before @ before)


def steps_differ(record: Record, found: Solution, slopes: Array) -> bool:
    """Whether a gain and a time constant for each step would explain half of what is left."""
    if len(record.y) > _LONGEST or len(steps := find_steps(record.u)) < 2:
        return False
    rows, slower = [slopes], found.shape + 0.01 * np.eye(len(found.shape))[0]
    for step in steps[1:]:
        alone = replace(record, u=1.0 * (np.arange(len(record.u)) >= step))
        response = alone.response(found.shape)
        rows.append(np.array([response, alone.response(slower) - response])[:, record.known])
    return _left(np.vstack(rows), found.errors) < 0.5 * _left(slopes, found.errors)


def starts_the_wrong_way(record: Record, found: Solution) -> bool:
    """As a plant with a zero in the right half plane does, during the model's dead time."""
    first = int((np.abs(record.u) > 0.1 * np.abs(record.u).max()).argmax())
    waiting = record.y[first : first + int(found.shape[-1] / record.size) + 1]
    before = record.y[:first][~np.isnan(record.y[:first])]
    if not (record.at_rest and len(before) and len(find_steps(record.u))):
        return False
    away = np.sign(found.weights[0] * record.u[first]) * (before.mean() - waiting)
    return bool((away > max(0.03, 5 * noise_level(record.y))).sum() > 1)


def _left(rows: Array, errors: Array) -> float:
    return float(np.sum((errors - solved(rows @ rows.T, rows @ errors) @ rows) ** 2))
