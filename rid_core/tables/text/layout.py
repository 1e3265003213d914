"""Where the table lies in a text: its separator, its names and its first row."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...errors import InputError
from ..cells import CLOCK, COMMENT, DATE, Kind, are_units, kind, quoted
from ..limits import PREAMBLE, check_extent
from . import separators, short_headers

_LONGEST_LINE = 100_000
_SAMPLE_BYTES = 500_000
_NAME = re.compile(r"[^\s,;(\[]+(?:\s*[(\[][^)\]]*[)\]])?")


@dataclass(frozen=True)
class Options:
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    skip: int | None = None
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Row:
    line: int
    """Counted from 1."""
    text: str
    cells: list[str]
    kinds: list[Kind]
    comment: bool

    @property
    def width(self) -> int:
        """Without trailing separators."""
        return max((i + 1 for i, cell in enumerate(self.cells) if cell), default=0)

    def at(self, columns: Sequence[int]) -> list[Kind]:
        return [self.kinds[i] if i < len(self.kinds) else "blank" for i in columns]


@dataclass(frozen=True)
class Layout:
    separator: str
    header: int
    names: list[str]
    skip: int
    rows: list[Row]
    """The first rows of data."""
    numeric: list[int]
    """The columns that hold numbers in most of those rows."""
    notes: list[str]
    units: Row | None = None
    """The line of units below the names."""


def find(content: bytes, options: Options) -> Layout:
    lines, separator = dict(_first_lines(content)), options.separator
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines.get(1, ""), re.IGNORECASE):
        del lines[1]
        separator = separator or (declared[1] if declared[1].isascii() else None)
    floor = (options.header or 0) if options.skip is None else options.skip
    below = [text for line, text in lines.items() if line > floor and not re.match(COMMENT, text)]
    if not below:
        where = f"below line {floor}. Skip fewer lines" if floor else "in the file"
        raise InputError(f"There are no rows of data {where}.")
    below = _after_settings(
        below, len(content) <= _SAMPLE_BYTES and content.count(b"\n") < 2 * PREAMBLE
    )
    separator = separator or separators.detect(below, options.decimal)
    every = [_row(line, text, separator, options) for line, text in lines.items()]
    every = [row for row in every if row.width]
    rows = [row for row in every if row.line > floor and not row.comment][-len(below) :]
    numeric = _numeric_columns(rows)
    skip = _first_row(rows, numeric).line - 1 if options.skip is None else options.skip
    rows, above = (
        [row for row in rows if row.line > skip],
        [row for row in every if row.line <= skip],
    )

    units = None
    if options.header is None:
        found = _header(above, rows, numeric, separator) or _short_header(above, rows, separator)
        header, names = (found[-1].line, found[-1].cells) if found else (0, [])
        units = found[0] if len(found) == 2 else None
    elif options.header > skip:
        raise InputError(
            f"The header is line {options.header}, so at least that many must be skipped."
        )
    else:
        header = options.header
        names = next((_names(row, rows, separator) for row in above if row.line == header), [])
    notes = []
    if units:
        said = ", ".join(filter(None, units.cells))[:200]
        notes.append(f"Line {units.line} was read as units: {said}.")
    if rows and 0 < len(names) < (width := _usual_width(rows)):
        in_quotes = bool(re.match(r'"[^"]*".[^"]', rows[0].text))
        cells, count = [row.cells for row in rows[:200]], len(names)
        names, note = short_headers.aligned(names, header, cells, in_quotes, width)
        notes.append(note)
        units = units and replace(units, cells=[""] * (len(names) - count) + units.cells)
    return Layout(separator, header, names, skip, rows, numeric, notes, units)


def _usual_width(rows: list[Row]) -> int:
    return Counter(row.width for row in rows).most_common(1)[0][0]


def _after_settings(lines: list[str], whole: bool) -> list[str]:
    """Without a block of settings that is so long that it would pass for the data.

    Each setting starts with a word of its own, while the closing lines all start with numbers.
    """
    worded = [bool(re.match(r'\s*"?[^\W\d]', line)) for line in lines]
    last = max((i for i, word in enumerate(worded[:-5] if whole else worded) if word), default=0)
    starts = {re.split(r"[,;\t=:]", line)[0] for line in lines[: last + 1]}
    settings = last > 10 and sum(worded[: last + 1]) > 0.7 * last and len(starts) > 0.5 * last
    beside = lines[-1][0] in ",;\t"  # the rows leave room for them, so they have rows beside them
    apart = settings and not beside and len(lines) - last > 3 and not all(worded[-5:])
    return lines[last + 1 :] if apart else lines


def _first_lines(content: bytes) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, by number. A quoted cell may run over a few of them."""
    *lines, rest = content[:_SAMPLE_BYTES].decode(errors="ignore").split("\n", 2 * PREAMBLE)
    if len(content) <= _SAMPLE_BYTES and len(lines) < 2 * PREAMBLE:
        lines.append(rest)
    if max(map(len, lines), default=_SAMPLE_BYTES) > _LONGEST_LINE:
        raise InputError("A line is too long to be a row. Each signal must be a column.")
    joined = 0
    for i, line in enumerate(lines):
        if i < joined or not line.strip():
            continue
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            ends = (
                j
                for j in range(i + 1, min(i + 4, len(lines)))
                if lines[j].count('"') % 2 and re.match(r'[^"]*"([,;\t]|$)', lines[j])
            )
            joined = next(ends, i) + 1
            line = " ".join(lines[i:joined])
        yield i + 1, line


