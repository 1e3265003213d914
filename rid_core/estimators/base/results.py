"""What an estimator returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..._validation import Array
from . import saving


@dataclass(frozen=True, eq=False)
class State:
    """All that an estimator remembers. Pass it to ``step``, or to ``run`` as ``start``."""

    theta: Array
    """(n,), the estimate."""
    P: Array | None
    """(n, n), or None for a method that keeps no such matrix."""
    _family: str = field(repr=False)
    _memory: tuple[Array, ...] = field(repr=False)
    error: Any = None
    """The last sample's prediction error, or None before the first."""
    gain: Array | None = None
    """(n,), the last sample's gain, or None before the first."""
    _ledger: Array | None = field(default=None, repr=False)
    _prior: tuple[Array, ...] = field(default=(), repr=False)
    """θ₀ and P₀, if the run began with them."""
    _parts: tuple["State", ...] = field(default=(), repr=False)
    """The states of each of several outputs, or of the parameters that a constraint leaves free."""

    def to_json(self) -> str:
        """Text from which ``from_json`` gives this state again, bit for bit."""
        return saving.to_json(self)

    @staticmethod
    def from_json(text: str | bytes) -> "State":
        return saving.from_json(text, State)


@dataclass(frozen=True, eq=False)
class Trace:
    """One run, sample by sample. From ``diverged_at`` on, every row is NaN."""

    theta: Array
    """(N, n), after each sample."""
    error: Array
    """(N,), y minus the prediction made before the update."""
    gain: Array
    """(N, n); zero for a missing sample."""
    P: Array | None
    """(N, n, n) after each sample, if ``keep_p`` asked for it and the method has one."""
    state: State
    diverged_at: int | None
    """The first sample after which the state is not finite."""
    warnings: tuple[str, ...] = ()
    """Reasons not to trust it, each with its cure."""
    _spread: Callable[[], Array | None] = field(default=type(None), repr=False)
    """Gives the covariance of the last estimate's error, with the outputs on a third axis."""

    @cached_property
    def standard_errors(self) -> Array | None:
        """(n,), of the last estimate, or None for a method that has none."""
        with np.errstate(all="ignore"):
            covariance = self._spread()
            return None if covariance is None else np.sqrt(np.diagonal(covariance).real.T)


@dataclass(frozen=True, eq=False)
class Runs:
    """The same estimator on many data sets. A run that diverged is NaN from there on."""

    theta: Array
    """(runs, N, n)"""
    error: Array
    """(runs, N)"""
    diverged: Array
    """(runs,), true for each run that diverged."""
    warnings: tuple[str, ...] = ()
    """Reasons not to trust some of the runs, each with its cure."""
