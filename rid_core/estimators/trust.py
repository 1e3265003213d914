"""How far a result can be trusted: its standard errors, and what went wrong, in words."""

import numpy as np

from .._validation import Array
from . import ledger as at


class DefaultPrior(float):
    """A ``p0`` that nobody chose, and so one that may not suit the data's units."""


DEFAULT_P0 = DefaultPrior(1e3)
_SHARE = 0.01
"""Of an estimate, that the default prior may decide without a warning."""
_TROUBLES = {
    at.WINDUP: "P wound up by sample {at}: forgetting went on while the regressor brought nothing "
    "new, so noise can throw the estimate far. Vary the input, set max_trace, or use "
    "DirectionalRLS.",
    at.INDEFINITE: "Round-off gave P a negative variance by sample {at}, so the estimates cannot "
    "be trusted. Scale and centre the regressors, lower p0, or use SquareRootRLS.",
    at.GROWTH: "The errors had grown far beyond the measurements by sample {at}: the step is too "
    "large for these regressors, and the estimate is diverging. Lower gamma, or use Projection.",
    at.SHORT_ROW: "A regressor far shorter than the others threw the estimate by sample {at}: "
    "the step divides the noise by its length. Use Projection with an alpha of about a hundredth "
    "of a usual phi @ phi.",
    at.STRONG_PRIOR: "The default p0 outweighs the data in some direction, and holds the estimate "
    "near theta0. The regressors are small, nearly dependent or far from zero. Use "
    "SquareRootRLS(p0=math.inf), which has no prior, or scale and centre them.",
}


def trouble_in(ledger: Array, counted_before: float) -> list[str]:
    if not ledger[at.TROUBLE]:
        return []
    sample = int(ledger[at.TROUBLE_AT] - counted_before)
    return [_TROUBLES[int(ledger[at.TROUBLE])].format(at=sample)]


def strong_prior(ledger: Array, variances: Array) -> list[str]:
    """For the default prior. Its share in an estimate is its weight times P over p0."""
    enough = ledger[at.COUNT] >= max(20, 3 * len(variances))
    share = ledger[at.PRIOR] * np.abs(variances).max() / DEFAULT_P0
    return [_TROUBLES[at.STRONG_PRIOR]] if enough and share > _SHARE else []


def standard_errors(ledger: Array, P: Array, penalty: float, free: int) -> Array:
    """For white noise of one variance. ``penalty`` is the prior's part of the loss, at full weight.

    With forgetting, P overstates the spread by the weights' sum over the sum of their squares.
    """
    with np.errstate(all="ignore"):
        share = ledger[at.SQUARED_WEIGHT] / ledger[at.WEIGHT]
        freedom = ledger[at.WEIGHT] - free * share
        squares = max(ledger[at.LOSS] - ledger[at.PRIOR] * penalty, 0.0)
        variance = squares / freedom if freedom > 1e-9 else np.nan
        return np.sqrt(variance * share * np.diag(P).real)
