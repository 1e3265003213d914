"""One line of a rule, and where its errors are."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...errors import InputError
from ...symbolic.syntax.tree import Node

ESTIMATE = "theta_hat"


@dataclass(frozen=True)
class RuleLine:
    number: int
    start: int
    """Where it stands in the rule's text."""
    target: Node
    value: Node
    state: bool

    @property
    def key(self) -> str:
        """A state's is that of its old value."""
        return (self.target.name.plain if self.state else self.target.name).key


@contextmanager
def located(text: str, number: int, start: int) -> Iterator[None]:
    """An error in one line gets its place in the whole text."""
    try:
        yield
    except InputError as error:
        first, last = error.span or (0, len(error.text or ""))
        span = start + first, start + last
        raise InputError(f"Line {number}: {error}", text=text, span=span) from error
