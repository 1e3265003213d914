"""Decide whether a column has a decimal point or a decimal comma, or say why that is unclear."""

import re
from collections.abc import Mapping, Sized
from typing import Protocol, TypeVar

from ...errors import InputError
from ..cells import NUMBER, quoted

OTHER = {".": ",", ",": "."}
HUNDREDS = "[-+]?[0-9]{3}"
SPELLINGS = ((",", "."), ("[−–]", "-"), ("[dD]", "e"), ("∞", "inf"))
Cells = TypeVar("Cells", bound=Sized)


class Column(Protocol):
    mark: str | None
    """The decimal mark, if the column's own cells show it."""

    def doubtful(self, separator: str) -> tuple[int, str] | None:
        """The first cell that is ``in_doubt``, and its line."""


def in_doubt(point: Cells, comma: Cells, separator: str, hundreds: bool) -> Cells:
    """Of cells such as 1.234 and 1,234, those for which the separator suggests no reading either.

    Whole numbers in the ``hundreds`` beside 1.234 suggest that it is in the thousands.
    """
    if separator == ";":
        return point
    return comma if len(comma) or separator == "," or not hundreds else point


def decimal_marks(
    columns: Mapping[int, Column], separator: str, chosen: str | None
) -> dict[int, str]:
    """Each column's own, else the one that the other columns show."""
    if chosen:
        return dict.fromkeys(columns, chosen)
    shown = {column.mark for column in columns.values() if column.mark}
    if len(shown) != 1:
        for column in (column for column in columns.values() if not column.mark):
            if found := column.doubtful(separator):
                line, cell = found
                raise InputError(
                    f"Line {line} has {quoted(cell)}, which could mean "
                    f"{cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}, and nothing else in "
                    "the file decides. Set the decimal mark."
                )
    usual = shown.pop() if len(shown) == 1 else "," if separator == ";" else "."
    return {i: column.mark or usual for i, column in columns.items()}


def stray_cell(
    name: str, first: tuple[int, str], count: int, mark: str, near_top: bool
) -> InputError:
    line, cell = first
    others = f", and {count - 1:,} more such cells" * (count > 1)
    found = f"Line {line} has {quoted(cell)} in the column {quoted(name)}{others}"
    if re.fullmatch(NUMBER[OTHER[mark]], cell):
        return InputError(
            f"{found}, but the decimal mark is taken to be “{mark}”. Use one mark throughout."
        )
    top = " If it is part of the heading, set the header row." * near_top
    return InputError(
        f"{found}, where a number belongs. Correct it, or list it as a missing value.{top}"
    )
