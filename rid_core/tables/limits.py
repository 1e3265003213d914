"""How large a file may be."""

from ..errors import InputError

MAX_MEGABYTES = 50
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_CELLS = MAX_BYTES // 2
"""As many as the largest file can fill. Only a table that is nearly all empty has more."""
PREAMBLE = 1000
"""The lines that are searched for the start of the data."""


def check_size(size: int, what: str = "The file has") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{what} more than {MAX_MEGABYTES} MB, which is the limit. Use a part of it."
        )


def check_extent(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The table has more than {limit:,} {what}, which is the limit. Use a part of it."
            )
