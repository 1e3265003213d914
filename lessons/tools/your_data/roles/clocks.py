"""The columns that could be the time, and the best of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lessons.kit import Array

from ..units import clock_unit, time_unit, unit_of
from .names import hints

_ROWS = 5000
_FEWEST_TICKS = 15
"""An unnamed staircase with fewer steps is an input or a step number, and no rounded clock."""


@dataclass(frozen=True)
class Clock:
    rank: tuple[bool, ...]
    """The highest is the best."""
    counts_rows: bool
    plain: bool
    """It is no signal, even if another column is the time."""


def runs_forward(values: Array) -> bool:
    if values.dtype.kind not in "fmM" or len(values) < 2:
        return False
    rises = np.count_nonzero(values[1:] > values[:-1])
    if not rises or (values.dtype.kind == "f" and np.isinf(values).any()):
        return False
    known = ~np.isnan(values)
    steps = np.count_nonzero(known[1:] & known[:-1])
    if rises > 0.8 * steps:
        return bool(rises >= 3 or steps == len(values) - 1)
    falls = np.count_nonzero(values[1:] < values[:-1])
    return bool(rises >= 3 and 100 * falls <= rises)


def clocks_among(names: Mapping[str, str], columns: Mapping[str, Array]) -> dict[str, Clock]:
    """Without the signals that happen to rise, as a temperature T does after a step."""
    found = {
        key: _clock(name, columns[key], key == "1", len(columns)) for key, name in names.items()
    }
    return {key: clock for key, clock in found.items() if clock}


def _clock(name: str, values: Array, first: bool, columns: int) -> Clock | None:
    dated, said = values.dtype.kind != "f", hints(name)
    known = values[~np.isnan(values)]
    restarts = bool((known[1:] < known[:-1]).any())
    times = (known[:_ROWS] - known[0]).astype(float)
    steps = np.diff(times)
    rises = steps[steps > 0]
    fine = len(rises) > 0.9 * len(steps)
    if dated:
        return Clock((True, not restarts, fine, True, True), False, True)
    usual = np.median(rises) if len(rises) else np.inf
    even = np.mean(np.abs(steps - usual) < 0.01 * usual) > 0.9
    line = np.linspace(0, times[-1], len(times))
    bend = np.abs(times - line).max()
    rounded = len(rises) >= _FEWEST_TICKS and not restarts and bend <= 1.01 * rises.max()
    rounded = rounded and bend < 0.07 * times[-1] and (not fine or bend < 0.01 * times[-1])
    whole = bool((times == np.round(times)).all())
    # Jitter is fresh in every step, whereas the rate of a signal changes slowly.
    fresh = len(rises) > 10 and np.var(np.diff(rises)) > 1.3 * np.var(rises)
    jitters = fine and fresh and np.mean(np.abs(steps - usual) < 0.5 * usual) > 0.9
    irregular = first and fresh and (steps > 0).mean() > 0.98 and bend < 0.1 * times[-1]
    # An integrator's output waits before it rises.
    waits = not steps[:2].any() and (steps[len(steps) // 2 :] > 0).all()
    steady = (even or rounded or jitters or irregular) and not waits

    unit, sure = clock_unit(name, known[:_ROWS])
    other_unit = bool(unit_of(name)) and not time_unit(name) and unit != "samples"
    named = "time" in said or bool(time_unit(name))
    if re.search(r"(?<![A-Za-z])T(?![A-Za-z])", name) and not time_unit(name):
        named = steady and not other_unit
    if not named:
        if restarts and whole and usual == 1:
            return None
        if not steady or said & {"input", "output", "setpoint"} or (other_unit and not first):
            return None
        if "counter" not in said and columns == 1:
            return None
    counts = unit == "samples" or (not named and "counter" in said)
    rank = not counts, not restarts, fine or bool(rounded and named), named or sure, False, even
    straight = (rounded and whole) or (even and (steps > 0).all()) or (jitters and whole)
    return Clock(tuple(map(bool, rank)), counts, bool(named or counts or straight))
