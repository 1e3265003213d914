"""What a record says about a fitted process model: each number's error, and reasons for doubt."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._validation import Array
from . import misfits
from .response import Record, Solution, denominator
from .steps import noise_level
from .uncertainty import covariance

VAGUE = 0.3
"""A number whose standard error is more than this part of it counts as not determined."""
_ROUGH, _HOPELESS = 0.12, 0.6
"""Misfits, as parts of the output's standard deviation."""
_DELAY = -4
"""The dead time's place among the physical numbers."""
_CLEAR = 4.0
"""In standard errors. The search tries many shapes, so it finds a weaker response in pure noise."""


def physical(found: Solution) -> Array:
    return _physical(np.r_[found.shape, found.weights[0]])


def _physical(parameters: Array) -> Array:
    """The gain, the time constants, the dead time, the natural frequency, the damping, and
    K/τ, which is the slope of an output that does not settle.
    """
    den, delay, gain = denominator(parameters[:-1]), *parameters[-2:]
    if len(den) == 2:
        return np.array([gain, den[0], delay, math.nan, math.nan, gain / den[0]])
    frequency = 1 / np.sqrt(den[0])
    damping = den[1] * frequency / 2
    if damping < 1:
        decay = 1 / (damping * frequency)
        return np.array([gain, decay, decay, delay, frequency, damping, math.nan])
    slow = (damping + np.sqrt(damping**2 - 1)) / frequency
    return np.array([gain, slow, den[0] / slow, delay, frequency, damping, gain / slow])


