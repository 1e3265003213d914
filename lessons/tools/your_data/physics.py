"""What a sampled model says in physical terms, with the uncertainty of each number.

Time is counted in samples here. The numbers are far from linear in θ when a pole is near 1, so
their errors come from random draws around the estimate.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lessons.kit import Array
from lessons.kit.lab.dynamics import poles_of
from rid_core.dynamic.continuous import continuous
from rid_core.process.verdict import VAGUE

from .structure import Dynamic

_MODES = 3
_FAINT = 0.03
_LARGEST_ORDER = 4
"""Of a G(s) that is worth printing."""


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float
    """The standard error. It is NaN if the method gives none, and infinite if nothing is known."""

    @property
    def determined(self) -> bool:
        return math.isfinite(self.value) and self.error != math.inf

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.error * factor)


UNKNOWN = Estimate(math.nan, math.inf)


@dataclass(frozen=True)
class Mode:
    """A real pole or, with a frequency and a damping, a complex pair."""

    time_constant: Estimate
    frequency: Estimate | None = None
    damping: Estimate | None = None


@dataclass(frozen=True, eq=False)
class Physics:
    structure: Dynamic
    theta: Array
    covariance: Array | None

    @cached_property
    def _root(self) -> Array:
        """Of the covariance. It does not depend on the eigenvectors' signs, which vary."""
        assert self.covariance is not None
        sizes = np.sqrt(np.abs(np.diag(self.covariance))) + 1e-300
        values, directions = np.linalg.eigh(self.covariance / sizes / sizes[:, None])
        return np.asarray(
            sizes[:, None] * directions * np.sqrt(np.maximum(values, 0)) @ directions.T
        )

    @cached_property
    def _draws(self) -> Array:
        """The estimate, and after it the draws."""
        if self.covariance is None:
            return self.theta[None]
        count = 150 if len(self.theta) <= 12 else 20
        normal = np.random.default_rng(0).standard_normal((count, len(self.theta)))
        if count > len(self.theta):  # whitened, so that a linear function gets its exact error
            normal = np.linalg.qr(normal)[0] * math.sqrt(count)
        moves = normal @ self._root.T
        return self.theta + np.vstack([0 * self.theta, moves, -moves])

    @cached_property
    def _poles(self) -> Array:
        return all_poles(self.structure, self._draws)

    @cached_property
    def settles(self) -> bool:
        """Whether the model is stable, and clearly so."""
        stable = np.abs(self._poles).max(axis=1, initial=0) < 1 - 1e-9
        return bool(stable[0] and stable.mean() > 0.98)

    @cached_property
    def gains(self) -> list[Estimate]:
        found = gains_of(self.structure, self._draws).T
        return [summarised(draws) if self.settles else UNKNOWN for draws in found]

    @cached_property
    def modes(self) -> list[Mode]:
        """The slowest ones. A pole on the negative axis has no counterpart in continuous time."""
        if not self._poles.shape[1]:
            return [Mode(summarised(self._rise_times()))] if self.structure.inputs else []
        poles, found = self._visible(), []
        for pole in sorted(poles[(poles.imag > 0) | _positive(poles)], key=abs, reverse=True):
            nearest = np.abs(self._poles - pole).argmin(axis=1)
            s = np.log(self._poles[np.arange(len(nearest)), nearest])
            time = summarised(np.where(s.real < -1e-9, -1 / s.real, np.inf))
            time = time if time.value > 0.25 else UNKNOWN
            pair = (summarised(np.abs(s)), summarised(-s.real / np.abs(s))) if pole.imag else ()
            found.append(Mode(time, *pair))
        return found[:_MODES]

    def _visible(self) -> Array:
        """The poles that show in a step response. A zero cancels one that describes the noise."""
        poles = self._poles[0]
        fractions = self.structure.fractions(self.theta[None])
        if not fractions or len(poles) != fractions[0][0].size:
            return poles
        others = np.prod(poles[:, None] - poles + np.eye(len(poles)), axis=1) * (poles - 1)
        parts = np.abs(
            [
                np.polyval(b[0], poles) * poles ** max(0, len(poles) - b.size) / others
                for _, b in fractions
            ]
        )
        return poles[~(parts < _FAINT * parts.max(axis=1, keepdims=True)).all(axis=0)]

    def _rise_times(self) -> Array:
        """A FIR model has no poles. This is the time that its step response takes to 63%."""
        b = self.structure.fractions(self._draws)[0][1]
        skipped = self._silent(0)
        if skipped is None or b.shape[1] - skipped < 3:
            return np.full(len(b), np.nan)
        reached = np.c_[np.zeros(len(b)), np.cumsum(b, axis=1) / b.sum(axis=1, keepdims=True)]
        after = np.maximum((reached >= -math.expm1(-1)).argmax(axis=1), 1)
        low, high = (reached[np.arange(len(b)), after - back] for back in (1, 0))
        return np.asarray(after - 1 - skipped + (-math.expm1(-1) - low) / (high - low))

    def _silent(self, which: int) -> int | None:
        """How many of an input's first b's could be zero. None if they all could."""
        b = self.structure.fractions(self._draws)[which][1]
        clear = np.zeros(b.shape[1], bool)
        for each in (b, np.cumsum(b, axis=1)):
            clear |= np.abs(each[0]) > np.maximum(3 * each.std(axis=0), 1e-6 * np.abs(b[0]).max())
        return int(clear.argmax()) if clear.any() else None

    def dead_time(self, which: int) -> Estimate:
        """Unless G(s) places it between two samples, it is known to within a sample."""
        if (skipped := self._silent(which)) is None:
            return UNKNOWN
        between = not skipped and self.structure.nb[which] == self._poles.shape[1] + 1
        if between and self.transfer and (delay := self.transfer[2]).value % 1:
            return delay
        return Estimate(max(0, self.structure.nk[which] + skipped - 1), 0.5)

    @cached_property
    def transfer(self) -> tuple[list[Estimate], list[Estimate], Estimate] | None:
        """The numerator, the denominator and the delay of G(s), whose denominator ends with 1."""
        if self.structure.inputs != 1 or not 0 < self._poles.shape[1] <= _LARGEST_ORDER:
            return None
        if not self.settles or (centre := self._transfer(self.theta)) is None:
            return None
        errors = np.full(len(centre), np.nan)
        if self.covariance is not None:
            moves = 0.05 * self._root.T
            moved = (self._transfer(self.theta + move) for move in moves)
            alike = [
                each - centre for each in moved if each is not None and len(each) == len(centre)
            ]
            errors = np.linalg.norm(alike, axis=0) / 0.05 if len(alike) == len(moves) else errors
        found = list(map(Estimate, centre.tolist(), errors.tolist()))
        split = -self._poles.shape[1] - 2
        return found[:split], found[split:-1], found[-1]

    def _transfer(self, theta: Array) -> Array | None:
        a, b = self.structure.fractions(theta[None])[0]
        if (found := continuous(a[0], b[0], self.structure.nk[0])) is None:
            return None
        return np.r_[found[0] / found[1][-1], found[1] / found[1][-1], found[2]]


