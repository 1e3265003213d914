"""The samples on which a model is judged: another record, held-out rows or the fitted rows."""

from dataclasses import dataclass, replace

import numpy as np

from lessons.kit import Array
from rid_core.process.steps import block_means, noise_level

from .signals import Signals

_FEWEST = 10


@dataclass(frozen=True, eq=False)
class Trial:
    signals: Signals
    part: slice
    name: str
    """As in "on the held-out rows"."""
    unseen: bool
    excited: bool = False
    """It is unseen, and an input moves in it, so that it can tell orders apart."""
    remark: str = ""
    in_second_file: bool = False
    refusal: str = ""
    """Why the record that was asked for is not used."""

    @property
    def y(self) -> Array:
        return self.signals.y[self.part]

    def instead(self, why: str) -> "Trial":
        return replace(self, refusal=why)


def on_own_rows(signals: Signals) -> Trial:
    """A flat tail is never used. Its score would compare the noise with itself."""
    part = signals.held_out
    if part.stop - part.start < _FEWEST:
        why = "Too few rows are held out"
        if signals.is_step_test:
            why = "A step test needs all its rows for the fit. Nothing is held out"
    elif not _is_flat(signals, part):
        return Trial(signals, part, "held-out rows", True, not _is_quiet(signals, part))
    else:
        why = "The rows outside the fitted range are flat, and test nothing. Nothing is held out"
    remark = f"{why}, so the model is judged on the rows that it has seen."
    return Trial(signals, signals.fitted, "fitted rows", False, remark=remark)


def on_other_record(signals: Signals, other: Signals, name: str, in_second_file: bool) -> Trial:
    fault = ""
    if other.seconds and signals.seconds and abs(other.seconds / signals.seconds - 1) > 0.02:
        fault = f"has a sample time of {other.seconds:.3g} s, not {signals.seconds:.3g} s"
    elif np.isfinite(other.y).sum() < _FEWEST:
        fault = f"has fewer than {_FEWEST} outputs"
    elif _range(other.y) < 0.1 * _range(signals.y) and not _moves(other.u):
        fault = "is flat"
    if fault:
        return on_own_rows(signals).instead(f"The {name} {fault}, so it cannot test this model.")
    excited = not other.u.shape[1] or _moves(other.u)
    return Trial(other, slice(0, len(other.y)), name, True, excited, in_second_file=in_second_file)


def _is_flat(signals: Signals, part: slice) -> bool:
    y = signals.measured[:, 0]
    if not signals.u.shape[1]:
        return _range(y[part]) < 0.1 * _range(y)
    if not _is_quiet(signals, part):
        return False
    size = max(1, (part.stop - part.start) // 20)
    tail, whole = (_width(block_means(each, size)) for each in (y[part], y))
    return not tail > 0.5 * whole


def _is_quiet(signals: Signals, part: slice) -> bool:
    """Whether the inputs, which move elsewhere, stay put in this part."""
    inputs = signals.measured[:, 1:].T
    size = max(1, (part.stop - part.start) // 20)

    def stays(u: Array) -> bool:
        if not _width(u[part]) > 0.02 * _width(u):
            return True
        # A measured input is noisy even while it is held.
        smooth = _width(block_means(u[part], size)) < 0.05 * _width(block_means(u, size))
        return smooth and _width(u[part]) < min(12 * noise_level(u[part]), 0.4 * _width(u))

    return bool(len(inputs)) and all(map(stays, inputs))


def _moves(inputs: Array) -> bool:
    return any(_width(u) > 0 for u in inputs.T)


def _width(values: Array) -> float:
    return float(np.fmax.reduce(values) - np.fmin.reduce(values))


def _range(values: Array) -> float:
    """Without the 1% at each end, where an outlier may be."""
    some = values[:: len(values) // 20_000 + 1]
    some = some[~np.isnan(some)]
    return float(np.ptp(np.quantile(some, [0.01, 0.99]))) if len(some) else 0.0
