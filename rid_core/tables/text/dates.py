"""A column of dates or times, read with NumPy alone and whatever the machine's locale.

Cells that differ only in their digits have one form. Each form is matched once, and then the digits
of all its cells are taken together.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..cells import quoted
from .date_forms import form_of
from .date_words import AFTERNOON, months

_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_NUMBERS = (
    *("year", "month", "day", "first", "second"),
    *("hours", "minutes", "seconds", "zone_hours", "zone_minutes"),
)
_SECOND, _DAY = 10**6, 86_400 * 10**6
Fields = dict[str, np.ndarray]
Forms = list[re.Match[str]]


def read(name: str, cells: Sequence[str], notes: list[str]) -> np.ndarray | None:
    """None for a column that stays text. An empty cell is a missing time."""
    filled = list(filter(None, cells))
    if not filled or not form_of(filled[0]):
        return None
    readings, doubt = _readings(filled)
    doubt = f"{quoted(filled[0])} {doubt}"
    if not readings:
        notes.append(f"The column {quoted(name)} is kept as text: not every cell is a time.")
        return None
    if len(even := [each for each in readings if _is_even(each)]) == 1 < len(readings):
        notes.append(f"In the column {quoted(name)}, {doubt}. Only one reading has no long gap.")
        readings = even
    times = readings[0]
    if any((other != times).any() for other in readings[1:]):
        times, *others = (each - each[0].astype("datetime64[D]") for each in readings)
        if any((other != times).any() for other in others) or not times.any():
            notes.append(f"The column {quoted(name)} is kept as text: {doubt}.")
            return None
        notes.append(
            f"The column {quoted(name)} holds the time since the start of its first day: {doubt}."
        )
    column = np.full(len(cells), "NaT", times.dtype)
    column[np.fromiter(map(bool, cells), bool) if len(filled) < len(cells) else ...] = times
    return column


def _is_even(times: np.ndarray) -> bool:
    """For a log that passes midnight. A list of days could as well be a list of months."""
    steps = np.diff(times.astype(np.int64))
    return bool(len(steps) > 3 and 0 <= steps.min() <= steps.max() < _DAY / 4)


def _readings(cells: list[str]) -> tuple[list[np.ndarray], str]:
    """Every reading in which all the cells are times, and why there could be several."""
    text = "\n".join(cells).encode()
    places: dict[bytes, int] = defaultdict(lambda: len(places))
    which = np.array(list(map(places.__getitem__, text.translate(_ZEROS).split(b"\n"))))
    forms = []
    for shape in places:
        if not (form := form_of(shape.decode())):
            return [], ""
        forms.append(form)
    dated = {(bool(_part(form, "year")), _is_dated(form)) for form in forms}
    zones = {form["zone"] for form in forms if not form["sign"]} - {None, "z", "utc", "gmt"}
    if len(which) != len(cells) or len(dated) > 1 or len(zones) > 1:
        return [], ""
    fields = _fields(text, forms, which)
    if (clock := _clock(fields, forms, which)) is None:
        return [], ""
    if not _is_dated(forms[0]):
        midnights = np.cumsum(np.diff(clock, prepend=0) < -0.75 * _DAY) * (clock.max() < _DAY)
        return [(clock + _DAY * midnights).view("timedelta64[us]")], ""
    days, doubt = _days(fields, forms, which)
    return [day + clock.view("timedelta64[us]") for day in days], doubt


def _part(form: re.Match[str], name: str) -> str:
    return (form[name] or "") if name in form.re.groupindex else ""


def _is_dated(form: re.Match[str]) -> bool:
    return bool(_part(form, "day") or _part(form, "first"))


def _fields(text: bytes, forms: Forms, which: np.ndarray) -> Fields:
    """Each number of each cell, or 0 where a cell has none. The fraction is in microseconds."""
    digits = np.frombuffer(text.translate(None, bytes({*range(256)} - {*b"0123456789"})), np.uint8)
    counts = np.array([form.string.count("0") for form in forms])[which]
    starts = np.cumsum(counts) - counts
    fields = {name: np.zeros(len(which), np.int64) for name in (*_NUMBERS, "fraction")}
    groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for form, rows in zip(forms, groups, strict=True):
        for name, field in fields.items():
            if length := min(len(_part(form, name)), 6):
                at = starts[rows] + form.string.count("0", 0, form.start(name))
                value = np.zeros(len(rows), np.int64)
                for place in range(length):
                    value = 10 * value + (digits[at + place] - ord("0"))
                field[rows] = value * 10 ** (6 - length) if name == "fraction" else value
    return fields


def _clock(fields: Fields, forms: Forms, which: np.ndarray) -> np.ndarray | None:
    """Microseconds since midnight, in UTC where a cell states how far it is from that."""
    hours, minutes, seconds = (fields[name] for name in ("hours", "minutes", "seconds"))
    halves = [(form["before"] or form["after"] or "").rstrip(".") for form in forms]
    dated, short = _is_dated(forms[0]), [f["fraction"] and not f["seconds"] for f in forms]
    if any(short):  # 12:30.5 is minutes and seconds
        if dated or any(halves) or not all(short):
            return None
        hours, minutes, seconds = 0 * hours, hours, minutes
    elif (minutes > 59).any():
        return None
    if any(halves):
        if any(form["hours"] and not half for form, half in zip(forms, halves, strict=True)):
            return None
        late = np.array([bool(re.fullmatch(AFTERNOON, half)) for half in halves])[which]
        if (hours > np.where(late, 23, 12)).any():
            return None
        hours = hours % 12 + 12 * late
    if (seconds > 60).any() or (dated and (hours > 24).any()):
        return None
    signs = np.array([-1 if form["sign"] == "-" else 1 for form in forms])[which]
    minutes = minutes - signs * (60 * fields["zone_hours"] + fields["zone_minutes"])
    return (3600 * hours + 60 * minutes + seconds) * _SECOND + fields["fraction"]


def _days(fields: Fields, forms: Forms, which: np.ndarray) -> tuple[list[np.ndarray], str]:
    year, day, first, second = (fields[name] for name in ("year", "day", "first", "second"))
    words, marks = ([_part(form, name) for form in forms] for name in ("word", "mark"))
    doubt = "could have the day or the month first"
    if all(words):
        meanings = [months()[word] for word in words]
        languages = set.intersection(*map(set, meanings))
        numbers = {tuple(each[language] for each in meanings) for language in languages}
        if all(len({*each.values()}) == 1 for each in meanings):  # then languages may be mixed
            numbers = {tuple(min(each.values()) for each in meanings)}
        orders = [(year, np.array(each)[which], day) for each in sorted(numbers)]
        doubt = "has a name that means different months in different languages"
    elif all(marks):
        orders = [(year, second, first), (year, first, second)]
        if year.max() < 100 and re.search("[\u4e00-\ud7a3]", forms[0].string):
            orders, marks = [(first, second, year), *orders], []
            doubt = "could have the year first or last"
    else:
        orders = [(year, fields["month"], day)]
    if not _part(forms[0], "year"):  # years of each length show whether it matters which
        orders = [
            (start + np.cumsum(np.diff(month, prepend=0) < -6), month, day)
            for _, month, _ in orders
            for start in (2000, 2004, 2001, 2003)
        ]
        doubt = "has no year"
    days = [each for order in orders if (each := _calendar(*order)) is not None]
    return days[:1] if set(marks) == {"."} else days, doubt


def _calendar(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray | None:
    """None if one of the days does not exist."""
    year = np.where(year < 69, year + 2000, np.where(year < 100, year + 1900, year))
    start = (12 * (year - 1970) + month - 1).view("datetime64[M]")
    days = start.astype("datetime64[D]") + (day - 1).view("timedelta64[D]")
    exists = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == start)
    return days if exists.all() else None
