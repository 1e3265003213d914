"""The one error and the two warnings that the library raises."""

import sys
import warnings
from collections.abc import Sequence
from pathlib import Path


class InputError(ValueError):
    """An argument cannot be used. The message names the value and what is allowed.

    For a fault in a formula, ``text`` is the formula and ``span`` the range of characters at fault.
    """

    def __init__(
        self, message: str, *, text: str | None = None, span: tuple[int, int] | None = None
    ) -> None:
        super().__init__(message)
        self.text = text
        self.span = span


class DivergenceWarning(RuntimeWarning):
    """An estimator's state stopped being finite. ``Trace.diverged_at`` says where."""


class AccuracyWarning(RuntimeWarning):
    """A result is finite, and cannot be trusted. The message names the cause and the cure."""


def warn(category: type[Warning], sentences: Sequence[str]) -> None:
    """Once, and at the line that called the library."""
    if not sentences:
        return
    level, frame, ours = 1, sys._getframe(), str(Path(__file__).parent)
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        level, frame = level + 1, frame.f_back
    warnings.warn(" ".join(sentences), category, stacklevel=level)


def doubt(sentences: Sequence[str]) -> None:
    warn(AccuracyWarning, sentences)
