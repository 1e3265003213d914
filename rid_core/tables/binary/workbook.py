"""A workbook. A sheet becomes text, so that titles and units are found in the same way."""

import csv
import io
import warnings
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from ...errors import InputError
from ..cells import quoted
from ..limits import PREAMBLE, check_extent
from ..text import delimited
from ..text.layout import Options
from . import sheets
from .sheets import OLD_EXCEL

__all__ = ["OLD_EXCEL", "read", "sheet_names"]


def read(content: bytes, sheet: str | None, options: Options) -> pd.DataFrame:
    """The named sheet, or else the first that holds a table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            kind, pages = sheets.open_workbook(content)
            if sheet is not None and sheet not in pages:
                raise InputError(
                    f"There is no sheet {quoted(sheet)}, only {', '.join(map(quoted, pages))}."
                )
            texts = ((name, *_as_text(pages[name]())) for name in ([sheet] if sheet else pages))
            first = next(texts)
            name, lines, _ = first if first[2] else next((t for t in texts if t[2]), first)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail in any of several parsers
        what = "an Office file" if content.startswith(OLD_EXCEL) else "a zip archive"
        raise InputError(
            f"This is {what}, but not a workbook that can be opened. It may be damaged or have "
            "a password. Save it again as xlsx or CSV."
        ) from error
    table = delimited.read(lines, replace(options, separator="\t"))
    reading = table.attrs["reading"]
    reading |= {"format": kind, "separator": None, "sheet": name}
    if len(pages) > 1 and sheet is None:
        reading["notes"].insert(
            0, f"The workbook has {len(pages)} sheets, and {quoted(name)} was read."
        )
    return table


def sheet_names(content: bytes) -> list[str]:
    """Empty for anything but a workbook."""
    try:
        with warnings.catch_warnings(action="ignore"):
            known = content.startswith((b"PK", OLD_EXCEL))
            return list(sheets.open_workbook(content)[1]) if known else []
    except Exception:  # reading the table will say what is wrong
        return []


def _as_text(rows: Iterable[sheets.Row]) -> tuple[bytes, bool]:
    """With tabs between its cells, and whether several rows hold a number.

    A cell that has only a format counts for nothing, however far away it is.
    """
    out, numbers, width, written = io.StringIO(), 0, 0, 0
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for count, row in enumerate(rows):
        if row.count(None) + row.count("") == len(row):
            continue
        used = next(i for i in range(len(row), 0, -1) if row[i - 1] not in (None, ""))
        width = max(width, used)
        check_extent(count - PREAMBLE, width)
        numbers += any(isinstance(value, int | float) for value in row)
        writer.writerows([[""] * width if width > 1 else []] * (count - written))
        writer.writerow([*map(_cell, row[:used]), *[""] * (width - used)])
        written = count + 1
    return out.getvalue().encode(), numbers > 2


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    written = "" if value is None else " ".join(str(value).split())
    # A true number such as 1.234 must not be open to doubt about its decimal mark.
    return (
        written + "0"
        if isinstance(value, float) and written[-4:-3] == "." and "e" not in written
        else written
    )
