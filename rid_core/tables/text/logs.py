"""What a serial monitor or a small logger writes, turned into plain rows. Line numbers stay."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ...errors import InputError
from ..cells import COMMENT, SKIPPED, are_units, kind, quoted
from ..naming import listed
from . import glued_labels, separators, spice, stamps
from .layout import Options
from .partial_rows import without_torn_lines

_VALUE = r"[-+−]?(?:[0-9]+(?:[.,][0-9]+)?\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_UNIT = r"(?:[^\W\d_]|[°%/²³·])+"
_PAIR = re.compile(
    r"(?P<label>[^\W\d][\w .()\[\]/°%-]*?) *[:=] *"
    rf"(?P<value>{_VALUE}|(?i:nan|[-+]?inf|ovf))(?![\w.]*[0-9])"
    rf"(?: ?(?P<unit>{_UNIT})(?![\w(\[]| *[:=]))?(?=[\s,;|]|$)"
)
_WITH_UNIT = re.compile(rf"({_VALUE}) ?({_UNIT})")
_ONLY_AFTER_A_NUMBER = re.compile(r"hPa|lx|lux|RH|ppb|dBm|F|[mk]?[AW]h|[mµμu]T")
"""Units that, in a line of their own, are more likely to be names."""
_COLOUR = re.compile(rb"\x1b\[[0-9;]*[mK]")
_WRAPPED = re.compile(r" *(?:[\[{]|\((?=.*, ))[^()\[\]{}]+[)\]}] *")
"""A tuple shows a comma and a space, unlike an accountant's (1,250.00) for a negative number."""
_KEY = re.compile(r"[\"']([^\"':,]+)[\"'] *:")


def tidy(content: bytes, options: Options) -> tuple[bytes, list[str], list[str], Options]:
    """The text, the columns' names if the rows gave them, notes, and the options for that text."""
    if b"\x1b" in content[:200_000]:
        content = _COLOUR.sub(b"", content)
    content = stamps.without_inner_commas(content)
    sample = [
        line
        for line in content[:200_000].decode(errors="ignore").split("\n", 2000)[:2000]
        if line.strip().strip(",; \t") and not re.match(COMMENT, line)
    ]
    notes, labels = list[str](), list[str]()
    if not sample:
        return content, labels, notes, options
    if spice.recognises(sample):
        text = "\n".join(spice.plain_rows(content.decode().split("\n"), notes)).encode()
        return text, labels, notes, replace(options, separator="\t", decimal=".")
    if cut := _stamp_cutter(sample, options):
        sample = [cut(line)[1] for line in sample]
    wrapped = _most([bool(_WRAPPED.fullmatch(line)) for line in separators.tail(sample)])
    closing = list(map(_unwrapped, separators.tail(sample)))
    labelled = _are_labelled(closing)
    glued = not labelled and glued_labels.recognises(sample[-200:], options)
    labelled = labelled or glued
    units = not labelled and _most(list(map(_shows_units, closing)))
    if not (cut or wrapped or labelled or units):
        return content, labels, notes, options
    lines, times = content.decode().split("\n"), list[str]()
    if cut:
        times, lines = map(list, zip(*map(cut, lines), strict=True))
    if wrapped or labelled or units:
        lines = without_torn_lines(lines, notes)
    lines = list(map(_unwrapped, lines)) if wrapped else lines
    if glued:
        lines = glued_labels.with_colons(lines)
        notes.append(glued_labels.NOTE)
    if labelled:
        lines, labels = _unlabelled(lines, notes)
        separator = "\t"
    else:
        if not options.separator and _most(list(map(_has_both_commas, closing))):
            lines, closing = ([x.replace(", ", ";") for x in each] for each in (lines, closing))
        separator = options.separator or _separator(closing, options, sample if cut else [])
        lines = _without_units(lines, separator, options, notes, 1 + bool(cut))
    if cut:
        lines = stamps.as_cells(lines, times, separator)
    if labels := ["time"] * bool(cut and labelled) + labels:
        options = replace(options, separator="\t", header=0)
    return "\n".join(lines).encode(), labels, notes, options


