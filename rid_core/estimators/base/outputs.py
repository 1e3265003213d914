"""Several outputs that share one regressor.

Each output gets its own run. The update of P does not depend on y, so all have the same P and gain.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..._validation import Array, read_only
from ...errors import InputError
from .results import State, Trace

_FAMILY = "several outputs"


def side_by_side(
    run: Callable[[Array, State | None], Trace], y: Array, start: State | None
) -> Trace:
    """``y`` is (N, outputs). A row that lacks one output is passed over for all."""
    count = y.shape[1]
    starts: Sequence[State | None] = [start] * count
    if isinstance(start, State) and start._family == _FAMILY:
        starts = start._parts
    elif isinstance(start, State) and count > 1 and start.error is not None:
        starts = [start]
    if len(starts) != count:
        raise InputError(f"y has {count} outputs, and the state has {len(starts)}")
    if count == 1:
        return run(y[:, 0], starts[0])
    whole = np.where(np.isnan(y).any(axis=1, keepdims=True), np.nan, y)
    traces = list(map(run, whole.T, starts))
    first, parts = traces[0], tuple(trace.state for trace in traces)
    theta, error = (np.stack([getattr(t, name) for t in traces], -1) for name in ("theta", "error"))
    last = read_only(np.stack([part.theta for part in parts], -1))
    state = State(
        last, first.state.P, _FAMILY, (), error[-1].copy(), first.state.gain, _parts=parts
    )
    return replace(
        first,
        theta=theta,
        error=error,
        state=state,
        diverged_at=min((t.diverged_at for t in traces if t.diverged_at is not None), default=None),
        warnings=next((trace.warnings for trace in traces if trace.warnings), ()),
        _spread=partial(_stacked, [trace._spread for trace in traces]),
    )


def _stacked(spreads: Sequence[Callable[[], Array | None]]) -> Array | None:
    found = [each for spread in spreads if (each := spread()) is not None]
    return np.stack(found, -1) if found else None
