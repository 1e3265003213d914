"""Least squares on the latest ``window`` samples.

    θ̂(t) minimises Σ (y(s) − φ(s)ᵀθ)², summed over s = t − window + 1, …, t

To subtract the sample that leaves the window would keep its rounding error for ever, so nothing is
subtracted. Instead, the samples are cut into blocks that are one window long. Any window is then
the end of the previous block (a tail) and the start of the present block (the head).

The head's triangular factor takes one more row at each sample. The factors of all tails are made
once for each block. To merge the head with a tail costs O(n³), however long the window is.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array, whole
from ..errors import InputError
from ..loops import compiled
from .base.estimator import Estimator
from .base.recursion import BoundLoop, Memory
from .base.results import State
from .kernels.steps import observe, record
from .kernels.triangular import has_full_rank, inverse, read_off, record_inverse, rotate_in


@compiled
def _absorb(U: Array, rows: Array, index: int, scratch: Array) -> None:
    for j in range(len(scratch)):
        scratch[j] = rows[index, j]
    rotate_in(U, scratch)


@compiled
def _copy(source: Array, target: Array) -> None:
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]


@compiled
def _factorise_tails(ring: Array, first: int, tails: Array, scratch: Array) -> None:
    """tails[i] becomes the factor of ring[i:]. The last one, of no rows, stays zero."""
    for i in range(len(ring) - 1, first - 1, -1):
        _copy(tails[i + 1], tails[i])
        _absorb(tails[i], ring, i, scratch)


@compiled
def _loop(
    window: int, eps: float, scratch: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, U: Array, head: Array, ring: Array, count: Array,
) -> int:  # fmt: skip
    n = len(theta)
    tails = np.zeros((window + 1 if count[0] + len(y) > window else 0, n, n + 1))
    determined, have_tails = theta[0] == theta[0], False
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            slot, full = count[0] % window, count[0] >= window
            if slot == 0 and full:
                _copy(tails[window], head)
            if full and (slot == 0 or not have_tails):
                _factorise_tails(ring, slot + 1, tails, scratch)
                have_tails = True
            for i in range(n):
                ring[slot, i] = phi[t, i]
            ring[slot, n] = y[t]
            count[0] += 1
            _absorb(head, ring, slot, scratch)
            _copy(tails[slot + 1] if full else head, U)
            for i in range(n if full else 0):
                _absorb(U, head, i, scratch)
            determined = has_full_rank(U, float(min(window, count[0])), eps)
            read_off(U, determined, phi, t, theta, K)
        record_inverse(U, determined, t, Ps)
        if not record(theta, t, thetas) and determined:
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class SlidingWindowLS(Estimator):
    """Least squares on the last ``window`` complete samples, with no prior.

    The estimate minimises Σ (y − φᵀθ)² over the window, and is NaN while those samples do not
    determine it. P is (ΦᵀΦ)⁻¹ for the window's rows, and the reported gain is Pφ.

    Parameters
    ----------
    window : int
        The number of samples to fit. It must be at least n, the number of parameters.

    See Also
    --------
    RLS : Forgets old samples gradually.

    Examples
    --------
    With φ = 1, the estimate is the moving average:

    >>> import rid_core as rid
    >>> trace = rid.SlidingWindowLS(window=2).run([[1]] * 4, [1, 3, 5, 9])
    >>> trace.theta[:, 0].round(6)
    array([1., 2., 4., 7.])
    """

    window: int
    _family = "window"

    def __post_init__(self) -> None:
        self._set(window=whole("window", self.window, 1))

    def _memory(self, n: int) -> Memory:
        if self.window < n:
            raise InputError(f"window is {self.window}; it must be at least {n}, one a parameter")
        factor = np.zeros((n, n + 1))
        counts = np.array([0, self._window], np.int64)
        return np.full(n, np.nan), factor, factor, np.zeros((0, n + 1)), counts

    @property
    def _window(self) -> int:
        return min(self.window, 2**62)

    def _fits(self, memory: Memory, n: int) -> bool:
        if len(memory) != 5 or not super()._fits((*memory[:3], memory[3][:0], memory[4]), n):
            return False
        (seen, window), ring = memory[4], memory[3]
        if window != self._window:
            raise InputError(f"the state's window is {window}; it must be {self.window}")
        return bool(0 <= min(seen, window) <= len(ring) <= window)

    def _room_for(self, memory: Memory, samples: int) -> Memory:
        """The rows are kept as they come, so a long window costs nothing until it fills."""
        theta, U, head, ring, counts = memory
        more = max(0, min(self._window, int(counts[0]) + samples) - len(ring))
        return theta, U, head, np.pad(ring, ((0, more), (0, 0))) if more else ring, counts

    def _error_covariance(self, state: State) -> Array | None:
        assert state.P is not None
        rows = state._memory[3][: state._memory[4][0]]
        residuals, spare = rows[:, -1] - rows[:, :-1] @ state.theta, len(rows) - len(state.theta)
        return residuals @ residuals / (spare if spare > 0 else np.nan) * state.P

    def _covariance(self, memory: Memory) -> Array:
        return inverse(memory[1], memory[0])

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, self._window, float(np.finfo(float).eps), np.empty(n + 1))
