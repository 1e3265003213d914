"""The one error and the two warnings that the library raises."""

import sys
import warnings
from collections.abc import Sequence
from pathlib import Path


class InputError(ValueError):
    """An argument cannot be used. It is a ``ValueError``.

    Parameters
    ----------
    message : str
        Names the value, and says what is allowed.
    text : str, optional
        For a fault in a formula, that formula. It is kept as the attribute ``text``.
    span : (int, int), optional
        The fault lies in ``text[span[0]:span[1]]``. It is kept as the attribute ``span``.

    Examples
    --------
    >>> import rid_core as rid
    >>> try:
    ...     rid.RLS(forgetting=1.5)
    ... except rid.InputError as error:
    ...     print(error)
    forgetting is 1.5; it must be a number in (0, 1]
    """

    def __init__(
        self, message: str, *, text: str | None = None, span: tuple[int, int] | None = None
    ) -> None:
        super().__init__(message)
        self.text = text
        self.span = span


class DivergenceWarning(RuntimeWarning):
    """An estimator's state, or the output of ``closed_loop``, stopped being finite.

    For an estimator, ``Trace.diverged_at`` gives the sample, and the results are NaN from there on.

    See Also
    --------
    AccuracyWarning

    Examples
    --------
    This step size is so large that the error doubles at every sample, until it overflows:

    >>> import warnings
    >>> import rid_core as rid
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     trace = rid.LMS(gamma=3).run([[1]] * 2000, [1] * 2000)
    >>> caught[0].category is rid.DivergenceWarning
    True
    >>> trace.diverged_at
    1023
    """


class AccuracyWarning(RuntimeWarning):
    """A result is finite, but cannot be trusted. The message names the cause.

    An estimator's message also names a cure, and the same text is in ``Trace.warnings``.

    See Also
    --------
    DivergenceWarning

    Examples
    --------
    These regressors are so small that the default prior holds θ̂ far below the true value, 2:

    >>> import warnings
    >>> import rid_core as rid
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     trace = rid.RLS().run([[0.001]] * 50, [0.002] * 50)
    >>> caught[0].category is rid.AccuracyWarning
    True
    >>> trace.theta[-1].round(2)
    array([0.1])
    """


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
