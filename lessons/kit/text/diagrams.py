"""Signal-flow diagrams, laid out on a grid. Labels are plain text, so write symbols in Unicode."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Literal

Point = tuple[float, float]
_COLUMN, _ROW, _LETTER = 84, 58, 7.2


@dataclass(frozen=True)
class Part:
    column: float
    row: float
    label: str = ""
    """A box may have two lines."""
    kind: Literal["box", "sum", "signal", "dot"] = "box"
    """A signal is a bare label, and a dot a place where a wire branches."""

    @property
    def centre(self) -> Point:
        return self.column * _COLUMN, self.row * _ROW

    @property
    def reach(self) -> Point:
        """Half its width and height."""
        lines = self.label.split("\n")
        half = _LETTER * max(map(len, lines)) / 2
        sizes = {"box": (half + 9, 7 + 8 * len(lines)), "signal": (half + 4, 11)}
        return sizes.get(self.kind, (9, 9) if self.kind == "sum" else (2, 2))


@dataclass(frozen=True)
class Wire:
    """It runs straight, or with one bend: along the row first, unless ``down_first``."""

    start: str
    end: str
    label: str = ""
    _: KW_ONLY
    down_first: bool = False
    minus: bool = False
    """It is subtracted at the sum where it ends."""


@dataclass(frozen=True)
class Diagram:
    summary: str
    """What it shows, for someone who cannot see it."""
    parts: Mapping[str, Part]
    wires: Sequence[Wire]

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, width and height."""
        ends = [
            (
                part.centre[0] + sign * (part.reach[0] + 4),
                part.centre[1] + sign * max(20, part.reach[1] + 4),
            )
            for part in self.parts.values()
            for sign in (-1, 1)
        ]
        xs, ys = zip(*ends, strict=True)
        return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)

    def path(self, wire: Wire) -> list[Point]:
        start, end = self.parts[wire.start], self.parts[wire.end]
        (x0, y0), (x1, y1) = start.centre, end.centre
        bends = [] if x0 == x1 or y0 == y1 else [(x0, y1) if wire.down_first else (x1, y0)]
        return [
            _edge(start, [*bends, end.centre][0]),
            *bends,
            _edge(end, [start.centre, *bends][-1]),
        ]

    def label_place(self, wire: Wire) -> tuple[float, float, str]:
        """Beside the middle of the wire's longest stretch, and the text's anchor."""
        points = self.path(wire)
        stretches = pairwise(points)
        (x0, y0), (x1, y1) = max(
            stretches, key=lambda ends: abs(complex(*ends[0]) - complex(*ends[1]))
        )
        return ((x0 + x1) / 2, y0 - 9, "middle") if y0 == y1 else (x0 + 6, (y0 + y1) / 2, "start")


def _edge(part: Part, towards: Point) -> Point:
    (x, y), (wide, high) = part.centre, part.reach
    return x + wide * ((towards[0] > x) - (towards[0] < x)), y + high * (
        (towards[1] > y) - (towards[1] < y)
    )
