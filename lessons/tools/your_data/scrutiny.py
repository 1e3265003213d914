"""Whether a model's physical numbers are biased, which their standard errors cannot show.

The second opinion is a model with dead time. It counts only if it simulates the record as well.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .analysis import Analysis
from .controls import WITH_OWN_METHOD
from .physics import Estimate, Physics
from .signals import Signals
from .structure import Dynamic

SecondOpinion = Callable[[Signals, int, int], rid.ProcessFit | None]
"""From the signals, and the first and the last sample."""
_SAMPLES = 20_000
_LAGS = 10
_ENOUGH = 2000
"""With more samples than this, white residuals show that the model is right."""


@dataclass(frozen=True)
class Scrutiny:
    white: bool = True
    biased: dict[str, float] = field(default_factory=dict)
    """By the kind of quantity, what the better model gives. Times are in samples."""
    modes: int | None = None
    """How many time constants the record supports, if a simpler model fits as well."""
    unchecked: bool = False
    """There are signs of a bias, and with several inputs there is no second opinion."""


def second_opinion(signals: Signals, start: int, stop: int) -> rid.ProcessFit | None:
    y, u = signals.measured[start:stop].T
    try:
        return rid.fit_process(y=y, u=u, dt=1, order=2 if stop - start <= 5 * _SAMPLES else 1)
    except rid.InputError:
        return None


def scrutinised(analysis: Analysis, physics: Physics, ask: SecondOpinion) -> Scrutiny:
    signals, structure, fitted = analysis.signals, physics.structure, analysis.signals.fitted
    whole = len(signals.y) <= _SAMPLES or signals.is_step_test
    start = 0 if whole else fitted.start
    stop = len(signals.y) if whole else min(start + _SAMPLES, len(signals.y))
    part = slice(fitted.start, min(fitted.stop, stop))
    white = _is_white(structure, physics.theta, signals, part)
    plain = Scrutiny(white or analysis.tracks)
    if structure.inputs > 1 and not analysis.tracks:
        fragile = analysis.settings.structure not in WITH_OWN_METHOD
        return Scrutiny(white, unchecked=fragile and (signals.is_step_test or not white))
    if structure.inputs != 1 or (
        white and part.stop - part.start > _ENOUGH and not signals.is_step_test
    ):
        return plain
    if (other := ask(signals, start, stop)) is None:
        return plain
    # It was fitted to more rows than these, so its gain and its level are first adjusted to them.
    y = signals.y[part]
    output = y - other.residuals[part.start - start : part.stop - start]
    known = ~np.isnan(output)
    if known.sum() < 3 * _LAGS or not np.ptp(output[known]):
        return plain
    y, output = (each[known] - each[known].mean() for each in (y, output))
    factor = float(y @ output / (output @ output))
    theirs, other = y - factor * output, replace(other, gain=factor * other.gain)
    ours = signals.y[part] - structure.free_run(signals, physics.theta, part)
    floor = 1e-4 * np.nanstd(signals.y[part])
    ratio = float(_size(theirs) + floor) / _size(ours) if _size(ours) else math.inf
    # A zero can imitate a delay almost perfectly, so for the dead time a near tie is enough.
    # With forgetting, the gain and the poles describe only the end of the record.
    doubted = ["dead-time"] * (ratio < 1.2)
    doubted += ["gain", "time-constant"] * (ratio < 1 and not analysis.tracks)
    found = _disagreements(physics, other, white) if doubted else {}
    biased = {kind: found[kind] for kind in found if kind in doubted}
    return replace(plain, biased=biased, modes=_supported(physics, other) if ratio < 1.02 else None)


def _supported(physics: Physics, other: rid.ProcessFit) -> int:
    """A second time constant counts if the model with dead time has about the same."""
    if len(physics.modes) < 2 or not np.isfinite(other.standard_errors[2:-1]).any():
        return 1
    return 1 + (0.5 < physics.modes[1].time_constant.value / other.time_constants[-1] < 2)


def _disagreements(physics: Physics, other: rid.ProcessFit, white: bool) -> dict[str, float]:
    """A simpler model may count a short time constant as dead time, or add it to the long one."""
    slow, delay, errors = other.time_constants[0], other.dead_time, other.standard_errors
    fast = other.time_constants[1:].sum() if not other._oscillation[0, 1] < 0.7 else 0.0
    slack = 0.9 + 0.05 * min(slow, 20 * delay + 20)
    ours = physics.modes[0].time_constant if physics.modes else Estimate(math.nan, math.nan)
    lumped = 0.5 * fast * (len(physics.modes) == 1 and not physics.modes[0].frequency)
    allowed = {
        "gain": (physics.gains[0], other.gain, errors[0], 0.08 * abs(other.gain), 0.0),
        "time-constant": (ours, slow, errors[1], 0.12 * slow, fast),
        "dead-time": (physics.dead_time(0), delay + lumped, errors[-1], slack, fast - lumped),
    }

    def outside(lenient: bool) -> dict[str, float]:
        found = {}
        for kind, (estimate, value, error, least, above) in allowed.items():
            own = np.nan_to_num(estimate.error, posinf=0)
            margin = max(least, 3 * math.hypot(error, own) if lenient else 2 * error)
            if kind == "dead-time" and math.isfinite(error):
                margin = max(least, 2 * math.hypot(error, own)) if lenient and white else least
            if estimate.value < value - margin or estimate.value > value + above + margin:
                found[kind] = float(value)
        return found

    # A model that is clearly wrong in one number cannot plead its standard errors for the others.
    found = outside(lenient=True) and outside(lenient=False)
    damping = physics.modes[0].damping if physics.modes else None
    if damping and damping.value < 0.7 and not other._oscillation[0, 1] < 0.9:
        found["time-constant"] = float(slow)
    if np.isinf(errors[0]) and math.isfinite(other._slope[1]):  # it does not settle
        found["gain"] = math.nan
    return found


def _is_white(structure: Dynamic, theta: Array, signals: Signals, part: slice) -> bool:
    """By chance, white residuals fail in about one record of a thousand."""
    y, u = signals.y[part][:_SAMPLES], signals.u[part][:_SAMPLES]
    errors = y - structure.model(theta).predict(y=y, u=u if structure.inputs else None)
    errors = np.where(np.isfinite(errors), errors, np.nan)
    known = int(np.isfinite(errors).sum())
    if known < 3 * _LAGS or not 1e-7 * np.nanstd(y) < _size(errors) < 1e100:
        return True
    own = rid.diagnostics.autocorrelation(errors, _LAGS)[1:]
    crossed = [rid.diagnostics.cross_correlation(errors, each, 2 * _LAGS) for each in u.T[:3]]
    return not (known * own @ own > 30 or (known * np.square(crossed) > 20).any())


def _size(errors: Array) -> float:
    known = errors[~np.isnan(errors)]
    return math.sqrt(np.mean(known**2)) if len(known) else math.nan
