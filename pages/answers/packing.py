"""An answer as JSON, with its arrays and files set apart. static/shell/packing.js reads it.

Each piece is named by its contents, so one that the browser already has need not be sent again.
"""

import json
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any

import numpy as np

from . import Answer


@dataclass(frozen=True)
class Packed:
    text: bytes
    pieces: dict[str, bytes] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.text) + sum(map(len, self.pieces.values()))


def pack(answer: Answer) -> Packed:
    pieces: dict[str, bytes] = {}

    def set_apart(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, bytes):
            content, about = value, {}
        elif isinstance(value, np.ndarray) and value.dtype.kind == "f":
            # Column by column, and all first bytes before all second ones. That compresses well:
            # a sample and the next share their high bytes, and a column often repeats a curve.
            by_column = value.reshape(len(value), -1).T if value.ndim > 1 and value.size else value
            planes = np.ravel(by_column).view(np.uint8).reshape(-1, value.itemsize).T
            content, about = planes.tobytes(), {"bytes": value.itemsize, "shape": value.shape}
        else:
            raise TypeError(f"an answer cannot hold {type(value).__name__}")
        name = blake2b(content, digest_size=8).hexdigest()
        pieces[name] = content
        return {"$piece": name, **about}

    text = json.dumps(answer, default=set_apart, allow_nan=False, separators=(",", ":"))
    return Packed(text.encode(), pieces)
