"""An estimator's run through the drive, read as a circuit and scored against the truth."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

from .circuit import CENTRE, Circuit, circuit_of, rows
from .drive import SECONDS, Drive

P0 = 1000.0
SETTLED = 300
"""Scores leave out this many rows at the start."""
TIMES = np.arange(25, SECONDS, 25)
"""The seconds that are drawn."""
DRAWN = TIMES - 1
"""Their rows."""


@dataclass(frozen=True)
class Experiment:
    drive: Drive
    phi: Array
    y: Array
    trace: rid.Trace
    circuit: Circuit

    @property
    def prediction_error(self) -> float:
        return float(np.sqrt(np.mean(self.trace.error[SETTLED:] ** 2)))

    @property
    def p_trace(self) -> Array:
        assert self.trace.P is not None
        return np.einsum("tii->t", self.trace.P)

    @property
    def no_circuit(self) -> float:
        """The share of the scored rows whose pole is not that of an RC pair."""
        return float(np.isnan(self.circuit.tau[SETTLED:]).mean())

    def miss(self, name: str) -> Array:
        """How far one of the circuit's values is from the truth, in each scored row."""
        return np.abs(getattr(self.circuit, name) - getattr(self.drive.truth, name)[1:])[SETTLED:]

    def median(self, name: str) -> float:
        return known_median(getattr(self.circuit, name)[SETTLED:])


def known_median(values: Array) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else np.nan


def drifts(s: Settings) -> Array:
    """The diagonal of R₁. The pole is taken to stay put."""
    return np.array([0, s.drift_b, s.drift_b, s.drift_d])


def estimator(s: Settings) -> rid.Estimator:
    if s.method == "kalman":
        return rid.Kalman(drift=drifts(s), noise_variance=1, p0=P0)
    if s.method == "directional":
        return rid.DirectionalRLS(forgetting=s.forgetting, p0=P0)
    if s.method == "capped":
        return rid.RLS(forgetting=s.forgetting, p0=P0, max_trace=s.cap)
    return rid.RLS(forgetting=s.forgetting, p0=P0)


def experiment(drive: Drive, method: rid.Estimator) -> Experiment:
    phi, y = rows(drive.voltage - CENTRE, drive.current)
    trace = method.run(phi, y, keep_p=True)
    return Experiment(drive, phi, y, trace, circuit_of(trace.theta))
