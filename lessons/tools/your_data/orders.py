"""Which orders and delay predict the held-out samples best."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .signals import Signals
from .structure import MAX_PARAMETERS, Static

SAMPLES = 20_000
"""The search uses at most this many of each part."""
MARGIN = 0.05
"""A smaller model is preferred unless a larger one's error is lower by more than this."""
_LIMITS = {"ar": (20, 0, 0), "fir": (0, 30, 20), "arx": (6, 6, 20), "armax": (6, 6, 20)}
_LIMITS["iv"] = _LIMITS["arx"]


@dataclass(frozen=True)
class Candidate:
    settings: dict[str, int]
    parameters: int
    error: float
    """The root mean square of the one-step error on the held-out samples."""


def candidates(signals: Signals, kind: str) -> list[Candidate]:
    """The best of each size, smallest first. ARMAX and instruments are searched as ARX."""
    best: dict[int, Candidate] = {}
    with np.errstate(all="ignore"):
        found = _degrees(signals) if kind == "polynomial" else _lags(signals, *_LIMITS[kind])
        for candidate in sorted(found, key=lambda c: -c.error):
            best[candidate.parameters] = candidate
    return [best[size] for size in sorted(best)]


def suggestion(found: list[Candidate]) -> Candidate:
    least = min(candidate.error for candidate in found)
    return next(candidate for candidate in found if candidate.error <= (1 + MARGIN) * least)


def _parts(signals: Signals) -> list[slice]:
    return [
        slice(p.start, min(p.stop, p.start + SAMPLES)) for p in (signals.fitted, signals.held_out)
    ]


def _degrees(signals: Signals) -> Iterator[Candidate]:
    fitted, held = _parts(signals)
    for degree in range(9):
        phi = partial(Static(signals.u.shape[1], degree).phi, signals)
        try:
            theta = rid.least_squares(phi(fitted), signals.y[fitted]).theta
            misses = signals.y[held] - phi(held) @ theta
        except rid.InputError:
            return
        misses = misses[~np.isnan(misses)]
        if len(misses) and np.isfinite(error := np.sqrt(np.mean(misses**2))):
            yield Candidate({"degree": degree}, degree + 1, float(error))


def _lags(signals: Signals, na: int, nb: int, nk: int) -> Iterator[Candidate]:
    """Every candidate is a few columns of one table of lags, so all are judged on the same rows."""
    inputs = signals.u.shape[1] if nb else 0
    room = min(part.stop - part.start for part in _parts(signals)) // 4
    na, nb = min(na, room), min(nb, room, (MAX_PARAMETERS - na) // max(inputs, 1))
    nk = min(nk, room - nb)
    if (inputs and not nb) or not na + nb:
        return
    tables = [_table(signals, part, na, nb + nk if inputs else 0) for part in _parts(signals)]
    scale = np.abs(tables[0]).max(axis=0, initial=0)
    scale[scale == 0] = 1
    fitted, held = ((table / scale).T @ (table / scale) for table in tables)
    for a, b in product(range(bool(na), na + 1), range(bool(inputs), nb + 1)):
        count, delays = a + inputs * b, range(nk + 1 if b else 1)
        if len(tables[0]) < 2 * count or not len(tables[1]):
            continue
        taps = [na + i * (nb + nk) + j for i in range(inputs) for j in range(b)]
        columns = np.array([[*range(a), *(tap + delay for tap in taps), -1] for delay in delays])
        gram, check = (table[columns[:, :, None], columns[:, None]] for table in (fitted, held))
        ridge = 1e-12 * len(tables[0]) * np.eye(count)
        theta = np.linalg.solve(gram[:, :-1, :-1] + ridge, gram[:, :-1, -1:])[..., 0]
        weights = np.column_stack([theta, -np.ones(len(theta))])
        squares = np.einsum("di,dij,dj->d", weights, check, weights) / len(tables[1])
        delay = int(squares.argmin())
        settings = ({"na": a} if a else {}) | ({"nb": b, "nk": delay} if b else {})
        if np.isfinite(error := scale[-1] * np.sqrt(np.maximum(squares[delay], 1e-14))):
            yield Candidate(settings, count, float(error))


def _table(signals: Signals, part: slice, na: int, nb: int) -> Array:
    rows = rid.arx(y=signals.y[part], u=signals.u[part] if nb else None, na=na, nb=nb, nk=0)
    table = np.column_stack([rows.phi, rows.y])
    return table[~np.isnan(table).any(axis=1)]
