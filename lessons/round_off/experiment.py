"""Run the four forms of RLS on one problem, and count the digits that each gets right."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array

from . import reference
from .problems import Problem, pair

FORMS = {
    "covariance": rid.RLS,
    "Joseph": rid.JosephRLS,
    "information": rid.InformationRLS,
    "square root": rid.SquareRootRLS,
}
CARRY_P = ("covariance", "Joseph")
AVAILABLE = {"single": 24 * np.log10(2), "double": 53 * np.log10(2)}
"""Decimal digits in each precision."""
# The last bit of np.logspace depends on the processor, and this lab would magnify it.
P0S = np.array([float(10**power) for power in range(25)])
CONDITIONS = np.sqrt(P0S[:15])


@dataclass(frozen=True)
class Outcome:
    trace: rid.Trace
    digits: float
    """Correct digits of the last estimate."""
    pivots: Array | None
    """(N, n), of P after each sample, if this form carries P."""

    @property
    def indefinite(self) -> Array:
        """(N,): where the run is alive, but the P that it carries is not positive definite."""
        alive = np.isfinite(self.trace.error)
        return alive & (False if self.pivots is None else ~(self.pivots > 0).all(axis=1))


def correct_digits(theta: Array, answer: Array, precision: str) -> Array:
    """−log₁₀ of the relative error in the worst parameter. A run that has stopped has none."""
    with np.errstate(all="ignore"):
        digits = -np.log10(np.abs((theta - answer) / answer).max(axis=-1))
    return np.clip(np.nan_to_num(digits), 0, AVAILABLE[precision])


def outcomes(problem: Problem, p0: float, precision: str) -> dict[str, Outcome]:
    results, answer = {}, problem.answers(p0)[0]
    for name, form in FORMS.items():
        trace = form(p0=p0, precision=precision).run(problem.phi, problem.y, keep_p=name in CARRY_P)
        digits = float(correct_digits(trace.theta[-1], answer, precision))
        results[name] = Outcome(
            trace, digits, None if trace.P is None else reference.pivots(trace.P)
        )
    return results


@lru_cache(maxsize=16)
def against_p0(problem: Problem, precision: str) -> dict[str, Array]:
    """Each form's correct digits at each of ``P0S``."""
    digits, answers = {}, problem.answers(P0S)
    for name, form in FORMS.items():
        ends = [
            form(p0=p0, precision=precision).run(problem.phi, problem.y).theta[-1] for p0 in P0S
        ]
        digits[name] = correct_digits(np.array(ends), answers, precision)
    return digits


@lru_cache(maxsize=16)
def against_condition(p0: float, precision: str, seed: int) -> dict[str, Array]:
    """Each form's correct digits at each of ``CONDITIONS``."""
    problems = [pair(condition, seed) for condition in CONDITIONS]
    answers = reference.estimates(np.stack([problem.sums[-1] for problem in problems]), p0)
    phi, y = np.stack([each.phi for each in problems]), np.stack([each.y for each in problems])
    runs = {name: form(p0=p0, precision=precision).run_many(phi, y) for name, form in FORMS.items()}
    return {
        name: correct_digits(run.theta[:, -1], answers, precision) for name, run in runs.items()
    }


def digits_so_far(
    problem: Problem, runs: Mapping[str, Outcome], p0: float, precision: str
) -> dict[str, Array]:
    """Each form's correct digits after each sample."""
    exact = reference.estimates(problem.sums, p0)
    return {name: correct_digits(run.trace.theta, exact, precision) for name, run in runs.items()}


def digits_on_paper(problem: Problem, p0: float | Array) -> Array:
    """How many digits of the plain fit the prior leaves, when there is no round-off at all."""
    exact = reference.estimates(problem.sums[-1:], p0)
    return correct_digits(exact, problem.plain, "double")


def digits_at_risk(problem: Problem, p0: float) -> float:
    """The most that one update of P can cancel. It shrinks φᵀPφ by 1 + φᵀPφ, and P ≤ P₀."""
    return float(np.log10(1 + p0 * (problem.phi**2).sum(axis=1).max()))


def smallest_eigenvalues(P: Array, pivots: Array) -> Array:
    """(N,), for P (N, n, n) with n ≤ 2.

    An eigenvalue routine has round-off of its own, as large as the eigenvalue that we are after.
    It does find the dominant one well, and the exact determinant then gives the other.
    """
    values = np.linalg.eigvalsh(np.nan_to_num(P.astype(float)))
    dominant = np.where(-values[:, 0] > values[:, -1], values[:, 0], values[:, -1])
    if P.shape[1] == 1:
        return pivots[:, 0]
    with np.errstate(all="ignore"):
        other = pivots.prod(axis=1) / dominant
    # A first pivot of zero leaves no determinant.
    return np.where(pivots[:, 0] == 0, values[:, 0], np.minimum(dominant, other))
