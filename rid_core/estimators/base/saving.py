"""A state as JSON. docs/library.md describes the format."""

import json
import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ..._validation import Array, read_only
from ...errors import InputError

Saved = TypeVar("Saved")
FORMAT, VERSION = "rid-state", 1
_TYPES = ("float64", "float32", "complex128", "int64")


def to_json(state: Any) -> str:
    return json.dumps({"format": FORMAT, "version": VERSION, **_fields(state)}, allow_nan=False)


def from_json(text: str | bytes, kind: Callable[..., Saved]) -> Saved:
    try:
        saved = json.loads(text)
    except (TypeError, ValueError, RecursionError):
        raise InputError("this is not JSON; give the text that State.to_json made") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError("this JSON is not a saved state")
    if saved.get("version") != VERSION:
        raise InputError(
            f"the state has format version {saved.get('version')!r}, and this rid_core reads "
            f"version {VERSION}; it may come from a newer one"
        )
    try:
        return _state(saved, kind)
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"the saved state is damaged ({error!r})") from None


def _fields(state: Any) -> dict[str, Any]:
    single = {"theta": state.theta, "P": state.P, "error": state.error, "gain": state.gain}
    return {
        "family": state._family,
        **{name: _written(value) for name, value in single.items()},
        "ledger": _written(state._ledger),
        "memory": list(map(_written, state._memory)),
        "prior": list(map(_written, state._prior)),
        "parts": list(map(_fields, state._parts)),
    }


def _state(saved: dict[str, Any], kind: Callable[..., Saved]) -> Saved:
    theta, P, error, gain, ledger = (
        None if saved[name] is None else _read(saved[name])
        for name in ("theta", "P", "error", "gain", "ledger")
    )
    if theta is None or not theta.ndim:
        raise ValueError("it has no theta")
    memory, prior = (tuple(map(_read, saved[name])) for name in ("memory", "prior"))
    parts = tuple(_state(part, kind) for part in saved["parts"])
    last = error.item() if error is not None and not error.ndim else error
    return kind(theta, P, str(saved["family"]), memory, last, gain, ledger, prior, parts)


def _written(value: Any) -> dict[str, Any] | None:
    """Python prints a float so that it reads back the same. JSON has no NaN, so that is text."""
    if value is None:
        return None
    array = np.asarray(value)
    flat = np.ravel(array).view(np.float64) if array.dtype.kind == "c" else np.ravel(array)
    values = [x if math.isfinite(x) else str(x) for x in flat.tolist()]
    return {"type": array.dtype.name, "shape": array.shape, "values": values}


def _read(saved: dict[str, Any]) -> Array:
    if (dtype := saved["type"]) not in _TYPES:
        raise ValueError(f"no array has the type {dtype}")
    flat = np.array(saved["values"], np.float64 if dtype == "complex128" else dtype)
    return read_only(flat.view(dtype).reshape(saved["shape"]))
