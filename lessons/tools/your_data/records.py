"""From the settings to the signals of a visitor's tables, with the slow steps kept for reuse."""

import re
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import rid_core as rid
from lessons.kit import Settings
from rid_core.tables.naming import row_count

from . import scrutiny, step_model
from .clock import counts_rows, typed_seconds
from .roles import roles
from .signals import Selection, Signals
from .step_model import StepModel
from .trial import Trial, on_other_record, on_own_rows

if TYPE_CHECKING:
    from pandas import DataFrame


class Records:
    def __init__(self, table: "DataFrame", second: "DataFrame | None") -> None:
        self._table, self._second = table, second
        self._names = {str(place): name for place, name in enumerate(table, 1)}
        self.signals = lru_cache(maxsize=3)(partial(Signals, table))
        self._step_models = lru_cache(maxsize=2)(StepModel)
        self._trials = lru_cache(maxsize=3)(self._trial)
        self._opinion: tuple[object, rid.ProcessFit | None] = None, None

    @staticmethod
    def ticked(s: Settings) -> list[str]:
        """The keys of the inputs that the structure uses."""
        keys = [key for key in s.inputs.split(",") if key and key != s.output]
        return keys[: {"ar": 0, "polynomial": 1}.get(s.structure)]

    def selection(self, s: Settings) -> Selection:
        if s.first > s.last:
            raise rid.InputError(
                f"The range starts at row {s.first}, after its end at row {s.last}."
            )
        names, time = self._names, self._names.get(s.time)
        counts = time is None or counts_rows(self._table, time)
        return Selection(
            names[s.output],
            tuple(names[key] for key in self.ticked(s)),
            time,
            s.first,
            s.last,
            s.remove,
            s.uneven == "resample",
            unit=s.unit,
            dt=typed_seconds(s.dt) if counts else None,
        )

    def step_model(self, s: Settings, order: int) -> StepModel:
        signals = self.signals(replace(self.selection(s), remove="nothing"))
        return self._step_models(signals, order, _typed_size(s.size))

    def suited_step_model(self, s: Settings) -> StepModel:
        first = self.step_model(s, 1)
        if not step_model.may_need_second_order(first):
            return first
        second = self.step_model(s, 2)
        return second if step_model.needs_second_order(first, second) else first

    def second_opinion(self, signals: Signals, start: int, stop: int) -> rid.ProcessFit | None:
        """It stays the same while the range or the levels are changed."""
        key = replace(signals.selection, first=0, last=0, remove=""), start, stop
        if (kept := self._opinion)[0] != key:
            kept = self._opinion = key, scrutiny.second_opinion(signals, start, stop)
        return kept[1]

    def trial(self, s: Settings, signals: Signals) -> Trial:
        return self._trials(signals, s.check, s.check_output, s.check_inputs)

    def _trial(self, signals: Signals, check: str, output: str, inputs: str) -> Trial:
        if check == "rows":
            return on_own_rows(signals)
        chosen = signals.selection
        try:
            if check == "file":
                table, other = self._in_second_file(chosen)
            else:
                table, other = self._table, self._in_other_columns(chosen, output, inputs)
            other = replace(other, first=1, last=row_count(table), levels=())
            # A second step test starts from levels of its own.
            record = Signals(table, other, None if chosen.remove == "start" else signals.levels)
        except rid.InputError as error:
            return on_own_rows(signals).instead(f"The second record is not used: {error}.")
        name = "second file" if check == "file" else "second pair of columns"
        return on_other_record(signals, record, name, check == "file")

    def _in_other_columns(self, chosen: Selection, output: str, inputs: str) -> Selection:
        drives = tuple(self._names[key] for key in inputs.split(",") if key and chosen.inputs)
        if self._names[output] == chosen.output:
            raise rid.InputError("the output for validation is the one that is fitted")
        if len(drives) != len(chosen.inputs):
            raise rid.InputError("tick as many inputs for validation as the model has")
        return replace(chosen, output=self._names[output], inputs=drives)

    def _in_second_file(self, chosen: Selection) -> tuple["DataFrame", Selection]:
        """Its columns are found by their names, or else by their roles."""
        if (table := self._second) is None:
            raise rid.InputError("no second file is chosen")
        guess = roles(table)
        clocks, signals = guess.clocks, guess.signals
        time = chosen.time if chosen.time in clocks.values() else clocks.get(guess.time)
        chosen = replace(chosen, time=time, unit=chosen.unit if time == chosen.time else "auto")
        if {chosen.output, *chosen.inputs} <= set(signals.values()):
            return table, chosen
        drives = tuple(signals[key] for key in guess.inputs if chosen.inputs)
        if guess.doubt or len(drives) != len(chosen.inputs):
            raise rid.InputError(
                "give the columns of the second file the names that they have in the first"
            )
        return table, replace(chosen, output=signals[guess.output], inputs=drives)


def _typed_size(text: str) -> float | None:
    if not (plain := text.strip().replace("−", "-")):
        return None
    ambiguous = re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain)
    numeric = re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?", plain)
    if numeric and not ambiguous and (size := float(plain.replace(",", "."))):
        return size
    raise rid.InputError(
        f"the step's size “{text}” cannot be used. Type a number other than 0, such as 128 or -2.5."
    )
