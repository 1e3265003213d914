"""The first sample, and the first quantity in it, at which a wrong rule differs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rid_core.rules.planning.graph import Value, in_order
from rid_core.rules.planning.plan import Plan
from rid_core.rules.reading.line import RuleLine

from ...numbers import latex_number, matrix
from ...text.arithmetic import written
from .match import Match, inverse
from .running import Array, Run, Trial, differs

_SHOWN_SAMPLES = 3
"""Of a longer run, only the data of the last few samples are listed."""


@dataclass(frozen=True)
class Difference:
    sample: int
    """Counted from 1."""
    what: str
    name: str
    """LaTeX, as are the fields below."""
    own: str
    right: str
    setting: list[str]
    data: list[list[str]]
    """One list for each sample."""
    span: tuple[int, int]
    """Of the formula that computes the quantity."""


@dataclass(frozen=True)
class _Quantity:
    what: str
    line: RuleLine
    own: Array
    right: Array


def first_difference(match: Match, trial: Trial, sample: int) -> Difference:
    """The estimates first differ at ``sample``. Another quantity may do so before them."""
    own, right = match.run(trial), match.solution.run(trial, match.skipped)
    tolerance, order = match.solution.tolerance(trial), list(match.plan.results)
    found = []
    with np.errstate(all="ignore"):
        for each in _quantities(match, own, right, sample):
            wrong = differs(each.own, each.right, tolerance)
            wrong &= np.isfinite(each.right).reshape(len(wrong), -1).all(axis=1)
            wrong[: match.plan.reading.timing.skipped] &= each.what == "estimate"
            found += [(int(t), order.index(each.line), each) for t in np.flatnonzero(wrong)[:1]]
    t, _, first = min(found, key=lambda each: each[:2])
    reading = match.plan.reading
    name = reading.in_full(first.line.target).name.latex()
    values = _told_apart(first.own[t].squeeze(), first.right[t].squeeze())
    setting, data = list(_setting(match, own)), _data(own, min(t, sample))
    return Difference(t + 1, first.what, name, *values, setting, data, first.line.value.span)


def _quantities(match: Match, own: Run, right: Run, sample: int) -> Iterator[_Quantity]:
    """Only those of which it is certain what the student means by them."""
    plan, results = own.plan, own.plan.results
    renewing = {line.key: line for line in results if line.state}
    yield _Quantity("estimate", renewing[plan.estimate], own.estimates, right.estimates)
    for key, start in match.starts.items():
        if key != plan.estimate:
            values = own.of(plan.updates[key]), right.of(right.plan.updates[start.key])
            wanted = inverse(values[1]) if start.inverted else values[1]
            if values[0].size == wanted.size:
                what = "value" if plan.updates[key].thin else "matrix"
                yield _Quantity(what, renewing[key], values[0], wanted)
    for line in (line for line in results if line.target.value == plan.reading.built):
        yield _Quantity("regressor", line, own.regressors, right.regressors)
    yield from _error_and_gain(own, right, sample)


def _error_and_gain(own: Run, right: Run, sample: int) -> Iterator[_Quantity]:
    """A gain is a line that, times the error, has given each of the estimate's steps so far."""
    plan, n = own.plan, own.trial.n
    mine, errors = (
        each.trial.outputs - (each.regressors * each.old_estimates).sum(axis=1)
        for each in (own, right)
    )
    theirs, error = _error_line(right.plan), _error_line(plan)
    if theirs and differs(abs(right.of(right.plan.results[theirs])), abs(errors), 1e-9).any():
        return  # the solution means something else by its error
    if error:
        typed = own.of(plan.results[error]).ravel()
        # Some books define the error with the other sign, and then subtract the correction.
        sign = -1 if np.isclose(typed[sample], -errors[sample]) else 1
        yield _Quantity("error", error, typed, sign * errors)
        mine = sign * typed
    steps, wanted = (each.estimates - each.old_estimates for each in (own, right))
    for line, value in plan.results.items():
        other = line.state or line is error or line.target.value == plan.reading.built
        if value in plan.needed and value.entries(n) == n and not other and steps[sample].any():
            gains = own.of(value).reshape(-1, n)
            if not differs(gains * mine[:, None], steps, 1e-9)[: sample + 1].any():
                yield _Quantity("gain", line, gains, wanted / errors[:, None])


def _error_line(plan: Plan) -> RuleLine | None:
    """The first line that subtracts a prediction from the output, and does no more."""

    def compares(value: Value) -> bool:
        estimates = {plan.inputs.get(plan.estimate), plan.updates[plan.estimate]}
        reads_estimate = bool(estimates & {*in_order([value])})
        return value.op in ("add", "subtract") and plan.data[1] in value.args and reads_estimate

    lines = plan.results.items()
    needed = ((line, value) for line, value in lines if value in plan.needed and not line.state)
    return next((line for line, value in needed if value.scalar and compares(value)), None)


def _told_apart(own: Array, right: Array) -> tuple[str, str]:
    """With as many digits as it takes to see the difference."""

    def shown(value: Array, digits: int) -> str:
        value = np.where(np.abs(value) < 1e-12 * np.abs(right).max(), 0.0, value)
        return latex_number(value.item(), digits) if value.size == 1 else matrix(value, digits)

    digits = next((each for each in range(3, 8) if shown(own, each) != shown(right, each)), 8)
    return shown(own, digits + 1), shown(right, digits + 1)


def _setting(match: Match, own: Run) -> Iterator[str]:
    reading, solution = match.plan.reading, match.solution
    for key in solution.constants:
        mine = next((each for each, given in match.constants.items() if given == key), None)
        name = reading.name(mine) if mine else solution.reading.name(key)
        yield f"{name.latex()} = {solution.written(key, solution.given(key, own.trial))}"
    for key, start in match.starts.items():
        value = solution.given(start.key, own.trial)
        first = solution.written(start.key, inverse(value) if start.inverted else value)
        yield f"{{{reading.name(key).latex()}}}(0) = {first}"


def _data(own: Run, last: int) -> list[list[str]]:
    reading, trial = own.plan.reading, own.trial
    roles = reading.roles
    signals = {roles.input if roles.built else roles.regressor: trial.signals}
    signals[roles.output] = trial.outputs

    def stated(key: str, t: int, value: Array) -> str:
        entries = r",\ ".join(written(entry) for entry in np.ravel(value))
        vector = rf"[{entries}]^\mathsf{{T}}" if value.size > 1 else entries
        return f"{{{reading.name(key).latex()}}}({t + 1}) = {vector}"

    samples = range(max(0, last + 1 - _SHOWN_SAMPLES), last + 1)
    return [[stated(key, t, each[t]) for key, each in signals.items() if key] for t in samples]
