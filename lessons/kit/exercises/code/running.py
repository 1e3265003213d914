"""Run a rule's plan on one trial, and keep every value that it computes at every sample."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rid_core import InputError
from rid_core.rules.planning.graph import Value
from rid_core.rules.planning.plan import Plan, filled
from rid_core.rules.running import machine

Array = NDArray[np.float64]
SHORT = 12
"""In this many samples, round-off stays small in every form of an algorithm."""
_MOST_WORK = 20_000
"""Stored numbers and multiplications in one sample."""
_LOPSIDED = 1e-10


@dataclass(frozen=True, eq=False)
class Trial:
    n: int
    signals: Array
    """One row for each sample: its regressor, or its input if the rule builds the regressor."""
    outputs: Array
    values: Mapping[str, Array]
    """Of the solution's constants and first values. A number stands for that number times I."""


@dataclass(frozen=True, eq=False)
class Run:
    plan: Plan
    trial: Trial
    program: machine.Program
    before: Array
    """The program's numbers before the first sample."""
    history: Array
    """One row of them after each sample."""

    @property
    def estimates(self) -> Array:
        return self.history[:, : self.trial.n]

    @property
    def old_estimates(self) -> Array:
        return np.vstack([self.before[: self.trial.n], self.estimates[:-1]])

    @property
    def regressors(self) -> Array:
        row = self.program.row
        return self.history[:, row : row + self.trial.n] if row >= 0 else self.trial.signals

    def of(self, value: Value) -> Array:
        """One matrix for each sample."""
        rows, columns = (side.at(self.trial.n) for side in value.shape)
        at = self.program.computed[value]
        return self.history[:, at : at + rows * columns].reshape(-1, rows, columns)

    def first(self, key: str) -> Array:
        rows, columns = (side.at(self.trial.n) for side in self.plan.inputs[key].shape)
        return self.before[self.program.places[key] :][: rows * columns].reshape(rows, columns)

    def trusted_samples(self) -> int:
        """With forgetting, round-off slowly destroys the symmetry of P in some right forms.

        A slip that does so shows within the first samples.
        """
        count = len(self.history)
        squares = (each for each in self.plan.updates.values() if not each.thin)
        for value in (each for each in squares if count > SHORT and each.shape[0] == each.shape[1]):
            matrices = self.of(value)
            gaps = np.abs(matrices - matrices.transpose(0, 2, 1)).max(axis=(1, 2))
            lopsided = np.flatnonzero(gaps > _LOPSIDED * np.abs(matrices).max(axis=(1, 2)))
            count = min([count, *(max(SHORT, int(at)) for at in lopsided[:1])])
        return count


def run(plan: Plan, trial: Trial, values: Mapping[str, Array]) -> Run:
    """``values`` go by the plan's own keys. A state with none has its formula's value, or zero."""
    n = trial.n
    if sum(each.entries(n) + each.multiplications(n) for each in plan.needed) > _MOST_WORK:
        raise InputError("This rule is too large for an exercise. Use smaller matrices.")
    program = machine.assemble(plan, n)
    registers = program.registers
    given = {
        key: filled(key, value, plan.inputs[key], n).ravel()
        for key, value in values.items()
        if key in plan.inputs
    }
    constants = {key: value for key, value in given.items() if key not in plan.updates}
    for key in plan.firsts.keys() - given.keys():
        given[key] = machine.first_value(plan, key, n, constants).ravel()
    for key, value in given.items():
        registers[program.places[key] :][: len(value)] = value
    before, history = registers.copy(), np.empty((len(trial.outputs), len(registers)))
    samples = np.column_stack([trial.signals, trial.outputs, 1 + np.arange(len(history))])
    with np.errstate(all="ignore"):
        for t, sample in enumerate(samples):
            registers[program.data] = sample
            machine.execute(program.code, registers)
            history[t] = registers
    return Run(plan, trial, program, before, history)


def differs(own: Array, right: Array, tolerance: float) -> NDArray[np.bool_]:
    """For each sample. The tolerance is a share of the largest right entry so far."""
    own, right = own.reshape(len(own), -1), right.reshape(len(right), -1)
    with np.errstate(all="ignore"):
        sizes = np.maximum.accumulate(np.abs(right).max(axis=1))
        return ~(np.abs(own - right).max(axis=1) <= tolerance * sizes + 1e-12)
