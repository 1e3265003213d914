"""From columns of text to numbers and times. The index of every column is its line numbers."""

import re
import warnings
from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.tseries.api import guess_datetime_format

from ..cells import CLOCK, DATE, GROUPING, MISSING, NUMBER, TIME, quoted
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
    if not len(filled) or not re.fullmatch(TIME, first := filled.iloc[0]):
        return cells
    stamps = (
        cells.str.replace(r"(:[0-9]+),([0-9])", r"\1.\2", regex=True) if "," in first else cells
    )
    if re.fullmatch(CLOCK, first):
        if first.count(":") == 1:  # 12:30 is taken for hours and minutes, and 12:30.5 for less
            stamps = stamps + ":00" if first.replace(":", "").isdigit() else "00:" + stamps
        readings = [pd.to_timedelta(stamps, errors="coerce")]
    elif half := re.fullmatch(rf"{CLOCK}( ?)[AaPp][Mm]", first):
        form = "%I:%M" + ":%S" * (first.count(":") > 1) + ".%f" * ("." in stamps.dropna().iloc[0])
        clock = pd.to_datetime(stamps, format=f"{form}{half[1]}%p", errors="coerce")
        readings = [clock - clock.dt.normalize()]
    else:
        readings = [
            pd.to_datetime(stamps, format=form, errors="coerce", utc=True).dt.tz_localize(None)
            for form in _date_formats(stamps.dropna().iloc[0])
        ]
    complete = [reading for reading in readings if reading.count() == len(filled)]
    if complete and complete[0].equals(complete[-1]):
        return _past_midnight(complete[0])
    reason = (
        f"{quoted(first)} could have the day or the month first"
        if complete
        else "not every cell is a time"
    )
    notes.append(f"The column {quoted(name)} is kept as text: {reason}.")
    return cells


def _past_midnight(times: pd.Series) -> pd.Series:
    """A time of day that falls back by most of a day has passed midnight."""
    if times.dtype.kind != "m" or times.max() >= pd.Timedelta(days=1):
        return times
    return times + pd.to_timedelta((times.ffill().diff() < pd.Timedelta(hours=-18)).cumsum(), "D")


def _date_formats(first: str) -> list[str]:
    if re.match("[0-9]{4}-[0-9]{2}-", first) and not first.lower().endswith("m"):
        return ["ISO8601"]
    orders = (
        [False]
        if re.match("[0-9]{4}", first)
        else [True]
        if first[1:3].count(".")
        else [True, False]
    )
    with warnings.catch_warnings(action="ignore"):
        forms = [form for order in orders if (form := guess_datetime_format(first, dayfirst=order))]
    return (
        forms if forms and not re.search("(?i)[ap]m$", first) else _spelled_formats(first) or forms
    )


def _spelled_formats(first: str) -> list[str]:
    """pandas guesses none for a year of two digits, and a wrong one for some morning hours."""
    date = re.match(DATE, first)
    if not date:
        return []
    clock = re.fullmatch(
        r"(T|,? +)[0-9]+:[0-9]+(:[0-9]+)?(\.[0-9]+)?( ?[AaPp][Mm])?", first[date.end() :]
    )
    rest = ""
    if clock:
        half = clock[4] and " " * (len(clock[4]) - 2) + "%p"
        seconds = ":%S" * bool(clock[2]) + ".%f" * bool(clock[3])
        rest = f"{clock[1]}{'%I' if half else '%H'}:%M{seconds}{half or ''}"
    a, one, b, two, c = re.split(r"([-/., ]+)", date[0])
    year, month = "%Y" if len(c) == 4 else "%y", "%b" if len(a if a.isalpha() else b) == 3 else "%B"
    orders = [("%d", "%m", year), ("%m", "%d", year)][: 1 if one == "." else 2]
    if len(a) == 4 and a.isdigit():
        orders = [("%Y", "%m", "%d")]
    elif a.isalpha() or b.isalpha():
        orders = [(month, "%d", year) if a.isalpha() else ("%d", month, year)]
    return [f"{x}{one}{y}{two}{z}{rest}" for x, y, z in orders]
