"""Notices when single precision rounds the updates away, so that the estimate stands still."""

import math

from ..._validation import Array, read_only
from ...loops import compiled
from .run_statistics import ENERGY, LOST_UPDATES, SCALE, TROUBLE, TROUBLE_AT

_DIGIT = 2.0**-24
"""Of a number's size: an update below this is always rounded away, or nearly so."""
_PLAIN = 32
"""An error of this many last digits is more than the rounding of the prediction explains."""
_NOTABLE = 1e-3
"""The share of y's movement since the first sample that an error must reach to matter."""
_MEMORY, _MOSTLY = 64, 0.6
"""Trouble is when this share of about so many recent samples lost an update."""


def watch_resolution(
    ledger: Array, phi: Array, y: Array, thetas: Array, errors: Array, gains: Array, before: float
) -> None:
    """After a loop. ``before`` is the count of samples that the ledger had when it began."""
    _watch(ledger, read_only(phi), read_only(y), thetas, errors, gains, float(before))


@compiled
def _watch(
    ledger: Array, phi: Array, y: Array, thetas: Array, errors: Array, K: Array, count: float
) -> None:
    """``SCALE`` keeps the recent share of samples with a lost update, and ``ENERGY`` an early y."""
    n = thetas.shape[1]
    for t in range(len(y)):
        error = abs(errors[t])
        if not math.isnan(error):
            count += 1
            ledger[ENERGY] = y[t] if count <= n + 1 else ledger[ENERGY]
            size = stretch = 0.0
            for i in range(n):
                size += abs(phi[t, i] * thetas[t, i])
                stretch += phi[t, i] * K[t, i]
            lost = False
            for i in range(n):
                takes_part = 5 * n * phi[t, i] * K[t, i] > stretch
                lost = lost or (takes_part and abs(K[t, i]) * error < _DIGIT * abs(thetas[t, i]))
            moved = abs(y[t] - ledger[ENERGY])
            matters = error > _PLAIN * _DIGIT * size and error > _NOTABLE * moved > 0
            ledger[SCALE] += ((1.0 if lost and matters else 0.0) - ledger[SCALE]) / _MEMORY
            if ledger[SCALE] > _MOSTLY and ledger[TROUBLE] == 0:
                ledger[TROUBLE], ledger[TROUBLE_AT] = LOST_UPDATES, count
