"""One visitor's table, and the lab that works on it."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

import rid_core as rid
from lessons import datasets
from lessons.kit import Lab, Settings, View
from lessons.kit.lab.controls import read_settings
from rid_core.tables.naming import row_count

from . import opening, order_panels, orders, panels, views
from .analysis import Analysis
from .controls import controls
from .questions import questions
from .records import Records
from .roles import roles
from .step_model import ORDERS, StepModel
from .structure import Dynamic

if TYPE_CHECKING:
    from pandas import DataFrame


class Workbench:
    def __init__(
        self,
        table: "DataFrame",
        filename: str,
        options: Mapping[str, Any],
        example: str = "",
        content: bytes = b"",
        second: "tuple[DataFrame, str] | None" = None,
    ) -> None:
        """``content`` is the data, where the visitor has no file of them for a script to read.
        ``second`` is a table for validation, with its file's name."""
        self.table, self.filename, self.options, self.content = table, filename, options, content
        self.identity = (
            example or f"{zlib.crc32(repr((list(table), row_count(table))).encode()):08x}"
        )
        guess = roles(table)
        if example in datasets.ALL:
            guess = replace(guess, doubt="", sample_time=datasets.ALL[example].sample_time)
        self.guess = guess
        other, self.second_filename = second or (None, "")
        # These belong to the visitor, and so go when the visitor does.
        self.records = Records(table, other)
        self._candidates = lru_cache(maxsize=1)(orders.candidates)
        start = opening.opening(table, guess, guess.output, guess.inputs)
        start["check"] = "file" if second else "columns" if guess.validation else "rows"
        if start["check"] != "rows":
            start["last"] = row_count(table)
        self.controls = controls(table, self.identity, guess, start)
        if start["structure"] in ORDERS and self._better_order(self._defaults()) == 2:
            self.controls = controls(table, self.identity, guess, start | {"structure": "step2"})

    def _defaults(self) -> Settings:
        return read_settings(self.controls, {})[0]

    def _better_order(self, s: Settings) -> int:
        try:
            with np.errstate(all="ignore"):
                return self.records.suited_step_model(s).order
        except rid.InputError:
            return 1

    def lab(self, progress: Callable[[float], None] = lambda _: None) -> Lab:
        return Lab(self.controls, partial(self._view, progress))

    def applicable(
        self,
        address: Mapping[str, Any],
        earlier: Mapping[str, Any] | None = None,
        link: Mapping[str, Any] | None = None,
    ) -> Mapping[str, Any]:
        """An address without the settings that were made for another table. In their place come
        this table's own, if ``earlier``, which has addresses by their table, holds any. ``link`` is
        the address with which the page was opened, if that named no table and this is the first."""
        defaults = vars(self._defaults())
        if address.get("table", self.identity) == self.identity:
            return opening.implied(address, defaults) | dict(address)
        kept = opening.carried_over(address, defaults)
        if isinstance(own := (earlier or {}).get(self.identity), Mapping):
            return kept | opening.implied(own, defaults) | dict(own)
        return opening.implied(link or {}, defaults) | opening.of_the_table(link or {}) | kept

    def analysis(self, s: Settings) -> Analysis:
        """For a model with dead time, this is the recursive ARX estimate that stands beside it."""
        if s.structure in ORDERS:
            return self._recursion(s, self.records.step_model(s, ORDERS[s.structure]))
        signals = self.records.signals(self.records.selection(s))
        own = vars(s) if s.each == "own" else {}
        lags = tuple(
            (own.get(f"nb_{key}", s.nb), own.get(f"nk_{key}", s.nk)) for key in Records.ticked(s)
        )
        return Analysis(s, signals, self.records.trial(s, signals), lags)

    def _recursion(self, s: Settings, model: StepModel) -> Analysis:
        if model.assumes_step:
            raise rid.InputError("No input moves, so there is no recursive estimate. Choose AR.")
        (lags, size), levels = model.recursion, (model.fit.output_level, model.fit.input_level)
        chosen = replace(
            model.signals.selection,
            remove="start",
            block=size,
            levels=levels,
            drop_spikes=model.drops_spikes,
        )
        signals = self.records.signals(
            replace(chosen, resample=not model.signals.clock.even or chosen.resample)
        )
        s = Settings(**vars(s) | lags | {"structure": "arx", "remove": "start", "each": "shared"})
        trial = self.records.trial(s, signals)
        return Analysis(s, signals, trial, ((s.nb, s.nk),), step_model=model)

    def _view(self, progress: Callable[[float], None], s: Settings) -> View:
        with np.errstate(all="ignore"):
            if s.structure in ORDERS:
                view = self._step_view(progress, s)
                signals = self.records.step_model(s, ORDERS[s.structure]).signals
            else:
                analysis = replace(self.analysis(s), progress=progress)
                advise, signals = partial(self._advice, analysis), analysis.signals
                view = views.of_analysis(analysis, self.records.second_opinion, advise)
        return replace(view, panels=[*questions(self.table, self.guess, s, signals), *view.panels])

    def _step_view(self, progress: Callable[[float], None], s: Settings) -> View:
        model = self.records.step_model(s, ORDERS[s.structure])
        try:
            if len(model.signals.selection.inputs) > 1:
                raise rid.InputError("it takes one input. Untick the others, or choose ARX")
            model.fit  # noqa: B018 (raises what is wrong)
        except rid.InputError as error:
            warning = f"There is no model with dead time: {error}."
            return View(list(panels.data_figures(model.signals)), "", warning=warning)
        offers = {}
        if model.order == 1 and self._better_order(s) == 2:
            offers["Second order fits far better: use it"] = {"structure": "step2"}
        try:
            recursion = replace(self._recursion(s, model), progress=progress)
            recursion.run  # noqa: B018 (raises what is wrong)
        except rid.InputError:
            recursion = None
        trial = model.own_trial if model.assumes_step else self.records.trial(s, model.signals)
        return views.of_step_model(model, trial, offers, recursion)

    def _advice(self, analysis: Analysis) -> order_panels.Advice:
        s, signals, trial = analysis.settings, analysis.signals, analysis.trial
        is_stable = partial(self._is_stable, s)
        if trial.excited or (trial.unseen and s.structure == "polynomial"):
            found = self._candidates(signals, s.structure, trial)
            return order_panels.from_search(found, is_stable, trial.name)
        if (
            signals.is_step_test
            and len(analysis.lags) == 1
            and s.structure not in ("fir", "polynomial")
        ):
            try:
                return order_panels.from_step(self.records.suited_step_model(s), is_stable)
            except rid.InputError:
                pass
        return order_panels.NOTHING_HELD_OUT

    def _is_stable(self, s: Settings, changes: Mapping[str, Any], radius: float) -> bool:
        plain = s.structure in ("arx", "ar") and s.method == "exact" and s.forgetting == 1
        # The search has made nearly this fit, or a second run would take too long.
        if not radius or (radius < 0.95 and (plain or s.last - s.first > orders.SAMPLES)):
            return True
        try:
            tried = self.analysis(Settings(**{**vars(s), **changes, "each": "shared"}))
            model = tried.structure
            return not tried.failure and (
                not isinstance(model, Dynamic) or model.plant(tried.run.theta).stable
            )
        except rid.InputError:
            return False
