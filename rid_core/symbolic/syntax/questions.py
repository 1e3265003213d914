"""Questions to the user about input that can be read in two ways.

Such input gets no verdict. Each answer to the question is an edit that can be applied to the text.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...errors import InputError

Span = tuple[int, int]


@dataclass(frozen=True)
class Reading:
    meaning: str
    typed: str = ""
    """What says this and nothing else, in place of the characters in question."""
    shapes: Mapping[str, str] = field(default_factory=dict)
    """Or the shapes that say it."""


class QuestionError(InputError):
    def __init__(
        self,
        lead: str,
        text: str,
        span: Span,
        readings: Sequence[Reading],
        replaces: Span | None = None,
    ) -> None:
        """``replaces`` is what a reading stands in for, where that is more than the ``span``."""
        offers = [f"{each.typed.strip()} for {each.meaning}" for each in readings if each.typed]
        advice = f" Type {', or '.join(offers)}." if offers else ""
        super().__init__(lead + advice, text=text, span=span)
        self.lead, self.readings, self.replaces = lead, tuple(readings), replaces or span

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return QuestionError, (self.lead, self.text, self.span, self.readings, self.replaces)

    def answered(self, reading: Reading) -> str:
        """The text with this reading put in. A name that recurs is changed everywhere."""
        text, (start, end) = self.text or "", self.replaces
        doubtful = text[start:end]
        if not reading.typed:
            return text
        if reading.typed[-1].isalnum() and text[end : end + 1].isalnum():
            return f"{text[:start]}{reading.typed} {text[end:]}"
        if not re.fullmatch(r"[^\W\d_][\w()+-]+", doubtful):
            return text[:start] + reading.typed + text[end:]
        again = re.compile(rf"(?<![\w\\.]){re.escape(doubtful)}(?!\w)")
        before, after = (
            again.sub(lambda _: reading.typed, part) for part in (text[:start], text[end:])
        )
        return before + reading.typed + after


def two_readings(text: str, span: Span, *readings: Reading) -> QuestionError:
    lead = f"{short(text[span[0] : span[1]])} can be read in two ways."
    return QuestionError(lead, text, span, readings)


def short(text: str) -> str:
    return text if len(text) <= 40 else text[:18] + " … " + text[-18:]
