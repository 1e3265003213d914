"""A MATLAB file, versions 4 to 7.3. Each vector, and each column of a matrix, becomes a column."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..limits import MAX_BYTES, check_size
from .arrays import table_of

_COMPRESSED = 15
_LABELS, _VALUES = ("Name", "name", "label", "Label"), {"Data", "data", "values", "Values"}


def recognises(content: bytes) -> bool:
    if content[126:128] in (b"IM", b"MI") and content[124:126].count(0):
        return True
    # Version 4 has no signature, only a type code, two sizes, a flag and the name's length.
    heads = (
        [struct.unpack(order + "5I", content[:20]) for order in "<>"] if len(content) > 20 else []
    )
    return any(code < 1053 and flag < 2 and 0 < length < 65 for code, _, _, flag, length in heads)


def read(content: bytes) -> pd.DataFrame:
    try:
        with warnings.catch_warnings(action="ignore"):
            variables = list(_leaves(_variables(content), ""))
    except InputError:
        raise
    except Exception as error:  # SciPy has no one error for a damaged file
        raise InputError("This MATLAB file is damaged or cut short. Save it again.") from error

    advice = "Save the signals themselves, not a table, timeseries or iddata object."
    return table_of(variables, "mat", advice)


def _variables(content: bytes) -> Any:
    if content.startswith(b"MATLAB 7.3") or content[124:128] in (b"\0\2IM", b"\2\0MI"):
        try:
            from .hdf5 import variables
        except ImportError:
            raise InputError(
                "A MATLAB 7.3 file needs the package h5py, which is not installed. In MATLAB, "
                "save the file again with the option -v7, or install h5py."
            ) from None
        return variables(content)
    from scipy.io import loadmat

    _check_unpacked_size(content)
    return loadmat(io.BytesIO(content), simplify_cells=True)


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


def _leaves(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    """Every array inside structs, struct arrays and cells, under its name in MATLAB."""
    if hasattr(value, "_fieldnames"):  # SciPy leaves the structs of a matrix of them as objects
        value = {field: getattr(value, field) for field in value._fieldnames}
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.ravel(order="F"))
    if isinstance(value, Mapping):
        # dSPACE and Simulink keep a signal's name beside its values.
        label = next(
            (
                value[key]
                for key in _LABELS
                if isinstance(value.get(key), str) and value[key].strip()
            ),
            "",
        )
        for key, item in value.items():
            if label and key in _VALUES:
                yield from _leaves(item, label)
            elif not key.startswith("__") and not (key in _LABELS and value.keys() & _VALUES):
                yield from _leaves(item, f"{name}.{key}".lstrip("."))
    elif isinstance(value, list):
        if (
            value
            and all(isinstance(item, Mapping) for item in value)
            and _is_record_of_samples(value)
        ):
            yield from _leaves(
                {key: np.array([item[key] for item in value]) for key in value[0]}, name
            )
        else:
            for i, item in enumerate(value, 1):
                yield from _leaves(item, f"{name}({i})" if len(value) > 1 else name)
    else:
        yield name, value


def _is_record_of_samples(structs: list[Any]) -> bool:
    """One struct a sample, as in log(k).u = 0.3."""
    keys = structs[0].keys()
    return all(
        each.keys() == keys and all(isinstance(x, int | float | str) for x in each.values())
        for each in structs
    )
