"""Which orders and delay predict the held-out samples best."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, product

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .signals import Signals
from .structure import MAX_PARAMETERS, Static
from .trial import Trial, on_own_rows

Parts = list[tuple[Signals, slice]]
"""The fitted samples, and the held-out ones."""
SAMPLES = 20_000
"""The search uses at most this many of each part."""
MARGIN = 0.05
"""A smaller model is preferred unless a larger one's error is lower by more than this."""
_DELAYS = 4
"""So many of the best delays are tried for a stable model."""
_LIMITS = {"ar": (20, 0, 0), "fir": (0, 30, 20), "arx": (6, 6, 20), "armax": (6, 6, 20)}
_LIMITS["iv"] = _LIMITS["arx"]


@dataclass(frozen=True)
class Candidate:
    settings: dict[str, int]
    parameters: int
    error: float
    """The root mean square of the one-step error on the held-out samples."""
    a: Sequence[float] = ()

    @cached_property
    def radius(self) -> float:
        """The largest modulus of a pole."""
        return float(np.abs(np.roots([1, *self.a])).max(initial=0))

    @property
    def stable(self) -> bool:
        """A pole that lies at 1, to within rounding, only stands in for a wrong level."""
        return self.radius < 1 - 1e-6


def candidates(signals: Signals, kind: str, trial: Trial | None = None) -> list[Candidate]:
    """The best of each size, smallest first. ARMAX and instruments are searched as ARX."""
    with np.errstate(all="ignore"):
        trial = trial or on_own_rows(signals)
        parts = [(signals, _first(signals.fitted)), (trial.signals, _first(trial.part))]
        found = _degrees(parts) if kind == "polynomial" else _lags(parts, *_LIMITS[kind])
        ranked = sorted(found, key=lambda each: (each.parameters, each.error))
    return [_preferred(list(same)) for _, same in groupby(ranked, lambda each: each.parameters)]


def _preferred(ranked: list[Candidate]) -> Candidate:
    """An unstable model is listed in place of a stable one only if it is twice as good."""
    close = (each for each in ranked if each.error <= 2 * ranked[0].error)
    return next((each for each in close if each.stable), ranked[0])


def suggestion(found: list[Candidate]) -> Candidate:
    found = [candidate for candidate in found if candidate.stable] or found
    least = min(candidate.error for candidate in found)
    return next(candidate for candidate in found if candidate.error <= (1 + MARGIN) * least)


def _first(part: slice) -> slice:
    return slice(part.start, min(part.stop, part.start + SAMPLES))


def _degrees(parts: Parts) -> Iterator[Candidate]:
    (signals, fitted), (other, held) = parts
    for degree in range(9):
        phi = Static(signals.u.shape[1], degree).phi
        try:
            theta = rid.least_squares(phi(signals, fitted), signals.y[fitted]).theta
            misses = other.y[held] - phi(other, held) @ theta
        except rid.InputError:
            return
        misses = misses[~np.isnan(misses)]
        if len(misses) and np.isfinite(error := np.sqrt(np.mean(misses**2))):
            yield Candidate({"degree": degree}, degree + 1, float(error))


def _lags(parts: Parts, na: int, nb: int, nk: int) -> Iterator[Candidate]:
    """Every candidate is a few columns of one table of lags, so all are judged on the same rows."""
    inputs = parts[0][0].u.shape[1] if nb else 0
    room = min(part.stop - part.start for _, part in parts) // 4
    na, nb = min(na, room), min(nb, room, (MAX_PARAMETERS - na) // max(inputs, 1))
    nk = min(nk, room - nb)
    if (inputs and not nb) or not na + nb:
        return
    tables = [_table(*part, na, nb + nk if inputs else 0) for part in parts]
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
        errors = scale[-1] * np.sqrt(np.maximum(squares, 1e-14))
        errors[~np.isfinite(theta.sum(axis=1))] = np.nan
        sizes, lags = errors.tolist(), (theta[:, :a] * scale[-1] / scale[:a]).tolist()
        for delay in np.argsort(errors)[:_DELAYS].tolist():
            settings = ({"na": a} if a else {}) | ({"nb": b, "nk": delay} if b else {})
            if math.isfinite(sizes[delay]):
                yield Candidate(settings, count, sizes[delay], lags[delay])


def _table(signals: Signals, part: slice, na: int, nb: int) -> Array:
    rows = rid.arx(y=signals.y[part], u=signals.u[part] if nb else None, na=na, nb=nb, nk=0)
    table = np.column_stack([rows.phi, rows.y])
    return table[~np.isnan(table).any(axis=1)]
