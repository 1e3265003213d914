"""What an estimator returns."""

from dataclasses import dataclass, field

from .._validation import Array


@dataclass(frozen=True, eq=False)
class State:
    """All that an estimator remembers. Pass it to ``step``, or to ``run`` as ``start``."""

    theta: Array
    """(n,), the estimate."""
    P: Array | None
    """(n, n), or None for a method that keeps no such matrix."""
    _family: str = field(repr=False)
    _memory: tuple[Array, ...] = field(repr=False)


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


@dataclass(frozen=True, eq=False)
class Runs:
    """The same estimator on many data sets. A run that diverged is NaN from there on."""

    theta: Array
    """(runs, N, n)"""
    error: Array
    """(runs, N)"""
    diverged: Array
    """(runs,), true for each run that diverged."""
