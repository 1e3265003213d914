"""What a serial monitor or a small logger writes, turned into plain rows. Line numbers stay."""

import re
from collections import Counter
from collections.abc import Sequence

from ...errors import InputError
from ..cells import CLOCK, COMMENT, DATE, SKIPPED, are_units, kind, quoted
from ..naming import listed
from . import separators
from .layout import Options
from .partial_rows import without_torn_lines

_VALUE = r"[-+−]?(?:[0-9]+(?:[.,][0-9]+)?\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WHEN = rf"(?:(?:{DATE})[ T])?{CLOCK}"
_STAMP = re.compile(rf"^ *(?:({_WHEN}) *(?:->|>|→)|\[ *({_WHEN}|[0-9]+\.[0-9]+) *\]) ?")
_UNIT = r"(?:[^\W\d_]|[°%/²³·])+"
_PAIR = re.compile(
    r"(?P<label>[^\W\d][\w .()\[\]/°%-]*?) *[:=] *"
    rf"(?P<value>{_VALUE}|(?i:nan|[-+]?inf|ovf))(?![\w.]*[0-9])"
    rf"(?: ?(?P<unit>{_UNIT})(?![\w(\[]| *[:=]))?(?=[\s,;|]|$)"
)
_WITH_UNIT = re.compile(rf"({_VALUE}) ?({_UNIT})")
_COLOUR = re.compile(rb"\x1b\[[0-9;]*[mK]")
_WRAPPED = re.compile(r" *(?:[\[{]|\((?=.*, ))[^()\[\]{}]+[)\]}] *")
"""A tuple shows a comma and a space, unlike an accountant's (1,250.00) for a negative number."""
_KEY = re.compile(r"[\"']([^\"':,]+)[\"'] *:")


def tidy(content: bytes, options: Options) -> tuple[bytes, list[str], list[str]]:
    """The text, the columns' names if the rows gave them, and notes."""
    if b"\x1b" in content[:200_000]:
        content = _COLOUR.sub(b"", content)
    sample = [
        line
        for line in content[:200_000].decode(errors="ignore").split("\n", 2000)[:2000]
        if line.strip() and not re.match(COMMENT, line)
    ]
    closing = separators.tail(sample) if sample else []
    stamped = _most([bool(_STAMP.match(line)) for line in closing])
    closing = [_STAMP.sub("", line) for line in closing]
    wrapped = _most([bool(_WRAPPED.fullmatch(line)) for line in closing])
    closing = list(map(_unwrapped, closing))
    labelled = _most([_pairs(line) is not None for line in closing])
    units = not labelled and _most(list(map(_shows_units, closing)))
    if not (stamped or wrapped or labelled or units):
        return content, [], []
    lines, notes, labels = content.decode().split("\n"), list[str](), list[str]()
    stamps = [_stamp(line) for line in lines] if stamped else []
    lines = [_STAMP.sub("", line) for line in lines] if stamped else lines
    if wrapped or labelled or units:
        lines = without_torn_lines(lines, notes)
    lines = list(map(_unwrapped, lines)) if wrapped else lines
    if labelled:
        lines, labels = _unlabelled(lines, notes)
    separator = "\t" if labelled else options.separator or _separator(closing, options)
    if not labelled:
        lines = _without_units(lines, separator, options, notes)
    if stamped:
        lines = _with_stamps(lines, stamps, separator)
    return "\n".join(lines).encode(), ["time"] * (stamped and labelled) + labels, notes


def _unwrapped(line: str) -> str:
    """A row that was printed as a tuple, a list or JSON."""
    return _KEY.sub(r"\1:", line.strip()[1:-1]) if _WRAPPED.fullmatch(line) else line


def _most(found: list[bool]) -> bool:
    return 2 * sum(found) > len(found)


def _stamp(line: str) -> str:
    found = _STAMP.match(line)
    return (found[1] or found[2]).replace(",", ".") if found else ""


def _separator(closing: Sequence[str], options: Options) -> str:
    bare = [
        _WITH_UNIT.sub(lambda found: found[1] if _has_unit(found[0]) else found[0], line)
        for line in closing
    ]
    # With a unit after it, a comma can only separate.
    return (
        ","
        if any(re.search(r"[^\W\d],", line) for line in closing)
        and not any(mark in closing[-1] for mark in ";\t")
        else separators.detect(bare, options.decimal)
    )


def _with_stamps(lines: list[str], stamps: list[str], separator: str) -> list[str]:
    """A row gets its time as a first cell, and the names above the first row get a name for it."""
    between = "\t" if separator == separators.NONE else separator
    kinds = [[kind(cell) for cell in separators.split(line, separator)] for line in lines]
    rows = ["number" in each and each.count("text") <= each.count("number") for each in kinds]
    first = rows.index(True) if any(rows) else 0
    width = Counter(len(each) for each, row in zip(kinds, rows, strict=True) if row).most_common(1)
    above = next((i for i in range(first - 1, -1, -1) if lines[i].strip()), -1)
    if (
        above >= 0
        and width
        and len(kinds[above]) == width[0][0]
        and (separator != separators.NONE or len(lines[above].split()) == 1)
    ):
        lines[above] = f"time{between}{lines[above]}"
    return [
        f"{stamp.replace(' ', 'T') if between == ' ' else stamp}{between}{line}"
        if row and stamp and line != SKIPPED
        else line
        for line, stamp, row in zip(lines, stamps, rows, strict=True)
    ]


