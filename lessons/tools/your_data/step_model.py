"""The first- or second-order model with dead time, and the recursion that goes with it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array
from rid_core.process.spikes import has_pulse
from rid_core.process.steps import block_means, held, noise_level, rest_length

from .signals import Signals
from .trial import Trial

ORDERS = {"step1": 1, "step2": 2}
"""By the structure's key."""
_LONGEST_DELAY = 99
_BIAS = 0.03


@dataclass(frozen=True, eq=False)
class StepModel:
    signals: Signals
    """From which nothing is removed."""
    order: int
    size: float | None = None
    """Of a step that is not in the file, if the user has given it."""

    @cached_property
    def assumes_step(self) -> bool:
        """With no input that moves, the step is taken to come at ``step_at``."""
        inputs = self.signals.u[self.signals.fitted]
        return not (inputs.shape[1] and np.ptp(held(inputs[:, 0])) > 0)

    @property
    def step_at(self) -> int:
        """The first fitted sample or, after an oscilloscope's trigger, the one at time 0."""
        times = self.signals.clock.times[self.signals.fitted]
        return int(np.searchsorted(times, -1e-3 * self.signals.clock.step)) * bool(times[-1] > 0)

    @cached_property
    def _arguments(self) -> dict[str, Any]:
        signals, clock = self.signals, self.signals.clock
        y, dt = signals.y[signals.fitted], clock.reported[0]
        times = None if clock.even else clock.times[signals.fitted] * (dt / clock.step)
        if not self.assumes_step:
            return {"y": y, "u": signals.u[signals.fitted, 0], "dt": dt, "times": times}
        times = None if times is None else np.r_[times[0] - dt, times]
        # The row before the step stands in for the level at rest.
        y = np.r_[held(y)[0], y]
        u = (self.size or 1.0) * (np.arange(len(y)) > self.step_at)
        return {"y": y, "u": u, "dt": dt, "times": times}

    @cached_property
    def fit(self) -> rid.ProcessFit:
        return rid.fit_process(**self._arguments, order=self.order)

    @property
    def residuals(self) -> Array:
        """Of the fitted samples."""
        return self.fit.residuals[self.assumes_step :]

    @cached_property
    def error(self) -> float:
        return math.sqrt(np.nanmean(self.residuals**2))

    @property
    def determined(self) -> bool:
        return bool(np.isfinite(self.fit.standard_errors[[0, 1, -1]]).all())

    def measured(self, trial: Trial) -> Array:
        """The output in a trial, without a sensor's faults."""
        return rid.records.without_spikes(trial.y) if self.drops_spikes else trial.y

    @cached_property
    def drops_spikes(self) -> bool:
        return not has_pulse(held(self._arguments["u"]))

    @property
    def own_trial(self) -> Trial:
        remark = "Nothing is held out, so the model is judged on the rows that it has seen."
        return Trial(self.signals, self.signals.fitted, "fitted rows", False, remark=remark)

    def simulated(self, trial: Trial) -> Array:
        """The output in a trial. Another record starts from its own levels."""
        signals, fit = trial.signals, self.fit
        if not trial.unseen:
            return trial.y - self.residuals
        first = signals.fitted.start if signals is self.signals else 0
        first = first if first <= trial.part.start else 0
        u, y = held(signals.u[first:, 0]), signals.y[first:]
        levels = fit.input_level, fit.output_level
        if signals is not self.signals or first != signals.fitted.start:
            rest = rest_length(u)
            levels = u[:rest].mean(), held(y)[:rest].mean()
        # Shifted by hand, since a filter would take time for each sample of a long delay.
        lag = min(int(np.sum(fit.model.nk)), len(u))
        moved = np.r_[np.zeros(lag), np.nan_to_num(u - levels[0])][: len(u)]
        response = rid.Model(a=fit.model.a, b=fit.model.b, nk=0).simulate(moved)
        return np.asarray(levels[1] + response[trial.part.start - first : trial.part.stop - first])

    @cached_property
    def recursion(self) -> tuple[dict[str, int], int]:
        """The ARX orders of this model, and how many rows to average into one sample.

        Noise on the output biases ARX, the more so the less the output moves in one sample.
        """
        fit, dt, y = self.fit, self._arguments["dt"], self._arguments["y"]
        second = (
            self.order == 2 and np.isfinite([fit.standard_errors[2], *fit._oscillation[1]]).any()
        )
        pace = (math.sqrt(fit.denominator[0]) if second else fit.time_constants[0]) / dt
        delay = fit.dead_time / dt
        noise = noise_level(fit.residuals) or self.error
        span = np.ptp(held(y + 0 * fit.residuals))
        bias = 2 * len(y) * (noise / (span or 1)) ** 2 / _BIAS
        size = min((6 * bias * pace**2) ** 0.25, pace / 1.5) if second else min(bias**0.5, pace / 4)
        size = max(round(size), math.ceil(delay / _LONGEST_DELAY), int(min(pace, len(y)) / 1000))
        size = max(1, min(size, len(y) // 20))
        whole, fraction = divmod(delay / size + 0.02, 1)
        na, nb = 1 + int(second), 1 + int(second) + int(fraction > 0.04)
        nb, nk = (na + 1, round(delay / size)) if size > 1 else (nb, int(whole) + 1)
        # Only the samples just after the step tell the b's apart, and they need a complete past.
        if rest_length(self._arguments["u"]) // size < nb or (pace > 50 and size == na == 1):
            nb, nk = 1, round(delay / size + (na + (size == 1)) / 2 + 0.01)
        return {"na": na, "nb": nb, "nk": nk}, size


def looks_like_a_response(y: Array) -> bool:
    """Whether a lone signal goes from one level to another, and stays there."""
    if len(y) < 20 or not np.isfinite(y := held(y)).all():
        return False
    smooth = block_means(y, max(1, len(y) // 200))
    span, tail = np.ptp(smooth), smooth[-len(smooth) // 4 :]
    return bool(abs(tail.mean() - smooth[0]) > 0.55 * span and np.ptp(tail) < 0.2 * span)


def needs_second_order(first: StepModel, second: StepModel) -> bool:
    """First order is what a report usually asks for, so it yields only to a far better fit."""
    shows_it = second.determined or np.isfinite(second.fit.standard_errors[2])
    return bool(second.error < 0.5 * first.error and shows_it)


def may_need_second_order(first: StepModel) -> bool:
    """A quick test that spares most records the second fit."""
    span = np.ptp(held(first.signals.y[first.signals.fitted] + 0 * first.residuals))
    return first.error > max(0.002 * span, 1.3 * noise_level(first.residuals))
