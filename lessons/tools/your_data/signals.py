"""The chosen columns of a table on an even grid, split into a fitted and a held-out part."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

import rid_core as rid
from lessons.kit import Array, number
from rid_core.process.steps import block_means, find_steps, held, rest_length
from rid_core.tables.naming import row_count, with_unit

from . import clock
from .feedback import answers_the_output
from .outliers import wild_remark
from .units import SECONDS, clock_unit, unit_of

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Selection:
    output: str
    inputs: tuple[str, ...]
    time: str | None
    first: int
    last: int
    """Rows of the table, counted from 1."""
    remove: str
    resample: bool = False
    block: int = 1
    """Each sample is the mean of this many."""
    unit: str = "auto"
    """Of the time column."""
    dt: float | None = None
    """In seconds, for a table with no clock."""
    levels: tuple[float, ...] = ()
    """The starting levels of the output and the inputs, if a fit has found them."""
    drop_spikes: bool = False


class Signals:
    measured: Array
    """The output and then the inputs, in columns."""
    rows: Array
    """For each sample, its row of the table."""

    def __init__(
        self, table: "DataFrame", selection: Selection, levels: Array | None = None
    ) -> None:
        """A record for validation is given the ``levels`` of the one that is fitted."""
        self.selection = selection
        names = selection.output, *selection.inputs
        values = np.column_stack([np.asarray(table[name], float) for name in names])
        self.units = {name: unit_of(with_unit(table, name)) for name in names}
        self.infinite = int(np.isinf(values).sum())
        values[np.isinf(values)] = np.nan
        self.wild = {
            name: wild_remark(name, column, name != selection.output)
            for name, column in zip(names, values.T, strict=True)
        }
        self._feedback: dict[tuple[int, int, bool], bool] = {}
        places = self._put_on_grid(table, values)
        self.clock = self._clock(table)
        start, stop = int(places[selection.first - 1]), int(places[selection.last - 1]) + 1
        self.fitted = slice(start, stop)
        if selection.drop_spikes:
            self.measured[:, 0] = rid.records.without_spikes(self.measured[:, 0])
        self.levels = self._levels() if levels is None else levels
        """What is subtracted from the output and from each input, unless that is a trend."""
        if (size := selection.block) > 1:
            self.measured, self.rows = (block_means(x, size) for x in (self.measured, self.rows))
            self.clock = self.clock.in_blocks(size)
            start, stop = start // size, stop // size
            self.fitted = slice(start, stop)
        after = len(self.measured) - stop
        self.held_out = slice(stop, stop + after) if after >= start else slice(0, start)
        if self.levels is None:
            data = rid.records.detrend(self.measured, "trend", self.fitted)
        else:
            data = self.measured - self.levels
        self.y, self.u = np.ascontiguousarray(data[:, 0]), np.ascontiguousarray(data[:, 1:])

    def _put_on_grid(self, table: "DataFrame", values: Array) -> Array:
        """Returns each row's place among the samples."""
        selection = self.selection
        self.blank_rows: list[int] = [] if selection.time else table.attrs["reading"]["gaps"]
        self.steps = np.ones(0)
        self.rows = np.arange(1.0, row_count(table) + 1)
        self.rounded = False
        if selection.time and selection.resample:
            times = np.asarray(table[selection.time])
            grid, seconds = rid.records.even_times(times)
            self.measured, known = rid.records.resample(values, times), ~np.isnan(seconds)
            seconds = np.interp(self.rows, self.rows[known], seconds[known])
            places = np.minimum(np.round(seconds / grid[1]), len(grid) - 1)
            self.rows, self.steps = np.interp(grid, seconds, self.rows), np.diff(grid)
        elif selection.time:
            times = np.asarray(table[selection.time])
            self.steps, places = rid.records.time_steps(times), rid.records.sample_places(times)
            self.rounded = rid.records.is_rounded(times)
            even = places[-1] == row_count(table) - 1
            self.measured = values if even else rid.records.fill_gaps(values, times)
        else:
            rows = np.arange(row_count(table))
            places = rows + np.searchsorted(self.blank_rows, rows, side="right")
            self.measured = np.insert(values, self.blank_rows, np.nan, axis=0)
        self.resampled = bool(selection.time and selection.resample)
        self.filled = 0 if self.resampled else len(self.measured) - row_count(table)
        if self.filled:
            self.rows = np.interp(np.arange(len(self.measured)), places, self.rows)
        return np.asarray(places)

    def _clock(self, table: "DataFrame") -> clock.Clock:
        chosen, found = self.selection, None
        if chosen.time:
            column = np.asarray(table[chosen.time])
            unit, sure = clock_unit(with_unit(table, chosen.time), column)
            if chosen.unit != "auto" and column.dtype.kind not in "mM":
                unit, sure = chosen.unit, True
            if unit != "samples":
                found = clock.read(column, self.rows, unit, not sure, self.rounded)
        return found or clock.counted(self.rows, chosen.dt)

    def _levels(self) -> Array | None:
        if self.selection.levels:
            return np.array(self.selection.levels)
        remove = self.selection.remove
        part = self.measured[self.rest if remove == "start" else self.fitted]
        if remove == "trend":
            return None
        if remove == "nothing":
            return np.zeros(part.shape[1])
        return np.array([_level(signal) for signal in part.T])

    @cached_property
    def rest(self) -> slice:
        """The fitted rows before any input moves, and at least one complete row."""
        values, start = self.measured[self.fitted], self.fitted.start
        complete = int((~np.isnan(values[:10_000].sum(axis=1))).argmax())
        length = max(complete + 1, min(map(rest_length, values.T[1:]), default=0))
        return slice(start, start + length)

    @property
    def seconds(self) -> float | None:
        """The sample time, if it is known."""
        unit = SECONDS.get(self.clock.unit)
        return unit and unit * self.clock.step

    @cached_property
    def is_step_test(self) -> bool:
        """Whether every input that moves in the fitted range holds between a few steps."""
        inputs = [held(u) for u in self.measured[self.fitted, 1:].T]
        moving = [u for u in inputs if np.ptp(u) > 0]
        return bool(moving) and all(len(find_steps(u)) for u in moving)

    @cached_property
    def remarks(self) -> list[str]:
        found = []
        forward = self.steps[self.steps > 0]
        usual = float(np.median(forward)) if len(forward) else 1.0
        if self.resampled:
            found.append(
                f"The record is resampled in steps of {number(usual)}, by straight lines. That "
                "smooths the noise and any jump in the input, so fast dynamics come out blurred."
            )
        elif self.rounded:
            step = number(self.steps.mean())
            found.append(f"The times look rounded, and are taken to rise by {step} a row.")
        elif odd := int((np.abs(self.steps / usual - 1) > 0.1).sum()):
            found.append(
                f"The sampling is uneven: {odd:,} of {len(self.steps):,} steps are not the usual "
                f"{number(usual)}, and range from {number(np.nanmin(self.steps))} to "
                f"{number(np.nanmax(self.steps))}. A dynamic model takes every step to be the "
                "same, so try resampling."
            )
        if self.filled:
            found.append("Where samples are absent a gap is left, so that no lag is shifted.")
        if self.infinite:
            found.append(f"Infinite values are treated as missing: {self.infinite:,} of them.")
        return found + [said for each in self.wild.values() for said in each][:3]

    def excitation(self, which: int, order: int) -> int:
        """How many coefficients, up to ``order``, an input can tell apart.

        Neighbouring samples of a slow multisine are nearly dependent, however many sines it has.
        Samples that lie further apart are not, while a lone sine stays one.
        """
        u, best, stride = self.u[self.fitted, which], 0, 1
        while best < order and (stride == 1 or len(u) >= 2.5 * order * stride):
            best = max(best, rid.diagnostics.excitation_order(u[::stride][:50_000], order))
            stride = stride * 5 // 4 + 1
        return best

    def feedback(self, which: int, past: int, delayed: bool) -> bool:
        if (key := (which, 10 * (past // 10), delayed)) not in self._feedback:
            y, u = self.y[self.fitted], self.u[self.fitted, which]
            sound = np.abs(np.nan_to_num(np.r_[y[:5000], u[:5000]])).max() < 1e100
            self._feedback[key] = bool(sound) and answers_the_output(y, u, *key[1:])
        return self._feedback[key]


def _level(signal: Array) -> float:
    """The mean, which for a constant is exactly that constant."""
    known = signal[~np.isnan(signal)]
    return float(0 if not len(known) else known.mean() if np.ptp(known) else known[0])
