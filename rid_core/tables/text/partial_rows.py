"""A log that was started or stopped within a row. Its first or last line is then only a part."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..cells import SKIPPED, kind, quoted
from . import separators
from .date_forms import form_of
from .layout import Layout, Options

_FIXED = re.compile(r"[-+]?[0-9]+[.,]([0-9]+)")
_ENOUGH = 8
"""Rows, from which a column's number of decimals is no accident."""
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|-$")
_CUT = "Line {}, {}, is cut short and was left out."
_DOUBT = "Line {} has {}, with fewer decimals than the others. It was kept; check that it is whole."


def without_torn_lines(lines: list[str], notes: list[str]) -> list[str]:
    """Where rows have labels, units or brackets, a cut one shows only an end of their pattern."""
    patterns = Counter(map(_pattern, lines[-60:]))
    usual, count = patterns.most_common(1)[0]
    if count < max(3, patterns.total() / 2):
        return lines
    first = next(i for i, line in enumerate(lines) if _pattern(line) == usual) - 1
    for i, is_part in ((first, usual.endswith), (len(lines) - 1, usual.startswith)):
        part = _pattern(lines[i])
        if i >= 0 and part and part != usual and is_part(part) and (i > first or "0" in part):
            notes.append(_CUT.format(i + 1, quoted(lines[i])))
            lines = [*lines[:i], SKIPPED * (i == first), *lines[i + 1 :]]
    return lines


def _pattern(line: str) -> str:
    return _NUMBER.sub("0", line.strip())


def without_cut_start(layout: Layout, options: Options, notes: list[str]) -> Layout:
    """A line that has lost whole cells does not count as a row. This is for one that has not."""
    first, *others = layout.rows
    if layout.header or options.skip is not None or not others:
        return layout
    column = [row.cells[0] for row in others[:-1]]
    decimals, cell = _fixed_decimals(column), first.cells[0]
    ending = re.fullmatch(rf"[.,][0-9]{{{decimals}}}|[0-9]{{1,{decimals or 1}}}", cell)
    if not (decimals and ending and _is_padded(column)):
        return layout
    if cell == "0":  # a first row is often written apart
        notes.append(_DOUBT.format(first.line, quoted(cell)))
        return layout
    return replace(layout, skip=others[0].line - 1, rows=others)


def without_cut_end(body: bytes, ended: bool, layout: Layout, notes: list[str]) -> bytes:
    """``ended`` says whether the file ends with a line feed."""
    start = body.rfind(b"\n")
    last = body[start + 1 :].decode(errors="ignore")
    cells = separators.split(last, layout.separator) or [""]
    usual, count = Counter(len(row.cells) for row in layout.rows).most_common(1)[0]
    regular = count >= max(3, 0.8 * len(layout.rows) - 2)
    if start < 0 or not regular or (kind(cells[0]) in ("text", "blank") and not form_of(cells[0])):
        return body
    column = [row.cells[-1] for row in layout.rows[:-1] if len(row.cells) == usual]
    clipped = not ended and _lacks_decimals(cells[-1], _fixed_decimals(column))
    sure = len(cells) < usual or (not ended and cells[-1] in ("-", "+"))
    if not (sure or clipped):
        return body
    line = layout.skip + 1 + body.count(b"\n")
    if sure or _is_padded(column):
        notes.append(_CUT.format(line, quoted(last)))
        return body[:start].rstrip(b"\n ")
    notes.append(_DOUBT.format(line, quoted(cells[-1])))
    return body


def _fixed_decimals(column: Sequence[str]) -> int:
    """How many decimals every cell has, or 0 if they differ."""
    found = [_FIXED.fullmatch(cell) for cell in column if cell]
    counts = {len(each[1]) if each else 0 for each in found}
    return counts.pop() if len(counts) == 1 and len(found) >= _ENOUGH else 0


def _is_padded(column: Sequence[str]) -> bool:
    """A last digit of zero shows that a program printed the column with a fixed format."""
    return any(cell.endswith("0") for cell in column)


def _lacks_decimals(cell: str, decimals: int) -> bool:
    found = re.fullmatch(r"[-+]?[0-9]+[.,]?", cell) or _FIXED.fullmatch(cell)
    return found is not None and len("".join(found.groups())) < decimals
