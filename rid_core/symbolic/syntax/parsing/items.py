"""What the reader's passes hand on to each other."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from ....errors import InputError
from ..names import Name
from ..questions import QuestionError, Reading, Span, two_readings

_IN_THE_CHECKER = "The checker knows inv, transpose, tr, det, norm, grad, cov, sum and E[…]."
_IN_A_RULE = (
    "A rule may use inv, tr, norm, diag, sum, abs, sign, sqrt, "
    "exp, log, sin, cos, mod, min and max."
)


class Gap(IntEnum):
    NONE = 0
    SPACE = 1
    THIN = 2
    r"""LaTeX's \, and \!"""
    THICK = 3
    r"""\; and ~"""
    WIDE = 4
    r"""\quad"""
    LINE = 5


@dataclass(eq=False)
class Item:
    """Its ``kind`` is one of these.

    word      a run of Latin letters, or one Greek letter
    number    digits, perhaps with a point and an exponent
    sign      an operator or any other character, in its standard form
    command   a LaTeX command, without its backslash
    accent    a combining mark
    group     a bracket or an environment, with its contents ``inside``
    name      a word with its accents and subscripts
    postfix   a transpose or a power, which is its ``value``
    call      a function, with its arguments ``inside``
    """

    kind: str
    text: str
    start: int
    end: int
    gap: Gap = Gap.NONE
    """What stands between it and the item before."""
    inside: list["Item"] = field(default_factory=list)
    value: Any = None
    name: Name = field(default=Name(""))
    font: str = ""

    @property
    def span(self) -> Span:
        return self.start, self.end

    @property
    def touches(self) -> bool:
        return self.gap == Gap.NONE

    def is_sign(self, *signs: str) -> bool:
        return self.kind == "sign" and self.text in signs

    def is_group(self, *openers: str) -> bool:
        return self.kind == "group" and self.text in openers

    @property
    def starts_operand(self) -> bool:
        return self.kind not in ("sign", "postfix", "accent")

    @property
    def ends_operand(self) -> bool:
        return self.kind not in ("sign", "command") or self.is_sign(")", "]", "}", "'")


NOTHING = Item("sign", "", 0, 0, Gap.LINE)
"""What stands beyond either end of a list."""


def at(items: Sequence[Item], i: int) -> Item:
    return items[i] if 0 <= i < len(items) else NOTHING


def levels(items: list[Item]) -> Iterator[list[Item]]:
    """This list, and every list inside it."""
    yield items
    for item in items:
        if item.inside:
            yield from levels(item.inside)


def cut(items: Sequence[Item], *signs: str) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.is_sign(*signs):
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def spelled(items: Sequence[Item]) -> str:
    """Their standard forms run together, for reading an index. A bracket leaves a question mark."""
    return "".join(
        item.name.label if item.kind == "name" else "?" if item.kind == "group" else item.text
        for item in items
    )


@dataclass(frozen=True, eq=False)
class RuleDialect:
    """What the whole text of an update rule shows about each of its lines."""

    clocks: frozenset[str]
    """The letters that count its samples."""
    words: Mapping[str, Name] | None = None
    """In a program every word is one name, and these are those names."""
    numpy: bool = False

    @property
    def program(self) -> bool:
        return self.words is not None


@dataclass
class Source:
    """One text, and the dialect that it shows."""

    text: str
    latex: bool = False
    numpy: bool = False
    starred: bool = False
    """It writes products out, with * or @."""
    rule: RuleDialect | None = None
    """Of the rule that it is a line of. A rule has more notation than the checker."""

    @property
    def numeric(self) -> bool:
        return self.rule is not None

    @property
    def has_whole_words(self) -> bool:
        return bool(self.rule and self.rule.program)

    @property
    def offer(self) -> str:
        return _IN_A_RULE if self.rule else _IN_THE_CHECKER

    @property
    def is_program(self) -> bool:
        """Whether it is a rule's line that writes its products out, or only states a number."""
        stated = re.search(r"=\s*-?[0-9]+[eE][-+][0-9]+\s*(I\s*)?([%#;].*)?$", self.text)
        return self.numeric and (self.starred or self.has_whole_words or bool(stated))

    def __getitem__(self, part: Item | Span) -> str:
        start, end = part.span if isinstance(part, Item) else part
        return self.text[start:end]

    def error(self, message: str, part: Item | Span) -> InputError:
        return InputError(self._worded(message), text=self.text, span=_span(part))

    def ask(self, part: Item | Span, *readings: Reading, lead: str = "") -> QuestionError:
        if lead:
            return QuestionError(self._worded(lead), self.text, _span(part), readings)
        return two_readings(self.text, _span(part), *readings)

    def _worded(self, message: str) -> str:
        return message.replace("he checker", "he workshop") if self.rule else message


def _span(part: Item | Span) -> Span:
    return part.span if isinstance(part, Item) else part
