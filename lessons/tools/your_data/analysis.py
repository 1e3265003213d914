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

from .controls import ESTIMATORS, fixed_arguments
from .estimation import Estimation, estimate
from .signals import Signals
from .structure import MAX_PARAMETERS, Dynamic, Static, Structure


@dataclass(frozen=True, eq=False)
class Analysis:
    settings: Settings
    signals: Signals
    progress: Callable[[float], None] = field(default=lambda _: None)

    @cached_property
    def arguments(self) -> dict[str, Any]:
        key = self.settings.method
        return ESTIMATORS[key].arguments(self.settings) | fixed_arguments(key)

    @cached_property
    def estimator(self) -> rid.Estimator:
        return ESTIMATORS[self.settings.method].kind(**self.arguments)

    @cached_property
    def structure(self) -> Structure:
        """Raises ``InputError`` if the settings make no model."""
        s, inputs = self.settings, self.signals.u.shape[1]
        if not inputs and s.structure in ("arx", "fir", "regression"):
            raise rid.InputError("This structure needs an input. Tick one, or choose AR.")
        structure: Structure
        if s.structure in ("regression", "polynomial"):
            structure = Static(inputs, s.degree if s.structure == "polynomial" else None)
        else:
            na, nc = s.na * (s.structure != "fir"), s.nc * (s.structure == "armax")
            structure = Dynamic(inputs, na, s.nb * bool(inputs), nc, s.nk, self._noise_filter)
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
    def deviation(self) -> Array:
        """(frames, n): √(σ²P), or √P for the Kalman filter, whose R₂ is its own σ²."""
        variance = 1.0
        if self.settings.method != "kalman":
            fitted, errors = self.signals.fitted, self.run.errors
            predicted = self.structure.predict(self.signals, self.run.theta, fitted)
            residuals = (self.signals.y[fitted] - predicted)[self.structure.past :]
            rows = len(errors) - self.run.skipped
            variance = _mean_square(residuals) * rows / max(rows - len(self.run.theta), 1)
            if self.arguments.get("forgetting", 1) < 1 or "window" in self.arguments:
                # The last estimate is not meant to fit the early samples.
                variance = _mean_square(errors[len(errors) // 2 :])
        return np.sqrt(variance * self.run.spread)

    @cached_property
    def predictions(self) -> dict[str, Array]:
        """Of the samples on which the model is judged."""
        signals, part, theta = self.signals, self.signals.judged, self.run.theta
        predicted = self.structure.predict(signals, theta, part)
        curves = {"model": predicted}
        if isinstance(self.structure, Dynamic):
            free = self.structure.free_run(signals, theta, part)
            curves = {"one step ahead": predicted, "free run": free}
        return curves | {"repeat the last value": np.r_[np.nan, signals.y[:-1]][part]}

    @cached_property
    def fits(self) -> dict[str, float]:
        measured = self.signals.y[self.signals.judged]
        return {
            name: rid.diagnostics.fit_percent(measured, p) for name, p in self.predictions.items()
        }

    def remarks(self) -> list[str]:
        signals, structure, found = self.signals, self.structure, list(self.signals.remarks)
        if self.run.skipped:
            found.append(
                f"{self.run.skipped:,} of {len(self.run.errors):,} rows were skipped, since a "
                "value that they need is missing."
            )
        if isinstance(structure, Dynamic) and structure.inputs:
            needed = min(structure.nb + structure.na, len(self.run.errors) // 2) or 1
            found += [
                f"The input “{literal(name)}” is too poor for these orders: it can tell apart "
                f"{order} coefficient{'s' * int(order != 1)}, and the model has {needed}."
                for name, order in zip(
                    signals.selection.inputs, signals.excitation(needed), strict=True
                )
                if order < needed
            ]
        if isinstance(structure, Dynamic) and not self.failure:
            model = structure.model(self.run.theta)
            if (largest := np.abs(model.poles).max(initial=0)) >= 1:
                found.append(
                    f"The model is unstable: a pole has modulus {number(largest, 4)}. "
                    "If the system is stable, try removing a trend, or other orders."
                )
        if not signals.holds_out:
            found.append(
                "Too few rows are held out, so the model is judged on the rows that it has seen."
            )
        return found


def _mean_square(values: Array) -> float:
    known = values[~np.isnan(values)]
    return float(known @ known / len(known)) if len(known) else math.nan
