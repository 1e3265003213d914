"""Data points that a student has moved, added or removed, and how a link writes them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numbers import Array

MOST_EDITS = 60
FIRST_ADDED = 10_000
"""Added points are numbered from here, so that their numbers are no sample's."""
FEWEST = 3
_LARGEST = 1e6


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
    changes = sorted(read_edits(edits).items())
    rows |= {i: place for i, place in changes if place and (i in rows or i >= FIRST_ADDED)}
    for i, place in changes:
        if not place and len(rows) > least:
            rows.pop(i, None)
    across, up = np.array(list(rows.values()), float).T
    return Points(across, up, np.array(list(rows)))


def with_change(
    text: str, point: Any, place: tuple[float, float] | None, samples: int, least: int
) -> str:
    """With a point moved, removed (no place) or added (no number)."""
    changes = read_edits(text)
    removed = sorted(i for i, at in changes.items() if not at and i < samples)
    spare = samples + sum(i >= FIRST_ADDED for i in changes) - least
    for i in removed[max(spare, 0) :]:  # a link may hold removals that are passed over
        del changes[i]
    if not place and len(removed) >= spare:
        raise ValueError(f"At least {least} points must stay, so this one is not removed.")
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


def read_edits(text: str) -> dict[int, tuple[float, float] | None]:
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
