"""Delimited text, from its layout to its table."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..cells import SKIPPED, kind, quoted
from ..limits import MAX_ROWS, PREAMBLE, check_extent
from ..naming import distinct, finished, has_pandas, listed, row_count
from . import layout as layouts
from . import logs, partial_rows
from .layout import Layout, Options
from .oscilloscopes import with_scope_time
from .separators import NONE


def read(content: bytes, options: Options) -> Any:
    """``content`` is UTF-8 with line feeds."""
    if (lines := content.count(b"\n")) > MAX_ROWS + PREAMBLE:
        check_extent(max(lines // 2, lines - content.count(b"\n\n")) - PREAMBLE, 1)
    ended = content.endswith(b"\n")
    content, labels, tidied, options = logs.tidy(content, options)
    layout = partial_rows.without_cut_start(layouts.find(content, options), options, tidied)
    body = _below(content, layout.skip)
    width = max(len(row.cells) for row in layout.rows)
    check_extent(min(lines, MAX_ROWS), width)
    layout = layout if layout.names else replace(layout, names=labels)
    names = distinct([*layout.names, *[""] * (width + 1)])
    reading: dict[str, Any] = {
        "format": "text",
        "separator": None if layout.separator == NONE else layout.separator,
        "header": layout.header,
        "skip": layout.skip,
        "gaps": [],
        "units": _units(names, layout),
        "notes": [*layout.notes, *tidied],
    }
    if layout.skip:
        reading["notes"][:0] = _left_out_above(content, layout)
    body = body.rstrip(SKIPPED.encode() + b"\n") if labels else body
    body = partial_rows.without_cut_end(body, ended, layout, reading["notes"])
    if has_pandas():
        from .frames import columns_of
    else:
        from .plain import columns_of
    columns = columns_of(body, layout, names, options, reading)
    named = [name for name, given in zip(names, layout.names, strict=False) if given]
    columns |= {name: np.full(row_count(columns), np.nan) for name in named if name not in columns}
    columns = with_scope_time(columns, content, layout, reading["notes"])
    return finished(columns, reading, named)


def _units(names: list[str], layout: Layout) -> dict[str, str]:
    """By the columns' names, from the line of units."""
    found = {}
    for name, cell in zip(names, layout.units.cells if layout.units else [], strict=False):
        unit = cell[1:-1].strip() if cell[:1] + cell[-1:] in ("()", "[]") else cell
        if kind(unit) == "text" and unit.lower() != "sequence":
            found[name] = unit
    return found


def _below(content: bytes, lines: int) -> bytes:
    """With no blank end. One slice, since a copy of a large file costs a third of parsing it."""
    start = 0
    for _ in range(lines):
        start = content.find(b"\n", start) + 1 or start
    return content[start : len(content) - content.endswith(b"\n")].rstrip(b"\n ")


def _left_out_above(content: bytes, layout: Layout) -> list[str]:
    lines = content[:500_000].decode(errors="ignore").split("\n", layout.skip)[: layout.skip]
    units = layout.units.line if layout.units else 0
    left = [
        (i, line)
        for i, line in enumerate(lines, 1)
        if i not in (layout.header, units) and line.strip(",;\t ") not in ("", SKIPPED)
    ]
    if not left:
        return []
    starting = (
        f"The first is {quoted(left[0][1].strip())}."
        if len(left) > 1
        else f"It is {quoted(left[0][1].strip())}."
    )
    return [f"Above the data, this was left out: {listed([i for i, _ in left])}. {starting}"]
