"""Find the square states that a rule's algebra keeps symmetric.

If such a state loses its symmetry during a run, round-off is the cause, and the rule can warn.
"""

from collections.abc import Mapping

import numpy as np

from ..._validation import Array
from . import machine

_TRIALS, _SAMPLES = 2, 2


def kept_symmetric(program: machine.Program, starts: Mapping[str, Array], n: int) -> list[str]:
    """``starts`` has each state's first value. A state counts if that is positive definite, and
    if a few samples from random states of that kind leave it symmetric."""
    definite = [key for key, start in starts.items() if _is_definite(start)]
    random, kept = np.random.default_rng(0), definite
    for _ in range(_TRIALS if definite else 0):
        registers = program.registers.copy()

        def part(key: str, registers: Array = registers) -> Array:
            return registers[program.places[key] :][: starts[key].size].reshape(starts[key].shape)

        for key, start in starts.items():
            root = random.uniform(0.1, 1, start.shape) / len(start)
            part(key)[:] = root @ root.T + np.eye(len(start)) if key in definite else root
        for sample in range(_SAMPLES):
            signals = random.normal(size=len(registers[program.data]) - 1) / np.sqrt(n)
            registers[program.data] = np.r_[signals, sample + 2]
            with np.errstate(all="ignore"):
                machine.execute(program.code, registers)
        kept = [key for key in kept if _is_symmetric(part(key)) and np.diag(part(key)).all()]
    return kept


def _is_symmetric(matrix: Array) -> bool:
    square = matrix.shape[0] == matrix.shape[1] and np.isfinite(matrix).all()
    return bool(square and np.abs(matrix - matrix.T).max() <= 1e-10 * np.abs(matrix).max())


def _is_definite(matrix: Array) -> bool:
    return _is_symmetric(matrix) and bool(np.linalg.eigvalsh(matrix)[0] > 0)
