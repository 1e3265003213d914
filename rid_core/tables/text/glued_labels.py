"""Labels with nothing between them and their values, as in "Level41.25" or "T21.5C H40%"."""

import re
from collections import Counter

from ...errors import InputError
from ..cells import quoted
from .layout import Options

_LETTER = r"[^\W\d]"
_PAIR = re.compile(
    rf"[ \t,;|>]*(?P<label>{_LETTER}(?:{_LETTER}| (?={_LETTER})){{0,40}}?(?:[(\[][^)\]]*[)\]])?)"
    r"(?P<value>[-+−]?[0-9]+(?:[.,][0-9]+)?(?:(?:e[-+]?|E[-+])[0-9]+)?|(?:nan|-?inf|ovf)\b)"
    r"(?P<unit>(?:[^\W\d_]|[°%/²³])+(?=[\s,;|]|$)| (?:[^\W\d_]|[°%/²³]){1,4}(?=[\s,;|]|$))?"
)
NOTE = "The labels are joined to their values. Each label was taken to end before its first digit."


def recognises(sample: list[str], options: Options) -> bool:
    found = [_pairs(line) for line in sample]
    glued = [pairs for pairs in found if pairs]
    others = [line for line, pairs in zip(sample, found, strict=True) if not pairs]
    rows = sum(bool(re.match(r"\W*[0-9]|.*[,;\t] *[-+]?[0-9]", line)) for line in others)
    if len(glued) < max(2, len(sample) / 4, 4 * rows):
        return False
    if not all(len(pairs) == 1 and re.fullmatch(".*,[0-9]+", pairs[0][0]) for pairs in glued):
        return True
    # "run1,5" could also be a name and a number.
    first = next(i for i, pairs in enumerate(found) if pairs)
    if options.separator == "," or (first and sample[first - 1].count(",") == 1):
        return False
    if options.decimal == "," or any(re.search(",0[0-9]", pairs[0][0]) for pairs in glued):
        return True
    raise InputError(
        f"A line such as {quoted(sample[first])} could be a label and one number, or two cells. "
        "Set the decimal mark to a comma for the first, or the separator to a comma for the second."
    )


def with_colons(lines: list[str]) -> list[str]:
    """A line with a rare label, such as "Error5", is left as the status line that it is."""
    found = [_pairs(line) for line in lines]
    values: dict[str, list[str]] = {}
    for pair in (pair for pairs in found for pair in pairs):
        values.setdefault(pair["label"], []).append(pair["value"])
    counts = Counter({label: len(each) for label, each in values.items()})
    most = max(counts.values(), default=0)
    usual = {label for label, count in counts.items() if count > max(1, most / 5)}
    for label in usual:
        _refuse_numbered(label, values[label], found)
    return [
        "; ".join(f"{pair['label']}:{pair['value']}{pair['unit'] or ''}" for pair in pairs)
        if pairs and all(pair["label"] in usual for pair in pairs)
        else line
        for line, pairs in zip(lines, found, strict=True)
    ]


def _pairs(line: str) -> list[re.Match[str]]:
    """Empty unless the line is nothing else."""
    pairs, at, line = [], 0, line.rstrip(" \t,;|")
    while at < len(line) < 2000 and (pair := _PAIR.match(line, at)):
        pairs.append(pair)
        at = pair.end()
    return pairs if at == len(line) else []


def _refuse_numbered(label: str, values: list[str], found: list[list[re.Match[str]]]) -> None:
    """T120.5 and T221.5 are likely to be two sensors, T1 and T2."""
    twice = sum([pair["label"] for pair in pairs].count(label) > 1 for pairs in found[:200])
    starts = "".join(value[0] for value in values[1:200])
    digits = "".join(sorted(set(starts)))
    in_turn = (
        1 < len(digits) <= len(starts) / 2
        and digits in "0123456789"
        and digits[0] < "2"
        and starts in digits * len(starts)
        and all(value[1:2].isdigit() for value in values[1:200])
    )
    if twice > 1 or in_turn:
        raise InputError(
            f"In {quoted(label + values[0])} and {quoted(label + values[1])}, the first digit "
            "could belong to the label or to the value. Put a colon after each label."
        )
