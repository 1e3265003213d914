"""Patterns for what a cell can hold. Arrow runs them too, so they use no look-around."""

import re
from collections.abc import Collection, Sequence
from typing import Literal

Kind = Literal["blank", "missing", "number", "time", "text"]

MISSING = frozenset(
    [
        "nan",
        "-nan",
        "+nan",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#na",
        "#nv",
        "<na>",
        "null",
        "none",
        "nil",
    ]
) | {"missing", "?", ".", "-", "--", "---", "–", "—", "-nan(ind)", "1.#qnan", "1.#ind", "-1.#ind"}
GROUPING = " '’\u00a0\u202f\u2009"
"""What separates thousands under either decimal mark."""
SPACES = " \t\u00a0\u202f\u2009"


def _number(mark: str, other: str) -> str:
    groups = rf"[1-9][0-9]{{0,2}}(?:[{other}{GROUPING}][0-9]{{3}})+"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" * (other == ",")
    digits = rf"(?:[0-9]+|{groups}{lakhs})(?:[{mark}][0-9]+)?|[{mark}][0-9]+" + r"|[0-9]+\." * (
        mark == "."
    )
    return rf"[-+−–]?(?:(?:{digits})(?:[eEdD][-+−]?[0-9]+)?|[iI]nf(?:inity)?|INF|∞)"


NUMBER = {".": _number(".", ","), ",": _number(",", ".")}
"""By decimal mark."""
CLOCK = r"[0-9]{1,3}:[0-9]{2}(?::[0-9]{2})?(?:[.,][0-9]+)?"
DATE = (
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}"
    r"|[0-9]{1,2}[- ][A-Za-z]{3,9}[- ][0-9]{2,4}"
    r"|[A-Za-z]{3,9} [0-9]{1,2},? [0-9]{4}"
)
_ZONE = r"[AaPp][Mm]|Z|UTC|[-+][0-9]{2}:?[0-9]{2}"
TIME = rf"(?:{DATE})|(?:(?:{DATE})(?:T|,? +))?{CLOCK} ?(?:{_ZONE})?"
COMMENT = r"[ \t]*(?:#(?!N/?A|NV|[A-Z/0]+[!?]|##+[,;\t])|%|//)"
"""A spreadsheet's #N/A, #DIV/0! and ### are cells, not comments."""
SKIPPED = "#\x1e"
"""A comment in place of a line that has been dealt with, so that the others keep their numbers."""

_ANY_NUMBER = re.compile("|".join(NUMBER.values()))
_TIME = re.compile(TIME)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/°%^²³·].*|[-1]?"
    r"|(?i:secs?|seconds?|min|deg ?[cf]?|volts?|amps?|rpm|bar|ppm|psi|counts?)"
    r"|(?i:sequence)|[GMkcmuµμnp]?(s|m|g|l|L|V|A|N|Nm|W|J|K|C|Hz|Pa|Ω|[oO]hm|rad|h|dB|bar)"
)


def kind(cell: str, missing: Collection[str] = ()) -> Kind:
    if not cell:
        return "blank"
    if cell.lower() in MISSING or cell in missing:
        return "missing"
    if _ANY_NUMBER.fullmatch(cell):
        return "number"
    return "time" if _TIME.fullmatch(cell) else "text"


def are_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in filled) > len(filled)


def quoted(cell: str) -> str:
    return f"“{cell[:40]}{'…' * (len(cell) > 40)}”"
