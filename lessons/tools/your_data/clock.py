"""When each sample was taken, and how long a number of samples is."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array
from rid_core.process.steps import block_means
from rid_core.tables.naming import with_unit

from .units import SECONDS, clock_unit

UNIT_NAMES = {
    "s": "seconds",
    "ms": "milliseconds",
    "us": "microseconds",
    "ns": "nanoseconds",
    "min": "minutes",
    "h": "hours",
    "d": "days",
    "yr": "years",
    "samples": "samples",
}
_SYMBOLS = {"us": "µs", "d": "days", "yr": "years"}
_RATES = {"hz": 1.0, "khz": 1e3}
_DECIMAL = r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,3})?"
_TYPED = re.compile(rf"(?:(?:dt|ts|t|h|fs?) *= *)?({_DECIMAL})(?: */ *({_DECIMAL}))? *([a-zµμ]*)")


@dataclass(frozen=True, eq=False)
class Clock:
    times: Array
    """Where each sample lies on a figure's axis."""
    step: float
    unit: str
    """Of both: a key of ``SECONDS``, or "samples"."""
    guessed: bool = False
    """The file does not state the unit."""
    even: bool = True
    label: str = "row"

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.unit, self.unit)

    @cached_property
    def reported(self) -> tuple[float, str]:
        """The length of a sample and its unit: seconds, unless days or years are counted."""
        if self.unit in ("yr", "samples") or (self.unit == "d" and self.step > 0.4):
            return self.step, self.symbol
        return self.step * SECONDS[self.unit], "s"

    def in_blocks(self, size: int) -> "Clock":
        return replace(self, times=block_means(self.times, size), step=self.step * size)


def counts_rows(table: Any, name: str) -> bool:
    """Whether a clock only numbers the samples, and so needs a sample time."""
    return clock_unit(with_unit(table, name), table[name])[0] == "samples"


def counted(rows: Array, seconds: float | None) -> Clock:
    """For a file with no clock."""
    if seconds is None:
        return Clock(rows, 1.0, "samples")
    return Clock(seconds * np.arange(len(rows)), seconds, "s", label="time (s)")


def read(column: Array, rows: Array, unit: str, guessed: bool, rounded: bool) -> Clock | None:
    """From a time column. ``rows`` gives each sample's row, which is a fraction inside a gap."""
    known = np.flatnonzero(~np.isnan(column))
    if len(known) < 2:
        return None
    elapsed, start = column[known] - column[known[0]], column[known[0]]
    if dated := column.dtype.kind in "mM":
        elapsed = elapsed / np.timedelta64(1, "s")
        least = {"d": SECONDS["d"], "h": 600.0, "min": 30.0, "s": -np.inf}
        unit = next(key for key in least if np.median(np.diff(elapsed[:1000])) >= least[key])
        elapsed = elapsed / SECONDS[unit]
    if not len(known) == len(column) == len(rows) or rows[1] != 2:
        elapsed = np.interp(rows, known + 1, elapsed)
    steps = np.diff(elapsed)
    if not (np.isfinite(steps).all() and (steps > 0).any()):
        return None
    step = _usual(steps, rounded)
    if (steps < 0).any():  # a clock that starts again
        elapsed = np.r_[0, np.cumsum(steps := np.where(steps < 0, step, steps))]
    paces = block_means(steps, min(10, len(steps))) / step
    even = bool(rounded or (np.abs(paces - 1) < 0.25).all())
    if rounded:
        elapsed = step * np.arange(len(rows))
    own = not dated and abs(start) < 1000 * elapsed[-1]
    symbol = _SYMBOLS.get(unit, unit)
    label = f"time ({symbol})" if own else f"time from the start ({symbol})"
    return Clock(elapsed + start if own else elapsed, step, unit, guessed, even, label)


def _usual(steps: Array, rounded: bool) -> float:
    """A mean, since the median of steps that jitter or are rounded can be far from the truth."""
    if not rounded:
        forward = steps[steps > 0]
        median = np.median(forward[:: len(forward) // 10_000 + 1])
        near = forward[np.abs(forward / median - 1) < 0.6]
        steps = near if len(near) else forward
    mean, short = float(steps.mean()), float(f"{steps.mean():.3g}")
    return short if abs(short - mean) <= 2 * np.ptp(steps) / len(steps) else float(f"{mean:.12g}")


def typed_seconds(text: str) -> float | None:
    """A sample time such as 0.1, 1/50, 20 ms or 10 Hz. An empty field gives None."""
    if not (text := text.strip()):
        return None
    found = _TYPED.fullmatch(text.lower())
    word = found[3].translate(str.maketrans("µμ", "uu")) if found else "?"
    if found and not word and text.lower().startswith("f"):
        word = "hz"
    names = {"": "s", "sec": "s"} | {
        said: key for key, name in UNIT_NAMES.items() for said in (key, name, name[:-1])
    }
    if not found or not (word in _RATES or names.get(word) in SECONDS) or "mhz" in word:
        raise rid.InputError(
            f"the sample time “{text}” cannot be read. Type a number of seconds, such as 0.1, "
            "or add a unit, as in 20 ms or 50 Hz."
        )
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[1]):
        whole, point = found[1].replace(",", ""), found[1].replace(",", ".")
        raise rid.InputError(f"is the sample time {whole} or {point}? Type it without the comma.")
    above, below = (float(part.replace(",", ".")) for part in (found[1], found[2] or "1"))
    value = above / below if below else 0.0
    if not 1e-12 <= value <= 1e12:
        raise rid.InputError(f"the sample time is “{text}”. It must lie between 1e-12 and 1e12.")
    return 1 / (value * _RATES[word]) if word in _RATES else value * SECONDS[names[word]]
