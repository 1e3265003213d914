"""The one error and the one warning that the library raises."""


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
