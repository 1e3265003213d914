"""The ways to write a date or a time. The patterns see folded text, in which every digit is 0."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from .date_words import AFTERNOON, MORNING, folded, months, weekdays

LONGEST = 80
_WORD = r"[^\W\d_]+"
_MONTH = rf"(?:(?P<word>{_WORD})\.?|(?P<month>00?) ?[月월])"
_DAY, _YEAR = r"(?P<day>00?)(?:er|st|nd|rd|th|\.?o|°)?", r"(?P<year>0000|00(?!:))"
_DATES = (
    r"(?P<year>0000)[-/.] ?(?P<month>00?)[-/.] ?(?P<day>00?)",
    rf"(?P<first>00?)(?P<mark>[-/.]) ?(?P<second>00?)[-/.] ?{_YEAR}",
    rf"{_YEAR} ?[年년] ?(?P<month>00?) ?[月월] ?(?P<day>00?) ?[日일]",
    rf"{_DAY}[-/. ]{{0,2}}(?:de )?{_MONTH}[-/, ]{{0,2}}(?:del? )?{_YEAR}",
    rf"{_MONTH}[-/ ] ?{_DAY}[-/, ] ?{_YEAR}",
    rf"(?P<year>0000)[-/. ] ?{_MONTH}[-/ ]{_DAY}",
)
_BEFORE = rf"(?:(?P<weekday>{_WORD})(?:-feira)?\.?,? +(?:den |le )?)?"
_AFTER = (
    r"(?: ?(?:года|[грr]\.?)|\.)?"
    r"(?: ?(?:\(\w\)|(?:星期|周|週)\w|\w(?:曜日|요일))"
    r"| (?:pazar|sali|carsamba|persembe|cum)[a-z]*)?"
)
_JOINING = r"[-–@]|at|um|as?|a las?|alle(?: ore)?|ore|om|klo?\.?|[вovо]"
_AT = rf"(?:[t_:-]|,? *|,? +(?:{_JOINING}) +)(?<!0)"
_HALF = rf"(?:{MORNING}|{AFTERNOON})\.?"
_ZONES = "z|utc|gmt|[cew]es?t|me[sz]z?|[ecmp][sd]t|[bijk]st|msk|ae[sd]t"
_ZONE = (
    rf"(?: ?(?P<zone>{_ZONES})(?![^\W\d]))?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hours>00):?(?P<zone_minutes>00)(?![.0]))?"
)


def _clock(marks: str) -> str:
    return (
        rf"(?:(?P<before>{_HALF}) ?)?(?P<hours>0{{1,3}})(?:{marks}|[時时시] ?)(?P<minutes>00?)"
        rf"(?:(?:{marks}| min |[分분] ?)(?P<seconds>00?))?(?:(?:[.,]|:(?=000))(?P<fraction>0+))?"
        rf"(?:[分분秒초]| uhr|(?<=min 00) s)?(?: ?(?P<after>{_HALF})(?![^\W\d]))?{_ZONE}"
    )


@cache
def _forms() -> list[re.Pattern[str]]:
    dated = [rf"{_BEFORE}{date}{_AFTER}(?:{_AT}{_clock('[:.]| ?h ?')})?" for date in _DATES]
    turned = [rf"{_clock(':')},? +{date}" for date in _DATES[:2]]
    unix = rf"(?=[^0 ]+ [^0 ]){_BEFORE}{_MONTH} +{_DAY} {_clock(':')} (?P<year>0000)(?![.0])"
    yearless = rf"{_BEFORE}{_MONTH} +{_DAY} {_clock(':')}"
    return [re.compile(form) for form in (*dated, *turned, unix, yearless, _clock(":"))]


def _is_sound(found: re.Match[str]) -> bool:
    parts = found.groupdict()
    word, weekday = parts.get("word"), parts.get("weekday")
    return (
        (not word or word in months())
        and (not weekday or weekday in weekdays())
        and not (parts["before"] and parts["after"])
        and bool(
            parts.get("day")
            or parts.get("year")
            or len(parts["minutes"]) == 2
            or ":" not in found[0]
        )
    )


def _candidates(text: str, whole: bool) -> Iterator[re.Match[str]]:
    for form in _forms() if "0" in text else ():
        found = form.fullmatch(text) if whole else form.match(text)
        if found and _is_sound(found):
            yield found


def form_of(cell: str) -> re.Match[str] | None:
    """None unless the whole cell is a date, a time or both."""
    return next(_candidates(folded(cell), True), None) if len(cell) <= LONGEST else None


def stamp_length(line: str) -> int:
    """Of the time at the start of a line, with its date if it has one. Otherwise 0."""
    return _stamp_length(folded(line[:LONGEST]))


@lru_cache(maxsize=4096)
def _stamp_length(start: str) -> int:
    # After a date and a space, 20.25 is a value. Only 20.25.10 is a time.
    timed = (
        found.end()
        for found in _candidates(start, False)
        if found["hours"] and (found["seconds"] or start[found.end("hours")] != ".")
    )
    return max(timed, default=0)
