"""Read a text's columns with pandas and Arrow.

A clean file is read in one call. Any other file is converted cell by cell.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from ..cells import NUMBER, SPACES
from ..naming import listed
from . import lines, rows
from .columns import Column, times
from .converting import converted
from .layout import Layout, Options
from .separators import NONE


def columns_of(
    body: bytes, layout: Layout, names: Sequence[str], options: Options, reading: dict[str, Any]
) -> dict[str, Any]:
    if (clean := _clean(body, layout, names, options, reading)) is not None:
        return clean
    cells = rows.read_cells(body, layout, max(len(row.cells) for row in layout.rows), reading)
    return _converted(cells, layout, names, options, reading)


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
    body, comments = lines.without_comments(body, layout.skip + 1)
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
    notes = [lines.COMMENTS.format(listed(comments))] if comments else []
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
    return converted(columns, layout, options, reading, _are_settings, _times)


def _times(column: Column, notes: list[str]) -> pd.Series:
    return times(column.name, column.cells, notes)


def _are_settings(keys: Column, values: Column) -> bool:
    beside = values.filled.index.isin(keys.filled.index).all() and len(values.filled)
    return bool(not keys.numeric and beside and (keys.cells.iloc[-2:] == "").all())
