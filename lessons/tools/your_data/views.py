"""The page's panels, remarks and caption, put together for each kind of structure."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Figure, Note, Playback, View, fit_text, number, update_playback

from . import order_panels, panels, step_panels
from .analysis import Analysis
from .bias_free import BoxJenkins
from .results import results
from .scrutiny import SecondOpinion
from .step_model import StepModel
from .tracking import tracking_figures
from .trial import Trial

RECURSIVE = "Recursive"


def of_analysis(
    analysis: Analysis, ask: SecondOpinion, advise: Callable[[], order_panels.Advice]
) -> View:
    signals = analysis.signals
    shown: list[panels.Panel] = list(panels.data_figures(signals))
    try:
        run, remarks = analysis.run, analysis.remarks()
    except rid.InputError as error:
        return View(shown, "", warning=str(error), remarks=signals.remarks)
    if analysis.tracks and np.isfinite(run.trace.theta).any():
        shown += tracking_figures(analysis, panels.MODEL)
    if np.isfinite(run.trace.theta).any():
        shown.append(panels.paths_figure(analysis))
    caption = ""
    if not analysis.failure:
        shown = [
            *results(analysis, ask, panels.MODEL),
            panels.equation_note(analysis),
            *shown,
            panels.coefficients_table(analysis),
            *panels.validation(analysis),
            *panels.dynamics(analysis),
        ]
        caption = _caption(analysis)
    if analysis.settings.structure not in ("regression", "oe", "bj"):
        advice = advise()
        shown += order_panels.order_panels(advice)
        caption += f" Suggested: {order_panels.described(advice.best)}." if advice.best else ""
    return View(
        shown,
        caption,
        warning=analysis.failure,
        remarks=remarks,
        playback=_playback(analysis),
        facts={"analysis": analysis},
    )


def of_step_model(
    model: StepModel, trial: Trial, offers: dict[str, Any], recursion: Analysis | None
) -> View:
    """``recursion`` is the ARX estimate that stands beside it."""
    output, *drives = panels.data_figures(model.signals, faint=True)
    step_panels.draw_fit(model, output)
    shown: list[panels.Panel] = [step_panels.results(model, offers), output, *drives]
    fit = fit_text(step_panels.scores(model, trial)["free run"], 1)
    caption = f"Fit of the free run on the {trial.name}: {fit}. {trial.remark}"
    facts: dict[str, Any] = {"step_model": model}
    playback, later = None, list[panels.Panel]()
    if recursion and not recursion.failure:
        if np.isfinite(model.fit.standard_errors[:2]).all():
            shown += tracking_figures(recursion, panels.MODEL, model.fit)
        later, playback = _recursive_tab(recursion), _playback(recursion)
        playback = replace(playback, doubts=playback.doubts if recursion.tracks else ())
    if recursion:
        facts["analysis"] = recursion
    if recursion and recursion.failure:
        later = [Note("No recursive estimate", [recursion.failure], tab=RECURSIVE, wide=True)]
    # This fit uses the true times, and leaves out the output's faults by itself.
    handled = model.signals.wild[model.signals.selection.output] * model.drops_spikes
    remarks = [
        r for r in model.signals.remarks if "sampling is uneven" not in r and r not in handled
    ]
    if not (model.assumes_step or model.signals.is_step_test) and model.signals.feedback(
        0, 10, True
    ):
        remarks.append(
            "This looks like a closed loop: the input reacts to the noise in the output. That "
            "biases this fit by more than its errors show, unless the noise is small."
        )
    remarks += [trial.refusal] * bool(trial.refusal)
    return View(
        [*shown, *step_panels.validation(model, trial), *later],
        caption.strip(),
        remarks=[*model.fit.warnings, *remarks],
        playback=playback,
        facts=facts,
    )


def _recursive_tab(analysis: Analysis) -> list[panels.Panel]:
    size, (length, unit) = analysis.signals.selection.block, analysis.signals.clock.reported
    about = [
        "The model with dead time is fitted to the whole record at once. The recursive estimate "
        "is an ARX model of the same order and delay, which learns from one sample at a time, as "
        "a device would. Noise on the output biases ARX, so quote the numbers under “Model”."
    ]
    if size > 1:
        about.append(
            f"To keep that bias small, each sample is the mean of {size:,} rows, and lasts "
            f"{number(length, 4)} {unit}."
        )
    chosen: list[panels.Panel] = [
        Note("How it is made", [" ".join(about)], wide=True),
        panels.equation_note(analysis),
        panels.paths_figure(analysis),
        panels.coefficients_table(analysis),
    ]
    return [_moved(panel, RECURSIVE) for panel in chosen]


def _moved(panel: panels.Panel, tab: str) -> panels.Panel:
    if not isinstance(panel, Figure):
        return replace(panel, tab=tab)
    panel.tab = tab
    return panel


def _playback(analysis: Analysis) -> Playback:
    run, label = analysis.run, "row" if analysis.signals.clock.label == "row" else "t"
    playback = update_playback(analysis.times, run.phi, run.y, run.trace, run.before, label=label)
    if isinstance(analysis.structure, BoxJenkins):  # its regressors are its own
        return replace(playback, readouts=playback.readouts[1:])
    return playback


def _caption(analysis: Analysis) -> str:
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
    return f"Fit on the {analysis.trial.name}: {fits}. {bands}{how.get(kind, '')}"
