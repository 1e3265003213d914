"""The roles of a table's columns: the clock and the record, then the output and the inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from lessons.kit import Array

from .choice import Choice, choose
from .clocks import clocks_among, runs_forward
from .excerpts import cleaned
from .questions import question
from .runs import Run, runs
from .sample_time import stated_sample_time
from .signal import Signal

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Roles:
    signals: dict[str, str]
    clocks: dict[str, str]
    """The columns that could be the time."""
    time: str
    """One of the clocks, or "none"."""
    output: str
    inputs: list[str]
    doubt: str = ""
    """The question of a close call, in plain text."""
    alternatives: list[tuple[str, list[str]]] = field(default_factory=list)
    """The output and the inputs of each other reading of a close call."""
    validation: tuple[str, list[str]] | None = None
    """The output and the inputs of a second record of the same plant."""
    sample_time: float | None = None
    """In seconds, if a column states it and there is no clock, or only a count of rows."""


def roles(table: "DataFrame") -> Roles:
    names = {str(place): name for place, name in enumerate(table, 1)}
    columns = {key: np.asarray(table[name]) for key, name in names.items()}
    with np.errstate(all="ignore"):
        return _roles(names, columns)


def _roles(names: dict[str, str], columns: dict[str, Array]) -> Roles:
    signals = {key: name for key, name in names.items() if columns[key].dtype == float}
    offered = {key: name for key, name in names.items() if runs_forward(columns[key])}
    clocks = clocks_among(offered, columns)
    first, *others = runs(signals | offered, clocks) or [{}]
    apart = {key for run in others for key in run.values()}
    time = max((k for k in clocks if k not in apart), key=lambda k: clocks[k].rank, default="none")

    stated = {key: stated_sample_time(name, columns[key]) for key, name in signals.items()}
    seconds = next((each for key, each in stated.items() if each and key not in apart), None)
    seconds = seconds if time == "none" or clocks[time].counts_rows else None

    own = [key for key in signals if key not in apart]
    rest = [k for k in own if k != time and not stated[k] and not (k in clocks and clocks[k].plain)]
    found = _varied(rest, names, columns)
    if not found:
        output = (rest or [key for key in own if key != time] or list(signals) or ["1"])[-1]
        return Roles(signals, offered, time, output, [], sample_time=seconds)
    choice = choose(found)
    return Roles(
        signals,
        offered,
        time,
        choice.output.key,
        [each.key for each in choice.inputs],
        question(choice),
        [(y.key, [u.key for u in us]) for y, us in choice.rivals[:3]],
        _validation(choice, first, others, signals),
        seconds,
    )


def _varied(
    keys: list[str], names: Mapping[str, str], columns: Mapping[str, Array]
) -> list[Signal]:
    """Without constants, counters, and columns that hold only a few settings."""
    values = {key: cleaned(columns[key]) for key in keys if len(columns[key])}
    known = {
        key: ~np.isnan(x) for key, x in values.items() if np.fmin.reduce(x) < np.fmax.reduce(x)
    }
    if not known:
        return []
    ends = {key: len(mask) - int(mask[::-1].argmax()) for key, mask in known.items()}
    end = max(ends.values())
    kept = [key for key in known if ends[key] > min(5, end / 10) or values[key][0] == 0]
    found = [Signal.of(key, names[key], values[key][:end]) for key in kept or known]
    found = [each for each in found if not each.shape.counts or each.named] or found
    constants = [np.fmax.reduce(x) for key, x in values.items() if key not in known]
    return [_with_setpoint(each, constants) for each in found]


def _with_setpoint(signal: Signal, constants: list[float]) -> Signal:
    """A signal that stays around the value of a constant column is being held there."""
    if constants and not signal.named and signal.shape.held < 0.5:
        level = np.nanmean(signal.measured[:: len(signal.measured) // 2000 + 1])
        if any(abs(level - c) < 0.3 * signal.spread < 0.05 * abs(c) for c in constants):
            return replace(signal, hints=signal.hints | {"output"})
    return signal


def _validation(
    choice: Choice, first: Run, others: list[Run], signals: Mapping[str, str]
) -> tuple[str, list[str]] | None:
    """An input that belongs to no record serves all of them."""
    stems = {key: stem for stem, key in first.items()}
    for run in others if choice.output.key in stems else ():
        chosen = [each.key for each in (choice.output, *choice.inputs)]
        output, *inputs = (run.get(stems[key], "") if key in stems else key for key in chosen)
        if all(key in signals for key in (output, *inputs)):
            return output, inputs
    return None
