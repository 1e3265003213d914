"""The time stamp that a logger or a terminal puts before each line."""

import re
from collections import Counter

from ..cells import CLOCK, DATE, SKIPPED, TIME, kind
from . import separators
from .date_forms import stamp_length

_WHEN = rf"(?:(?:{DATE})[ T])?{CLOCK}"
_MARKED = re.compile(rf" *(?:({_WHEN}) *(?:->|>|→)|\[ *({_WHEN}|[0-9]+\.[0-9]+) *\]) ?")
_ARROW, _BRACKET = re.compile(r" *(?:->|>|→) ?"), re.compile(r" *\] ?")
_GAP = re.compile(r":?[ \t]+(?:[-–] +)?|[,;] *(?=[^\W\d]+[\w ]*[:=]|\{)")
_COUNT = re.compile(r" *([0-9]+(?:\.[0-9]+)?)(?::? +|[,;\t] *(?=[^\W\d]))")
_WITH_COMMAS = re.compile(
    rb"(?m)^([^0-9\s,;\"]{3,12} [0-9]{1,2}), ([0-9]{4})(?:,(?= [0-9]+:))?([ ,])"
)
_SIGNED = re.compile(r" [-+][0-9]{4}$")
_OFFSET = re.compile(r" (?:[-+]0[0-9]|\+1[0-4])(?:00|30|45)")
_TIME_NAMES = re.compile(
    r"(?i)\s*((?:(?:date|time|datetime|timestamp|stamp|datum|zeit|uhrzeit|millis|t)"
    r"(?: ?[(\[][^)\]]*[)\]])?[ \t/]+)+)(?=[^\s(\[,;])"
)


def without_inner_commas(content: bytes) -> bytes:
    """In a CSV file, "Mar 17, 2031, 9:05" with no quotation marks would fall into three cells."""
    starts = content[:20_000].split(b"\n")[-4:-1]
    if starts and all(map(_WITH_COMMAS.match, starts)):
        return _WITH_COMMAS.sub(rb"\1 \2\3", content)
    return content


def cut(line: str, bare: bool = False) -> tuple[str, str]:
    """The stamp and the rest. An arrow or brackets set it apart, or if ``bare`` a space will do."""
    if found := _MARKED.match(line):
        return (found[1] or found[2]).replace(",", "."), line[found.end() :]
    text = line.lstrip(" ")
    inner = text.removeprefix("[")
    if not (length := stamp_length(inner)):
        return "", line
    signed = _SIGNED.search(inner[:length]) if bare and inner == text else None
    if signed and not (_OFFSET.fullmatch(signed[0]) and _GAP.match(inner, length)):
        length = signed.start()  # the first value, and no time zone
    ends = [_BRACKET] if inner != text else [_ARROW, _GAP][: 1 + bare]
    for end in ends:
        if found := end.match(inner, length):
            return re.sub(r",(?=[0-9])", ".", inner[:length]).replace(",", ""), inner[found.end() :]
    return "", line


def cut_count(line: str) -> tuple[str, str]:
    """For a stamp that is a number, such as the milliseconds since the start."""
    found = _COUNT.match(line)
    return (found[1], line[found.end() :]) if found else ("", line)


def is_two_cells_at_most(line: str) -> bool:
    """A plain date and a time, which do no harm as columns of a table with spaces."""
    stamp = cut(line, bare=True)[0]
    cells = line.split()[: len(stamp.split())]
    return len(cells) < 3 and all(kind(cell) == "time" for cell in cells)


def has_zone(line: str) -> bool:
    """In "10:00:00 +0100,5", the signed number could be a time zone."""
    return bool(re.match(rf"\s*(?:{_WHEN}) [-+](?:0[0-9]|1[0-4])(?:00|30|45)[,;\t|]", line))


def as_cells(lines: list[str], stamps: list[str], separator: str) -> list[str]:
    """A row gets its time as a first cell, and the names above the first row get a name for it."""
    between = "\t" if separator == separators.NONE else separator
    kinds = [[kind(cell) for cell in separators.split(line, separator)] for line in lines]
    rows = ["number" in each and each.count("text") <= each.count("number") for each in kinds]
    first = rows.index(True) if any(rows) else 0
    width = Counter(len(each) for each, row in zip(kinds, rows, strict=True) if row).most_common(1)
    above = next((i for i in range(first - 1, -1, -1) if lines[i].strip()), -1)
    if above >= 0 and width:
        name, names = ("", lines[above]) if stamps[above] else cut_name(lines[above])
        if len(separators.split(names, separator)) != width[0][0]:
            name, names = "", lines[above]
        if len(separators.split(names, separator)) == width[0][0] and (
            separator != separators.NONE or name or len(names.split()) == 1
        ):
            lines[above] = f"{_one_cell(name or 'time', between)}{between}{names}"
    return [
        f"{_one_cell(stamp, between)}{between}{line}" if row and stamp and line != SKIPPED else line
        for line, stamp, row in zip(lines, stamps, rows, strict=True)
    ]


def cut_name(line: str) -> tuple[str, str]:
    """A line of names may be laid out as its rows are, as in "Date Time u, y"."""
    found = _TIME_NAMES.match(line)
    return (found[1].strip(), line[found.end() :]) if found else ("", line)


def _one_cell(text: str, between: str) -> str:
    if between != " ":
        return text
    joined = text.replace(" ", "T")
    return joined if re.fullmatch(TIME, joined) else text.replace(" ", "\u00a0")
