"""A first guess at what each of a table's columns is. Columns go by their place, counted from 1."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

import rid_core as rid
from lessons.kit import Array
from rid_core.tables.naming import row_count

if TYPE_CHECKING:
    from pandas import DataFrame

_TIME = r"t|x value|time\w*|zeit|tid|year|date\w*|sec|seconds|millis|micros|elapsed|stamp|tout"
_COUNTER = r"samples?|index|row|k|n|ms|s"
_INPUT = r"u|input|in|cmd|command|pwm|duty|excitation"
_OUTPUT = r"y|out|output|pv|response"


@dataclass(frozen=True)
class Roles:
    signals: dict[str, str]
    clocks: dict[str, str]
    """The columns that could be the time."""
    time: str
    output: str
    inputs: list[str]
    doubt: str = ""
    alternatives: list[tuple[str, list[str]]] = field(default_factory=list)
    validation: tuple[str, list[str]] | None = None
    sample_time: float | None = None


def roles(table: "DataFrame") -> Roles:
    places = {str(i): name for i, name in enumerate(table, 1)}
    signals = {key: name for key, name in places.items() if table[name].dtype == float}
    clocks = {key: name for key, name in places.items() if _runs_forward(np.asarray(table[name]))}
    ranks = {key: _timeliness(key, name, table) for key, name in clocks.items()}
    time = max(filter(ranks.get, ranks), key=ranks.__getitem__, default="none")
    rest = {key: name for key, name in signals.items() if not ranks.get(key)}
    rest = rest or {key: name for key, name in signals.items() if key != time} or signals
    return Roles(signals, clocks, time, *_output_and_inputs(rest, table))


def _has(name: str, words: str) -> bool:
    """A whole word of the name, less its unit: u in "valve_u2 (V)" or "uMotor"."""
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", re.sub(r"(?<=.)[(\[].*?[)\]]", "", name))
    plain = re.sub(r"(?<=\w) in (?=\w)", " ", plain)  # "time in s"
    return bool(re.search(rf"\b({words})\b", plain, re.IGNORECASE))


def _runs_forward(values: Array) -> bool:
    if values.dtype.kind not in "fmM" or (values.dtype.kind == "f" and np.isinf(values).any()):
        return False
    steps = rid.records.time_steps(values)
    rounded = (steps >= 0).all() and (steps > 0).sum() >= 3
    return bool(len(steps) and ((steps > 0).mean() > 0.8 or rounded))


def _timeliness(key: str, name: str, table: "DataFrame") -> int:
    """0 for a signal that happens to rise, as a temperature T does after a step."""
    if table[name].dtype != float:
        return 4
    values = np.asarray(table[name])[:5000]
    steps = np.diff(values)
    usual = np.nanmedian(np.r_[steps[steps > 0], 0][: max(1, (steps > 0).sum())])
    even = rid.records.is_rounded(values) or np.mean(np.abs(steps - usual) < 0.01 * usual) > 0.9
    if _has(name, _TIME) and (even or not re.search(r"(?<![A-Za-z])T(?![A-Za-z])", name)):
        return 3
    if not even or _has(name, f"{_INPUT}|{_OUTPUT}"):
        return 0
    return int(_has(name, _COUNTER) or len(list(table)) > (1 if key == "1" else 2))


def _output_and_inputs(signals: dict[str, str], table: "DataFrame") -> tuple[str, list[str]]:
    """By name, or else the last and the first that vary."""
    varied = [key for key, name in signals.items() if _varies(np.asarray(table[name]))]
    keys = varied or list(signals)
    outputs = [key for key in keys if _has(signals[key], _OUTPUT)]
    inputs = [key for key in keys if _has(signals[key], _INPUT) and key not in outputs]
    # An input that is set by hand takes few values.
    few = [k for k in keys if 10 * _levels(table[signals[k]]) < min(row_count(table), 50)]
    inputs = inputs or [key for key in few if key not in outputs][:1]
    rest = [key for key in keys if key not in inputs] or keys
    output = (outputs or rest[-1:])[0]
    named = [key for key in inputs if key != output]
    return output, named[:6] or [key for key in keys if key != output][:1]


def _varies(values: Array) -> bool:
    return bool(np.fmin.reduce(values) < np.fmax.reduce(values))


def _levels(column: Array) -> int:
    values = np.asarray(column)[:5000]
    return len(np.unique(values[~np.isnan(values)]))
