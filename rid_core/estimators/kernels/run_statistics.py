"""What a loop records beside its estimate: the sums for standard errors, and signs of trouble.

These numbers are kept in one flat array, the ledger, which a state carries from run to run. Every
threshold here is relative, so the units of the data do not matter.
"""

import numpy as np

from ..._validation import Array
from ...loops import compiled

LOSS, WEIGHT, SQUARED_WEIGHT, PRIOR, COUNT, TROUBLE, TROUBLE_AT, SCALE, ENERGY, SIZES = range(10)
"""Places. From ``SIZES`` on, each parameter has its least size, its last, and whether it fell."""
WINDUP, INDEFINITE, GROWTH, SHORT_ROW, STRONG_PRIOR, COLLAPSE, ASYMMETRY, LOST_UPDATES = range(1, 9)

_WOUND = 1e5
"""The growth of a variance, from its least, that counts as windup."""
_WOUND_FROM_THE_START = 1e9
"""One that has never fallen may only be on its way up from too small a P₀."""


def new_ledger(n: int) -> Array:
    ledger = np.zeros(SIZES + 3 * n)
    ledger[PRIOR] = 1
    return ledger


@compiled
def tally(ledger: Array, forgetting: float, loss: float) -> bool:
    """Count a sample and what it adds to the least loss. Says whether it is time to watch P."""
    ledger[LOSS] = forgetting * ledger[LOSS] + loss
    ledger[WEIGHT] = forgetting * ledger[WEIGHT] + 1
    ledger[SQUARED_WEIGHT] = forgetting * forgetting * ledger[SQUARED_WEIGHT] + 1
    ledger[PRIOR] *= forgetting
    ledger[COUNT] += 1
    if ledger[COUNT] > 16 and int(ledger[COUNT]) & 15:
        return False
    for place in (LOSS, PRIOR):  # subnormal numbers are slow
        if ledger[place] < 1e-290:
            ledger[place] = 0
    return True


@compiled
def flag(ledger: Array, trouble: int) -> None:
    if ledger[TROUBLE] == 0:
        ledger[TROUBLE], ledger[TROUBLE_AT] = trouble, ledger[COUNT]


@compiled
def watch(ledger: Array, i: int, size: float, may_wind: bool) -> None:
    """``size`` is a variance of parameter i."""
    least, last, fell = SIZES + 3 * i, SIZES + 3 * i + 1, SIZES + 3 * i + 2
    if ledger[fell] and 0 < ledger[least] <= size <= ledger[least] * _WOUND:
        ledger[last] = size  # the usual case, which a branch on every rise or fall would slow
        return
    if size < 0:
        flag(ledger, INDEFINITE)
    elif size < ledger[least] or ledger[least] == 0 or (size < ledger[last] and not ledger[fell]):
        ledger[least] = size
    elif may_wind and size > ledger[least] * (_WOUND if ledger[fell] else _WOUND_FROM_THE_START):
        flag(ledger, WINDUP)
    if size < ledger[last]:
        ledger[fell] = 1
    ledger[last] = size


@compiled
def watch_variance(ledger: Array, i: int, variance: float, may_wind: bool) -> None:
    """For a P that is updated by a subtraction, which can round a variance to zero for good."""
    if variance == 0:
        flag(ledger, COLLAPSE)
    watch(ledger, i, variance, may_wind)


@compiled
def watch_covariance(ledger: Array, P: Array, may_wind: bool) -> None:
    for i in range(len(P)):
        watch_variance(ledger, i, P[i, i].real, may_wind)


@compiled
def watch_factor(ledger: Array, U: Array, may_wind: bool) -> None:
    """Whatever direction of R = UᵀU fades, some pivot fades with it."""
    for i in range(len(U)):
        watch(ledger, i, 1.0 / U[i, i] / U[i, i], may_wind)


@compiled
def watch_step(ledger: Array, y: float, error: float, stretch: float, jump: float) -> None:
    """For a gradient method. ``stretch`` is φᵀK, and ``jump`` the step's length over θ̂'s.

    Its errors can pass all the measurements by far only if a step has overshot.
    """
    ledger[COUNT] += 1
    ledger[SCALE] = max(ledger[SCALE], y, error if ledger[COUNT] == 1 else 0.0)
    if stretch > 2 and error > 30 * ledger[SCALE]:
        flag(ledger, GROWTH)
    if jump > 10 or (jump >= 0 and error > 1e3 * ledger[SCALE]):
        flag(ledger, SHORT_ROW)
