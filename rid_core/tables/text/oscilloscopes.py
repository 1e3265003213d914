"""An oscilloscope's file that counts its rows, and states its time step apart."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from .layout import Layout
from .separators import split

_STARTS, _STEPS = ("start", "t0", "x0"), ("increment", "tinc", "xinc", "dt", "x increment")
_COUNTER = re.compile(r"(?i)index|idx|samples?|points?|seq(uence)?|no\.?|#")
_UNIT = r"[pnuµμm]?s|[kMG]?(?:Hz|Sa?/s)"
_SETTING = re.compile(
    r"\W*(?i:(?:sampl(?:e|ing)|time)[ _]?(?:interval|period|step|rate|frequency)|delta[ _]?t|dt)"
    rf"\W*?(?:[(\[](?P<before>{_UNIT})[)\]])?[\s\":=,;]+"
    rf"(?P<value>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)[\s\",;]*(?P<after>{_UNIT})?[\s\",;]*"
)
_POWERS = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "M": 6, "G": 9}


class _Clock(NamedTuple):
    line: int
    start: float
    step: float


def with_scope_time(
    columns: dict[str, Any], content: bytes, layout: Layout, notes: list[str]
) -> dict[str, Any]:
    if not layout.header:
        return columns
    lines = content[:500_000].decode(errors="ignore").split("\n", layout.skip)[: layout.skip]
    first = np.asarray(next(iter(columns.values())))
    clock = _beside_the_units(lines, layout)
    if not clock and _COUNTER.fullmatch(next(iter(layout.names), "")) and _counts(first):
        clock, first = _among_the_settings(lines), first - first[0]
    if not (clock and clock.step > 0 and math.isfinite(clock.start + clock.step)):
        return columns
    notes.append(
        f"Line {clock.line} gives the times: from {clock.start:g} s, in steps of {clock.step:g} s."
    )
    counted = first if _counts(first) else np.arange(len(first))
    return {"time (s)": clock.start + clock.step * counted} | columns


def _counts(column: np.ndarray) -> bool:
    return column.dtype == float and bool((np.diff(column) == 1).all())


def _beside_the_units(lines: list[str], layout: Layout) -> _Clock | None:
    """Under names of their own, in columns that hold nothing else."""
    names = [name.lower() for name in layout.names]
    step_at = next((i for i, name in enumerate(names) if name in _STEPS), -1)
    if layout.header >= len(lines) or step_at < max(row.width for row in layout.rows):
        return None
    stated = dict(zip(names, split(lines[layout.header], layout.separator), strict=False))
    start = next((stated[name] for name in _STARTS if stated.get(name)), "0")
    try:
        step = stated[names[step_at]]
        return _Clock(layout.header + 1, *(float(x.replace(",", ".")) for x in (start, step)))
    except (KeyError, ValueError):
        return None


def _among_the_settings(lines: list[str]) -> _Clock | None:
    """Such as "Time interval: 2us" or "Sample rate (Hz),500". With no unit it is not used."""
    for number, line in enumerate(lines, 1):
        found = _SETTING.fullmatch(line) if len(line) < 200 else None
        if found and (unit := found["after"] or found["before"]) and float(found["value"]):
            value = float(found["value"]) * 10.0 ** _POWERS.get(unit[0], 0)
            return _Clock(number, 0, 1 / value if unit.endswith(("Hz", "/s")) else value)
    return None
