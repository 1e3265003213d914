"""The cells of xlsx, xls and ods workbooks, row by row. Each reader is imported on need."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any
from xml.etree import ElementTree

from ..limits import MAX_COLUMNS, MAX_ROWS, PREAMBLE, check_extent, check_size

Row = Sequence[Any]
Sheets = dict[str, Callable[[], Iterable[Row]]]
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text")
)


def open_workbook(content: bytes) -> tuple[str, Sheets]:
    """Its format, and for each sheet a way to get its rows."""
    if content.startswith(OLD_EXCEL):
        return "xls", _xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(part.file_size for part in archive.infolist()), "Unpacked, the workbook has")
        if "content.xml" in archive.namelist():
            return "ods", _ods(archive.read("content.xml"))
    return "xlsx", _xlsx(content)


def _xlsx(content: bytes) -> Sheets:
    import openpyxl

    def rows(sheet: Any) -> Iterable[Row]:
        sheet.reset_dimensions()  # the size that a file declares is often wrong
        return sheet.iter_rows(values_only=True)

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return (
            int(cell.value)
            if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer()
            else cell.value
        )

    def rows(name: str) -> Iterator[Row]:
        return (list(map(value, row)) for row in book.sheet_by_name(name).get_rows())

    return {name: partial(rows, name) for name in book.sheet_names()}


def _ods(xml: bytes) -> Sheets:
    """Our own reader, because it checks the limits before it writes out a repeated cell.

    An ods file can say that a row or a cell repeats a million times. python-calamine builds the
    whole sheet first, so a file of 2 kB can fill the memory, and that ends the process. odfpy
    gives only the XML tree, and would leave us all that ``_ods_rows`` and ``_ods_value`` do.
    """
    if b"<!DOCTYPE" in xml:
        raise ValueError("a workbook declares no entities")
    tables = ElementTree.fromstring(xml).iter(f"{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): partial(_ods_rows, table) for table in tables}


def _ods_rows(table: ElementTree.Element) -> Iterator[Row]:
    blank = 0
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[Any] = []
        width = 0
        for cell in row:
            times = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            width += times
            if (value := _ods_value(cell)) is not None:
                check_extent(1, min(width, MAX_COLUMNS + 1))
                cells += [None] * (width - times - len(cells)) + [value] * times
        times = min(int(row.get(f"{_TABLE}number-rows-repeated", 1)), MAX_ROWS + 2 * PREAMBLE)
        if cells:
            check_extent(times - PREAMBLE, 1)
            yield from ([] for _ in range(min(blank, MAX_ROWS + 2 * PREAMBLE)))
            yield from (cells for _ in range(times))
        blank = 0 if cells else blank + times


def _ods_value(cell: ElementTree.Element) -> Any:
    shown = " ".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "percentage" | "currency":
            number = float(cell.get(f"{_OFFICE}value", "nan"))
            return int(number) if number.is_integer() else number
        case "date":
            return cell.get(f"{_OFFICE}date-value")
        case "time":
            clock = cell.get(f"{_OFFICE}time-value", "")
            return clock.strip("PTS").replace("H", ":").replace("M", ":")
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
    return shown or None
