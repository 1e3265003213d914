"""A lab's signals as sound that is safe to play."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..numbers import Array

RATE = 8000
"""Samples a second."""
LEVEL, PEAK = 0.05, 0.25
"""Of full scale: the most that the root mean square, and any one sample, may be."""
_FADE = RATE // 100


def audible(sounds: Mapping[str, ArrayLike]) -> dict[str, Array]:
    """All at the first one's gain, so that a quieter one sounds so. None is louder than that one,
    and from where a signal overflows there is silence."""
    signals = {}
    for name, values in sounds.items():
        signal = np.asarray(values, float)
        signals[name] = np.where(np.abs(signal) < 1e100, signal, 0.0)
    sizes = {name: float(np.sqrt(np.mean(signal**2))) for name, signal in signals.items()}
    first, played = next(iter(sizes.values())), {}
    for name, signal in signals.items():
        ramp = np.minimum(np.arange(len(signal)) / _FADE, 1)
        scaled = signal * LEVEL / (max(first, sizes[name]) or 1)
        played[name] = (np.clip(scaled, -PEAK, PEAK) * ramp * ramp[::-1]).astype("<f4")
    return played