def summarised(draws: Array) -> Estimate:
    """From the estimate and its draws."""
    value, others = float(draws[0]), draws[1:]
    if not math.isfinite(value):
        return UNKNOWN
    if not len(others):
        return Estimate(value, math.nan)
    misses = np.sort(np.where(np.isfinite(others), np.abs(others - value), np.inf))
    # The farthest few may lie beyond a pole, so they count as the next farthest.
    error = math.sqrt(np.mean(np.minimum(misses, misses[int(0.98 * len(misses))]) ** 2))
    return Estimate(value, error if error <= VAGUE * abs(value) else math.inf)


def all_poles(structure: Dynamic, path: Array) -> Array:
    """(estimates, poles)"""
    found = [poles_of(a) for a in structure.distinct_denominators(path) if a.shape[1]]
    return np.hstack(found).astype(complex) if found else np.zeros((len(path), 0), complex)


def gains_of(structure: Dynamic, path: Array) -> Array:
    """(estimates, inputs)"""
    found = [b.sum(axis=1) / (1 + a.sum(axis=1)) for a, b in structure.fractions(path)]
    return np.reshape(found, (structure.inputs, len(path))).T


def longest_time_constants(poles: Array) -> Array:
    """For each row of poles. It is NaN where the model is unstable, or has only negative poles."""
    sizes = np.where((poles.imag != 0) | _positive(poles), np.abs(poles), 0).max(axis=1)
    sound = (sizes > 0) & (np.abs(poles).max(axis=1) < 1)
    return np.where(sound, -1 / np.log(np.where(sound, sizes, 0.5)), np.nan)


def _positive(poles: Array) -> Array:
    return np.asarray((poles.imag == 0) & (poles.real > 0))
