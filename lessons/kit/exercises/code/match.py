"""A student's rule with a source for each of its values, and where it first fails."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rid_core.rules.planning.plan import Plan

from .running import Array, Run, Trial, run
from .solution import Solution


@dataclass(frozen=True)
class Start:
    """A given first value, as one of the student's states takes it."""

    key: str
    inverted: bool = False
    less: str = ""
    """A constant that is subtracted from it, to test an explanation of a wrong rule."""


@dataclass(frozen=True, eq=False)
class Match:
    """A student's rule, with a source for each of its values. Other names keep their own."""

    solution: Solution
    plan: Plan
    constants: Mapping[str, str]
    """The solution's key for each of the student's."""
    starts: Mapping[str, Start]

    @property
    def skipped(self) -> int | None:
        """The solution leaves out the same first samples, unless it counts them."""
        counts = self.solution.reading.clocks.keys() & self.solution.reading.inputs.keys()
        fair = not counts and self.plan.reading.timing.skipped <= self.solution.trials[0].n
        return self.plan.reading.timing.skipped if fair else None

    def run(self, trial: Trial) -> Run:
        given = self.solution.given
        values = {each.key: np.array(each.number) for each in self.plan.reading.stated}
        values |= {own: given(key, trial) for own, key in self.constants.items()}
        for own, start in self.starts.items():
            value = given(start.key, trial) - (given(start.less, trial) if start.less else 0)
            values[own] = inverse(value) if start.inverted else value
        return run(self.plan, trial, values)

    def first_failure(self) -> tuple[Trial, int | None] | None:
        """The trial, and its sample. There is no sample if the rule does not fit its size."""
        for trial in self.solution.trials:
            if self.plan.fixed_n not in (None, trial.n):
                return trial, None
            if (sample := self.wrong_sample(trial)) is not None:
                return trial, sample
        return None

    def wrong_sample(self, trial: Trial) -> int | None:
        right = self.solution.run(trial, self.skipped)
        return self.solution.first_wrong_sample(self.run(trial), right)


def likeliest(matches: list[Match]) -> list[Match]:
    """Those that use as many of the given values as the first one does."""
    counts = [(len(each.constants), len(each.starts)) for each in matches]
    return [each for each, count in zip(matches, counts, strict=True) if count == counts[0]]


def inverse(value: Array) -> Array:
    """Of a number, a diagonal, a matrix, or a matrix for each sample."""
    with np.errstate(all="ignore"):
        return (
            1 / value
            if value.ndim < 2
            else np.linalg.pinv(np.nan_to_num(value, posinf=0, neginf=0))
        )
