"""The buttons that answer the checker's questions. Each holds what the boxes become."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from rid_core import InputError
from rid_core.rules.questions import RuleError
from rid_core.symbolic.toolkit import QuestionError, parse, printing


@dataclass(frozen=True)
class Offer:
    meaning: str
    change: Mapping[str, object]
    """New text for the boxes with these names, and new shapes under "shapes"."""
    typed: str = ""

    @property
    def data(self) -> str:
        return json.dumps(self.change)

    @property
    def latex(self) -> str:
        with suppress(InputError):
            return printing.equation(parse(self.typed))
        return ""


def readings(error: InputError | None, boxes: Mapping[str, str], start: int = 0) -> Iterator[Offer]:
    """``start`` is where the line at fault begins in the first box."""
    if isinstance(error, RuleError) and boxes:  # each answer holds the whole text of the first box
        for each in (each for each in error.answers if each.text):
            yield Offer(each.meaning, {next(iter(boxes)): each.text}, each.typed)
    if not isinstance(error, QuestionError) or not error.text:
        return
    places = (
        (name, text.find(error.text, start * (i == 0)))
        for i, (name, text) in enumerate(boxes.items())
    )
    box, at = next(((name, at) for name, at in places if at >= 0), ("", 0))
    for reading in error.readings:
        if reading.shapes:
            yield Offer(reading.meaning, {"shapes": dict(reading.shapes)})
        elif box:
            text = boxes[box][:at] + error.answered(reading) + boxes[box][at + len(error.text) :]
            yield Offer(reading.meaning, {box: text}, reading.typed.strip())
