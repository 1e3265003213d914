"""The numbers that the C takes from the fitted record. All are in the signals' own units."""

import math
from dataclasses import dataclass

import numpy as np

from lessons.kit import Array

from ..analysis import Analysis
from ..structure import Dynamic

BAND = 0.02
"""A signal moves when it changes by more than this part of its range in the record."""
FLOOR = 1e-3
"""The information stays above this part of what the record's signals would keep up."""
WILD = 1e5
"""A reading is missing if it is this many times as far from its level as any in the record."""
_MEMORY = 500
_NO_PRIOR = 1e-8
"""The weight, in samples, of the prior that stands in for none."""
_LONGEST = 2**30
"""Of any count of samples, so that a long holds it."""


@dataclass(frozen=True)
class Tuning:
    samples: int
    """In the fitted record."""
    forgetting: float
    """The page's."""
    memory: float
    """In samples, after the first ``samples``."""
    settling: int
    """How long after a move the output still responds to it."""
    longest_quiet: int
    """In the record."""
    bands: Array
    limits: Array
    """Both have the output first, and then each input."""
    prior: Array
    """The diagonal of the first information matrix."""
    least: Array
    floor: Array
    """The lower bounds of D, in the first ``samples`` and after them."""
    D: Array
    U: Array
    """The page's last information is UᵀDU. This is U above its unit diagonal, row by row."""


def tuning(analysis: Analysis, structure: Dynamic) -> Tuning:
    signals, n = analysis.signals, len(structure.names)
    data = np.column_stack([signals.y, signals.u])[signals.fitted]
    sizes = np.nanmax(np.abs(data), axis=0)
    bands = BAND * (np.nanmax(data, axis=0) - np.nanmin(data, axis=0))
    forgetting = float(analysis.arguments["forgetting"])
    settling = structure.past + _response(analysis, structure, len(data))
    memory = (
        1 / (1 - forgetting) if forgetting < 1 else max(min(len(data), _MEMORY), 10 * n, settling)
    )
    watched = range(1, data.shape[1]) if structure.inputs else [0]
    quiet = max(_longest_quiet(data[:, i], bands[i], settling) for i in watched)

    usual, last, rows = _factors(analysis, structure, forgetting)
    # With orders too high for a noise-free record, a float would learn from its own round-off.
    counts = [structure.na, *structure.nb]
    spreads, largest = np.repeat(np.nanstd(data, axis=0), counts), np.repeat(sizes, counts)
    least = _NO_PRIOR * np.maximum(spreads, 1e-6 * largest) ** 2
    usual = _joined(math.sqrt(FLOOR) * usual, np.diag(1e-4 * spreads + 1e-6 * largest))
    prior = np.maximum(1 / float(analysis.arguments["p0"]), least)
    last = _joined(last, np.diag(np.sqrt(prior * forgetting**rows)))
    if forgetting == 1:
        last *= math.sqrt(min(1, memory / rows))
    least_factor = usual * math.sqrt(min(memory, rows))
    if (np.abs(np.diag(last)) < np.abs(np.diag(least_factor))).any():
        last = _joined(last, least_factor)
    return Tuning(
        len(data),
        forgetting,
        memory,
        settling,
        quiet,
        bands,
        WILD * sizes,
        prior,
        least,
        np.diag(least_factor) ** 2,
        np.diag(last) ** 2,
        (last / np.diag(last)[:, None])[np.triu_indices(n, 1)],
    )


def _response(analysis: Analysis, structure: Dynamic, samples: int) -> int:
    """Five of the model's longest time constants, from 20 samples up to the record's length."""
    slowest = np.abs(structure.model(analysis.run.theta).poles).max(initial=1e-9)
    length = -5 / math.log(slowest) if slowest < 1 else _LONGEST
    return max(20, math.ceil(min(length, samples)))


def _longest_quiet(values: Array, band: float, settling: int) -> int:
    """In samples, as ``arx_watch`` counts them."""
    rest, quiet, longest = 0.0, 0, 0
    for value in values.tolist():
        if abs(value - rest) > band:
            rest, quiet = value, 0
        else:
            quiet += 1
            longest = max(quiet, longest)
            rest += (value - rest) / settling if value == value else 0
    return longest


def _factors(analysis: Analysis, structure: Dynamic, forgetting: float) -> tuple[Array, Array, int]:
    """Triangular roots of the mean of φφᵀ and of its sum with forgetting, and the rows in them."""
    n, rows = len(structure.names), 0
    plain = weighted = np.zeros((n, n))
    for start, phi in structure.rows(analysis.signals, 20_000):
        y = analysis.signals.y[start : start + len(phi)]
        phi = phi[~np.isnan(phi.sum(axis=1) + y)]
        plain, rows = _joined(plain, phi), rows + len(phi)
        if forgetting < 1:
            weights = forgetting ** (np.arange(len(phi), -1, -1) / 2)
            weighted = _joined(weighted * weights[0], phi * weights[1:, None])
    return plain / math.sqrt(rows), weighted if forgetting < 1 else plain, rows


def _joined(factor: Array, rows: Array) -> Array:
    return np.asarray(np.linalg.qr(np.vstack([factor, rows]), mode="r"))
