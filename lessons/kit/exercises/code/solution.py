"""The author's rule, what it gives the student, and the trials on which the two are compared."""

import random
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

import rid_core as rid
from rid_core.rules.planning.graph import Shape, Value, in_order
from rid_core.rules.planning.plan import Plan, planned
from rid_core.rules.reading.line import Told
from rid_core.rules.reading.reading import Reading
from rid_core.symbolic.toolkit import printing

from ...text.arithmetic import written
from ...text.rule_typesetting import typeset
from .running import SHORT, Array, Run, Trial, differs, run

_TOLERANCE = 1e-6
_LONG = 130
_DIVERGED = 1e8


class Solution:
    def __init__(self, text: str, constants: Mapping[str, Any], start: Mapping[str, Any]) -> None:
        rule = rid.Rule(text, start, constants)
        self.plan, self.reading = rule._plan, rule._plan.reading
        reading, used = self.reading, {*self.reading.constants, *self.reading.orders}
        self.constants = {
            key: value for key, value in rule.constants.items() if key in used and key != "pi"
        }
        self.orders = dict(reading.orders)
        self.starts = [
            key
            for key in reading.started
            if key != self.plan.estimate and (key in rule._starts or key in reading.firsts)
        ]
        """The states that have a given first value, apart from the estimate."""
        self._values = {**rule.constants, **rule._starts}
        arrays = (each for key, each in self._values.items() if key in self.plan.inputs)
        self.size = self.plan.fixed_n or next((len(each) for each in arrays if each.size > 1), None)
        """The number of parameters, if the formulas or a given array fix it."""
        self._runs: dict[tuple[Trial, int], Run] = {}
        self._plans = {reading.timing.skipped: self.plan}

    def told(self, constants: frozenset[str], roles: Mapping[str, str]) -> Told:
        """The reader drops a formula for a told start, so I/delta and delta*I would both pass."""
        starts = frozenset(self.starts).difference(self.reading.firsts)
        return Told(starts, constants | {*self.constants}, self.orders, roles)

    def givens(self) -> Iterator[str]:
        """LaTeX for each constant and start value."""
        reading = self.reading
        for key in self.constants:
            yield f"{reading.name(key).latex()} = {self.written(key, self._values[key])}"
        for key in (self.plan.estimate, *self.starts):
            value = (
                printing.latex(typeset(reading.firsts[key], self.plan))
                if key in reading.firsts and key not in self._values
                else self.written(key, self._values.get(key, np.zeros(())))
            )
            yield f"{{{reading.name(key).latex()}}}(0) = {value}"

    def written(self, key: str, value: Array) -> str:
        """LaTeX, in which a multiple of I is shown as one."""
        shape = self.plan.inputs.get(key)
        square = shape is not None and not shape.thin and bool(value.any())
        if square and value.size == 1:
            return rf"{written(value)}\,I".removeprefix(r"1\,")
        return written(np.diag(value) if square and value.ndim == 1 else value)

    @cached_property
    def trials(self) -> list[Trial]:
        """The first has small whole numbers, for the feedback. Only the last is long."""
        stream = random.Random(0)

        def uniform(low: float, high: float, *shape: int) -> Array:
            draws = [stream.random() for _ in range(int(np.prod(shape)))]
            return np.round(low + (high - low) * np.reshape(draws, shape), 2)

        def trial(n: int, samples: int, size: float, values: Mapping[str, Array]) -> Trial:
            n = self.size or n
            signals = uniform(-size, size, samples, 1 if self.plan.row else n)
            return Trial(n, self._signals(signals), uniform(-2 * size, 3 * size, samples), values)

        def varied(moderate: bool) -> dict[str, Array]:
            factors = zip(self._values, uniform(0.55, 0.9, len(self._values)), strict=True)
            return {key: self._varied(key, factor, moderate) for key, factor in factors}

        n = self.size or 2
        whole = np.resize([1.0, 2, 3, -1, -2, 3, 1, -3, 2, 1, -1], (6, 1 if self.plan.row else n))
        return [
            Trial(n, self._signals(whole), np.array([3.0, 1, 2, -2, 4, 1]), self._values),
            trial(3, SHORT, 1.5, self._values),
            trial(3, SHORT, 1, varied(moderate=True)),
            trial(1, SHORT, 2, varied(moderate=True)),
            trial(5, SHORT, 0.3, varied(moderate=False)),
            trial(2, SHORT, 6, varied(moderate=False)),
            trial(2, _LONG, 1, self._values),
        ]

    def _signals(self, drawn: Array) -> Array:
        """A rule with no regressor estimates a level, so its regressor is 1."""
        return drawn if self.plan.row or self.reading.roles.regressor else np.ones_like(drawn)

    def _varied(self, key: str, factor: float, moderate: bool) -> Array:
        """A smaller value keeps a step stable, and a forgetting factor below 1.

        A ``moderate`` one is near 1, because a tiny regulariser or a huge P(0) would hide a slip.
        """
        value, update = self._values[key], self.plan.updates.get(key)
        counts = update is not None and not {*self.plan.data[:2]} & self._sources(update)
        if key in self.orders or key == "pi" or counts or (update and not value.any()):
            return value
        largest = float(np.abs(value).max())
        if not update and value.size == 1 and largest > 1 and largest % 1 == 0:
            return np.floor(value * factor)  # it may be a number of samples
        if not largest:
            return value + factor * moderate
        rescaled = moderate and (largest < 0.5 or update is not None)
        return np.round(value / largest * factor, 6) if rescaled else value * factor

    def _sources(self, update: Value) -> set[Value]:
        """What it depends on, at this sample or at an earlier one."""
        found = {update}
        for _ in self.plan.updates:
            olds = (each.data for each in in_order(found) if each.op == "input")
            found |= {self.plan.updates[key] for key in olds if key in self.plan.updates}
        return set(in_order(found))

    def run(self, trial: Trial, skipped: int | None = None) -> Run:
        """With a loop that makes its first update after ``skipped`` samples."""
        skipped = self.reading.timing.skipped if skipped is None else skipped
        if skipped not in self._plans:
            timing = replace(self.reading.timing, skipped=skipped)
            self._plans[skipped] = replanned(self.plan, replace(self.reading, timing=timing), {})
        if (trial, skipped) not in self._runs:
            self._runs[trial, skipped] = run(self._plans[skipped], trial, trial.values)
        return self._runs[trial, skipped]

    def given(self, key: str, trial: Trial) -> Array:
        """A constant or a first value in this trial, as one number wherever that says it all."""
        if key in trial.values:
            return trial.values[key]
        value = self.run(trial).first(key)
        pattern = np.ones(value.shape) if 1 in value.shape else np.eye(*value.shape)
        return np.array(value[0, 0]) if (value == value[0, 0] * pattern).all() else value

    def tolerance(self, trial: Trial) -> float:
        """A huge P(0) costs as many digits as it has."""
        firsts = (np.abs(self.given(key, trial)).max() for key in self.starts)
        return max([_TOLERANCE, *(1e-13 * max(each, 1 / each) for each in firsts if each)])

    def first_wrong_sample(self, own: Run, right: Run) -> int | None:
        """Counted from 0. Nothing is compared once the solution itself has diverged."""
        with np.errstate(all="ignore"):
            sound = np.logical_and.accumulate(np.abs(right.estimates).max(axis=1) < _DIVERGED)
            count = min(own.trusted_samples(), right.trusted_samples())
        wrong = differs(own.estimates, right.estimates, self.tolerance(own.trial)) & sound
        return next(map(int, np.flatnonzero(wrong[:count])), None)

    def check(self) -> None:
        """Otherwise there would be nothing to compare, and any rule would pass."""
        estimates = self.run(self.trials[1]).estimates
        if not (np.abs(estimates) < _DIVERGED).all() or not self.plan.reads_output:
            raise rid.InputError(
                "It must learn from the output, and its estimates must stay finite."
            )


def replanned(plan: Plan, reading: Reading, more: Mapping[str, Shape]) -> Plan:
    """The plan of a slightly changed reading, in which each name keeps its shape.

    ``more`` has the shapes of any new constants.
    """
    known = (*plan.reading.started, *plan.reading.constants)
    shapes = {key: plan.inputs[key].shape for key in known if key != plan.estimate}
    return planned(reading, plan.manner, shapes | dict(more))
