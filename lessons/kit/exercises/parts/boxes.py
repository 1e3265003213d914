"""What a student has typed into a problem's boxes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rid_core import InputError

from ...numbers import Array
from ..base import chosen
from ..typed_numbers import Typed, is_blank, read_number
from .entries import Part
from .method import Line, Method

_LONGEST = 200
_LABEL = re.compile(r"^\s*\\?[^\W\d][^=≈]{0,24}[=≈]")
_ONE_COMMA = re.compile(r"(?<![\d,])\d+,\d+(?![\d,])")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_LATEX_FRACTION = re.compile(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}")


@dataclass(frozen=True, eq=False)
class Entered:
    """One value. Each array is a stack of one."""

    values: Array
    last_digits: Array


@dataclass
class Work:
    entered: dict[str, Entered] = field(default_factory=dict)
    """By the key of its line."""
    options: dict[Part, int] = field(default_factory=dict)
    unreadable: list[str] = field(default_factory=list)
    """Sentences for the student. The lines that they are about count as empty."""


def read_work(method: Method, response: Any) -> Work:
    rows = response.get("typed", []) if isinstance(response, Mapping) else None
    sizes = [int(np.prod(method.shape(key))) for key in method.lines]
    if not isinstance(rows, list) or sizes != list(map(_count, rows)):
        raise InputError("Type your answer first.")
    work = Work()
    texts = _with_points([[str(text)[:_LONGEST] for text in row] for row in rows])
    for line, row in zip(method.lines.values(), texts, strict=True):
        _read_row(line, method.shape(line.key), row, work)
    for part in method.parts:
        if part.choice and (picked := response.get(part.field, "")) not in ("", None):
            is_place = isinstance(picked, str) and re.fullmatch("[0-9]{1,3}", picked)
            work.options[part] = chosen(
                int(picked) if is_place else picked, len(part.choice.options)
            )
    return work


def _with_points(rows: list[list[str]]) -> list[list[str]]:
    """Alone, 2,875 has two readings. Beside 0,25 and with no point anywhere, it has one."""
    everything = " ".join(text for row in rows for text in row)
    commas = re.findall(_ONE_COMMA, everything)
    if re.search(r"\.\d", everything) or all(_THOUSANDS.fullmatch(each) for each in commas):
        return rows
    return [
        [_ONE_COMMA.sub(lambda found: found[0].replace(",", "."), text) for text in row]
        for row in rows
    ]


def _count(row: Any) -> int:
    is_row = isinstance(row, list) and all(type(text) in (str, int, float) for text in row)
    return len(row) if is_row else 0


def _read_row(line: Line, shape: tuple[int, ...], texts: list[str], work: Work) -> None:
    if all(map(is_blank, texts)):
        return
    typed = []
    for place, text in enumerate(texts):
        entry = f"{entry_name(place, shape)} of " if len(texts) > 1 else ""
        box = f"In part {line.part.label}, {entry}{line.step.name}"
        if is_blank(text):
            work.unreadable.append(f"{box} is empty. Fill in all its entries, or none.")
            continue
        try:
            typed.append(_number(text, line.step.unit))
        except InputError as error:
            work.unreadable.append(f"{box} cannot be read. {error}")
    if len(typed) == len(texts):
        work.entered[line.key] = Entered(*np.transpose(typed).reshape(2, 1, *shape))


def _number(text: str, unit: str) -> Typed:
    """Also with a label, as in "K = 0.5", or in LaTeX."""
    plain = _LATEX_FRACTION.sub(r"((\1)/(\2))", _LABEL.sub("", text.strip().strip("$")))
    return read_number(text if is_blank(plain) else plain.replace(r"\cdot", "*"), unit)


def entry_name(place: int, shape: tuple[int, ...]) -> str:
    if 1 in shape:
        return f"entry {place + 1}"
    return f"entry ({place // shape[1] + 1}, {place % shape[1] + 1})"
