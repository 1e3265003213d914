"""From columns of text to numbers and times. The index of every column is its line numbers."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa

from ..cells import CLOCK, GROUPING, MISSING, NUMBER
from . import dates
from .date_forms import form_of
from .decimal_marks import HUNDREDS, OTHER, SPELLINGS, in_doubt, stray_cell


class Column:
    def __init__(self, name: str, cells: pd.Series, missing: Collection[str]) -> None:
        self.name, self.cells = name, cells
        self.filled = cells[~(cells.str.lower().isin([*MISSING, ""]) | cells.isin(missing))]
        self.reads = {mark: self.filled.str.fullmatch(f"(?:{NUMBER[mark]})") for mark in OTHER}
        point, comma = self.reads.values()
        self.numeric = 2 * (point | comma).sum() >= len(self.filled)
        only = {".": (point & ~comma).sum(), ",": (comma & ~point).sum()}
        self.mark = max(only, key=only.__getitem__) if any(only.values()) else None
        """The decimal mark, if the column's own cells show it."""

    def doubtful(self, separator: str) -> tuple[int, str] | None:
        cells = self.filled[self.reads["."]]
        point, comma = (cells[cells.str.contains(mark, regex=False)] for mark in ".,")
        hundreds = cells.str.fullmatch(HUNDREDS).any()
        return next(iter(in_doubt(point, comma, separator, hundreds).items()), None)

    def numbers(self, mark: str) -> np.ndarray:
        stray = self.filled[~self.reads[mark]]
        if len(stray):
            line = int(stray.index[0])
            first = line, stray.iloc[0]
            near_top = line <= int(self.cells.index[0]) + 2
            raise stray_cell(self.name, first, len(stray), mark, near_top)
        plain = self.filled.str.replace(f"[{OTHER[mark]}{GROUPING}+]", "", regex=True)
        for pattern, standard in SPELLINGS:
            plain = plain.str.replace(pattern, standard, regex=True)
        # Arrow rounds correctly. The last digit from pandas' own parser depends on the spelling.
        values = pd.Series(pa.array(plain).cast(pa.float64()).to_numpy(), plain.index)
        return values.reindex(self.cells.index).to_numpy()


def times(name: str, cells: pd.Series, notes: list[str]) -> pd.Series:
    """Dates or times of day if all the cells are; otherwise the text as it is."""
    cells = cells.where(cells != "")
    filled = cells.dropna()
    if not len(filled) or not form_of(first := filled.iloc[0]):
        return cells
    if (usual := _usual_times(cells, first)) is not None and usual.count() == len(filled):
        return usual
    column = dates.read(name, cells.fillna("").tolist(), notes)
    return cells if column is None else pd.Series(column, cells.index)


def _usual_times(cells: pd.Series, first: str) -> pd.Series | None:
    """pandas is quick at ISO dates and plain clocks, and keeps their nanoseconds."""
    if "," in first:
        cells = cells.str.replace(r"(:[0-9]+),([0-9])", r"\1.\2", regex=True)
    if re.fullmatch(CLOCK, first):
        if first.count(":") == 1:  # 12:30 is taken for hours and minutes, and 12:30.5 for less
            cells = cells + ":00" if first.replace(":", "").isdigit() else "00:" + cells
        return _past_midnight(pd.to_timedelta(cells, errors="coerce"))
    if re.fullmatch(rf"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}([T ]{CLOCK}[-+ :0-9Z]*)?", first):
        stamps = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
        return stamps.dt.tz_localize(None)
    return None


def _past_midnight(times: pd.Series) -> pd.Series:
    """A time of day that falls back by most of a day has passed midnight."""
    if times.max() >= pd.Timedelta(days=1):
        return times
    return times + pd.to_timedelta((times.ffill().diff() < pd.Timedelta(hours=-18)).cumsum(), "D")