@dataclass(frozen=True)
class Verdict:
    record: Record
    found: Solution

    @cached_property
    def _slopes(self) -> Array:
        return np.vstack([self.record.slopes(self.found), self.found.columns])

    @cached_property
    def _drift(self) -> Array:
        """What a drift, if the record shows one, would change in each physical number."""
        centre = np.r_[self.found.shape, self.found.weights[0]]
        if self._progress < 0.9 or self._is_exact:
            return np.zeros(len(centre) + 3)
        shift = misfits.shift_by_drift(self.record, self.found, self._slopes)[: len(centre)]
        return np.nan_to_num(np.abs(_physical(centre + 0.01 * shift) - _physical(centre))) / 0.01

    @property
    def _is_exact(self) -> bool:
        return self.found.loss < 1e-6 * len(self.found.errors)

    @cached_property
    def _spread(self) -> Array:
        """From two standard errors up and down, since no slope holds near a double pole."""
        found, centre = self.found, np.r_[self.found.shape, self.found.weights[0]]
        slopes = self._slopes.copy()
        # A second time constant that is next to nothing cannot be told from dead time.
        values, ramp = physical(found), bool(self._progress < 0.05)
        slopes[0] *= not ramp
        lost = len(centre) == 4 and values[2] < 0.1 * values[1] and self._second_is_needless(slopes)
        # Nor can a ramp's time constant be told from its gain. Each of these is held.
        fixed = [0] * ramp + [1] * bool(lost)
        slopes[fixed] = 0
        matrix = covariance(slopes, found.errors)[: len(centre), : len(centre)]
        matrix[fixed] = matrix[:, fixed] = 0
        if not np.isfinite(matrix).all():
            return np.full(len(centre) + 3, math.inf)
        sizes = np.sqrt(np.diag(matrix)) + 1e-150
        variances, directions = np.linalg.eigh(matrix / sizes / sizes[:, None])
        moves = 2 * (directions * np.sqrt(np.maximum(variances, 0))).T * sizes
        # A time constant that vanishes has a huge error in its logarithm, and a small one itself.
        logs = len(centre) - 2
        moves[:, :logs] = np.sign(moves[:, :logs]) * np.log1p(np.abs(moves[:, :logs]))
        ends = np.array([[_physical(centre + move), _physical(centre - move)] for move in moves])
        spread = np.linalg.norm(np.abs(ends - values).max(axis=1) / 2, axis=0)
        if lost:
            spread[2:-1] = math.inf, math.hypot(spread[3], values[2]), math.inf, math.inf
        return np.where(np.isnan(spread), math.inf, spread)

    def _second_is_needless(self, slopes: Array) -> bool:
        short = physical(self.found)[2] < 0.25 * self.record.size
        return bool(short or not covariance(slopes, self.found.errors)[1, 1] < 0.5**2)

    @cached_property
    def _responds(self) -> bool:
        """Judged with the shape held, since a ramp is a clear response whose gain is not known."""
        found = self.found
        error = math.sqrt(covariance(found.columns, found.errors)[0, 0])
        return bool(abs(found.weights[0]) > _CLEAR * error)

    @cached_property
    def _progress(self) -> float:
        """How far the model's response to the first move has come by the end of the record."""
        u = np.abs(self.record.u)
        left = (len(u) - (u > 0.1 * u.max()).argmax()) * self.record.size - self.found.shape[-1]
        return -math.expm1(-max(left, 0) / math.exp(self.found.shape[0]))

    @cached_property
    def _misfit(self) -> float:
        """What the model leaves beyond the noise, as a part of the output's variation."""
        errors = self.found.errors
        beyond = max(0.0, float(np.mean(errors**2)) - 1.2 * noise_level(errors) ** 2)
        return math.sqrt(beyond) / float(np.nanstd(self.record.y))

    @property
    def _jumps(self) -> bool:
        """As a battery's voltage does. This form can follow the jump or the settling, not both."""
        early = self.found.shape[-1] < self.record.earliest + 0.5 * self.record.size
        return bool(early and self._misfit > _ROUGH)

    @cached_property
    def errors(self) -> Array:
        """As ``physical``. Infinite for a number that is not determined."""
        values, errors = physical(self.found), np.hypot(self._spread, self._drift)
        if not self._responds:
            return np.full(len(errors), math.inf)
        vague = errors > VAGUE * np.abs(values)
        lags, delay = slice(1, _DELAY), _DELAY
        vague[lags] |= values[lags] < 0.25
        vague[delay] = errors[delay] > max(1, VAGUE * (abs(values[delay]) + values[1]))
        if self._progress < 0.3:
            vague[:2] = True
        if self._jumps:
            vague[1:] = True
        if self._misfit > _HOPELESS:
            vague[:] = True
        return np.where(vague, math.inf, errors)

    @cached_property
    def warnings(self) -> list[str]:
        if not self._responds:
            return [
                "The output shows no response to the input that stands out from its other "
                "movements, so nothing is determined. Check the columns, or make a larger step."
            ]
        if self._misfit > _HOPELESS:
            return ["A model of this form cannot follow the record, so nothing is determined."]
        if self._jumps:
            return [
                "The output jumps with the input, and then moves on. A model of this form cannot "
                "do both, so its gain is only rough. An ARX model with a delay of 0 can."
            ]
        found, vague, values = [], np.isinf(self.errors), physical(self.found)
        if self._progress < 0.8 and vague[:2].any():
            found.append(
                "The gain and the longest time constant are not determined, because the output "
                "has not begun to settle. The plant is an integrator, or the record is too short."
            )
        elif self._progress < 0.9:
            found.append(
                f"The record ends when the response has gone about {self._progress:.0%} of its "
                "way, so the gain and the time constant are extrapolated. Record for longer."
            )
        elif vague[1] and values[1] < 1.5:
            found.append("The plant is too fast for this sample time to show its time constant.")
        elif vague[0] or vague[1] or vague[_DELAY]:
            found.append("The noise or the misfit is so large that a number is not determined.")
        wrong_way = misfits.starts_the_wrong_way(self.record, self.found)
        if len(values) == 7 and vague[2] and not (vague[1] or wrong_way):
            found.append("The record shows no second time constant. First order is enough.")
        if wrong_way:
            found.append(
                "The output first moves the wrong way. This model cannot do that, so its dead "
                "time stands for that part of the response."
            )
        elif not self._is_exact and misfits.steps_differ(self.record, self.found, self._slopes):
            found.append(
                "The steps do not all have the same gain and time constant, so these numbers are "
                "averages. The plant may be nonlinear. Fit one step at a time to compare them."
            )
        elif self._drift[0] > 0.03 * abs(values[0]) and not vague[0]:
            found.append(
                "The output seems to drift, as with a room that warms up. That could change the "
                f"gain by {self._drift[0] / abs(values[0]):.0%}, which the errors include."
            )
        elif self._misfit > _ROUGH:
            found.append(
                "A model of this form does not follow the record well, so its numbers are only a "
                "rough description. The plant may be nonlinear, disturbed or of a higher order."
            )
        if not self.record.at_rest:
            found.append(
                "The record does not start at rest. The fit takes the first movement for what is "
                "left of an earlier response. If it is a drift, the numbers are biased."
            )
        if values[_DELAY] < -0.5:
            found.append("The output moves in the same row as the input, so the dead time is 0.")
        return found
