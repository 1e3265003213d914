"""How far a result can be trusted: its standard errors, and what went wrong, in words."""

import numpy as np

from .._validation import Array
from . import ledger as at


class DefaultPrior(float):
    """A ``p0`` that nobody chose, and so one that may not suit the data's units."""


DEFAULT_P0 = DefaultPrior(1e3)
_SHARE = 0.01
"""Of an estimate, that the default prior may decide without a warning."""
_EXPLAINED = 10
"""The usual rule of thumb for a first-stage F statistic."""
_WEAK_INSTRUMENTS = (
    "The instruments are weak: some mixture of the regressors is hardly correlated with them, so "
    "the estimate can land anywhere. Use a model's noise-free output as the instrument, a richer "
    "input, or lower orders."
)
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


def strong_prior(ledger: Array, variances: Array, p0: float) -> list[str]:
    """For the default prior. Its share in an estimate is its weight times P over p0."""
    enough = ledger[at.COUNT] >= max(20, 3 * len(variances))
    share = ledger[at.PRIOR] * np.abs(variances).max() / p0
    return [_TROUBLES[at.STRONG_PRIOR]] if enough and share > _SHARE else []


def weak_instruments(rows: Array) -> list[str]:
    """``rows`` holds φ beside z. Some mixture of the regressors that z explains no better than
    chance would is not estimated at all: its least canonical correlation ρ then has Nρ² near 1."""
    n, rows = rows.shape[1] // 2, rows[:: 1 + len(rows) // 200_000]
    with np.errstate(all="ignore"):
        if np.isnan(gram := rows.T @ rows).any():
            rows = rows[~np.isnan(rows).any(axis=1)]
            gram = rows.T @ rows
        size = np.sqrt(np.diag(gram))
        gram = gram / np.outer(size, size)
    if len(rows) < 20 * n or not np.isfinite(gram[:n, :n]).all():
        return []
    gram = np.nan_to_num(gram) + 1e-12 * np.eye(2 * n)
    roots = [
        np.linalg.inv(np.linalg.cholesky(gram[part, part])) for part in (slice(n), slice(n, None))
    ]
    least = np.linalg.svd(roots[0] @ gram[:n, n:] @ roots[1].T, compute_uv=False)[-1]
    weak = len(rows) * least**2 < _EXPLAINED
    return [_WEAK_INSTRUMENTS] * bool(weak)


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
