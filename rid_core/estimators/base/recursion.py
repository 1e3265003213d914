"""What every estimator shares: the run, its state, and the report of what went wrong."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..._validation import Array, covariance, numbers, read_only, series
from ...errors import DivergenceWarning, InputError, doubt, warn
from ..kernels.resolution import watch_resolution
from ..kernels.run_statistics import COUNT, STRONG_PRIOR, TROUBLE, new_ledger
from .parallel import spread_over_cores
from .results import Runs, State, Trace
from .trust import Cure, Default, strong_prior, trouble_in

Memory = tuple[Array, ...]
BoundLoop = Callable[..., int]
"""A compiled loop that has been given its settings, and waits for the data."""
STREAM_CHECK = 256
"""Single steps between looks at whether the prior outweighs the data."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Recursion(ABC):
    """Immutable settings, and a compiled loop that carries a few arrays from sample to sample.

    A loop takes its settings, then ``(phi, y, thetas, errors, gains, Ps, ledger, *memory)``. It
    fills the four outputs (``Ps`` only if it has rows), updates the ledger and the memory in place,
    and returns the sample at which it diverged, or −1. The memory's first array is θ̂.
    """

    _family: ClassVar[str]
    """Estimators of one family can continue from each other's states."""
    _cures: ClassVar[Cure] = Cure.NAMED | Cure.OTHER_FORM

    @abstractmethod
    def _memory(self, n: int) -> Memory:
        """The memory before the first sample."""

    @abstractmethod
    def _loop(self, n: int, samples: int) -> BoundLoop:
        """The loop with its settings bound."""

    def _covariance(self, memory: Memory) -> Array | None:
        return None

    @property
    def _dtype(self) -> type[np.floating[Any]]:
        return np.float64

    def _set(self, **checked: Any) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _doubts(self, state: State) -> list[str]:
        """Those that only the last state shows."""
        p0 = getattr(self, "p0", None)
        if not isinstance(p0, Default) or not state._prior:
            return []
        assert state.P is not None and state._ledger is not None
        return strong_prior(state._ledger, np.diag(state.P), p0, self._cures_for(state))

    def _cures_for(self, state: State) -> Cure:
        """No other form of RLS takes complex data."""
        return self._cures & ~Cure.OTHER_FORM if np.iscomplexobj(state.theta) else self._cures

    def _troubles(self, state: State, ledger: Array, counted_before: float) -> list[str]:
        if not ledger[TROUBLE]:
            return []
        return [
            trouble_in(ledger, counted_before, self._cures_for(state), self._matrix_name(state))
        ]

    def _matrix_name(self, state: State) -> str:
        return "P"

    def _error_covariance(self, state: State) -> Array | None:
        """Of the state's estimate. The standard errors are the roots of its diagonal."""
        return None

    def _state(self, memory: Memory, ledger: Array, prior: Memory = (), **last: Any) -> State:
        with np.errstate(all="ignore"):
            P = self._covariance(memory)
        memory = tuple(map(read_only, memory))
        shown = None if P is None else read_only(P)
        return State(memory[0], shown, self._family, memory, _ledger=ledger, _prior=prior, **last)

    def _first_state(self, n: int) -> State:
        with np.errstate(all="ignore"):
            state = self._state(self._memory(n), new_ledger(n))
        guessed = state.P is not None and np.isfinite(state.theta).all()
        return replace(state, _prior=(state.theta, state.P)) if guessed else state  # type: ignore[arg-type]

    def _resume(self, state: State, n: int) -> Memory:
        if not isinstance(state, State) or state._family != self._family:
            raise InputError(
                f"start must be a state that {type(self).__name__} made, such as trace.state"
            )
        if len(state.theta) != n:
            raise InputError(f"the state has {len(state.theta)} parameters and the data have {n}")
        # A state may come from a file, and the loops do not check their indices.
        if (
            not self._fits(state._memory, n)
            or getattr(state._ledger, "shape", ()) != new_ledger(n).shape
        ):
            raise InputError("the state is damaged, or was made with other settings")
        return state._memory

    def _fits(self, memory: Memory, n: int) -> bool:
        wanted = [(part.shape, part.dtype.kind == "i") for part in self._memory(n)]
        return [(part.shape, part.dtype.kind == "i") for part in memory] == wanted

    def _complex_loop(self, n: int) -> BoundLoop:
        raise InputError(
            f"{type(self).__name__} takes real numbers, but the data hold complex values. "
            "RLS, LMS and Projection take those."
        )

    def _room_for(self, memory: Memory, samples: int) -> Memory:
        return memory

    def _cast(self, array: Array, dtype: Any = None) -> Array:
        return read_only(np.ascontiguousarray(array, dtype or self._dtype))

    def _working_copy(self, memory: Memory, dtype: Any = None) -> Memory:
        return tuple(
            np.array(part, (dtype or self._dtype) if part.dtype.kind in "fc" else None, order="C")
            for part in memory
        )

    def _trace(
        self,
        phi: Array,
        y: Array,
        n: int,
        start: State | None,
        keep_p: bool,
        streaming: bool = False,
    ) -> Trace:
        """It warns of nothing. In a stream of single samples, trouble is noted only once."""
        start = self._first_state(n) if start is None else start
        initial, samples = self._resume(start, n), len(y)
        real = not any(map(np.iscomplexobj, (phi, y, start.theta)))
        dtype = self._dtype if real else np.complex128
        ledger = new_ledger(n) if start._ledger is None else start._ledger.copy()
        told, counted = streaming and ledger[TROUBLE], ledger[COUNT] * (not streaming)
        ledger[TROUBLE] *= streaming
        before = ledger[COUNT]
        with np.errstate(all="ignore"):
            loop = self._loop(n, samples) if real else self._complex_loop(n)
            memory = self._working_copy(self._room_for(initial, samples), dtype)
            keep_p = keep_p and start.P is not None
            # One block, because fresh memory costs as much as the loop, and large blocks less.
            thetas, gains = np.empty((2, samples, n), dtype)
            gains.fill(0)
            errors, Ps = np.empty(samples, dtype), np.empty((samples * keep_p, n, n), dtype)
            data = self._cast(phi, dtype), self._cast(y, dtype)
            stop = loop(*data, thetas, errors, gains, Ps, ledger, *memory)
            if dtype is np.float32 and stop < 0:
                watch_resolution(ledger, *data, thetas, errors, gains, before)
        if stop >= 0:
            for output in (thetas, errors, gains, Ps):
                output[stop:] = np.nan
            for part in memory:
                if part.dtype.kind in "fc":
                    part.fill(np.nan)
        last = {"error": errors[-1].item(), "gain": read_only(gains[-1].copy())}
        state = self._state(memory, ledger, start._prior, **last)
        due = not streaming or ledger[COUNT] % STREAM_CHECK == 0
        doubts = [] if told else self._troubles(state, ledger, counted)
        doubts += self._doubts(state) if due and not told else []
        if streaming and doubts and not ledger[TROUBLE]:
            ledger[TROUBLE] = STRONG_PRIOR
        spread = partial(self._error_covariance, state)
        diverged_at = stop if stop >= 0 else None
        return Trace(
            thetas, errors, gains, Ps if keep_p else None, state, diverged_at, tuple(doubts), spread
        )

    def _reported(self, trace: Trace, doubts: Sequence[str] = ()) -> Trace:
        doubts = (*doubts, *trace.warnings)
        if trace.diverged_at is None:
            doubt(doubts)
        else:
            self._warn_of_divergence(f"at sample {trace.diverged_at}", trace.warnings)
        return trace if doubts == trace.warnings else replace(trace, warnings=doubts)

    def _runs(self, phi: Array, y: Array, n: int) -> Runs:
        (runs, samples), real = y.shape, not (np.iscomplexobj(phi) or np.iscomplexobj(y))
        dtype = self._dtype if real else np.complex128
        thetas, errors = np.empty((runs, samples, n), dtype), np.empty((runs, samples), dtype)
        diverged, ledgers = np.zeros(runs, bool), np.tile(new_ledger(n), (runs, 1))
        with np.errstate(all="ignore"):
            initial = self._room_for(self._memory(n), samples)
            phi, y = self._cast(phi, dtype), self._cast(y, dtype)

        def work(share: range) -> State:
            gains, Ps = np.zeros((samples, n), dtype), np.empty((0, n, n), dtype)
            with np.errstate(all="ignore"):
                loop = self._loop(n, samples) if real else self._complex_loop(n)
                for run in share:
                    memory = self._working_copy(initial, dtype)
                    stop = loop(
                        phi[run], y[run], thetas[run], errors[run], gains, Ps, ledgers[run], *memory
                    )
                    if stop >= 0:
                        thetas[run, stop:] = errors[run, stop:] = np.nan
                        diverged[run] = True
                    elif dtype is np.float32:
                        outputs = thetas[run], errors[run], gains
                        watch_resolution(ledgers[run], phi[run], y[run], *outputs, 0)
            return self._state(memory, ledgers[run], initial[:2])

        last = spread_over_cores(work, runs, samples * n * n)[-1]
        troubled = np.flatnonzero(ledgers[:, TROUBLE])
        doubts = self._troubles(last, ledgers[troubled[0]], 0) if len(troubled) else []
        doubts = [f"In {len(troubled)} of {runs} runs: {each}" for each in doubts]
        if diverged.any():
            self._warn_of_divergence(f"in {diverged.sum()} of {runs} runs", doubts)
        else:
            doubt(doubts := doubts + self._doubts(last))
        return Runs(thetas, errors, diverged, tuple(doubts))

    def _warn_of_divergence(self, where: str, noticed: Sequence[str]) -> None:
        """What the loop ``noticed`` on the way is a better guide than the usual causes."""
        lead = f"{type(self).__name__} diverged {where}: its state is no longer finite."
        usual = (
            "The usual causes are too large a gain, a division by zero, or forgetting while the "
            "regressor carries nothing new."
        )
        warn(DivergenceWarning, [lead, *(noticed or [usual])])


def checked_prior(p0: ArrayLike) -> ArrayLike:
    """The default stays itself, so that a run can tell that nobody chose it."""
    if isinstance(p0, Default):
        return p0
    checked = covariance("p0", p0)
    return checked if checked.ndim else float(checked)


def checked_guess(theta0: ArrayLike | None) -> Array | None:
    """A private copy of a starting estimate."""
    if theta0 is None:
        return None
    return read_only(series("theta0", np.atleast_1d(numbers("theta0", theta0)), gaps=False).copy())


def first_estimate(theta0: ArrayLike | None, n: int) -> Array:
    theta = np.zeros(n) if theta0 is None else np.array(theta0)
    if len(theta) != n:
        raise InputError(f"theta0 has {len(theta)} values; it must have {n}, one a parameter")
    return theta
