"""What every exercise has, and what marking one gives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from rid_core import InputError
from rid_core.symbolic import Counterexample
from rid_core.symbolic.toolkit import CheckedLine

from ..text import arithmetic


@dataclass(frozen=True)
class Mark:
    right: bool
    message: str = ""
    """Markdown of ours. What the student typed goes in ``fault``, never here."""
    _: KW_ONLY
    nearly: bool = False
    """What was typed is true, and is not yet the answer that was asked for."""
    latex: str = ""
    counterexample: Counterexample | None = None
    fault: CheckedLine | None = None
    table: Sequence[Sequence[str]] = ()
    """The first row is the header."""
    working: Sequence["arithmetic.WorkedLine"] = ()
    blamed: Sequence[str] = ()
    """The names of the lines of the working in which it went wrong."""
    draw: int | None = None
    """Which numbers the next try has."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Exercise(ABC):
    kind: ClassVar[str]
    heading: ClassVar[str]
    id: str
    """Saved progress refers to it, so it never changes."""
    title: str
    task: str
    hint: str
    answer: str

    @abstractmethod
    def mark(self, response: Any) -> Mark:
        """The response comes from the browser. One that makes no sense raises ``InputError``."""


def chosen(response: Any, count: int) -> int:
    if type(response) is not int or not 0 <= response < count:
        raise InputError("Choose one of the answers first.")
    return response
