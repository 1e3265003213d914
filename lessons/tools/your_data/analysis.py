"""One choice of signals, structure and estimator, and all that follows from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings, number
from lessons.kit.numbers import literal
from rid_core.estimators.base.trust import Default

from .bias_free import BoxJenkins, Instrumental
from .controls import ESTIMATORS, FIRST_P0, WITH_LAGGED_INPUT, WITH_OWN_METHOD, fixed_arguments
from .estimation import Estimation, estimate
from .signals import Signals
from .step_model import StepModel
from .structure import MAX_PARAMETERS, Dynamic, Static, Structure
from .trial import Trial


@dataclass(frozen=True, eq=False)
class Analysis:
    settings: Settings
    signals: Signals
    trial: Trial
    lags: tuple[tuple[int, int], ...] = ()
    """Each input's order and delay."""
    progress: Callable[[float], None] = field(default=lambda _: None)
    step_model: StepModel | None = None
    """The model with dead time beside which this estimate stands, if there is one."""

    @cached_property
    def arguments(self) -> dict[str, Any]:
        key = self.settings.method
        if self.settings.structure in WITH_OWN_METHOD:
            assert isinstance(self.structure, Instrumental | BoxJenkins)
            return self.structure.arguments
        found = ESTIMATORS[key].arguments(self.settings) | fixed_arguments(key)
        return found | ({"p0": Default(FIRST_P0)} if found.get("p0") == FIRST_P0 else {})

    @cached_property
    def estimator(self) -> Any:
        if isinstance(self.structure, Instrumental | BoxJenkins):
            return self.structure.estimator
        return ESTIMATORS[self.settings.method].kind(**self.arguments)

    def _dynamic(self) -> Dynamic:
        s, inputs, kind = self.settings, len(self.lags), self.settings.structure
        nb, nk = (tuple(lag[i] for lag in self.lags) for i in (0, 1))
        nc = s.nc * (kind in ("armax", "bj"))
        if kind not in WITH_OWN_METHOD:
            return Dynamic(inputs, s.na * (kind != "fir"), nb, nc, nk, self._noise_filter)
        forgetting = ESTIMATORS[s.method].arguments(s).get("forgetting", 1.0)
        rest = {"signals": self.signals, "forgetting": forgetting}
        if kind == "iv":
            return Instrumental(inputs, s.na, nb, nc, nk, **rest)
        return BoxJenkins(inputs, 0, nb, nc, nk, nd=s.nd * (kind == "bj"), nf=s.nf, **rest)

    @cached_property
    def structure(self) -> Structure:
        """Raises ``InputError`` if the settings make no model."""
        s, inputs = self.settings, self.signals.u.shape[1]
        if not inputs and s.structure in {*WITH_LAGGED_INPUT, "regression"} - {"armax"}:
            raise rid.InputError("This structure needs an input. Tick one, or choose AR.")
        structure: Structure
        if s.structure in ("regression", "polynomial"):
            structure = Static(inputs, s.degree if s.structure == "polynomial" else None)
        else:
            structure = self._dynamic()
        count, rows = len(structure.names), s.last - s.first + 1
        if count > MAX_PARAMETERS:
            raise rid.InputError(
                f"This model has {count} parameters, and the limit is {MAX_PARAMETERS}. "
                "Lower an order, or untick an input."
            )
        if rows < count + structure.past:
            raise rid.InputError(
                f"This model needs at least {count + structure.past} rows, and the range has "
                f"{rows}. Widen it, or lower the orders."
            )
        return structure

    @property
    def _noise_filter(self) -> tuple[float, float]:
        power = _mean_square(self.signals.y[self.signals.fitted])
        p0 = self.arguments.get("p0", math.inf)
        weak = float(f"{1e4 / power:.0e}") if 1e-100 < power < 1e100 else 1e3
        return self.arguments.get("forgetting", 1.0), p0 if math.isfinite(p0) else weak

    @cached_property
    def run(self) -> Estimation:
        return estimate(self.signals, self.structure, self.estimator, self.progress)

    @property
    def times(self) -> Array:
        """Of the run's frames."""
        return self.signals.clock.times[self.run.samples]

    @property
    def tracks(self) -> bool:
        """Whether the estimator forgets old samples, and so follows a plant that changes."""
        given, own_method = self.arguments, self.settings.structure in WITH_OWN_METHOD
        if "forgetting" in given or own_method:
            return bool(given.get("forgetting", 1) < 1)
        return not isinstance(self.estimator, rid.StochasticApproximation)

    @property
    def failure(self) -> str:
        """Why there is no final estimate, if there is none."""
        if self.run.skipped == len(self.run.errors):
            return "No row of the range is complete. Choose other columns or another range."
        if self.run.trace.diverged_at is not None or np.abs(self.run.theta).max() > 1e100:
            return (
                "The estimate diverges. Lower the step size or, with forgetting, raise λ: "
                "P winds up wherever the input is quiet."
            )
        if np.isnan(self.run.theta).any():
            return (
                "These data do not determine all the parameters: some regressors are constant or "
                "copies of others. Lower the orders, or choose a method that starts from a prior."
            )
        return ""

    @cached_property
    def covariance(self) -> Array | None:
        """Of the last estimate, if the method has one."""
        found = self.structure.covariance(self.run.trace)
        return found if found is not None and np.isfinite(found).all() else None

    @cached_property
    def deviation(self) -> Array:
        """(frames, n): the last standard errors, and before them in proportion to √P."""
        last = np.nan if self.covariance is None else np.diag(self.covariance)
        return np.sqrt(last * np.abs(self.run.spread / self.run.spread[-1]))

    @cached_property
    def predictions(self) -> dict[str, Array]:
        """Of the samples on which the model is judged."""
        signals, part, theta = self.trial.signals, self.trial.part, self.run.theta
        predicted = self.structure.predict(signals, theta, part)
        curves = {"model": predicted}
        if isinstance(self.structure, Dynamic):
            free = self.structure.free_run(signals, theta, part)
            curves = {"one step ahead": predicted, "free run": free}
        return curves | {"repeat the last value": np.r_[np.nan, signals.y[:-1]][part]}

    @cached_property
    def fits(self) -> dict[str, float]:
        measured = self.trial.y
        return {
            name: rid.diagnostics.fit_percent(measured, p) for name, p in self.predictions.items()
        }

    def remarks(self) -> list[str]:
        structure, found = self.structure, list(self.signals.remarks)
        if self.run.skipped:
            found.append(
                f"{self.run.skipped:,} of {len(self.run.errors):,} rows were skipped, since a "
                "value that they need is missing."
            )
        if isinstance(structure, Dynamic) and structure.inputs:
            found += self._about_the_inputs(structure)
        if isinstance(structure, Dynamic) and not self.failure:
            model = structure.plant(self.run.theta)
            if not model.stable:
                largest = np.abs(model.poles).max(initial=0)
                found.append(
                    f"The model is unstable: a pole has modulus {number(largest, 4)}. "
                    "If the system is stable, try removing a trend, or other orders."
                )
        return found + list(filter(None, (self.trial.refusal, self.trial.remark)))

    def _about_the_inputs(self, structure: Dynamic) -> list[str]:
        signals, found = self.signals, []
        from_rest = signals.selection.remove == "start" and signals.is_step_test
        poles = structure.nf if isinstance(structure, BoxJenkins) else structure.na
        for i, name in enumerate(map(literal, signals.selection.inputs[:10])):
            needed = min(structure.nb[i] + poles, len(self.run.errors) // 2) or 1
            # After a step from rest, the transient tells the coefficients apart.
            if not from_rest and (order := signals.excitation(i, needed)) < needed:
                found.append(
                    f"The input “{name}” is too poor for these orders: it can tell apart "
                    f"{order} coefficient{'s' * (order != 1)}, and the model has {needed}."
                )
            if i < 3 and signals.feedback(i, structure.past, structure.nk[i] > 0):
                found.append(
                    f"This looks like a closed loop: “{name}” reacts to the noise in the output. "
                    "A fit is then unbiased only with the right noise model, so prefer ARMAX or "
                    "Box–Jenkins, and vary the reference."
                    + " Or the input acts at once: try a delay of 0."
                    * (structure.nk[i] > 0)
                )
        return found


def _mean_square(values: Array) -> float:
    known = values[~np.isnan(values)]
    return float(known @ known / len(known)) if len(known) else math.nan
