"""From columns of text to numbers and times. The readers with and without pandas both end here."""

from collections.abc import Callable
from typing import Any

from ..naming import leave_out_settings
from .decimal_marks import decimal_marks
from .layout import Layout, Options


def converted(
    columns: dict[int, Any],
    layout: Layout,
    options: Options,
    reading: dict[str, Any],
    are_settings: Callable[[Any, Any], bool],
    times: Callable[[Any, list[str]], Any],
) -> dict[str, Any]:
    """Each reader brings its own class of column, and the two functions that look inside one."""
    if not layout.names:
        leave_out_settings(columns, are_settings, reading["notes"])
    numeric = {i: column for i, column in columns.items() if column.numeric}
    marks = decimal_marks(numeric, layout.separator, options.decimal)
    reading["decimal"] = max(".,", key=list(marks.values()).count)
    return {
        column.name: column.numbers(marks[i]) if column.numeric else times(column, reading["notes"])
        for i, column in columns.items()
    }