def _stamp_cutter(sample: list[str], options: Options) -> Callable[[str], tuple[str, str]] | None:
    """None unless the lines start with a stamp that would not be a column by itself."""
    closing = separators.tail(sample)
    if _most([bool(stamps.cut(line)[0]) for line in closing]):
        return stamps.cut
    if options.separator == " " or all(map(stamps.has_zone, closing)):
        return None
    for cut in (partial(stamps.cut, bare=True), stamps.cut_count):
        if not _most([bool(cut(line)[0]) for line in closing]):
            continue
        parts = [(line, *cut(line)) for line in sample[-200:]]
        rests = {line: rest for line, stamp, rest in parts if stamp}
        counts = [float(stamp) for _, stamp, _ in parts if stamp and cut is stamps.cut_count]
        if counts != sorted(counts):
            return None
        values = list(rests.values())
        # After a number, "A1" is more likely to be a name than a label and its value.
        measured = not counts or _most(["." in rest for rest in values])
        if _are_labelled(values) or (measured and glued_labels.recognises(values, options)):
            return cut
        rows = [(line, rest) for line, rest in rests.items() if re.match(rf"\(?{_VALUE}", rest)]
        apart = [_needs_a_cut(*row, bool(counts)) for row in rows]
        return cut if 3 * len(rows) > len(rests) and _most(apart) else None
    return None


def _needs_a_cut(line: str, rest: str, counted: bool) -> bool:
    """The values have another separator than the space after the stamp, or the stamp has words."""
    tab = "\t" in line.removesuffix(rest)
    if tab and "\t" in rest:
        return False
    values = [_WITH_UNIT.sub(r"\1", cell) for cell in rest.split()]
    several = not all(kind(cell) in ("number", "missing") for cell in values) or "\t" in rest
    cells = re.split("[;|\t]" if re.search("[;|\t]", rest) else ",", rest)
    mixed = [cell for cell in cells if len(cell.split()) > 1 and not _has_unit(cell)]
    spaced = any(kind(word) == "number" for cell in mixed for word in cell.split())
    other = several and len(cells) > 1 and (not spaced or _has_both_commas(rest))
    if counted:  # 1 234,5 is one number, and spaces and tabs may be mixed
        first = re.split("[;|,]", line.strip())[0]
        return other and "\t" not in rest and kind(first) != "number" and _are_values(rest)
    if tab:
        return other and _are_values(rest)
    one_or_two = len(values) == 1 and "," in rest
    return other or one_or_two or not stamps.is_two_cells_at_most(line)


def _are_values(text: str) -> bool:
    cells = re.split("[;|]" if re.search("[;|]", text) else ",", text)
    return all(kind(cell.strip()) != "text" or _has_unit(cell) for cell in cells)


def _are_labelled(lines: Sequence[str]) -> bool:
    """Lines of words do not count, as long as no line is a row of bare numbers."""
    found = [_pairs(line) is not None for line in lines]
    rest = [line for line, pairs in zip(lines, found, strict=True) if not pairs]
    wordy = len(lines) > 3 and not any(re.search("[0-9]", line) for line in rest)
    return _most(found) or (wordy and 4 * sum(found) > len(found))


def _has_both_commas(line: str) -> bool:
    """As in "20,5C, 21,5C", where only a comma before a space separates."""
    cells = line.strip().split(", ")
    decimals = [re.fullmatch(rf"[-+−]?[0-9]+(,[0-9]+)? ?(?:{_UNIT})?", cell) for cell in cells]
    return len(cells) > 1 and all(decimals) and any(each and each[1] for each in decimals)


def _unwrapped(line: str) -> str:
    """A row that was printed as a tuple, a list or JSON."""
    return _KEY.sub(r"\1:", line.strip()[1:-1]) if _WRAPPED.fullmatch(line) else line


def _most(found: list[bool]) -> bool:
    return 2 * sum(found) > len(found)


def _separator(closing: Sequence[str], options: Options, stamped: Sequence[str]) -> str:
    """``stamped`` are the first lines of a log with stamps. Its names can tell 1,5 from 1 and 5."""
    rows = [line for line in closing if re.search("[0-9]", line)]
    if stamped and rows and all(re.fullmatch("[-+]?[0-9]+,[0-9]+", line) for line in rows):
        names = stamps.cut_name(stamped[0])[1]
        if not re.search("[0-9],[0-9]", names) and 0 < names.count(",") < 3:
            return ","
    closing = rows or closing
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
    known = found and (are_units([found[2]]) or _ONLY_AFTER_A_NUMBER.fullmatch(found[2]))
    return bool(known and kind(cell.strip()) == "text")


def _without_units(
    lines: list[str], separator: str, options: Options, notes: list[str], first: int
) -> list[str]:
    """Only from a column in which most cells have one, and all the same one.

    ``first`` is the place that the first cell will have in the table.
    """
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
        notes.append(_taken_off({f"column {i + first}": units[i] for i in sorted(units)}))
    return lines


def _taken_off(units: dict[str, str]) -> str:
    each = ", ".join(f"{unit} in {column}" for column, unit in units.items())
    return f"Units were taken off the cells: {each}."


def _mixed_units(line: int, unit: str, usual: str) -> InputError:
    return InputError(
        f"Line {line} has a value in {quoted(unit)}, where those above it are in {quoted(usual)}. "
        "Use one unit in a column."
    )
