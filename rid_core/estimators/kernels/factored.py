"""P as UDUᵀ, after Bierman. One array has D on its diagonal, and the unit triangular U above."""

from ..._validation import Array
from ...loops import compiled

STEEP = 1e7
"""A fall in a variance, in one sample, beyond which a subtraction would keep too few digits."""


@compiled
def is_steep(phi: Array, t: int, P: Array, variance: float) -> bool:
    """By a bound on φᵀPφ, to within a factor of n, that costs only n steps."""
    total = 0.0
    for i in range(len(P)):
        total += phi[t, i] * phi[t, i] * P[i, i]
    return total > STEEP * variance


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
        for i in range(column + 1):
            v[i] = other[i, column] if i < column else 1.0
        _add_column(UD, other[column, column], v, column)


@compiled
def _add_column(UD: Array, weight: float, v: Array, last: int) -> None:
    """Adds weight·vvᵀ, where v ends at ``last``. v is used up."""
    for j in range(last, -1, -1):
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
        if P[j, j] > 0:
            least = min(least, UD[j, j] / P[j, j])
    return least


@compiled
def transform(UD: Array, A: Array, work: Array, v: Array) -> None:
    """The factors of APAᵀ. That is a sum of the columns of AU, each weighted by its pivot."""
    n = len(UD)
    for i in range(n):
        for j in range(n):
            work[i, j], UD[i, j] = UD[i, j], 0.0
    for column in range(n):
        for i in range(n):
            v[i] = A[i, column]
            for k in range(column):
                v[i] += A[i, k] * work[k, column]
        _add_column(UD, work[column, column], v, n - 1)
