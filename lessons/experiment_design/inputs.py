"""Inputs that are sums of sines. Each has a power of 1 to share among its frequencies."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

SAMPLES = 120
"""How many outputs are fitted."""
LONGEST = 30
"""The highest order. The input starts this much earlier, so all orders fit the same outputs."""
COMB = np.pi * (np.arange(SAMPLES // 2) + 0.5) / (SAMPLES // 2)
"""Sines at these frequencies are orthogonal over the record, so their powers add exactly."""
FREQUENCY_CONTROLS = ("frequency", "second", "third")
SINES = {"one": 1, "two": 2, "three": 3}


@dataclass(frozen=True)
class Spectrum:
    frequencies: Array
    shares: Array
    """They add up to 1."""

    def signal(self) -> Array:
        # Scattered phases keep the sines from all peaking at once.
        phases = rid.scenarios.stream(0, "phase").uniform(0, 2 * np.pi, len(self.shares))
        angles = np.outer(np.arange(LONGEST + SAMPLES), self.frequencies) + phases
        return np.cos(angles) @ np.sqrt(2 * self.shares)


def even(frequencies: Array) -> Spectrum:
    return Spectrum(frequencies, np.full(len(frequencies), 1 / len(frequencies)))


def hill(centre: float, width: float) -> Spectrum:
    """The power falls to half at ``width`` from the centre, and is nowhere zero."""
    heights = 1 / (1 + ((COMB - centre) / width) ** 2)
    return Spectrum(COMB, heights / heights.sum())


def chosen(s: Settings) -> Spectrum:
    if s.input == "many":
        return hill(s.frequency, s.width)
    return even(np.array([getattr(s, name) for name in FREQUENCY_CONTROLS[: SINES[s.input]]]))
