"""A run over every fitted sample, in pieces, of which only what can be drawn is kept."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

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
_WHEN = re.compile(r"by sample (\d+)")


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
    signals: Signals, structure: Structure, estimator: Any, size: int, *, keep_p: bool = False
) -> Iterator[Piece]:
    before = None
    for start, phi, trace in structure.runs(signals, estimator, size, keep_p):
        if before is None:
            records = isinstance(estimator, rid.RPEM)
            before = estimator.start(*[] if records else [phi.shape[1]]).theta
        y = signals.y[start : start + len(phi)]
        yield Piece(start, phi, y, np.vstack([before, trace.theta[:-1]]), trace)
        before = trace.state.theta


def estimate(
    signals: Signals, structure: Structure, estimator: Any, progress: Callable[[float], None]
) -> Estimation:
    n, total = len(structure.names), signals.fitted.stop - signals.fitted.start - structure.past
    stretch = math.ceil(total / FRAMES)
    keep_p = stretch == 1 or stretch * n**3 <= _CHEAP
    size = stretch * math.ceil(_PIECE / (stretch * n**2)) if keep_p else stretch
    frames, errors, skipped, diverged, troubles = [], [], 0, None, list[str]()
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
        troubles += [_by_row(each, signals, piece) for each in trace.warnings if _WHEN.search(each)]
        progress(len(frames) * size / total)
    samples, phi, y, before, theta, error, gain, *rest = map(
        np.concatenate, zip(*frames, strict=True)
    )
    doubts = (*troubles[:1], *(each for each in trace.warnings if not _WHEN.search(each)))
    trace = replace(trace, theta=theta, error=error, gain=gain, P=None, diverged_at=diverged)
    trace = replace(trace, warnings=doubts + structure.doubts())
    lowest, highest, spread = rest
    return Estimation(
        samples, phi, y, before, trace, lowest, highest, spread, np.concatenate(errors), skipped
    )


def _by_row(warning: str, signals: Signals, piece: Piece) -> str:
    """The library counts the complete samples of one piece."""
    complete = piece.start + np.flatnonzero(~np.isnan(piece.phi.sum(axis=1) + piece.y))
    rows = signals.rows[np.r_[piece.start, complete]]
    return _WHEN.sub(lambda found: f"by row {rows[: int(found[1]) + 1][-1]:.0f}", warning)