def _row(line: int, text: str, separator: str, options: Options) -> Row:
    comment = re.match(COMMENT, text)
    cells = separators.split(text[comment.end() :].lstrip("#% ") if comment else text, separator)
    check_extent(1, len(cells))
    return Row(line, text, cells, [kind(cell, options.missing) for cell in cells], bool(comment))


def _numeric_columns(rows: list[Row]) -> list[int]:
    for body in (separators.tail(rows), rows):
        counts = Counter((i, kind_) for row in body for i, kind_ in enumerate(row.kinds))
        columns = sorted({i for i, kind_ in counts if kind_ == "number"})
        if numeric := [
            i for i in columns if counts[i, "number"] >= counts[i, "text"] + counts[i, "time"]
        ]:
            return numeric
    example = f" Line {rows[-1].line} is {quoted(rows[-1].text)}." if rows else ""
    raise InputError(
        f"No column of numbers was found.{example} "
        "Check the separator, and that no cell holds a unit."
    )


def _first_row(rows: list[Row], numeric: list[int]) -> Row:
    later = [row for row in separators.tail(rows) if "number" in row.kinds]
    words = Counter(i for row in later for i, kind_ in enumerate(row.kinds) if kind_ == "text")
    worded = {i for i, count in words.items() if 2 * count >= len(later)}
    whole = later[:-1] if len(rows) > 4 else later  # the last may be cut short
    narrowest = min((len(row.cells) for row in whole or later), default=1)

    def fits(row: Row) -> bool:
        kinds = row.at(numeric)
        dashes = all(set(cell) <= set("-") for cell in row.cells)
        wide = len(row.cells) >= min(narrowest, numeric[-1] + 1)
        return wide and not dashes and not {"text", "time"} & set(kinds) and set(kinds) != {"blank"}

    def plain(row: Row) -> bool:
        """Has no word where the later rows have none, unlike a setting such as "Samples 10 10"."""
        return all(i in worded for i, kind_ in enumerate(row.kinds) if kind_ == "text")

    first = next((i for i, row in enumerate(rows) if fits(row) and plain(row)), None)
    if first is None:  # every row has a fault, which reading them will point out
        return next(row for row in rows if "number" in row.at(numeric))
    # An oscilloscope writes its settings beside the first rows. And a row that mixes numbers with
    # words is data with a fault in it, which must be reported and not skipped as a title.
    while first and (
        fits(rows[first - 1]) or _is_faulty_data(rows[first - 1], rows[first], numeric)
    ):
        first -= 1
    return rows[first]


def _is_faulty_data(row: Row, below: Row, numeric: list[int]) -> bool:
    kinds = row.at(numeric)
    touching = row.line == below.line - 1 and row.width == below.width
    units = are_units(row.cells) and kinds.count("text") > kinds.count("number")
    return touching and "number" in kinds and not units and not are_units(below.cells)


