"""One visitor's table, and the lab that works on it."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

import rid_core as rid
from lessons.kit import Lab, Settings, View, fit_text, update_playback
from rid_core.tables.naming import row_count

from . import orders, panels
from .analysis import Analysis
from .bias_free import BoxJenkins
from .controls import OF_THE_TABLE, controls
from .signals import Selection, Signals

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
    ) -> None:
        """``content`` is the data, where the visitor has no file of them for a script to read."""
        self.table, self.filename, self.options, self.content = table, filename, options, content
        self.identity = (
            example or f"{zlib.crc32(repr((list(table), row_count(table))).encode()):08x}"
        )
        self.controls = controls(table, self.identity)
        # These belong to the visitor, and so go when the visitor does.
        self._signals = lru_cache(maxsize=1)(partial(Signals, table))
        self._candidates = lru_cache(maxsize=1)(orders.candidates)

    def lab(self, progress: Callable[[float], None] = lambda _: None) -> Lab:
        return Lab(
            self.controls,
            lambda settings: self._view(replace(self.analysis(settings), progress=progress)),
        )

    def applicable(
        self, address: Mapping[str, Any], earlier: Mapping[str, Any] | None = None
    ) -> Mapping[str, Any]:
        """An address without the settings that were made for another table. In their place come
        this table's own, if ``earlier``, which has addresses by their table, holds any."""
        if address.get("table", self.identity) == self.identity:
            return address
        own = (earlier or {}).get(self.identity)
        kept = {key: value for key, value in address.items() if not _is_of_the_table(key)}
        return kept | dict(own) if isinstance(own, Mapping) else kept

    def analysis(self, s: Settings) -> Analysis:
        if s.first > s.last:
            raise rid.InputError(
                f"The range starts at row {s.first}, after its end at row {s.last}."
            )
        names = {str(place): name for place, name in enumerate(self.table, 1)}
        ticked = [key for key in s.inputs.split(",") if key and key != s.output]
        ticked = ticked[: {"ar": 0, "polynomial": 1}.get(s.structure)]
        inputs, resample = tuple(names[key] for key in ticked), s.uneven == "resample"
        selection = Selection(
            names[s.output], inputs, names.get(s.time), s.first, s.last, s.remove, resample
        )
        own = vars(s) if s.each == "own" else {}
        lags = tuple((own.get(f"nb_{key}", s.nb), own.get(f"nk_{key}", s.nk)) for key in ticked)
        return Analysis(s, self._signals(selection), lags)

    def _view(self, analysis: Analysis) -> View:
        signals, kind = analysis.signals, analysis.settings.structure
        shown: list[panels.Panel] = list(panels.data_figures(signals))
        with np.errstate(all="ignore"):
            try:
                run, remarks = analysis.run, analysis.remarks()
            except rid.InputError as error:
                return View(shown, "", warning=str(error), remarks=signals.remarks)
            if np.isfinite(run.trace.theta).any():
                shown.append(panels.paths_figure(analysis))
            caption, facts = "", {"analysis": analysis}
            if not analysis.failure:
                shown = [
                    panels.equation_note(analysis),
                    *shown,
                    panels.coefficients_table(analysis),
                ]
                shown += [*panels.validation(analysis), *panels.dynamics(analysis)]
                caption = _caption(analysis)
            if kind not in ("regression", "oe", "bj"):
                found = self._candidates(signals, kind) if signals.holds_out else []
                shown += panels.order_panels(found)
                caption += (
                    f" Suggested: {panels.described(orders.suggestion(found))}." if found else ""
                )
            rows = signals.rows[run.samples]
            playback = update_playback(rows, run.phi, run.y, run.trace, run.before, label="row")
            if isinstance(analysis.structure, BoxJenkins):  # its regressors are its own
                playback = replace(playback, readouts=playback.readouts[1:])
        return View(
            shown,
            caption,
            warning=analysis.failure,
            remarks=remarks,
            playback=playback,
            facts=facts,
        )


def _is_of_the_table(key: str) -> bool:
    return key in OF_THE_TABLE or key[:3] in ("nb_", "nk_")


def _caption(analysis: Analysis) -> str:
    which = "held-out" if analysis.signals.holds_out else "fitted"
    fits = "; ".join(f"{name}, {fit_text(fit, 1)}" for name, fit in analysis.fits.items())
    kind = analysis.settings.structure
    bands = "The bands are two standard errors."
    if analysis.covariance is None:
        bands = "At these settings the method gives no uncertainty."
    elif kind != "iv":
        bands = f"{bands[:-1]}, which hold only if the residuals are white."
    how = {
        "armax": " ELS supplies the past errors.",
        "iv": " The instruments come from an ARX fit's output with no noise.",
        **dict.fromkeys(("oe", "bj"), " RPEM starts from a batch fit of the first rows."),
    }
    return f"Fit on the {which} rows: {fits}. {bands}{how.get(kind, '')}"
