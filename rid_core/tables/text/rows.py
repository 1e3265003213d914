"""The rows of a text that is not clean: comments, blank rows, and rows of the wrong length."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from ...errors import InputError
from ..cells import SKIPPED, SPACES, quoted
from ..naming import listed
from .layout import Layout
from .lines import (
    BLANKS,
    COMMENT_LINE,
    COMMENTS,
    WORDED,
    check_widths,
    is_remark,
    status_note,
    status_test,
)
from .separators import NONE


def _status_lines(text: pd.Series, layout: Layout) -> pd.Series:
    if not (is_status := status_test(layout)):
        return text[:0]
    worded = text[text.str.contains(WORDED)]
    return (
        worded[worded.map(is_status).astype(bool)]
        if len(worded) < max(1000, len(text) // 4)
        else text[:0]
    )


def read_cells(body: bytes, layout: Layout, width: int, reading: dict[str, Any]) -> pd.DataFrame:
    """Every cell as text, by line number, without comments and blank rows."""
    first, notes = layout.skip + 1, reading["notes"]
    text = pd.Series(compute.split_pattern(pa.array([body.decode()]), "\n").flatten(), dtype="str")
    text.index += first
    comments = (
        text[text.str.contains("^[ \t]*[#%/]")].str.encode("utf-8").map(COMMENT_LINE.match).dropna()
    )
    if len(comments):
        own = comments.index[text[comments.index] != SKIPPED]
        notes += [COMMENTS.format(listed(own))] if len(own) else []
        body = COMMENT_LINE.sub(b"", body)
    if len(status := _status_lines(text.drop(comments.index), layout)):
        notes.append(status_note(status.index, status))
        comments = pd.concat([comments, status])
        body = "\n".join(text.mask(text.index.isin(comments.index), "")).encode()
    try:
        cells = pd.read_csv(
            io.BytesIO(body),
            sep=r"\s+" if layout.separator == " " else layout.separator,
            names=range(width + 1),
            dtype="str",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        place = re.search(r"(line|row) (\d+)", str(error))
        line = first + (int(place[2]) - (place[1] == "line") if place else 0)
        fault = "a quotation mark that is never closed" if "EOF" in str(error) else "too many cells"
        raise InputError(f"Line {line} has {fault}. Correct it, or check the separator.") from None
    spans = np.zeros(len(cells), int)
    if len(cells) < len(text):
        for i in cells:
            spans += cells[i].str.count("\n").to_numpy(int, na_value=0)
        if spans.any():
            notes.append(f"A quoted cell runs on from line {first + spans.nonzero()[0][0]}.")
    cells.index = pd.Index(first + np.arange(len(cells)) + np.cumsum(spans) - spans)
    cells = cells.fillna("").apply(lambda column: column.str.strip(SPACES))
    cells = _without_blank_rows(cells, text.drop(comments.index), layout, reading)
    filled = (cells != "").to_numpy()
    widths = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    widths[~filled.any(axis=1)] = 1
    check_widths(widths, cells.index, layout)
    return cells


def _without_blank_rows(
    cells: pd.DataFrame, text: pd.Series, layout: Layout, reading: dict[str, Any]
) -> pd.DataFrame:
    cells, notes = cells[cells.index.isin(text.index)], reading["notes"]
    filled = (cells != "").sum(axis=1)
    kept = filled > 0
    for line in filled.index[kept][:0:-1][:5]:
        if not is_remark(text[line], filled[line], layout):
            break
        notes.append(f"Line {line}, {quoted(text[line])}, was skipped.")
        kept[line] = False
    inside = cells.index <= cells.index[kept][-1]
    blank = cells.index[inside & ~kept]
    if layout.separator == NONE and 3 * len(blank) < inside.sum():
        return cells[inside]  # with one column, a blank line is all that an empty cell leaves
    if len(blank):
        notes.append(BLANKS.format(listed(blank)))
        separators = blank[text[blank].str.strip(" ") != ""]
        reading["gaps"] = cells.index[kept].searchsorted(separators).tolist()
    return cells[kept]
