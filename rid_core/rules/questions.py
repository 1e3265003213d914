"""Errors that point into a rule's text, and questions that come with their answers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..errors import InputError
from ..symbolic.syntax.questions import QuestionError, Span


@dataclass(frozen=True)
class Answer:
    meaning: str
    typed: str = ""
    """The formula that says it."""
    text: str = ""
    """The whole rule with this answer put in."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """Or the letters that it gives a role, which may be "constant"."""


class RuleError(InputError):
    """The ``lead`` suits any reader. ``in_python`` adds the cure for a caller of ``Rule``."""

    def __init__(
        self, lead: str, text: str, span: Span, answers: Sequence[Answer] = (), in_python: str = ""
    ) -> None:
        line = text.count("\n", 0, span[0]) + 1
        super().__init__(f"Line {line}: {lead} {in_python}".strip(), text=text, span=span)
        self.lead, self.answers, self._in_python = lead, tuple(answers), in_python

    def for_the_page(self, numbered: bool = True) -> "RuleError":
        assert self.text is not None and self.span
        error = RuleError(self.lead, self.text, self.span, self.answers)
        error.args = error.args if numbered else (self.lead,)
        return error

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return RuleError, (self.lead, self.text, self.span, self.answers, self._in_python)


class RandomError(RuleError):
    """A line draws random numbers. If it simulates a signal, the rule can do without it."""


def located(error: InputError, text: str, start: int = 0) -> RuleError:
    """An error in the formula that begins at ``start``, as an error in the whole text."""
    if isinstance(error, RuleError):
        return error
    first, last = error.span or (0, len(error.text or ""))
    span = start + first, start + last
    if not isinstance(error, QuestionError):
        return RuleError(str(error), text, span)
    replaces = start + error.replaces[0], start + error.replaces[1]
    whole = QuestionError(error.lead, text, span, error.readings, replaces)
    answers = [
        Answer(each.meaning, each.typed.strip(), whole.answered(each)) for each in error.readings
    ]
    return RuleError(error.lead, text, span, answers, str(error).removeprefix(error.lead).strip())


@contextmanager
def in_lines(text: str) -> Iterator[None]:
    """An error at a place in the text gets the number of its line."""
    try:
        yield
    except InputError as error:
        if error.span is None or error.text != text or isinstance(error, RuleError):
            raise
        raise located(error, text) from error


def replaced(text: str, span: Span, new: str) -> str:
    return text[: span[0]] + new + text[span[1] :]
