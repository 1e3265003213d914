"""The public methods of an estimator that is handed its regressors."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ..._validation import Array, columns, misaligned, numbers, whole
from ...errors import InputError
from .outputs import side_by_side
from .recursion import Recursion
from .results import Runs, State, Trace


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimator(Recursion):
    """A recursive estimator of θ in y = φᵀθ + e. A row with a NaN makes no correction."""

    def start(self, n: int) -> State:
        """The state before any sample, for ``n`` parameters."""
        return self._first_state(whole("n", n, 1))

    def run(
        self, phi: ArrayLike, y: ArrayLike, start: State | None = None, *, keep_p: bool = False
    ) -> Trace:
        """Take the rows of ``phi`` (N, n) and ``y``, (N,) or (N, outputs), in order."""
        outputs = numbers("y", y, gaps=True, real=False)
        if outputs.ndim not in (1, 2) or (len(outputs) and not outputs.size):
            raise InputError(f"y has shape {outputs.shape}; it must be (N,) or (N, outputs)")
        if not len(outputs):
            raise InputError("y has no rows; at least one is needed")
        regressors = columns("phi", phi, len(outputs), real=False)
        return self._reported(
            self._outputs(regressors, outputs, start, keep_p), misaligned(phi=phi, y=y)
        )

    def step(self, state: State, phi: ArrayLike, y: ArrayLike) -> State:
        """The state after one more sample: ``phi`` (n,), and a ``y`` for each output."""
        row, output = (numbers(*each, gaps=True, real=False) for each in (("phi", phi), ("y", y)))
        several = row.ndim == output.ndim == 1 and output.size > 1
        if not (output.size == 1 or several) or row.size != max(row.shape, default=1):
            raise InputError(
                f"step takes one sample, phi (n,) and a scalar y, not {row.shape} and "
                f"{output.shape}; use run for several"
            )
        trace = self._outputs(row.reshape(1, -1), output.reshape(1, -1), state, False, True)
        return self._reported(trace).state

    def run_many(self, phi: ArrayLike, y: ArrayLike) -> Runs:
        """A fresh run on each data set: ``phi`` (runs, N, n) and ``y`` (runs, N)."""
        regressors, outputs = (
            numbers(*each, gaps=True, real=False) for each in (("phi", phi), ("y", y))
        )
        if regressors.ndim != 3 or regressors.shape[:2] != outputs.shape or not regressors.size:
            raise InputError(
                f"phi has shape {regressors.shape} and y {outputs.shape}; "
                "they must be (runs, N, n) and (runs, N)"
            )
        return self._runs(regressors, outputs, regressors.shape[2])

    def _outputs(
        self, phi: Array, y: Array, start: State | None, keep_p: bool, streaming: bool = False
    ) -> Trace:
        def one(column: Array, state: State | None) -> Trace:
            return self._trace(phi, column, phi.shape[1], state, keep_p, streaming)

        return side_by_side(one, y.reshape(len(y), -1), start)
