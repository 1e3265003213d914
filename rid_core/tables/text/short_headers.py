"""A line that has fewer names than the rows have cells."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..cells import kind, quoted
from .date_forms import form_of

_CLOCK_NAME = re.compile(
    r"(?i)\W*(?:[tknix#]|ms|s|no|nr|idx?|sec\w*|\w*(?:time|zeit|stamp)\w*|te?i?e?mpo?s?o|temps|tid"
    r"|tijd|dat[eua]\w*|day|when|fecha|hora|heure|index|sample\w*|step|row|count\w*|millis|t_\w+)"
    r"(?![^\W_])"
)


def are_names(names: Sequence[str], text: str, below: str, separator: str, width: int) -> bool:
    """Unlike a title, a setting or a greeting above the rows."""
    bare = [re.sub(r"[(\[].*[)\]]", "", name).strip() for name in names]
    if text.startswith('"') and below.startswith('"') and len(names) == width - 1:
        return True
    if len(names) < 2 or any(kind(name) != "text" for name in names):
        return False
    if any(re.search(r"[:=!*]|\.\.\.", name) or len(name.split()) > 4 for name in bare):
        return False
    title = re.search(r"(?i)\b(ready|start\w*|boot\w*|log|test|data|results?)\b", text)
    if title and (separator == " " or len(names) < max(3, width - 1)):
        return False
    if separator == " ":
        sentence = re.fullmatch(r"[A-Z][a-z]+( [a-z]{2,})+\.?", text.strip())
        return len(names) == width - 1 and not sentence
    return not (f"{separator} " in text and f"{separator} " not in below and " " in bare[0])


def aligned(
    names: list[str], line: int, rows: Sequence[Sequence[str]], in_quotes: bool, width: int
) -> tuple[list[str], str]:
    """The names in their places, and a note. ``in_quotes`` says that only the first cell is."""
    counted = f"Line {line} has {len(names)} name{'s' * (len(names) > 1)} for {width} columns."
    if _starts_unnamed(names, rows, in_quotes, width):
        return ["", *names], (
            f"{counted} The first column was taken to have none, as R writes it, so "
            f"{quoted(names[0])} is column 2. If it is column 1, add a name at the end of the line."
        )
    return names, (
        f"{counted} They were given to the first columns, and the rest are named by their place. "
        "If it is the first column that has no name, as R writes it, add a name at the start of "
        "the line."
    )


def _starts_unnamed(
    names: list[str], rows: Sequence[Sequence[str]], in_quotes: bool, width: int
) -> bool:
    first, second = ([row[i] for row in rows if len(row) > 1] for i in (0, 1))
    clock = _CLOCK_NAME.match(names[0])
    if not first or not names[0]:
        return False
    if form_of(first[0]):
        return not clock or (len(names) == width - 1 and _is_time_of_day(second[0], names[1:]))
    if len(names) != width - 1 or len(set(first)) < len(first):
        return False
    if in_quotes and first[0].isdigit():
        return True
    if kind(first[0]) == "text":
        return not (clock or re.search(r"(?i)name|label|id\b", names[0]))
    counts = len(first) > 2 and first == [str(i) for i in range(1, len(first) + 1)]
    return counts and (not clock or _rises_evenly(second))


def _is_time_of_day(cell: str, names: list[str]) -> bool:
    """Beside a date, with which it shares one name."""
    return bool(form_of(cell)) and not (names and _CLOCK_NAME.match(names[0]))


def _rises_evenly(cells: Sequence[str]) -> bool:
    try:
        steps = [b - a for a, b in pairwise(float(cell.replace(",", ".")) for cell in cells)]
    except ValueError:
        return all(map(form_of, cells))
    return 0 < max(steps) < 1.5 * min(steps)
