"""Drive a simulated mount with the chosen input, fit an FIR model, and measure how good it is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings
from lessons.kit.lab.dynamics import gain_band

from .inputs import LONGEST, SAMPLES, Spectrum, chosen
from .orders import Scores, scores

MOUNT = rid.Model(b=[1.2, 0.6, -0.1, -0.5, -0.4, -0.3])
TRUE_ORDER = len(MOUNT.theta)
PRIOR = 100.0
"""P₀. It decides only the combinations of the b's that the input leaves open."""
REPEATS = 10
"""The fresh data are this many more runs of the experiment."""
GRID = np.linspace(0, np.pi, 181)
TIMES = np.arange(1, SAMPLES + 1)


def delays(frequencies: Array, order: int) -> Array:
    """The matrix that turns the b's into the frequency response."""
    return np.exp(-1j * np.outer(frequencies, np.arange(1, order + 1)))


@dataclass(frozen=True)
class Experiment:
    spectrum: Spectrum
    sigma: float
    u: Array
    """During the fitted samples, as is ``y``."""
    y: Array
    lags: Array
    """Φ of the longest model."""
    trace: rid.Trace
    scores: Scores

    @property
    def theta(self) -> Array:
        return self.trace.theta[-1]

    @property
    def order(self) -> int:
        return len(self.theta)

    @property
    def phi(self) -> Array:
        return self.lags[:, : self.order]

    @property
    def residuals(self) -> Array:
        return self.y - self.phi @ self.theta

    @cached_property
    def covariances(self) -> Array:
        """σ²P after each sample."""
        assert self.trace.P is not None
        return self.sigma**2 * self.trace.P

    @cached_property
    def directions(self) -> int:
        """In how many combinations of the b's the data outweigh the prior."""
        return int((np.linalg.eigvalsh(self.phi.T @ self.phi) > 1 / PRIOR).sum())

    @cached_property
    def frequencies(self) -> Array:
        """With a few sines their own are included, since the band pinches there."""
        own = self.spectrum.frequencies
        return np.union1d(GRID, own) if len(own) <= 3 else GRID

    @cached_property
    def band(self) -> tuple[Array, Array, Array]:
        """The model's magnitude at ``frequencies``, and the edges of its band."""
        matrix = delays(self.frequencies, self.order)
        return gain_band(lambda theta: matrix @ theta, self.theta, self.covariances[-1])

    @cached_property
    def true_magnitude(self) -> Array:
        return np.abs(MOUNT.frequency_response(self.frequencies))

    @property
    def covered(self) -> float:
        """The share of the frequencies at which the band holds the truth."""
        _, low, high = self.band
        return float(np.mean((low <= self.true_magnitude) & (self.true_magnitude <= high)))

    def scatter(self, frequencies: Array) -> Array:
        """The standard deviation of the model's complex response."""
        matrix = delays(frequencies, self.order)
        return np.sqrt(np.sum(matrix @ self.covariances[-1] * matrix.conj(), axis=1).real)


def experiment(s: Settings) -> Experiment:
    spectrum = chosen(s)
    u = spectrum.signal()
    outputs = MOUNT.simulate(u, noise=s.noise, seed=s.seed, runs=1 + REPEATS)
    rows = rid.arx(y=outputs[0], u=u, nb=LONGEST)
    trace = rid.RLS(p0=PRIOR).run(rows.phi[:, : s.order], rows.y, keep_p=True)
    scored = scores(rows.phi, rows.y, outputs[1:, rows.t], PRIOR)
    return Experiment(spectrum, s.noise, u[rows.t], rows.y, rows.phi, trace, scored)
