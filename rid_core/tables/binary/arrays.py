"""Files of named arrays. Each vector, and each column of a matrix, becomes a column."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..cells import quoted
from ..limits import check_extent, check_size
from ..naming import distinct, finished

_NPY = b"\x93NUMPY"
_SHORTEST = 20
"""Beside a long signal, anything shorter than this is a setting."""


def table_of(
    variables: Sequence[tuple[str, Any]], kind: str, advice: str, notes: Sequence[str] = ()
) -> pd.DataFrame:
    tables = [(name, _table(value)) for name, value in variables]
    rows = max((len(table) for _, table in tables if table is not None), default=0)
    if not rows:
        raise InputError(f"The file holds no vector or matrix of real numbers. {advice}")
    signals = [
        (name, table)
        for name, table in tables
        if table is not None and len(table) >= min(rows // 2 + 1, _SHORTEST)
    ]
    check_extent(rows, sum(table.shape[1] for _, table in signals))
    names, columns = [], []
    for name, table in signals:
        for i, column in enumerate(table.T, 1):
            names.append(f"{name}({i})" if name and table.shape[1] > 1 else name)
            columns.append(np.r_[column.astype(float), np.full(rows - len(column), np.nan)])
    said, kept = list(notes), {name for name, _ in signals}
    if others := [quoted(name) for name, _ in tables if name not in kept]:
        more = f" and {len(others) - 10:,} more" * (len(others) > 10)
        said.append(f"These are not signals, and were left out: {', '.join(others[:10])}{more}.")
    if len({len(table) for _, table in signals}) > 1:
        said.append(
            "The signals differ in length. They start in one row, which need not be one time."
        )
    named = dict(zip(distinct(names), columns, strict=True))
    return finished(named, {"format": kind, "gaps": [], "notes": said}, named)


def _table(value: Any) -> np.ndarray | None:
    """Time runs along the longer side."""
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf" or value.size < 2:
        return None
    if (flat := value.squeeze()).ndim > 2:
        return None
    table = flat.reshape(len(flat), -1)
    return table.T if len(table) < table.shape[1] else table


def is_numpy(content: bytes) -> bool:
    first = content[30 : 30 + int.from_bytes(content[26:28], "little")]
    return content.startswith(_NPY) or (
        content.startswith(b"PK\x03\x04") and first.endswith(b".npy")
    )


def read_numpy(content: bytes) -> pd.DataFrame:
    """An array of objects is a pickle, and is passed over unopened."""
    try:
        if content.startswith(_NPY):
            variables = list(_fields("", content))
        else:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                parts = [part for part in archive.infolist() if part.filename.endswith(".npy")]
                check_size(sum(part.file_size for part in parts), "Unpacked, the file has")
                variables = [
                    each
                    for part in parts
                    for each in _fields(part.filename[:-4], archive.read(part))
                ]
    except InputError:
        raise
    except Exception as error:  # of the archive, the header or the data
        raise InputError("This NumPy file is damaged or cut short. Save it again.") from error
    advice = "Python objects are never opened, since that could run code. Save plain arrays."
    return table_of(variables, "npy" if content.startswith(_NPY) else "npz", advice)


def _fields(name: str, content: bytes) -> Iterator[tuple[str, Any]]:
    npy, file = np.lib.format, io.BytesIO(content)
    read_header = (
        npy.read_array_header_1_0 if npy.read_magic(file)[0] == 1 else npy.read_array_header_2_0
    )
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        yield name, None
        return
    if math.prod(shape) * max(dtype.itemsize, 1) > len(content):
        raise ValueError("the header promises more than there is")
    array = np.load(io.BytesIO(content), allow_pickle=False)
    for field in array.dtype.names or [None]:
        yield f"{name}.{field}".lstrip(".") if field else name, array[field] if field else array


def read_wav(content: bytes) -> pd.DataFrame:
    """Full scale is 1, whatever the number of bits."""
    from scipy.io import wavfile

    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            rate, sound = wavfile.read(io.BytesIO(content))
        channels = sound.reshape(len(sound), -1)
    except Exception as error:  # SciPy has no one error for a damaged file
        raise InputError(
            "This WAV file is damaged, empty or compressed. Save it again as plain PCM."
        ) from error
    check_extent(len(channels), channels.shape[1] + 1)
    if rate <= 0:
        raise InputError("This WAV file states no sample rate. Save it again.")
    notes = ["The file ends before its header says, so it may be cut short."] * any(
        "EOF" in str(each.message) for each in caught
    )
    if channels.dtype.kind != "f":
        full = 2.0 ** (8 * channels.itemsize - 1)
        channels = channels / full - (channels.dtype.kind == "u")
        notes.append("Whole-number samples were scaled, so that full scale is 1.")
    signals = [(f"channel {i}", channel) for i, channel in enumerate(channels.T, 1)]
    return table_of([("time (s)", np.arange(len(channels)) / rate), *signals], "wav", "", notes)
