"""The loop of ``RLS`` for complex signals."""

import math

from ..._validation import Array
from ...loops import compiled
from .steps import close_sample, rate_at


@compiled
def loop(
    rates: Array, max_trace: float, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    """P is Hermitian, the inverse of ΦᴴΦ, and the gain lies along P times the conjugate of φ."""
    n = len(theta)
    for t in range(len(y)):
        errors[t], complete, finite = y[t], y[t] == y[t], True
        for i in range(n):
            errors[t] -= phi[t, i] * theta[i]
            complete &= phi[t, i] == phi[t, i]
        if complete:
            forgetting = denominator = rate_at(rates, t)
            for i in range(n):
                Pphi[i] = 0
                for j in range(n):
                    Pphi[i] += P[i, j] * phi[t, j].conjugate()
                denominator += (phi[t, i] * Pphi[i]).real
            finite = 0 < abs(denominator) < math.inf
            for i in range(n):
                K[t, i] = Pphi[i] * (1 / denominator)
                theta[i] += K[t, i] * errors[t]
                for j in range(i + 1):
                    P[i, j] = (P[i, j] - K[t, i] * Pphi[j].conjugate()) * (1 / forgetting)
                    P[j, i] = P[i, j].conjugate() if j < i else P[i, i].real
            close_sample(ledger, forgetting, max_trace, abs(errors[t]) ** 2 / denominator, P)
        for i in range(n):
            thetas[t, i] = theta[i]
            finite &= math.isfinite(abs(theta[i]) + P[i, i].real)
            for j in range(n if len(Ps) else 0):
                Ps[t, i, j] = P[i, j]
        if not finite:
            return t
    return -1
