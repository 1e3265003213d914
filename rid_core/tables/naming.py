"""The last steps, which every kind of file shares: distinct names, and notes on what is missing."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..errors import InputError
from .cells import quoted
from .limits import check_extent

if TYPE_CHECKING:
    from pandas import DataFrame


class PlainTable(dict[str, np.ndarray]):
    """What stands in for a data frame where there is no pandas, as in a browser."""

    attrs: dict[str, Any]


@cache
def has_pandas() -> bool:
    return find_spec("pandas") is not None


def row_count(table: Any) -> int:
    return len(table[next(iter(table))])


def with_unit(table: Any, name: str) -> str:
    """Such as "Speed (rpm)", if the file has a line of units."""
    unit = table.attrs.get("reading", {}).get("units", {}).get(name)
    return f"{name} ({unit})" if unit else name


def distinct(names: Sequence[str]) -> list[str]:
    result: dict[str, None] = {}
    for place, given in enumerate(names, 1):
        name = stem = " ".join(given.split()) or f"column {place}"
        copy = 1
        while name in result:
            copy += 1
            name = f"{stem} ({copy})"
        result[name] = None
    return list(result)


def listed(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - 5:,} more" * (len(lines) > 5)
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:5]))}{more}"


def leave_out_settings(
    columns: dict[int, Any], are_settings: Callable[[Any, Any], bool], notes: list[str]
) -> None:
    """Some oscilloscopes put names and values in two columns beside the first rows of data."""
    for i in list(columns)[:-1]:
        if i in columns and are_settings(columns[i], columns[i + 1]):
            notes.append(f"Columns {i + 1} and {i + 2} hold settings, and were left out.")
            del columns[i], columns[i + 1]


def finished(columns: Mapping[str, Any], reading: dict[str, Any], named: Collection[str]) -> Any:
    """Without the empty columns. Those of them that are ``named`` get a note."""
    table: Any
    if has_pandas():
        from pandas import DataFrame

        table = DataFrame({name: getattr(each, "array", each) for name, each in columns.items()})
        counts = table.count()
        table = table.loc[:, counts > 0]
    else:
        counts = {name: int((each == each).sum()) for name, each in columns.items()}
        table = PlainTable({name: each for name, each in columns.items() if counts[name]})
    if empty := [name for name in columns if not counts[name] and name in named]:
        reading["notes"].append(
            f"Empty columns were left out: {', '.join(map(quoted, empty[:10]))}."
        )
    rows = row_count(columns) if columns else 0
    check_extent(rows, len(list(table)))
    numeric = [name for name in table if table[name].dtype == np.float64]
    if not numeric:
        raise InputError(
            "No column of numbers was found. Check the separator and the decimal mark."
        )
    if gaps := [f"{rows - counts[n]:,} in {quoted(n)}" for n in numeric if counts[n] < rows]:
        reading["notes"].append(f"Values are missing: {', '.join(gaps[:10])}.")
    table.attrs = {"reading": reading}
    return table


def without_codes(table: Any, missing: Collection[str]) -> "DataFrame":
    """A number that stands for no value does so however it is written: -999, -999.00 or as bits."""
    reading, codes = table.attrs["reading"], []
    for word in missing:
        with suppress(ValueError), np.errstate(over="ignore"):
            code = float(word.replace(reading.get("decimal") or ".", ".").replace("−", "-"))
            codes += [code, float(np.float32(code))]
    counts = []
    for name in [name for name in table if codes and table[name].dtype == np.float64]:
        if (coded := np.isin(table[name], codes)).any():
            table[name] = np.where(coded, np.nan, table[name])
            counts.append(f"{coded.sum():,} in {quoted(name)}")
    if counts:
        reading["notes"].append(f"Values equal a code for missing: {', '.join(counts[:10])}.")
    return cast("DataFrame", table)
