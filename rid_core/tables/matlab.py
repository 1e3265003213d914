"""A MATLAB file, versions 4 to 7. Each vector, and each column of a matrix, becomes a column."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .cells import quoted
from .limits import MAX_BYTES, check_extent, check_size
from .naming import distinct, finished

_COMPRESSED = 15
_SHORTEST = 20
"""Beside a long signal, anything shorter than this is a setting."""


def recognises(content: bytes) -> bool:
    if content[126:128] in (b"IM", b"MI") and content[124:126].count(0):
        return True
    # Version 4 has no signature, only a type code, two sizes, a flag and the name's length.
    heads = (
        [struct.unpack(order + "5I", content[:20]) for order in "<>"] if len(content) > 20 else []
    )
    return any(code < 1053 and flag < 2 and 0 < length < 65 for code, _, _, flag, length in heads)


def read(content: bytes) -> pd.DataFrame:
    from scipy.io import loadmat

    if content.startswith(b"MATLAB 7.3") or content[124:128] in (b"\0\2IM", b"\2\0MI"):
        raise InputError(
            "This is a MATLAB v7.3 file, which is HDF5 inside and cannot be read. "
            "Save it again with save('data.mat', '-v7')."
        )
    try:
        _check_unpacked_size(content)
        with warnings.catch_warnings(action="ignore"):
            variables = dict(_leaves(loadmat(io.BytesIO(content), simplify_cells=True)))
    except InputError:
        raise
    except Exception as error:  # SciPy has no one error for a damaged file
        raise InputError("This MATLAB file is damaged or cut short. Save it again.") from error

    signals = {
        name: table for name, value in variables.items() if (table := _table(value)) is not None
    }
    if not signals:
        raise InputError(
            "The file holds no vector or matrix of real numbers. Save the signals themselves, "
            "not a table, timeseries or iddata object."
        )
    rows = max(map(len, signals.values()))
    signals = {name: table for name, table in signals.items() if len(table) >= min(rows, _SHORTEST)}
    check_extent(rows, sum(table.shape[1] for table in signals.values()))
    columns = {
        f"{name}({i})" if table.shape[1] > 1 else name: np.r_[
            column, np.full(rows - len(column), np.nan)
        ]
        for name, table in signals.items()
        for i, column in enumerate(table.T, 1)
    }
    others = [quoted(name) for name in variables if name not in signals]
    notes = [f"These are not signals, and were left out: {', '.join(others[:10])}."] * bool(others)
    named = dict(zip(distinct(list(columns)), columns.values(), strict=True))
    return finished(named, {"format": "mat", "gaps": [], "notes": notes}, named)


def _check_unpacked_size(content: bytes) -> None:
    order, at, total = {b"IM": "<", b"MI": ">"}.get(content[126:128]), 128, 0
    while order and at + 8 <= len(content):
        kind, size = struct.unpack_from(order + "2I", content, at)
        if kind == _COMPRESSED:
            total += len(
                zlib.decompressobj().decompress(content[at + 8 : at + 8 + size], MAX_BYTES + 1)
            )
            check_size(total, "Unpacked, the file has")
        at += 8 + size


def _leaves(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _table(value: Any) -> np.ndarray | None:
    """Time runs along the longer side."""
    if (
        not isinstance(value, np.ndarray)
        or value.dtype.kind not in "biuf"
        or value.ndim > 2
        or value.size < 2
    ):
        return None
    table = value.reshape(len(value), -1)
    return table.T if len(table) < table.shape[1] else table
