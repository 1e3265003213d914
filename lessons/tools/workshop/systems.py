"""A simulated system that fits the rule: a level, so many taps, or its own regressor's model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

import rid_core as rid
from lessons.kit import Array
from lessons.tools.compare.experiment import Polynomials
from rid_core.rules.planning.plan import Plan
from rid_core.rules.reading.orders import MAX_ORDER

_PROBE = 2 * MAX_ORDER + 24
"""Samples. A script's loop may skip some, and the entries reach back by as many again."""
_POLYNOMIAL_OF = {"y": "a", "prediction": "a", "u": "b", "error": "c"}


@dataclass(frozen=True)
class Entry:
    """What one entry of a regressor is: so much of a signal, so many samples ago."""

    signal: str
    lag: int = 0
    sign: int = 1


@dataclass(frozen=True)
class Layout:
    entries: tuple[Entry, ...]

    def lags(self, polynomial: str) -> list[int]:
        return sorted(
            each.lag for each in self.entries if _POLYNOMIAL_OF.get(each.signal) == polynomial
        )

    @property
    def delay(self) -> int:
        return min(self.lags("b"), default=1)

    @property
    def output_error(self) -> bool:
        return any(each.signal == "prediction" for each in self.entries)

    @property
    def system(self) -> Polynomials:
        """It has a coefficient for each entry, and no other."""
        past, inputs, noise = (self.lags(name) for name in "abc")
        usual = {(1,): [-0.8], (1, 2): [-1.2, 0.5]}.get(tuple(past))
        a = _spread(past, usual or -0.4 * (-0.5) ** np.arange(len(past)))
        b = _spread(
            [lag - self.delay + 1 for lag in inputs],
            0.5 ** np.arange(len(inputs)) if past else taps(len(inputs)),
        )
        c = _spread(noise, [0.7] if len(noise) == 1 else 0.5 * 0.4 ** np.arange(len(noise)))
        return Polynomials(a, b or (0.0,), a if self.output_error else c)

    def input(self, u: Array) -> Array | None:
        """The simulation's input acts after one sample. This acts after the rule's own delay."""
        if not self.lags("b"):
            return None
        padded = np.pad(u, ((0, 0), (1, self.delay)))
        return padded[:, self.delay :][:, : u.shape[1]]

    def in_course_order(self, theta: Array) -> Array:
        """The a's and then the b's, with the signs of the course."""
        system = self.system
        turn = np.zeros((len(self.entries), len(system.a) + len(system.b)))
        for row, each in zip(turn, self.entries, strict=True):
            if _POLYNOMIAL_OF.get(each.signal) == "a":
                row[each.lag - 1] = -each.sign
            elif each.signal == "u":
                row[len(system.a) + each.lag - self.delay] = each.sign
        return theta @ turn


_LAYOUTS: WeakKeyDictionary[Plan, Layout] = WeakKeyDictionary()


def taps(count: int) -> Array:
    return 0.8 ** np.arange(count) * np.cos(np.arange(count))


def _spread(lags: Sequence[int], values: Any) -> tuple[float, ...]:
    at = dict(zip(lags, values, strict=True))
    return tuple(float(at.get(lag, 0)) for lag in range(1, max(lags, default=0) + 1))


def layout(rule: rid.Rule) -> Layout:
    """Found by running the rule on random signals, and looking for them in its regressors."""
    if rule._plan not in _LAYOUTS:
        y, u = 0.1 * np.random.default_rng(0).normal(size=(2, _PROBE))
        rows = rule._regressors(y, u)
        theta = rule._trace(u[:, None], y, rows.shape[1], None, False).theta
        after, before = (rows * theta).sum(axis=1), (rows * np.roll(theta, 1, axis=0)).sum(axis=1)
        signals = [("y", y), ("u", u), ("error", y - after), ("error", y - before)]
        signals += [("prediction", after), ("prediction", before)]
        entries = tuple(_entry(column, signals) for column in rows.T)
        found = Layout(entries)
        repeats = any(len(set(lags := found.lags(name))) < len(lags) for name in "abc")
        if (
            repeats
            or not (found.lags("a") or found.lags("b"))
            or any(each.signal == "other" for each in entries)
        ):
            return found
        _LAYOUTS[rule._plan] = found
    return _LAYOUTS[rule._plan]


def _entry(column: Array, signals: list[tuple[str, Array]]) -> Entry:
    last = column[-12:]
    if np.all(last == last[0]):
        return Entry("level")
    for name, signal in signals:
        windows = np.lib.stride_tricks.sliding_window_view(signal, len(last))[::-1][: MAX_ORDER + 1]
        for sign in (1, -1):
            lags = np.flatnonzero(
                np.isclose(sign * windows, last, rtol=1e-9, atol=1e-14).all(axis=1)
            )
            if len(lags) and (lags[0] or name == "u"):
                return Entry(name, int(lags[0]), sign)
    return Entry("other")


def fixed_settings(rule: rid.Rule) -> dict[str, Any]:
    """Those that the rule decides, and that therefore get no control."""
    plan = rule._plan
    if plan.row:
        system = layout(rule).system
        silent = (
            {}
            if "input" in rule.roles
            else {"input": "white", "amplitude": 0.0, "change": "constant"}
        )
        return {"system": system, **silent}
    if plan.reading.roles.regressor not in plan.reading.inputs:
        return {"system": "gain", "input": "step", "amplitude": 1.0}
    if plan.fixed_n:
        return {
            "system": "gain" if plan.fixed_n == 1 else Polynomials((), tuple(taps(plan.fixed_n)))
        }
    return {}


def check(rule: rid.Rule) -> None:
    """That the truth is known for a regressor that the rule builds."""
    if rule._plan.row and rule._plan not in _LAYOUTS:
        raise rid.InputError(
            "the workshop can simulate a system only if each entry of the regressor is another "
            "past output, input, error or prediction, or a constant. Open “Race it on a file of "
            "your own”, which needs no true parameters."
        )


def described(rule: rid.Rule) -> str:
    """For the caption, where the student has no choice of system."""
    plan = rule._plan
    if not plan.row:
        if "input" in fixed_settings(rule):
            return "Your rule has no regressor, so the output is the level $b_1$ plus noise. "
        n = plan.fixed_n
        return (
            f"The system is FIR with {n} tap{'s' * (n > 1)}, to fit your rule's size. " if n else ""
        )
    found = layout(rule)
    kind = (
        "output error"
        if found.output_error
        else ("AR" * bool(found.lags("a")) + "MA" * bool(found.lags("c")))
    )
    kind = kind + "X" * bool(found.lags("b")) if kind.startswith("AR") else kind or "FIR"
    return (
        f"The system is {kind}, with the terms of your rule's regressor. Errors are measured on "
        "its coefficients of past outputs and inputs. "
    )
