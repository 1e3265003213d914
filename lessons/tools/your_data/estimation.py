"""A run over every fitted sample, in pieces, of which only what can be drawn is kept."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .signals import Signals
from .structure import Structure

FRAMES = 1000
_CHEAP = 1e5
"""Up to this stretch × n³, keeping P at every sample beats stopping at each frame to ask for it."""
_PIECE = 500_000
"""The entries of P that are kept at one time."""


@dataclass(frozen=True)
class Piece:
    start: int
    phi: Array
    y: Array
    before: Array
    """θ̂ before each sample."""
    trace: rid.Trace


@dataclass(frozen=True)
class Estimation:
    """A frame is the last sample of a stretch. A short record has one at every sample."""

    samples: Array
    phi: Array
    y: Array
    before: Array
    trace: rid.Trace
    """At the frames."""
    lowest: Array
    highest: Array
    """Of θ̂ within each frame's stretch, so that no spike is lost."""
    spread: Array
    """The diagonal of P, or NaN."""
    errors: Array
    """At every sample."""
    skipped: int

    @property
    def theta(self) -> Array:
        return self.trace.theta[-1]


def pieces(
    signals: Signals,
    structure: Structure,
    estimator: rid.Estimator,
    size: int,
    *,
    keep_p: bool = False,
) -> Iterator[Piece]:
    state = estimator.start(len(structure.names))
    for start, phi in structure.rows(signals, size):
        y = signals.y[start : start + len(phi)]
        trace = estimator.run(phi, y, state, keep_p=keep_p)
        yield Piece(start, phi, y, np.vstack([state.theta, trace.theta[:-1]]), trace)
        state = trace.state


def estimate(
    signals: Signals,
    structure: Structure,
    estimator: rid.Estimator,
    progress: Callable[[float], None],
) -> Estimation:
    n, total = len(structure.names), signals.fitted.stop - signals.fitted.start - structure.past
    stretch = math.ceil(total / FRAMES)
    keep_p = stretch == 1 or stretch * n**3 <= _CHEAP
    size = stretch * math.ceil(_PIECE / (stretch * n**2)) if keep_p else stretch
    frames, errors, skipped, diverged = [], [], 0, None
    for piece in pieces(signals, structure, estimator, size, keep_p=keep_p):
        trace, firsts = piece.trace, np.arange(0, len(piece.y), stretch)
        lasts = np.minimum(firsts + stretch, len(piece.y)) - 1
        spread = np.full((len(lasts), n), np.nan)
        if trace.state.P is not None:
            spread[:] = np.diagonal(trace.state.P if trace.P is None else trace.P[lasts], 0, -2, -1)
        kept = piece.phi, piece.y, piece.before, trace.theta, trace.error, trace.gain
        extremes = (extreme.reduceat(trace.theta, firsts) for extreme in (np.fmin, np.fmax))
        frames.append([piece.start + lasts, *(part[lasts] for part in kept), *extremes, spread])
        errors.append(trace.error)
        skipped += int(np.isnan(piece.phi.sum(axis=1) + piece.y).sum())
        if diverged is None and trace.diverged_at is not None:
            diverged = piece.start + trace.diverged_at
        progress(len(frames) * size / total)
    samples, phi, y, before, theta, error, gain, *rest = map(
        np.concatenate, zip(*frames, strict=True)
    )
    trace = replace(trace, theta=theta, error=error, gain=gain, P=None, diverged_at=diverged)
    lowest, highest, spread = rest
    return Estimation(
        samples, phi, y, before, trace, lowest, highest, spread, np.concatenate(errors), skipped
    )