def _pairs(line: str) -> list[re.Match[str]] | None:
    """None unless the line is nothing but pairs of a label and a value."""
    if len(line) > 2000 or not (":" in line or "=" in line):
        return None
    found = list(_PAIR.finditer(line))
    return found if found and not _PAIR.sub("", line).strip(" \t,;|>") else None


def _unlabelled(lines: list[str], notes: list[str]) -> tuple[list[str], list[str]]:
    """A row ends when a label comes again, so the pairs may also stand one on a line."""
    found = [_pairs(line) for line in lines]
    counts = Counter(pair["label"].strip() for pairs in found for pair in pairs or ())
    labels = [label for label, count in counts.items() if count > 1 or len(lines) < 4]
    rows: dict[int, dict[str, str]] = {}
    units: dict[str, str] = {}
    row: dict[str, str] = {}
    skipped = []
    for number, pairs in enumerate(found):
        values = {pair["label"].strip(): pair for pair in pairs or ()}
        if not values or not values.keys() <= set(labels) or len(values) < len(pairs or ()):
            skipped += [number + 1] * (lines[number].strip(" \t") not in ("", SKIPPED))
            continue
        if (
            not rows
            or len(values) > 1
            or row.keys() & values.keys()
            or next(iter(values)) == labels[0]
        ):
            row = rows[number] = {}
        for label, pair in values.items():
            row[label] = pair["value"].replace("ovf", "nan")
            if (unit := pair["unit"]) and units.setdefault(label, unit) != unit:
                raise _mixed_units(number + 1, unit, units[label])
    if skipped:
        examples = ", ".join(
            map(quoted, list(dict.fromkeys(lines[i - 1].strip() for i in skipped[:50]))[:5])
        )
        notes.append(
            f"Lines with no labelled values were skipped: {listed(skipped)}. They say {examples}."
        )
    if units:
        notes.append(_taken_off({quoted(label): unit for label, unit in units.items()}))
    order = _usual_order(found, labels)
    return [
        "\t".join(rows[i].get(label, "") for label in order) if i in rows else SKIPPED
        for i in range(len(lines))
    ], order


def _usual_order(found: list[list[re.Match[str]] | None], labels: list[str]) -> list[str]:
    """That of the longest line, since the first may be cut."""
    longest = max((pairs for pairs in found[:200] if pairs), key=len, default=[])
    first = [
        label for pair in longest if len(longest) > 1 and (label := pair["label"].strip()) in labels
    ]
    return list(dict.fromkeys([*first, *labels]))


def _shows_units(line: str) -> bool:
    cells = re.split(r"[\t;|]|,(?![0-9]+ ?[^\W\de])|, ", line) + line.split() + line.split(",")
    words = line.split()
    spaced = [" ".join(words[i : i + 2]) for i in range(0, len(words), 2)]
    return any(map(_has_unit, cells)) or (bool(spaced) and all(map(_has_unit, spaced)))


def _has_unit(cell: str) -> bool:
    found = _WITH_UNIT.fullmatch(cell.strip(' "'))
    return bool(found and are_units([found[2]]) and kind(cell.strip()) == "text")


def _without_units(
    lines: list[str], separator: str, options: Options, notes: list[str]
) -> list[str]:
    """Only from a column in which most cells have one, and all the same one."""
    spaced = (
        [_WITH_UNIT.sub(lambda m: m[1] + m[2] if _has_unit(m[0]) else m[0], line) for line in lines]
        if separator == " "
        else lines
    )
    rows = [separators.split(line, separator) for line in spaced]
    counts = Counter(i for cells in rows for i, cell in enumerate(cells) if _has_unit(cell))
    data = sum(any(_has_unit(cell) or kind(cell) == "number" for cell in cells) for cells in rows)
    units: dict[int, str] = {}
    for number, cells in enumerate(rows):
        changed = False
        for i, cell in enumerate(cells):
            if (
                2 * counts[i] > data
                and cell not in options.missing
                and _has_unit(cell)
                and (found := _WITH_UNIT.fullmatch(cell))
            ):
                if units.setdefault(i, found[2]) != found[2]:
                    raise _mixed_units(number + 1, found[2], units[i])
                cells[i], changed = found[1], True
        if changed:
            lines[number] = separator.join(
                f'"{cell}"' if separator in cell else cell for cell in cells
            )
    if units:
        notes.append(_taken_off({f"column {i + 1}": units[i] for i in sorted(units)}))
    return lines


def _taken_off(units: dict[str, str]) -> str:
    each = ", ".join(f"{unit} in {column}" for column, unit in units.items())
    return f"Units were taken off the cells: {each}."


def _mixed_units(line: int, unit: str, usual: str) -> InputError:
    return InputError(
        f"Line {line} has a value in {quoted(unit)}, where those above it are in {quoted(usual)}. "
        "Use one unit in a column."
    )
