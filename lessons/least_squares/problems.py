"""The lab's fitting problems: measurements, and the regressors to explain them with."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

import rid_core as rid
from lessons.datasets import CO2
from lessons.kit import Array, Settings

SAMPLES = 40
LINE = np.array([1.0, 0.6])
CUBIC = np.array([1.0, -1.5, 0.5, 2.5])
AMOUNTS = np.array([2.0, 1.0])


@dataclass(frozen=True)
class Problem:
    t: Array
    y: Array
    regressors: Callable[[Array], Array]
    signal: Array | None = None
    """The measurements without their noise."""
    truth: Array | None = None
    """The true parameters, if the model can express the signal."""
    unit: float = 1.0
    """The size of a visible change in a parameter."""
    axes: tuple[str, str] = ("t", "y")
    years: Array | None = None
    parameter_axes: tuple[str, str] = ("constant term θ₁", "coefficient θ₂ of t")

    @property
    def phi(self) -> Array:
        return self.regressors(self.t)

    @property
    def x(self) -> Array:
        """Where the measurements are drawn."""
        return self.t if self.years is None else self.years


def problem_for(s: Settings) -> Problem:
    polynomial = partial(rid.regressors.polynomial, order=s.order)
    if s.data == "co2":
        measured = np.isfinite(CO2["co2"])
        years, y = CO2["year"][measured], CO2["co2"][measured]
        axes = ("year, with t = (year − 1980)/20", "CO₂ (ppm)")
        return Problem((years - 1980) / 20, y, polynomial, unit=20, axes=axes, years=years)
    if s.data == "polynomial":
        t = np.linspace(-1, 1, SAMPLES)
        cubic = rid.regressors.polynomial(t, 3)
        y = rid.scenarios.simulate(cubic, CUBIC, noise=s.noise, seed=s.seed).y
        truth = np.pad(CUBIC, (0, s.order - 3)) if s.order >= 3 else None
        return Problem(t, y, polynomial, cubic @ CUBIC, truth)
    if s.data == "exponentials":
        decays = partial(rid.regressors.exponentials, rates=[1, 1 + s.gap])
        return _simulated(s, decays, AMOUNTS, ("slow amount θ₁", "fast amount θ₂"))
    return _simulated(s, rid.regressors.line, LINE, ("intercept θ₁", "slope θ₂"))


def _simulated(
    s: Settings, regressors: Callable[[Array], Array], truth: Array, names: tuple[str, str]
) -> Problem:
    t = np.linspace(0, 2, SAMPLES)
    phi = regressors(t)
    y = rid.scenarios.simulate(phi, truth, noise=s.noise, seed=s.seed).y
    return Problem(t, y, regressors, phi @ truth, truth, parameter_axes=names)
