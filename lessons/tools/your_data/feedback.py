"""Whether a record looks like a closed loop: the output's surprises then show up in the input."""

import numpy as np

import rid_core as rid
from lessons.kit import Array

_ROWS, _LAGS = 5000, 5
_SHARE, _CHANCE = 0.05, 35.0
"""The surprises must explain this share of what is new in u, and N times the share must pass this.
By chance that happens in fewer than one record of 100,000."""


def answers_the_output(y: Array, u: Array, past: int, delayed: bool) -> bool:
    """The model looks back by ``past``. Unless it is ``delayed``, u may act on y at once."""
    y, u = y[:_ROWS], u[:_ROWS]
    own, theirs = min(10, len(y) // 20), min(past + 20, len(y) // 10)
    if own < 3:
        return False
    rows = rid.arx(y=y, u=u, na=own, nb=theirs, nk=1)
    surprises, now = _left(rows.phi, rows.y), u[rows.t]
    if not np.nanstd(surprises) > 1e-5 * np.nanstd(y):
        return False
    lagged = rid.arx(y=surprises, u=surprises, nb=_LAGS + delayed, nk=int(not delayed))
    history, now = rows.phi[lagged.t, own:], now[lagged.t]
    both = np.column_stack([history, lagged.phi])
    known = ~np.isnan(both.sum(axis=1) + now)
    spare = known.sum() - both.shape[1]
    if spare < 30:
        return False
    before, after = (np.mean(_left(phi[known], now[known]) ** 2) for phi in (history, both))
    share = 1 - after / before if before > 1e-8 * np.var(now[known]) > 0 else 0.0
    return bool(share > _SHARE and spare * share > _CHANCE)


def _left(phi: Array, y: Array) -> Array:
    """What a constant and these columns leave of y. They may depend on each other."""
    phi = np.column_stack([phi, np.ones(len(y))])
    known = ~np.isnan(phi.sum(axis=1) + y)
    if not known.any():
        return np.full(len(y), np.nan)
    phi = phi / np.where((size := np.abs(phi[known]).max(axis=0)) > 0, size, 1)
    return y - phi @ np.linalg.lstsq(phi[known], y[known], rcond=1e-9)[0]
