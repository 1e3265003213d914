"""P as UDUᵀ, after Bierman. One array has D on its diagonal, and the unit triangular U above."""

from .._validation import Array
from ..loops import compiled


@compiled
def factorise(P: Array, UD: Array) -> None:
    """P may be singular. A pivot that is only round-off counts as zero."""
    for j in range(len(P) - 1, -1, -1):
        for i in range(j, -1, -1):
            total = P[i, j]
            for k in range(j + 1, len(P)):
                total -= UD[i, k] * UD[k, k] * UD[j, k]
            if i == j:
                UD[j, j] = total if total > 1e-15 * P[j, j] else 0.0
            else:
                UD[i, j] = total / UD[j, j] if UD[j, j] > 0 else 0.0


@compiled
def correct(UD: Array, phi: Array, t: int, variance: float, K: Array, f: Array) -> float:
    """Takes a sample into the factors, leaves its gain in K[t], and gives its denominator."""
    n = len(UD)
    for j in range(n):
        f[j] = phi[t, j]
        for i in range(j):
            f[j] += UD[i, j] * phi[t, i]
    total = variance
    for j in range(n):
        before, g = total, UD[j, j] * f[j]
        total += f[j] * g
        UD[j, j] *= before / total
        K[t, j] = g
        for i in range(j):
            UD[i, j], K[t, i] = UD[i, j] - K[t, i] * f[j] / before, K[t, i] + UD[i, j] * g
    for j in range(n):
        K[t, j] /= total
    return total


@compiled
def add_factored(UD: Array, other: Array, v: Array) -> None:
    """Adds another matrix, given as factors too, one of its columns at a time."""
    for column in range(len(UD)):
        weight = other[column, column]
        for i in range(column + 1):
            v[i] = other[i, column] if i < column else 1.0
        for j in range(column, -1, -1):
            grown = UD[j, j] + weight * v[j] * v[j]
            if weight > 0 and grown > 0:
                for i in range(j):
                    v[i] -= v[j] * UD[i, j]
                    UD[i, j] += weight * v[j] / grown * v[i]
                weight *= UD[j, j] / grown
                UD[j, j] = grown


@compiled
def multiply_out(UD: Array, P: Array) -> float:
    """Gives the least share that a pivot has of its variance: small if P is near singular."""
    least = 1.0
    for j in range(len(P)):
        for i in range(j + 1):
            total = UD[j, j] * (UD[i, j] if i < j else 1.0)
            for k in range(j + 1, len(P)):
                total += UD[i, k] * UD[k, k] * UD[j, k]
            P[i, j] = P[j, i] = total
        least = min(least, UD[j, j] / P[j, j])
    return least
