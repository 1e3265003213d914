"""Delimited text. A clean file goes straight through Arrow; any other is read cell by cell."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from . import layout as layouts
from . import logs, rows
from .cells import NUMBER, SKIPPED, SPACES, quoted
from .columns import Column, decimal_marks, times
from .layout import Layout, Options
from .limits import MAX_ROWS, PREAMBLE, check_extent
from .naming import distinct, finished, listed
from .scopes import with_scope_time
from .separators import NONE


def read(content: bytes, options: Options) -> pd.DataFrame:
    """``content`` is UTF-8 with line feeds."""
    if (lines := content.count(b"\n")) > MAX_ROWS + PREAMBLE:
        check_extent(max(lines // 2, lines - content.count(b"\n\n")) - PREAMBLE, 1)
    content, labels, tidied = logs.tidy(content, options)
    if labels:
        options = replace(options, separator="\t", header=0)
    layout = layouts.find(content, options)
    body = content.split(b"\n", layout.skip)[-1].rstrip(b"\n ")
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
        "notes": [*layout.notes, *tidied],
    }
    if layout.skip:
        reading["notes"][:0] = _left_out_above(content, layout)
    body = body.rstrip(SKIPPED.encode() + b"\n") if labels else body
    body = logs.without_cut_end(body, content.endswith(b"\n"), layout, reading["notes"])
    columns = _clean(body, layout, names, options, reading)
    if columns is None:
        cells = rows.read_cells(body, layout, width, reading)
        columns = _converted(cells, layout, names, options, reading)
    columns = with_scope_time(columns, content, layout, reading["notes"])
    named = {name for name, given in zip(names, layout.names, strict=False) if given}
    return finished(columns, reading, named)


def _left_out_above(content: bytes, layout: Layout) -> list[str]:
    lines = content[:500_000].decode(errors="ignore").split("\n", layout.skip)[: layout.skip]
    units = layout.header + 1 if layout.notes else 0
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


def _clean(
    body: bytes, layout: Layout, names: Sequence[str], options: Options, reading: dict[str, Any]
) -> dict[str, Any] | None:
    """None unless every row has the same cells, and every number is plainly one."""
    numeric, separator, width = layout.numeric, layout.separator, len(layout.rows[0].cells)
    sample = [row.cells[i] for row in layout.rows[:200] for i in numeric if i < len(row.cells)]
    shown = [
        mark
        for mark, other in (".,", ",.")
        if any(mark in cell and not re.fullmatch(NUMBER[other], cell) for cell in sample)
    ]
    mark = options.decimal or (shown[0] if len(shown) == 1 else "." if separator == "," else None)
    if mark is None and b"." not in body and b"," not in body:
        mark = "."
    if mark is None or options.missing or separator == NONE:
        return None
    body, comments = rows.without_comments(body, layout.skip + 1)
    if b"#" in body or b"%" in body:
        return None
    if separator == " ":
        body = _single_spaced(body)
    try:
        table = csv.read_csv(
            pa.py_buffer(body),
            csv.ReadOptions(column_names=names[:width]),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(
                column_types={
                    n: pa.float64() if i in numeric else pa.string() for i, n in enumerate(names)
                },
                decimal_point=mark,
                null_values=[""],
            ),
        )
    except pa.ArrowInvalid:
        return None
    unfilled = all(table[i].null_count for i in numeric if i < width)  # perhaps a row of separators
    if unfilled or table.num_rows != body.count(b"\n") + 1:
        return None
    columns: dict[str, Any] = {}
    notes = [rows.COMMENTS.format(listed(comments))] if comments else []
    for i, name in enumerate(names[:width]):
        if i in numeric:
            columns[name] = table[i].to_numpy()
            continue
        cells = table[i].to_pandas().str.strip(SPACES)
        columns[name] = times(name, cells, notes)
        if columns[name].dtype == cells.dtype and columns[name].count():
            return None  # words need the closer look
    reading |= {"decimal": mark, "notes": reading["notes"] + notes}
    return columns


def _single_spaced(body: bytes) -> bytes:
    data = np.frombuffer(b"\n" + body.replace(b"\t", b" "), np.uint8)
    repeated = (data[1:] == 32) & ((data[:-1] == 32) | (data[:-1] == 10))
    return data[1:][~repeated].tobytes().replace(b" \n", b"\n").rstrip(b" ")


def _converted(
    cells: pd.DataFrame,
    layout: Layout,
    names: Sequence[str],
    options: Options,
    reading: dict[str, Any],
) -> dict[str, Any]:
    columns = {i: Column(names[i], cells[i], options.missing) for i in cells}
    for i in list(columns)[:-1]:
        if i in columns and not layout.names and _are_settings(columns[i], columns[i + 1]):
            reading["notes"].append(
                f"Columns {i + 1} and {i + 2} hold settings, and were left out."
            )
            del columns[i], columns[i + 1]
    numeric = {i: column for i, column in columns.items() if column.numeric}
    marks = decimal_marks(numeric, layout.separator, options.decimal)
    reading["decimal"] = max(".,", key=list(marks.values()).count)
    return {
        c.name: c.numbers(marks[i]) if c.numeric else times(c.name, c.cells, reading["notes"])
        for i, c in columns.items()
    }


def _are_settings(keys: Column, values: Column) -> bool:
    beside = values.filled.index.isin(keys.filled.index).all() and len(values.filled)
    return bool(not keys.numeric and beside and (keys.cells.iloc[-2:] == "").all())
