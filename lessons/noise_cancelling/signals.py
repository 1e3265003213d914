"""Two seconds of synthesised sound, and what two microphones make of it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

import rid_core as rid
from lessons.kit import Array
from lessons.kit.lab.sound import RATE

SAMPLES = 2 * RATE
SECONDS = np.arange(1, SAMPLES + 1) / RATE
PATH = np.array([0, 0.3, 0.7, -0.4, -0.35, 0.1, 0.25, 0.1, -0.12, -0.1, 0.04, 0.05])
INTERRUPTION = slice(RATE, 3 * RATE // 2)
"""The samples in which both ends of the call talk."""

_NOTES = (659, 659, 698, 784, 784, 698, 659, 587)
_BEAT = np.arange(RATE // 4) / RATE
_SWELL = np.sqrt(np.sin(4 * np.pi * _BEAT))
TUNE = 0.5 * (_SWELL * np.sin(2 * np.pi * np.outer(_NOTES, _BEAT))).ravel()
"""The opening of the Ode to Joy."""

_FORMANTS = {"a": (750, 1200, 2600), "e": (500, 1800, 2500), "i": (300, 2200, 3000)}
_FORMANTS |= {"o": (450, 850, 2600), "u": (330, 800, 2300)}
_BREATH, _HISS = 0.15, 0.01


@dataclass(frozen=True)
class Recording:
    u: Array
    """The reference, of mean square about 1 before any leak."""
    y: Array
    wanted: Array


def engine(colour: float, leak: float, seed: int) -> Recording:
    noise = rid.input_signal("coloured", SAMPLES, seed=seed, colour=colour)
    return Recording(noise + leak * TUNE, _through_path(noise) + TUNE, TUNE)


def phone_call(seed: int) -> Recording:
    breath, hiss = rid.scenarios.stream(seed, "noise").standard_normal((2, SAMPLES))
    far = _voice("aeoiauea", 115) + _BREATH * breath
    wanted = _HISS * hiss
    wanted[INTERRUPTION] += 0.7 * _voice("eo", 220)
    return Recording(far, _through_path(far) + wanted, wanted)


def _through_path(u: Array) -> Array:
    return np.convolve(u, PATH)[:SAMPLES]


@cache
def _voice(vowels: str, pitch: float) -> Array:
    """A syllable for each vowel: the harmonics of a falling pitch, loudest near its formants."""
    syllables = []
    for i, vowel in enumerate(vowels):
        start = pitch * (1 + 0.12 * np.sin(2.0 * i))
        harmonics = np.arange(1, int(0.45 * RATE / start))
        distances = (start * harmonics[:, None] - _FORMANTS[vowel]) / 130
        strengths = 1 / (1 + distances**2) @ [1, 0.6, 0.3]
        phase = 2 * np.pi * start * (_BEAT - 0.25 * _BEAT**2)
        wave = strengths @ np.sin(np.outer(harmonics, phase) + harmonics[:, None] ** 2)
        syllables.append(wave / wave.std() * _SWELL**2)
    voice = np.concatenate(syllables)
    return voice / voice.std()
