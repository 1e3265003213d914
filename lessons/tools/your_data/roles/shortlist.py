"""Of very many columns, the few that are worth the fits."""

import numpy as np

from .excerpts import excerpts, scales
from .signal import Signal

MOST = 12


def shortlist(signals: list[Signal]) -> list[Signal]:
    """Those whose changes go with another's, at some lag and scale. Names and jumps help."""
    if len(signals) <= MOST:
        return signals
    best = np.zeros(len(signals))
    for windows in excerpts(scales([each.values for each in signals]))[-4:]:
        moves = np.diff(windows[0, :600], axis=0)
        moves /= np.sqrt((moves**2).sum(axis=0)) + 1e-300
        for lag in range(4):
            alike = np.abs(moves[: len(moves) - lag].T @ moves[lag:])
            np.fill_diagonal(alike, 0)
            alike -= 4 / np.sqrt(len(moves))
            best = np.maximum(best, np.maximum(alike.max(axis=0), alike.max(axis=1)))
    best += [0.5 * abs(each.named) + 0.3 * each.shape.held * (not each.is_flag) for each in signals]
    return [signals[i] for i in sorted(np.argsort(-best, kind="stable")[:MOST])]
