"""Lines among the data that are not rows, such as comments, and the notes that report them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...errors import InputError
from ..cells import COMMENT, SKIPPED, kind, quoted
from ..naming import listed
from .date_forms import form_of
from .layout import Layout
from .separators import split

WORDED = r"^[^0-9,;\t]*[A-Za-z]"
BLANKS = "Blank rows were skipped: {}."
COMMENTS = "Comments among the data were skipped: {}."
_TOTAL = re.compile(r"\W*(grand total|totals?|sum|mean|average)\b", re.IGNORECASE)
COMMENT_LINE = re.compile(f"^{COMMENT}.*".encode(), re.MULTILINE)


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
        if found := COMMENT_LINE.match(body, start):
            line += body.count(b"\n", done, start)
            kept.append(view[done:start])
            lines += [line] * (found[0] != SKIPPED.encode())
            done, line = found.end() + 1, line + 1
    return (b"".join([*kept, view[done:]]).rstrip(b"\n") if kept else body), lines


def status_test(layout: Layout) -> Callable[[str], bool] | None:
    """For such as "Calibrating...": only words, which are a sentence or too few for a row."""
    usual = Counter(row.width for row in layout.rows).most_common(1)[0][0]
    if usual < 2 or '"' in layout.rows[0].text:
        return None
    first_is_word = layout.rows[0].kinds[0] == "text" and not form_of(layout.rows[0].cells[0])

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

    return is_status


def status_note(numbers: Sequence[int], lines: Iterable[str]) -> str:
    examples = ", ".join(map(quoted, list(dict.fromkeys(map(str.strip, lines)))[:5]))
    return f"Lines with no data were skipped: {listed(numbers)}. They say {examples}."


def check_widths(widths: np.ndarray, numbers: Sequence[int], layout: Layout) -> None:
    """A row with a cell too many or too few would put its numbers in the wrong columns."""
    usual = int(np.bincount(widths).argmax())
    if layout.separator == " ":
        odd = widths != usual
    else:
        counts = [len(row.cells) for row in layout.rows]
        odd = widths > max(usual, len(layout.names), max(set(counts), key=counts.count))
    if odd.any():
        row = odd.argmax()
        raise InputError(
            f"Line {numbers[row]} has {widths[row]} cells and the others have {usual}, so its "
            "columns cannot be told apart. Correct it; an empty cell can be written as NaN."
        )


def is_remark(line: str, filled: int, layout: Layout) -> bool:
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
