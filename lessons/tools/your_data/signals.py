"""The chosen columns of a table on an even grid, split into a fitted and a held-out part."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

import rid_core as rid
from lessons.kit import Array, number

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


class Signals:
    def __init__(self, table: "DataFrame", selection: Selection) -> None:
        self.selection = selection
        values = table[[selection.output, *selection.inputs]].to_numpy(float, copy=True)
        self.infinite = int(np.isinf(values).sum())
        values[np.isinf(values)] = np.nan
        self.blank_rows: list[int] = [] if selection.time else table.attrs["reading"]["gaps"]
        self.steps = np.ones(0)
        if selection.time:
            times = table[selection.time].to_numpy()
            self.steps, places = rid.records.time_steps(times), rid.records.sample_places(times)
            even = places[-1] == len(table) - 1
            self.measured = values if even else rid.records.fill_gaps(values, times)
        else:
            rows = np.arange(len(table))
            places = rows + np.searchsorted(self.blank_rows, rows, side="right")
            self.measured = np.insert(values, self.blank_rows, np.nan, axis=0)
        self.filled = len(self.measured) - len(table)
        self.rows = np.arange(1.0, len(table) + 1)
        """For each sample, its row of the table."""
        if self.filled:
            self.rows = np.interp(np.arange(len(self.measured)), places, self.rows)

        start, stop = int(places[selection.first - 1]), int(places[selection.last - 1]) + 1
        self.fitted = slice(start, stop)
        after = len(self.measured) - stop
        self.held_out = slice(stop, stop + after) if after >= start else slice(0, start)
        data = self.measured
        if selection.remove != "nothing":
            data = rid.records.detrend(data, selection.remove, self.fitted)
        self.y, self.u = np.ascontiguousarray(data[:, 0]), np.ascontiguousarray(data[:, 1:])

    @property
    def holds_out(self) -> bool:
        return self.held_out.stop - self.held_out.start >= 10

    @property
    def judged(self) -> slice:
        """The samples on which a model is judged."""
        return self.held_out if self.holds_out else self.fitted

    @cached_property
    def remarks(self) -> list[str]:
        found = []
        forward = self.steps[self.steps > 0]
        usual = float(np.median(forward)) if len(forward) else 1.0
        if odd := int((np.abs(self.steps / usual - 1) > 0.1).sum()):
            found.append(
                f"The sampling is uneven: {odd:,} of {len(self.steps):,} steps are not the usual "
                f"{number(usual)}, and range from {number(np.nanmin(self.steps))} to "
                f"{number(np.nanmax(self.steps))}. A dynamic model takes every step to be the same."
            )
        if self.filled:
            found.append("Where samples are absent a gap is left, so that no lag is shifted.")
        if self.infinite:
            found.append(f"Infinite values are treated as missing: {self.infinite:,} of them.")
        return found

    def excitation(self, order: int) -> Array:
        """For each input, how many coefficients up to ``order`` it can tell apart."""
        u = self.u[self.fitted][:50_000]
        return np.array([rid.diagnostics.excitation_order(column, order) for column in u.T])
