"""JSON and JSON Lines, from their text to their table."""

import json
import re
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import InputError
from ..cells import MISSING, quoted
from ..limits import check_extent
from ..naming import distinct, finished
from . import dates, separators, stamps
from .json_columns import columns_in
from .layout import Options
from .lines import status_note

_DECODER = json.JSONDecoder(parse_int=float)
_MEANT_AS_JSON = re.compile(r'\[?\s*\{\s*"|\[\s*\[\s*("|[-0-9.eE]+\s*,)')
_COMMENTS = re.compile(r"(?:\s*(?://|#|```).*\n)*\s*")
_BETWEEN = re.compile(r"[\s,;]*(?:```\s*)?")
_NUMBER = re.compile(r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|inf(?:inity)?)")
_ADVICE = (
    'Use a list of records, such as [{"t": 0, "y": 1.5}, …], or an object of columns, such as '
    '{"t": [0, 1], "y": [1.5, 2]}.'
)


def read(content: bytes, options: Options) -> Any:
    """None unless the text is JSON."""
    head = content[:100_000].decode(errors="ignore")
    if not (head.startswith(("[", "{"), _end_of(_COMMENTS, head, 0)) or '{"' in head):
        return None
    notes: list[str] = []
    try:
        if (value := _parsed(content.decode(), notes)) is None:
            return None
        found = columns_in(value, notes)
    except RecursionError:
        raise InputError(f"This JSON is nested too deeply to be a table. {_ADVICE}") from None
    rows = max(map(len, found.values()), default=0)
    check_extent(rows, len(found))
    if len(set(map(len, found.values()))) > 1:
        notes.append(
            "The signals differ in length. They start in one row, which need not be one time."
        )
    columns = {
        name: _column(name, cells + [None] * (rows - len(cells)), options, notes)
        for name, cells in zip(distinct(list(found)), found.values(), strict=True)
    }
    if not any(each.dtype == float and (each == each).any() for each in columns.values()):
        raise InputError(f"This is JSON, but it holds no column of numbers. {_ADVICE}")
    return finished(columns, {"format": "json", "gaps": [], "notes": notes}, columns)


def _parsed(text: str, notes: list[str]) -> Any:
    values, fault = list[Any](), None
    at = start = _end_of(_COMMENTS, text, 0)
    try:
        while at < len(text) and text[at] in "{["[: 2 - bool(values)]:
            value, at = _DECODER.raw_decode(text, at)
            values.append(value)
            at = _end_of(_BETWEEN, text, at)
    except json.JSONDecodeError as error:
        fault = error
    if at == len(text) and len(values) == 1:
        if above := text[:start].strip():
            notes.append(f"Above the data, this was left out: {quoted(above.splitlines()[0])}.")
        return values[0]
    meant = _MEANT_AS_JSON.match(text, start)
    if not (meant and text[start] == "[") and _has_records(text):
        return _records(text.split("\n"), notes)
    if at == len(text):  # one object after another, each over several lines
        return None if _are_pairs(values) else values
    if fault and meant:
        place = f"at line {fault.lineno}, character {fault.colno}"
        there = quoted(text[fault.pos : fault.pos + 20].partition("\n")[0])
        raise InputError(
            "This JSON file ends too early. Save it again, or close its brackets."
            if fault.pos >= len(text.rstrip()) or fault.msg.startswith("Unterminated")
            else f"This JSON file has a fault {place}: {there}. Correct it."
        )
    return None


def _end_of(pattern: re.Pattern[str], text: str, at: int) -> int:
    return found.end() if (found := pattern.match(text, at)) else at


def _are_pairs(records: list[Any]) -> bool:
    """One label and one number on each line, which the reader of logs gathers into rows."""
    return all([type(x) for x in record.values()] == [float] for record in records[:100])


def _has_records(text: str) -> bool:
    sample = [line for line in text[:500_000].split("\n", 2000)[:2000] if line.strip()]
    records = list(filter(None, map(_record, sample)))
    closing = any(map(_record, separators.tail(sample)))
    return closing and 3 * len(records) > len(sample) > 1 and not _are_pairs(records)


def _record(line: str) -> dict[str, Any] | None:
    """A logger may put a time stamp before it."""
    stamp, rest = ("", line) if line.startswith("{") else stamps.cut(line, bare=True)
    if (rest := rest.strip().removesuffix(",")).startswith("{"):
        with suppress(json.JSONDecodeError):
            record: dict[str, Any] = _DECODER.decode(rest)
            return {distinct([*record, "time"])[-1]: stamp} | record if stamp else record
    return None


def _records(lines: list[str], notes: list[str]) -> list[dict[str, Any]]:
    records, skipped = list[dict[str, Any]](), dict[int, str]()
    check_extent(len(lines) // 2, 1)
    for number, line in enumerate(lines, 1):
        if (record := _record(line)) and not _is_message(record, records[-1:]):
            records.append(record)
        elif line.strip():
            skipped[number] = line
    if skipped:
        notes.append(status_note(list(skipped), skipped.values()))
    return records


def _is_message(record: dict[str, Any], before: list[dict[str, Any]]) -> bool:
    """Such as {"status": "ready"}: only words, under other keys than those of the data."""
    if any(record.keys() == each.keys() for each in before):
        return False
    return all(isinstance(x, str) and not _NUMBER.fullmatch(x) for x in record.values())


def _column(name: str, cells: list[Any], options: Options, notes: list[str]) -> np.ndarray:
    if str not in set(map(type, cells)):
        return np.array(cells, float)
    values = [_value(cell, options) if isinstance(cell, str) else cell for cell in cells]
    words = [i for i, value in enumerate(values) if isinstance(value, str)]
    if not words:
        return np.array(values, float)
    if 2 * len(words) <= len(values) - values.count(None):
        raise InputError(
            f"Row {words[0] + 1} has {quoted(cells[words[0]])} in the column {quoted(name)}, where "
            "a number belongs. Correct it, or list it as a missing value."
        )
    texts = ["" if value is None else str(x) for x, value in zip(cells, values, strict=True)]
    times = dates.read(name, texts, notes)
    return np.array([text or np.nan for text in texts], object) if times is None else times


def _value(cell: str, options: Options) -> float | str | None:
    plain = cell.strip().lower()
    if not plain or plain in MISSING or cell in options.missing:
        return None
    plain = plain.replace(options.decimal or ".", ".")
    return float(plain) if _NUMBER.fullmatch(plain) else cell
