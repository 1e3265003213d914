"""Read a text's columns with NumPy alone, for the static site, which has no pandas.

It gives the same result as ``frames.py``, or refuses the file.
"""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ..cells import GROUPING, MISSING, NUMBER, SKIPPED, quoted
from ..naming import listed
from . import dates
from . import lines as skipping
from .converting import converted
from .decimal_marks import HUNDREDS, OTHER, SPELLINGS, in_doubt, stray_cell
from .layout import Layout, Options
from .separators import NONE, split

FULL_APP = "The full app reads it: install RID Lab, and run rid-lab."
_BINARY = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or a zip archive",
    (b"MATLAB 5", b"MATLAB 7"): "a MATLAB file",
    (b"\x93NUMPY",): "a NumPy file",
    (b"RIFF", b"RIFX", b"RF64"): "a WAV file",
}
_READS = {mark: re.compile(pattern).fullmatch for mark, pattern in NUMBER.items()}


def refuse_binary(content: bytes) -> None:
    for marks, kind in _BINARY.items():
        if content.startswith(marks):
            raise InputError(
                f"This is {kind}, and this edition reads only text. Save it as CSV. {FULL_APP}"
            )


def columns_of(
    body: bytes, layout: Layout, names: Sequence[str], options: Options, reading: dict[str, Any]
) -> dict[str, Any]:
    rows = _rows(_data_lines(body, layout, reading["notes"]), layout, reading)
    columns = {
        i: _Column(
            names[i],
            {n: row[i] if i < len(row) else "" for n, row in rows.items()},
            options.missing,
        )
        for i in range(max(len(row.cells) for row in layout.rows) + 1)
    }
    return converted(columns, layout, options, reading, _are_settings, _times)


def _data_lines(body: bytes, layout: Layout, notes: list[str]) -> dict[int, str]:
    lines = dict(enumerate(body.decode().split("\n"), layout.skip + 1))
    comments = {n: lines[n] for n in lines if skipping.COMMENT_LINE.match(lines[n].encode())}
    if own := [n for n, line in comments.items() if line != SKIPPED]:
        notes.append(skipping.COMMENTS.format(listed(own)))
    is_status, is_worded = skipping.status_test(layout), re.compile(skipping.WORDED).match
    worded = {n: line for n, line in lines.items() if n not in comments and is_worded(line)}
    few = len(worded) < max(1000, (len(lines) - len(comments)) // 4)
    if status := {n: line for n, line in worded.items() if few and is_status and is_status(line)}:
        notes.append(skipping.status_note(list(status), status.values()))
    return {n: line for n, line in lines.items() if n not in comments and n not in status}


def _rows(lines: dict[int, str], layout: Layout, reading: dict[str, Any]) -> dict[int, list[str]]:
    """By line number, and without their last empty cells."""
    rows = {}
    for number, line in lines.items():
        if line.count('"') % 2:
            raise InputError(
                f"Line {number} has a lone quotation mark. If a cell runs over several lines, "
                f"this edition cannot read it. {FULL_APP}"
            )
        rows[number] = cells = split(line, layout.separator)
        while cells and not cells[-1]:
            cells.pop()
    kept = [number for number, cells in rows.items() if cells]
    for number in kept[:0:-1][:5]:
        if not skipping.is_remark(lines[number], sum(map(bool, rows[number])), layout):
            break
        reading["notes"].append(f"Line {number}, {quoted(lines[number])}, was skipped.")
        kept.pop()
    inside = [number for number in rows if kept and number <= kept[-1]]
    blank = [number for number in inside if not rows[number]]
    if layout.separator == NONE and 3 * len(blank) < len(inside):
        kept = inside  # with one column, a blank line is all that an empty cell leaves
    elif blank:
        reading["notes"].append(skipping.BLANKS.format(listed(blank)))
        reading["gaps"] = np.searchsorted(kept, [n for n in blank if lines[n].strip(" ")]).tolist()
    if kept:
        skipping.check_widths(np.array([len(rows[n]) or 1 for n in kept]), kept, layout)
    return {number: rows[number] for number in kept}


class _Column:
    def __init__(self, name: str, cells: dict[int, str], missing: Collection[str]) -> None:
        self.name, self.cells = name, cells
        self.filled = {
            n: cell
            for n, cell in cells.items()
            if cell and cell.lower() not in MISSING and cell not in missing
        }
        point, comma = self.reads = [
            {n for n, cell in self.filled.items() if reads(cell)} for reads in _READS.values()
        ]
        self.numeric = 2 * len(point | comma) >= len(self.filled)
        only = {".": len(point - comma), ",": len(comma - point)}
        self.mark = max(only, key=only.__getitem__) if any(only.values()) else None

    def doubtful(self, separator: str) -> tuple[int, str] | None:
        cells = [(n, cell) for n, cell in self.filled.items() if n in self.reads[0]]
        point, comma = ([(n, cell) for n, cell in cells if mark in cell] for mark in ".,")
        hundreds = any(re.fullmatch(HUNDREDS, cell) for _, cell in cells)
        return next(iter(in_doubt(point, comma, separator, hundreds)), None)

    def numbers(self, mark: str) -> np.ndarray:
        if stray := [
            pair for pair in self.filled.items() if pair[0] not in self.reads[mark == ","]
        ]:
            near_top = stray[0][0] <= next(iter(self.cells)) + 2
            raise stray_cell(self.name, stray[0], len(stray), mark, near_top)
        text = "\n".join(self.filled.get(n, "nan") for n in self.cells)
        for pattern, standard in ((f"[{OTHER[mark]}{GROUPING}+]", ""), *SPELLINGS):
            text = re.sub(pattern, standard, text)
        return np.array(list(map(float, text.split())))


def _are_settings(keys: _Column, values: _Column) -> bool:
    beside = values.filled and values.filled.keys() <= keys.filled.keys()
    return bool(not keys.numeric and beside and not any(list(keys.cells.values())[-2:]))


def _times(column: _Column, notes: list[str]) -> np.ndarray:
    cells = list(column.cells.values())
    times = dates.read(column.name, cells, notes)
    return np.array([cell or np.nan for cell in cells], object) if times is None else times
