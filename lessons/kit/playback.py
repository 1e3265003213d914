"""Time in a lab. The browser gets the whole run, and only chooses which sample to draw."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rid_core import Trace

from .numbers import Array, packed


@dataclass(frozen=True)
class Readout:
    """A number (N,) or a vector (N, n) shown at the chosen sample."""

    label: str
    values: ArrayLike
    sign: str = ""
    """Such as "=" or "+": joins it to the readout before, as one equation."""
    parameters: bool = False
    """Its entries take the parameters' colours."""


@dataclass(frozen=True)
class Playback:
    times: ArrayLike
    """(N,), increasing: where each sample lies on a timeline figure's x axis."""
    readouts: Sequence[Readout]
    _: KW_ONLY
    label: str = "t"
    leap: int = 0
    """If not 0, a button advances by this many samples."""

    def spec(self) -> dict[str, Any]:
        readouts = [vars(r) | {"values": packed(r.values)} for r in self.readouts]
        return vars(self) | {"times": packed(self.times, exact=True), "readouts": readouts}


def update_playback(
    times: ArrayLike,
    phi: Array,
    y: Array,
    trace: Trace,
    theta0: ArrayLike = 0.0,
    *,
    label: str = "t",
    leap: int = 0,
) -> Playback:
    """The update θ̂(t) = θ̂ + Kε with the run's own numbers in it.

    For a trace from which samples were left out, ``theta0`` is (N, n): θ̂ before each that remains.
    """
    old = np.asarray(theta0)
    if old.ndim < 2:
        old = np.vstack([np.broadcast_to(old, phi.shape[1]), trace.theta[:-1]])
    readouts = [
        Readout(r"$\varphi$", phi),
        Readout(r"error $\varepsilon$", trace.error),
        Readout("$y$", y, "="),
        Readout("prediction", y - trace.error, "−"),
        Readout(r"new $\hat\theta$", trace.theta, parameters=True),
        Readout(r"old $\hat\theta$", old, "=", parameters=True),
        Readout("gain $K$", trace.gain, "+"),
        Readout(r"$\varepsilon$", trace.error, "×"),
    ]
    return Playback(times, readouts, label=label, leap=leap)
