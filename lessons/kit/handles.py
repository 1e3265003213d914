"""What a drag in a figure does to the settings, and so to the link."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .controls import BaseControl, Settings
from .numbers import Array

Drag = Callable[[Settings, float, float], Mapping[str, Any]]
"""From the settings, and where a handle was dragged to, the settings that change."""
MOST_EDITS = 60
FIRST_ADDED = 10_000
"""Added points are numbered from here, so that their numbers are no sample's."""
FEWEST = 3
_LARGEST = 1e6


def moves(x: str = "", y: str = "") -> Drag:
    """For a handle whose coordinates are simply two controls, or one."""
    return lambda _, across, up: {name: at for name, at in ((x, across), (y, up)) if name}


@dataclass(frozen=True)
class Points:
    """Data after a student's edits. ``ids`` are their original places; added ones come last."""

    x: Array
    y: Array
    ids: Array

    def of(self, values: ArrayLike, added: ArrayLike) -> Array:
        """Another column of the original data, with this value for each added point."""
        column, own = np.asarray(values), self.ids[self.ids < FIRST_ADDED]
        more = np.broadcast_to(added, (len(self.ids) - len(own), *column.shape[1:]))
        return np.concatenate([column[own], more])


def edited(edits: str, x: ArrayLike, y: ArrayLike, least: int = FEWEST) -> Points:
    """Removals that would leave fewer than ``least`` points are passed over."""
    rows = dict(enumerate(zip(np.asarray(x).tolist(), np.asarray(y).tolist(), strict=True)))
    changes = sorted(_parsed(edits).items())
    rows |= {i: place for i, place in changes if place and (i in rows or i >= FIRST_ADDED)}
    for i, place in changes:
        if not place and len(rows) > least:
            rows.pop(i, None)
    across, up = np.array(list(rows.values()), float).T
    return Points(across, up, np.array(list(rows)))


@dataclass(frozen=True)
class Edits(BaseControl):
    """Moved, added and removed data points. In ``3_0.5_1.2*7``, point 3 is moved and 7 removed."""

    name: str = "edits"
    label: str = "Edited points"
    more: bool = field(default=True, kw_only=True)
    samples: int = field(default=FIRST_ADDED, kw_only=True)
    """How many points the data have before any edit."""
    least: int = field(default=FEWEST, kw_only=True)
    of: str = field(default="data", kw_only=True)
    """The control that chooses the data set, if the lab has it. Each set keeps its own edits."""
    default = ""
    allowed = f"a list of at most {MOST_EDITS} edited points"

    def read(self, text: str) -> str:
        _parsed(text)
        return text

    def spec(self) -> dict[str, Any]:
        return vars(self) | {"default": "", "unseen": True}

    def after(self, text: str, point: Any, place: tuple[float, float] | None) -> str:
        """With a point moved, removed (no place) or added (no number)."""
        changes = _parsed(text)
        removed = sorted(i for i, at in changes.items() if not at and i < self.samples)
        spare = self.samples + sum(i >= FIRST_ADDED for i in changes) - self.least
        for i in removed[max(spare, 0) :]:  # a link may hold removals that are passed over
            del changes[i]
        if not place and len(removed) >= spare:
            raise ValueError(f"At least {self.least} points must stay, so this one is not removed.")
        if type(point) is not int or point < 0:
            point = max([FIRST_ADDED - 1, *changes]) + 1
        changes[point] = place and (
            float(np.clip(place[0], -_LARGEST, _LARGEST)),
            float(np.clip(place[1], -_LARGEST, _LARGEST)),
        )
        kept = {i: at for i, at in changes.items() if at or i < FIRST_ADDED}
        if len(kept) > MOST_EDITS:
            raise ValueError(f"A link holds {MOST_EDITS} edits. Undo them to make others.")
        parts = (f"{i}_{at[0]:.5g}_{at[1]:.5g}" if at else str(i) for i, at in sorted(kept.items()))
        return "*".join(parts).replace("+", "")


def _parsed(text: str) -> dict[int, tuple[float, float] | None]:
    found: dict[int, tuple[float, float] | None] = {}
    for part in filter(None, text.split("*")):
        number, *place = part.split("_")
        x, y = map(float, place) if place else (0.0, 0.0)
        if not (math.hypot(x, y) <= 2 * _LARGEST and 0 <= int(number) < 10**6):
            raise ValueError(text)
        found[int(number)] = (x, y) if place else None
    if len(found) > MOST_EDITS:
        raise ValueError(text)
    return found


EDITS = Edits()
