"""Record a system, fit a model to it with RLS, and try the model on data that it has not seen."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import rid_core as rid
from lessons.datasets import GAS_FURNACE
from lessons.kit import Array, Settings, number
from lessons.kit.lab.plant import Plant, own_plant

from .structure import Structure, System

SAMPLES = 150
"""The length of the record that is fitted. A simulated test record is as long."""
TRUTHS = {
    "linear": System(Structure(2, 2, 1), np.array([-1.5, 0.7, 1.0, 0.5])),
    "nonlinear": System(Structure(1, 1, 1, sine=True), np.array([-0.7, 0.5, 1.5])),
}
WIDEST = 0.98
"""No true pole lies further from the centre, so that a record stays bounded."""
FAINT = 1e-6
"""An eigenvalue of φφᵀ's mean that is below this fraction of the largest counts as zero."""
_TEST_SEEDS = 1000
"""Added to the seed, so that no test record is ever one that can be fitted."""


@dataclass(frozen=True)
class Record:
    """The first ``SAMPLES`` samples are fitted, and the rest test the model."""

    u: Array
    y: Array


@dataclass(frozen=True)
class Experiment:
    truth: System | None
    record: Record
    rows: rid.Regression
    trace: rid.Trace
    fitted: System
    one_step: Array
    free_run: Array
    """Both predict the record's test part."""
    plant: Plant | None
    """The truth, if it was typed."""

    @property
    def times(self) -> Array:
        return self.rows.t + 1

    @property
    def unit(self) -> float:
        """Of y. The noise and the first P are scaled by it, so the gain does not change the run."""
        return self.plant.size if self.plant else 1.0

    @property
    def b_divisor(self) -> float:
        """The power of ten that divides the b's wherever they are compared with the a's."""
        alike = 0.1 <= self.unit < 10 or not self.fitted.structure.na
        return 1.0 if alike else 10.0 ** math.floor(math.log10(2 * self.unit))

    @property
    def scaling(self) -> str:
        """Says what ``b_divisor`` does, as the end of a sentence."""
        if self.b_divisor < 1:
            return f", with each $b$ multiplied by {number(1 / self.b_divisor)}"
        return f", with each $b$ divided by {number(self.b_divisor)}" * (self.b_divisor > 1)

    @property
    def divisors(self) -> Array:
        return self.fitted.structure.by_kind(1.0, self.b_divisor)

    @property
    def rank(self) -> int:
        scales = self.fitted.structure.by_kind(self.unit, 1.0)
        return int(np.linalg.matrix_rank(self.rows.phi / scales))

    @cached_property
    def input_directions(self) -> int:
        """How many combinations of the b's the input reveals."""
        columns = self.rows.phi[:, self.fitted.structure.na :]
        return int(np.linalg.matrix_rank(columns, rtol=np.sqrt(FAINT)))

    @property
    def true_theta(self) -> Array | None:
        """The truth as parameters of the fitted structure, if it is known and can be written so."""
        return self.truth.theta_in(self.fitted.structure) if self.truth else None

    @property
    def parameter_error(self) -> float:
        """Of the worst parameter, or NaN if there is nothing to compare with."""
        truth = self.true_theta
        if truth is None:
            return np.nan
        return float(np.abs((self.fitted.theta - truth) / self.divisors).max())

    def fit(self, predicted: Array) -> float:
        return rid.diagnostics.fit_percent(self.record.y[SAMPLES:], predicted)


def experiment(s: Settings) -> Experiment:
    """Raises ``PlantError`` for a typed plant that cannot be used."""
    plant = own_plant(s)
    truth, unit = (_as_system(plant), plant.size) if plant else (_truth(s), 1.0)
    structure = _own_structure(s, truth) if truth and plant else _structure(s)
    record = _simulated(truth, s, unit) if truth else _furnace()
    rows = structure.rows(record.u[:SAMPLES], record.y[:SAMPLES])
    trace = rid.RLS(p0=first_p(structure, s.p0, unit)).run(rows.phi, rows.y, keep_p=True)
    fitted = System(structure, trace.theta[-1])
    model, u = fitted.model, structure.inputs(record.u)
    one_step = model.predict(y=record.y, u=u)[SAMPLES:]
    free_run = model.free_run(y=record.y, u=u, start=SAMPLES)[SAMPLES:]
    return Experiment(truth, record, rows, trace, fitted, one_step, free_run, plant)


def first_p(structure: Structure, p0: float, unit: float) -> Array:
    """That which is p0 times I if y is measured in this unit."""
    return np.diag(structure.by_kind(p0 / unit**2, p0))


def stable_a1(s: Settings) -> float:
    """The nearest a₁ to the one asked for that keeps both true poles within ``WIDEST``."""
    most = WIDEST + s.true_a2 / WIDEST
    return float(min(most, max(-most, s.true_a1)))


def pole_moved(_: Settings, x: float, y: float) -> dict[str, float]:
    """The a's of a pole and its mirror image. The margin leaves room for the sliders' rounding."""
    pole = complex(x, y) / max(1, abs(complex(x, y)) / (WIDEST - 0.02))
    return {"true_a1": -2 * pole.real, "true_a2": abs(pole) ** 2}


def _truth(s: Settings) -> System | None:
    if s.system != "linear":
        return TRUTHS.get(s.system)
    usual = TRUTHS["linear"]
    return System(usual.structure, np.array([stable_a1(s), s.true_a2, *usual.theta[2:]]))


def _as_system(plant: Plant) -> System:
    return System(Structure(len(plant.a), len(plant.b), plant.nk), plant.model.theta)


def _own_structure(s: Settings, truth: System) -> Structure:
    if s.own_model == "true":
        return truth.structure
    if s.own_model == "fir":
        return Structure(0, s.own_taps, s.own_nk)
    return Structure(s.own_na, s.own_nb, s.own_nk)


def _structure(s: Settings) -> Structure:
    nk = s.furnace_nk if s.system == "furnace" else s.nk
    if s.structure == "fir":
        return Structure(0, s.taps, nk)
    return Structure(s.na, s.nb, nk, sine=s.structure == "sine")


def _simulated(truth: System, s: Settings, unit: float) -> Record:
    # The test input is always white. A model fitted to one sine would pass a test on that sine.
    test = rid.input_signal("white", SAMPLES, seed=s.seed + _TEST_SEEDS)
    u = s.size * np.r_[rid.input_signal(s.input, SAMPLES, seed=s.seed), test]
    return Record(u, truth.simulate(u, unit * s.noise, s.seed))


def _furnace() -> Record:
    u, y = GAS_FURNACE["gas_rate"], GAS_FURNACE["co2"]
    return Record(u - u[:SAMPLES].mean(), y - y[:SAMPLES].mean())