def _header(above: list[Row], rows: list[Row], numeric: list[int], separator: str) -> list[Row]:
    """The nearest line above the data that names most columns, after that of their units if any."""
    if len(above) > 1 and above[0].cells[0] == "TOA5":  # units and methods follow the names
        units = [row for row in above[2:3] if row.cells[0] in ("TS", "RN")]
        plain = [replace(r, cells=[c * (c not in ("TS", "RN")) for c in r.cells]) for r in units]
        return [*plain, above[1]]
    width, found = max(row.width for row in rows[:20]), list[Row]()
    for row in reversed(above):
        names = _names(row, rows, separator)
        if all(set(name) <= set("-=_") for name in names):
            continue
        if separator == " " and re.search(r"\bv[0-9]+\.[0-9]|(\.\.\.|!)$", row.text):  # a greeting
            break
        _refuse_split_decimals(row, names, rows, separator)
        named = [i for i in numeric if i < len(names) and kind(names[i]) not in ("blank", "number")]
        fits = len(names) == width if separator == " " else len(names) > numeric[-1]
        if fits and (2 * len(named) > len(numeric) or (named and not names[0])):
            found.append(replace(row, cells=names))
            if not are_units(names) or len(found) == 2:
                break
        elif found and are_units(found[0].cells) and _are_channels(names, found[0].cells):
            found.append(replace(row, cells=names))
            break
        elif found or not (row.comment or are_units(names)):
            break
    return found


def _short_header(above: list[Row], rows: list[Row], separator: str) -> list[Row]:
    """As ``_header``, for too few names. Words with a blank line below them are a title."""
    found, width = list[Row](), _usual_width(rows)
    if separator == " " and "text text" in " ".join(rows[0].kinds):  # perhaps one cell of two words
        return found
    comments = {row.line for row in above if row.comment}
    for row in reversed(([row for row in above if not row.comment] or above)[-2:]):
        names = row.cells[: row.width]
        if separator == " " and '"' not in row.text:
            names = _NAME.findall(row.text.lstrip("#%/"))
        apart = set(range(row.line + 1, (found or rows)[0].line)) - comments
        if len(names) >= width or (apart and (row.comment or " " in row.text.strip())):
            break
        if found and len(names) != len(found[0].cells):
            break
        if short_headers.are_names(names, row.text, rows[0].text, separator, width):
            found.append(replace(row, cells=names))
        if not (found and are_units(found[0].cells)):
            break
    return found


def _are_channels(names: list[str], units: list[str]) -> bool:
    """An oscilloscope may call its channels 1 and 2, above a row of their units."""
    numbers = [name for name in names if kind(name) == "number"]
    return len(names) == len(units) and all(name.isdigit() and len(name) < 3 for name in numbers)


def _names(row: Row, rows: list[Row], separator: str) -> list[str]:
    """Where spaces separate the cells, a name may still contain one."""
    first, text = rows[0].cells, row.text.lstrip("#%/ \t") if row.comment else row.text.strip()
    if len(row.cells) == len(first) or not (separator == " " or row.comment):
        return row.cells
    for names in (re.split(r"\s{2,}|\t", text), _NAME.findall(text)):
        if len(names) == rows[0].width:
            return names
        stamped = len(first) > 2 and re.fullmatch(DATE, first[0]) and re.fullmatch(CLOCK, first[1])
        if stamped and len(names) == len(first) - 1 and not re.match("(?i)date +time ", text):
            return ["", *names]
    return row.cells


def _refuse_split_decimals(row: Row, names: list[str], rows: list[Row], separator: str) -> None:
    width = max(data.width for data in rows)
    digits = not any(mark in data.text for data in rows for mark in (".", '"', ", "))
    naming = not row.comment and "text" in row.kinds
    if separator == "," and digits and naming and 1 < len(names) < width <= 2 * len(names):
        raise InputError(
            f"Line {row.line} names {len(names)} columns, but the rows have {width} cells. If the "
            "comma is also the decimal mark, save the file with semicolons. If that line is a "
            f"title, set the header row to 0. If it only lacks some names, set it to {row.line}."
        )
