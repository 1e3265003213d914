"""Time in a lab. The browser gets the whole run, and only chooses which sample to draw."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rid_core import Trace

from ..numbers import Array, packed

_LONGEST = 8


@dataclass(frozen=True)
class Readout:
    """A number (N,), a vector (N, n) or a small matrix (N, n, m), shown at the chosen sample."""

    label: str
    values: ArrayLike
    sign: str = ""
    """Such as "=" or "+": joins it to the readout before, as one equation."""
    parameters: bool = False
    """Its entries take the parameters' colours."""
    symbol: str = ""
    """The symbol in the text whose value this is."""
    first: ArrayLike | None = None
    """With this, it shows the value before each sample: this one first, and then ``values``."""

    def spec(self) -> dict[str, Any]:
        values, first = np.asarray(self.values), self.first
        rows = values.shape[1] if values.ndim > 1 else 1
        if values.ndim == 2 and rows > _LONGEST:  # the page shows only how it starts
            values, first = values[:, :3], None if first is None else np.asarray(first)[:3]
        first = None if first is None else packed(first)
        return vars(self) | {"values": packed(values), "first": first, "rows": rows}


@dataclass(frozen=True)
class Playback:
    times: ArrayLike
    """(N,), increasing: where each sample lies on a timeline figure's x axis."""
    readouts: Sequence[Readout]
    _: KW_ONLY
    label: str = "t"
    leap: int = 0
    """If not 0, a button advances by this many samples."""
    doubts: Sequence[str] = ()
    """The warnings of the run that it plays."""

    def spec(self) -> dict[str, Any]:
        readouts = [readout.spec() for readout in self.readouts]
        return vars(self) | {"times": packed(self.times, exact=True), "readouts": readouts}


def update_playback(
    times: ArrayLike,
    phi: Array,
    y: Array,
    trace: Trace,
    theta0: ArrayLike = 0.0,
    *,
    p0: ArrayLike | None = None,
    label: str = "t",
    leap: int = 0,
    more: Sequence[Readout] = (),
) -> Playback:
    """The update θ̂(t) = θ̂ + Kε with the run's own numbers in it, after any ``more`` readouts.

    With ``p0``, and a trace that kept P, that is shown too. For a trace from which samples were
    left out, ``theta0`` is (N, n), θ̂ before each that remains, and ``p0`` likewise (N, n, n).
    """
    n = phi.shape[1]

    def before(label: str, after: Array, start: ArrayLike, **rest: Any) -> Readout:
        if np.ndim(start) == after.ndim:
            return Readout(label, start, **rest)
        return Readout(label, after, first=np.broadcast_to(start, after.shape[1:]), **rest)

    readouts = [
        *more,
        Readout(r"$\varphi$", phi, symbol="phi"),
        Readout(r"error $\varepsilon$", trace.error, symbol="epsilon"),
        Readout("$y$", y, "=", symbol="y"),
        Readout(r"$\varphi^\mathsf{T}\hat\theta$", y - trace.error, "−"),
        Readout(r"new $\hat\theta$", trace.theta, parameters=True, symbol="theta_hat(t)"),
        before(
            r"old $\hat\theta$", trace.theta, theta0, sign="=", parameters=True, symbol="theta_hat"
        ),
        Readout("gain $K$", trace.gain, "+", symbol="K"),
        Readout(r"$\varepsilon$", trace.error, "×"),
    ]
    if p0 is not None and trace.P is not None:
        start = np.asarray(p0) * np.eye(n) if np.ndim(p0) == 0 else np.asarray(p0)
        if n <= 2:
            old = before("old $P$", trace.P, start, symbol="P")
            readouts += [old, Readout("new $P$", trace.P, "→", symbol="P(t)")]
        else:
            new, first = (np.diagonal(each, 0, -2, -1) for each in (trace.P, start))
            readouts += [before("$P$'s diagonal", new, first), Readout("new", new, "→")]
    return Playback(times, readouts, label=label, leap=leap, doubts=trace.warnings)


def thinned_playback(
    times: ArrayLike, at: Array, phi: Array, y: Array, trace: Trace, **options: Any
) -> Playback:
    """``update_playback`` at the rows ``at`` of a long run that kept P. Row 0 is not among them."""
    assert trace.P is not None
    kept = replace(
        trace, theta=trace.theta[at], error=trace.error[at], gain=trace.gain[at], P=trace.P[at]
    )
    return update_playback(
        times, phi[at], y[at], kept, trace.theta[at - 1], p0=trace.P[at - 1], **options
    )
