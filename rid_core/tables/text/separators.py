"""Which character separates the cells."""

import csv
import re
from collections.abc import Sequence
from typing import TypeVar

from ...errors import InputError
from ..cells import SPACES, kind, quoted
from .date_forms import form_of

Row = TypeVar("Row")
_CANDIDATES = "\t;|, "
"""The rarer a character is inside a cell, the earlier it is tried."""
NONE = "\x1f"
"""Stands in for the separator of a file with one column."""


def tail(lines: Sequence[Row]) -> Sequence[Row]:
    """Titles and headers are at the top, so the last lines show what the data look like."""
    return lines[-max(min(3, (len(lines) + 1) // 2), min(60, len(lines) // 4)) :]


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip(SPACES) for cell in cells]


def detect(lines: Sequence[str], decimal: str | None) -> str:
    """From the first lines of a file, without its blank ones and its comments."""
    body = tail(lines)
    shares = {candidate: _share(candidate, body) for candidate in _CANDIDATES}
    likely = (c for least in (0.7, 0.5) for c in _CANDIDATES if shares[c] >= least)
    separator = next(likely, NONE)
    whole = [kind(line.strip(SPACES)) for line in lines]
    if separator not in ", " or {"text", "time"} & set(tail(whole)):
        return separator

    # Every line is one number, and also several: 1,5 or 1 234.
    first = whole.index("number") if "number" in whole else 0
    rows = [split(line, separator) for line in lines[first:]]
    if "text" in whole[first:]:
        return separator
    above = split(lines[first - 1], separator) if first else []
    is_row = len(above) == len(rows[0]) and separator == "," and "number" in map(kind, above)
    if above and not is_row and _is_banner(lines[first - 1]):  # it says nothing about the columns
        above = []
    if separator == "," and len(above) > len(rows[0]) > 1:  # the last columns may be empty
        above = []
    if len(above) > 1:
        return separator if len(above) == len(rows[0]) else NONE
    padded = any(re.match("0[0-9]", cell) for row in rows for cell in row[1:])
    if above or padded or len(set(map(len, rows))) > 1 or decimal == separator:
        return NONE
    if separator == " " or decimal:
        return separator
    raise InputError(
        f"A line such as {quoted(body[0])} could be one number or two. Set the separator to a "
        "comma for two, or the decimal mark to a comma for one."
    )


def _is_banner(line: str) -> bool:
    """A terminal's or a program's greeting, unlike the name of a column."""
    plain = re.sub(r"[(\[].*[)\]]", "", line)
    words = r"log|ready|start\w*|boot\w*|connected|setup|init\w*|v?[0-9]+[.:][0-9]+"
    greeting = rf"(?i)[=~*<>]{{2}}|--|\.\.\.|!|\b({words})\b"
    return bool(re.search(greeting, plain) or len(plain.split()) > 3)


def _share(separator: str, body: Sequence[str]) -> float:
    """Of lines that fall into cells, with a number among them and none that holds several."""
    good = 0
    for line in body:
        cells = split(line, separator)
        kinds = list(map(kind, cells))
        texts = (cell for cell, kind_ in zip(cells, kinds, strict=True) if kind_ == "text")
        filled = "number" in kinds or not {"text", "time"} & set(kinds)
        good += len(cells) > 1 and filled and not any(map(_is_several_numbers, texts))
    return good / len(body)


def _is_several_numbers(cell: str) -> bool:
    pieces = [piece for piece in re.split(r"[\t;|, ]+", cell) if piece]
    return bool(pieces) and all(kind(piece) == "number" for piece in pieces) and not form_of(cell)
