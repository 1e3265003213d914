"""What LTspice exports: two numbers in a cell, and a line before each step of a sweep."""

import re

from ..cells import SKIPPED, quoted
from . import separators

_REAL = r"[-+]?(?:[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?|(?i:inf|nan)|1\.#[A-Z]+[0-9e+]*)"
_SCIENTIFIC = r"[-+]?[0-9]+\.[0-9]+[eE][-+]?[0-9]+"
_DEGREES = r"(?:[^\x00-\x7f]{1,3}|deg|\?)"
"""The sign does not survive every encoding."""
_PARTS = {
    ("gain (dB)", "phase (°)"): re.compile(rf"\(({_REAL}) ?dB, ?({_REAL}) ?{_DEGREES}?\)"),
    ("magnitude", "phase (°)"): re.compile(rf"\(({_REAL}), ?({_REAL}) ?{_DEGREES}\)"),
    ("real", "imaginary"): re.compile(rf"\(?({_SCIENTIFIC}),({_SCIENTIFIC})\)?"),
}
_STEP = "Step Information:"
_CELL = re.compile(r"(?:\([^()]*\)|\S)+")


def recognises(sample: list[str]) -> bool:
    rows = [_cells(line) for line in separators.tail(sample) if not line.startswith(_STEP)]
    paired = [cells for cells in rows if _is_row(cells) and any(map(_parts, cells[1:]))]
    stepped = any(line.startswith(_STEP) for line in sample[:3])
    return stepped or 2 * len(paired) > len(rows)


def plain_rows(lines: list[str], notes: list[str]) -> list[str]:
    """With tabs between the cells, two columns for a pair, and a last column for the step."""
    rows = [_cells(line) for line in lines]
    first = next((i for i, cells in enumerate(rows) if _is_row(cells)), 0)
    parts = list(map(_parts, rows[first]))
    stepped = any(line.startswith(_STEP) for line in lines[:first])
    result, steps = list(lines), list[str]()
    for i, cells in enumerate(rows):
        if lines[i].startswith(_STEP):
            steps.append(re.sub(r"\((Run|Step):.*", "", lines[i].removeprefix(_STEP)).strip())
            result[i] = SKIPPED
        elif i >= first and _is_row(cells):
            numbers = [
                x
                for pair in zip(cells, [*parts, *[()] * len(cells)], strict=False)
                for x in _numbers(*pair)
            ]
            if stepped:
                numbers += [""] * (len(parts) + sum(map(bool, parts)) - len(numbers))
            result[i] = "\t".join(numbers + [str(len(steps))] * stepped)
        elif i < first and len(cells) == len(parts):
            names = [
                f"{name} {part}".strip()
                for name, pair in zip(cells, parts, strict=True)
                for part in pair or [""]
            ]
            result[i] = "\t".join(names + ["step"] * stepped)
    if any(parts):
        said = (f"{a} and {b}" for a, b in dict.fromkeys(filter(None, parts)))
        notes.append(f"Each pair of numbers was split into two columns: {'; '.join(said)}.")
    if steps:
        each = ", ".join(f"{i} is {quoted(step)}" for i, step in enumerate(steps[:10], 1))
        notes.append(f"The rows of each step follow those of the step before. Step {each}.")
    return result


def _cells(line: str) -> list[str]:
    """LTspice writes tabs, but a copy of its file may have spaces, commas or semicolons."""
    line = line.strip().replace('"', "")
    if "\t" in line or len(line) > 10_000:
        return [cell.strip() for cell in line.split("\t")]
    cells = _CELL.findall(line)
    return re.split(r"[,;](?![^()]*\))", line) if len(cells) == 1 else cells


def _is_row(cells: list[str]) -> bool:
    return len(cells) > 1 and bool(re.fullmatch(_REAL, cells[0]))


def _parts(cell: str) -> tuple[str, ...]:
    return next((parts for parts, pattern in _PARTS.items() if pattern.fullmatch(cell)), ())


def _numbers(cell: str, parts: tuple[str, ...]) -> list[str]:
    """A cell that is not the pair that it should be stays as it is, and is reported later."""
    if not parts:
        return [cell]
    found = _PARTS[parts[0], parts[1]].fullmatch(cell)
    numbers = found.groups() if found else (cell, "")
    return [re.sub(r"1\.#.*", lambda m: "inf" if "INF" in m[0] else "nan", x) for x in numbers]
