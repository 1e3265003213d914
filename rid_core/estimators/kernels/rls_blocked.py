"""``RLS`` for three parameters or more, where the time goes into passing over P.

So there is one pass a sample, over one triangle: it updates P, and multiplies it by the next φ.
Rows go four at a time, padded with zeros, so that the processor's vectors are always full.
"""

import math

import numpy as np

from ..._validation import Array
from ...loops import compiled, vectorised
from .run_statistics import tally, watch_variance
from .steps import cap_trace, rate_at

MANY = 3
"""Parameters from which this is quicker than the plain loop."""
_SHORT = 24
"""Up to this many, setting up the vectors would cost more than they save."""


def _one_pass(P: Array, K: Array, g: Array, keep: float, phi: Array, Pphi: Array) -> None:
    """P = keep·P − Kgᵀ, and then Pphi = Pφ. Of P, only the lower triangle counts."""
    for i in range(0, len(P), 4):
        k0, k1, k2, k3 = K[i], K[i + 1], K[i + 2], K[i + 3]
        f0, f1, f2, f3 = phi[i], phi[i + 1], phi[i + 2], phi[i + 3]
        s0 = s1 = s2 = s3 = 0.0
        for j in range(i):
            gj, fj = g[j], phi[j]
            p0, p1 = keep * P[i, j] - k0 * gj, keep * P[i + 1, j] - k1 * gj
            p2, p3 = keep * P[i + 2, j] - k2 * gj, keep * P[i + 3, j] - k3 * gj
            P[i, j], P[i + 1, j], P[i + 2, j], P[i + 3, j] = p0, p1, p2, p3
            s0, s1, s2, s3 = s0 + p0 * fj, s1 + p1 * fj, s2 + p2 * fj, s3 + p3 * fj
            Pphi[j] += p0 * f0 + p1 * f1 + p2 * f2 + p3 * f3
        # The block on the diagonal.
        g0, g1, g2, g3 = g[i], g[i + 1], g[i + 2], g[i + 3]
        a = P[i, i] = keep * P[i, i] - k0 * g0
        b = P[i + 1, i] = keep * P[i + 1, i] - k1 * g0
        c = P[i + 1, i + 1] = keep * P[i + 1, i + 1] - k1 * g1
        d = P[i + 2, i] = keep * P[i + 2, i] - k2 * g0
        e = P[i + 2, i + 1] = keep * P[i + 2, i + 1] - k2 * g1
        f = P[i + 2, i + 2] = keep * P[i + 2, i + 2] - k2 * g2
        u = P[i + 3, i] = keep * P[i + 3, i] - k3 * g0
        v = P[i + 3, i + 1] = keep * P[i + 3, i + 1] - k3 * g1
        w = P[i + 3, i + 2] = keep * P[i + 3, i + 2] - k3 * g2
        x = P[i + 3, i + 3] = keep * P[i + 3, i + 3] - k3 * g3
        Pphi[i] = s0 + a * f0 + b * f1 + d * f2 + u * f3
        Pphi[i + 1] = s1 + b * f0 + c * f1 + e * f2 + v * f3
        Pphi[i + 2] = s2 + d * f0 + e * f1 + f * f2 + w * f3
        Pphi[i + 3] = s3 + u * f0 + v * f1 + w * f2 + x * f3


_long_sweep = vectorised(_one_pass)
_short_sweep = compiled(_one_pass, fastmath={"contract"})


@compiled
def _sweep(P: Array, K: Array, g: Array, keep: float, phi: Array, Pphi: Array) -> None:
    if len(P) > _SHORT:
        _long_sweep(P, K, g, keep, phi, Pphi)
    else:
        _short_sweep(P, K, g, keep, phi, Pphi)


@compiled
def _dots(phi: Array, theta: Array, Pphi: Array) -> tuple[float, float]:
    prediction = spread = 0.0
    for i in range(len(theta)):
        prediction += phi[i] * theta[i]
        spread += phi[i] * Pphi[i]
    return prediction, spread


@compiled
def _mirror(lower: Array, P: Array) -> None:
    for i in range(len(P)):
        for j in range(i + 1):
            P[i, j] = P[j, i] = lower[i, j]


@compiled
def loop(
    rates: Array, max_trace: float,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    n = len(theta)
    size = (n + 3) // 4 * 4
    lower, row, Pphi = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    gain, g = np.zeros(size), np.zeros(size)
    for i in range(n):
        for j in range(i + 1):
            lower[i, j] = P[i, j]
    ready = False  # whether Pphi belongs to this sample
    for t in range(len(y)):
        if not ready:
            for i in range(n):
                row[i], gain[i], g[i] = phi[t, i], 0.0, 0.0
            _sweep(lower, gain, g, 1.0, row, Pphi)
        prediction, spread = _dots(row, theta, Pphi)
        error = errors[t] = y[t] - prediction
        ready, finite = not math.isnan(error), True
        if ready:
            forgetting, following = rate_at(rates, t), min(t + 1, len(y) - 1)
            keep, share = 1 / forgetting, 1 / (forgetting + spread)
            for i in range(n):
                K[t, i] = gain[i] = Pphi[i] * share
                theta[i] += gain[i] * error
                g[i], row[i] = Pphi[i] * keep, phi[following, i]
            _sweep(lower, gain, g, keep, row, Pphi)
            if max_trace < math.inf:
                cap_trace(lower, max_trace)
            if tally(ledger, forgetting, forgetting * error * error * share):
                for i in range(n):
                    watch_variance(ledger, i, lower[i, i], forgetting < 1 and max_trace == math.inf)
            ready, finite = max_trace == math.inf, math.isfinite(spread)
        for i in range(n):
            thetas[t, i] = theta[i]
            if not math.isfinite(theta[i] + lower[i, i]):
                return t
        if len(Ps):
            _mirror(lower, Ps[t])
        if not finite:
            return t
    _mirror(lower, P)
    return -1
