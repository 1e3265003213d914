"""An xlsx workbook. A sheet becomes text, so that titles and units are found in the same way."""

import csv
import html
import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

import openpyxl
import pandas as pd

from ..errors import InputError
from . import text
from .cells import quoted
from .layout import Options
from .limits import PREAMBLE, check_extent, check_size


def read(content: bytes, sheet: str | None, options: Options) -> pd.DataFrame:
    """The named sheet, or else the first that holds a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(
                sum(part.file_size for part in archive.infolist()), "Unpacked, the workbook has"
            )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {page.title: page for page in book.worksheets}
            if sheet is not None and sheet not in sheets:
                raise InputError(
                    f"There is no sheet {quoted(sheet)}, only {', '.join(map(quoted, sheets))}."
                )
            texts = ((name, *_as_text(sheets[name])) for name in ([sheet] if sheet else sheets))
            first = next(texts)
            name, lines, _ = first if first[2] else next((t for t in texts if t[2]), first)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any of several parsers
        raise InputError(
            "This is a zip archive, but not an xlsx workbook that can be opened. "
            "Save it again as xlsx or CSV."
        ) from error
    table = text.read(lines, replace(options, separator="\t"))
    reading = table.attrs["reading"]
    reading |= {"format": "xlsx", "separator": None, "sheet": name}
    if len(sheets) > 1 and sheet is None:
        reading["notes"].insert(
            0, f"The workbook has {len(sheets)} sheets, and {quoted(name)} was read."
        )
    return table


def sheet_names(content: bytes) -> list[str]:
    """Quickly, from the table of contents. Empty for anything but a workbook."""
    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            archive.open("xl/workbook.xml") as part,
        ):
            listed = re.findall(rb'<(?:\w+:)?sheet [^<>]*?name="([^"<]*)"', part.read(200_000))
    except Exception:  # reading the table will say what is wrong
        return []
    return [html.unescape(name.decode(errors="replace")) for name in listed]


def _as_text(sheet: Any) -> tuple[bytes, bool]:
    """The sheet with tabs between its cells, and whether several rows hold a number."""
    sheet.reset_dimensions()  # the size that a file declares is often wrong
    out, numbers, width = io.StringIO(), 0, 0
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        width = max(width, len(row))
        check_extent(count - PREAMBLE, width)
        numbers += any(isinstance(value, int | float) for value in row)
        writer.writerow([*map(_cell, row), *[""] * (width - len(row))])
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
