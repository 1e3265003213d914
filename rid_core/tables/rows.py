"""The rows of a text that is not clean: comments, blank rows, and rows of the wrong length."""

import io
import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from ..errors import InputError
from .cells import COMMENT, SKIPPED, SPACES, kind, quoted
from .layout import Layout
from .naming import listed
from .separators import NONE, split

COMMENTS = "Comments among the data were skipped: {}."
_TOTAL = re.compile(r"\W*(grand total|totals?|sum|mean|average)\b", re.IGNORECASE)
_COMMENT_LINE = re.compile(f"^{COMMENT}.*".encode(), re.MULTILINE)


def without_comments(body: bytes, first: int) -> tuple[bytes, list[int]]:
    """For a file with a few of them: the rest, and their line numbers."""
    places: list[int] = []
    for mark in b"#%":
        at = body.find(mark)
        while at >= 0 and len(places) < 2000:
            places.append(body.rfind(b"\n", 0, at) + 1)
            at = body.find(mark, body.find(b"\n", at) % (len(body) + 1))
    view, kept, lines, done, line = memoryview(body), [], [], 0, first
    for start in sorted(set(places)):
        if found := _COMMENT_LINE.match(body, start):
            line += body.count(b"\n", done, start)
            kept.append(view[done:start])
            lines += [line] * (found[0] != SKIPPED.encode())
            done, line = found.end() + 1, line + 1
    return (b"".join([*kept, view[done:]]).rstrip(b"\n") if kept else body), lines


def _status_lines(text: pd.Series, layout: Layout) -> pd.Series:
    """Such as "Calibrating...": only words, which are a sentence or too few for a row."""
    usual = Counter(row.width for row in layout.rows).most_common(1)[0][0]
    if usual < 2 or '"' in layout.rows[0].text:
        return text[:0]
    first_is_word = layout.rows[0].kinds[0] == "text"
    worded = text[text.str.contains(r"^[^0-9,;\t]*[A-Za-z]{2}")]

    def is_status(line: str) -> bool:
        cells = split(line, layout.separator)
        kinds = [kind(cell) for cell in cells]
        if cells == layout.names:  # printed again, after a reset
            return True
        if layout.separator == " ":
            return (
                kinds.count("text") >= max(1, 2 * kinds.count("number"))
                and not first_is_word
                and (len(cells) != usual or "number" not in kinds)
            )
        sentence = (
            len(set(cells)) > 1 and " " in "".join(cells) and "text" not in layout.rows[0].kinds
        )
        words = set(kinds) <= {"text", "blank"} and '"' not in line
        return words and (sentence or sum(map(bool, cells)) < usual)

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
        text[text.str.contains("^[ \t]*[#%/]")]
        .str.encode("utf-8")
        .map(_COMMENT_LINE.match)
        .dropna()
    )
    if len(comments):
        own = comments.index[text[comments.index] != SKIPPED]
        notes += [COMMENTS.format(listed(own))] if len(own) else []
        body = _COMMENT_LINE.sub(b"", body)
    if len(status := _status_lines(text.drop(comments.index), layout)):
        examples = ", ".join(map(quoted, status.str.strip().unique()[:5]))
        notes.append(
            f"Lines with no data were skipped: {listed(status.index)}. They say {examples}."
        )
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
    _check_widths(cells, layout)
    return cells


def _without_blank_rows(
    cells: pd.DataFrame, text: pd.Series, layout: Layout, reading: dict[str, Any]
) -> pd.DataFrame:
    cells, notes = cells[cells.index.isin(text.index)], reading["notes"]
    filled = (cells != "").sum(axis=1)
    kept = filled > 0
    for line in filled.index[kept][:0:-1][:5]:
        if not _is_remark(text[line], filled[line], layout):
            break
        notes.append(f"Line {line}, {quoted(text[line])}, was skipped.")
        kept[line] = False
    inside = cells.index <= cells.index[kept][-1]
    blank = cells.index[inside & ~kept]
    if layout.separator == NONE and 3 * len(blank) < inside.sum():
        return cells[inside]  # with one column, a blank line is all that an empty cell leaves
    if len(blank):
        notes.append(f"Blank rows were skipped: {listed(blank)}.")
        separators = blank[text[blank].str.strip(" ") != ""]
        reading["gaps"] = cells.index[kept].searchsorted(separators).tolist()
    return cells[kept]


def _check_widths(cells: pd.DataFrame, layout: Layout) -> None:
    """A row with a cell too many or too few would put its numbers in the wrong columns."""
    filled = (cells != "").to_numpy()
    widths = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    widths[~filled.any(axis=1)] = 1
    usual = int(np.bincount(widths).argmax())
    if layout.separator == " ":
        odd = widths != usual
    else:
        counts = [len(row.cells) for row in layout.rows]
        odd = widths > max(usual, len(layout.names), max(set(counts), key=counts.count))
    if odd.any():
        row = odd.argmax()
        raise InputError(
            f"Line {cells.index[row]} has {widths[row]} cells and the others have {usual}, so its "
            "columns cannot be told apart. Correct it; an empty cell can be written as NaN."
        )


def _is_remark(line: str, filled: int, layout: Layout) -> bool:
    """A closing line such as "End of data" or a total, which is no row with a fault in it."""
    if _TOTAL.match(line) and not _TOTAL.match(layout.rows[0].text):
        return True
    words = all(kind(cell) in ("text", "blank") for cell in split(line, layout.separator))
    digits = re.search("[0-9]", line)
    return (
        words
        and not digits
        and len(layout.numeric) > 1
        and (filled == 1 or layout.separator == " ")
    )
