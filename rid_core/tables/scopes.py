"""An oscilloscope's file that counts its rows, and states its first time and its step apart."""

import math
from typing import Any

import numpy as np

from .layout import Layout
from .separators import split

_STARTS, _STEPS = ("start", "t0", "x0"), ("increment", "tinc", "xinc", "dt", "x increment")


def with_scope_time(
    columns: dict[str, Any], content: bytes, layout: Layout, notes: list[str]
) -> dict[str, Any]:
    names = [name.lower() for name in layout.names]
    step_at = next((i for i, name in enumerate(names) if name in _STEPS), -1)
    if not 0 < layout.header < layout.skip or step_at < max(row.width for row in layout.rows):
        return columns
    line = content.split(b"\n", layout.header + 1)[layout.header].decode(errors="ignore")
    stated = dict(zip(names, split(line, layout.separator), strict=False))
    try:
        step = float(stated[names[step_at]].replace(",", "."))
        start = float(
            next((stated[name] for name in _STARTS if stated.get(name)), "0").replace(",", ".")
        )
    except (KeyError, ValueError):
        return columns
    if not (step > 0 and math.isfinite(start + step)):
        return columns
    first = np.asarray(next(iter(columns.values())))
    counts = first.dtype == float and (np.diff(first) == 1).all()
    notes.append(
        f"Line {layout.header + 1} gives the times: from {start:g} s, in steps of {step:g} s."
    )
    return {"time (s)": start + step * (first if counts else np.arange(len(first))), **columns}
