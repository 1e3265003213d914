"""Test inputs, each with a mean square of 1."""

from functools import cache

import numpy as np

from .._validation import Array, number, option, whole
from ..scenarios import stream
from .filtering import filtered

KINDS = ("step", "sine", "two-sines", "prbs", "white", "coloured")
_FREQUENCIES = {"sine": [0.5], "two-sines": [0.3, 1.1]}
_REGISTER = 9
"""Bits in the PRBS's shift register. The period is 2⁹ − 1 = 511 samples."""
_TAP = 5


def input_signal(
    kind: str, samples: int, *, seed: int = 0, runs: int | None = None, colour: float = 0.9
) -> Array:
    """Make a test input, with a mean square of 1 in the long run.

    Parameters
    ----------
    kind : {"step", "sine", "two-sines", "prbs", "white", "coloured"}
        "step" is 1 from the first sample on. "sine" has 0.5 radians a sample, and "two-sines" has
        0.3 and 1.1. "prbs" is a pseudo-random sequence of ±1 with the period 511. "white" is
        Gaussian noise, and "coloured" is that noise through a first-order filter.
    samples : int
        The number of samples.
    seed : int, default 0
        The seed of the noise, and of the place at which the PRBS starts.
    runs : int, optional
        The number of repeated runs. The first is the signal that you get without ``runs``.
    colour : float, default 0.9
        For "coloured", the correlation of neighbouring samples, in (−1, 1).

    Returns
    -------
    ndarray, shape (samples,) or (runs, samples)
        The input.

    See Also
    --------
    rid_core.diagnostics.excitation_order

    Examples
    --------
    One period of the PRBS has 255 low samples and 256 high ones:

    >>> import rid_core as rid
    >>> u = rid.input_signal("prbs", 511)
    >>> print((u == -1).sum(), (u == 1).sum())
    255 256
    """
    option("kind", kind, KINDS)
    shape = (1 if runs is None else whole("runs", runs, 1), whole("samples", samples, 1))
    signals = _signals(kind, shape, stream(seed, "input"), number("colour", colour, -1, 1))
    return signals[0] if runs is None else signals


def _signals(
    kind: str, shape: tuple[int, int], random: np.random.Generator, colour: float
) -> Array:
    t = np.arange(shape[1])
    if kind == "step":
        return np.ones(shape)
    if kind in _FREQUENCIES:
        waves = np.sin(np.outer(_FREQUENCIES[kind], t))
        return np.tile(np.sqrt(2 / len(waves)) * waves.sum(axis=0), (shape[0], 1))
    if kind == "white":
        return random.standard_normal(shape)
    if kind == "prbs":
        period = _longest_sequence()
        return period[(random.integers(len(period), size=(shape[0], 1)) + t) % len(period)]
    shocks = random.standard_normal(shape)
    shocks[:, 1:] *= np.sqrt(1 - colour**2)  # the first sample has the full variance already
    return filtered([1], [1, -colour], shocks)


@cache
def _longest_sequence() -> Array:
    bits = [1] * _REGISTER
    while len(bits) < 2**_REGISTER - 1:
        bits.append(bits[-_REGISTER] ^ bits[_TAP - _REGISTER])
    return 2.0 * np.array(bits) - 1
