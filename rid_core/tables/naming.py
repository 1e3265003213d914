"""The last steps, which every kind of file shares: distinct names, and notes on what is missing."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .cells import quoted
from .limits import check_extent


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


def finished(
    columns: Mapping[str, Any], reading: dict[str, Any], named: Collection[str]
) -> pd.DataFrame:
    """Without the empty columns. Those of them that are ``named`` get a note."""
    table = pd.DataFrame(
        {name: getattr(values, "array", values) for name, values in columns.items()}
    )
    counts = table.count()
    if empty := [name for name in table if not counts[name] and name in named]:
        reading["notes"].append(
            f"Empty columns were left out: {', '.join(map(quoted, empty[:10]))}."
        )
    table = table.loc[:, counts > 0]
    check_extent(*table.shape)
    numeric = [name for name in table if table[name].dtype == np.float64]
    if not numeric:
        raise InputError(
            "No column of numbers was found. Check the separator and the decimal mark."
        )
    if gaps := [
        f"{len(table) - counts[n]:,} in {quoted(n)}" for n in numeric if counts[n] < len(table)
    ]:
        reading["notes"].append(f"Values are missing: {', '.join(gaps[:10])}.")
    table.attrs["reading"] = reading
    return table
