"""What can be taken home: the trace at every sample, and a script that gives the same numbers."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lessons.kit import Array

from .analysis import Analysis
from .estimation import pieces
from .signals import Signals
from .step_model import StepModel
from .structure import Dynamic
from .units import SECONDS
from .workbench import Workbench

_CELLS = 50_000
"""In one piece of a trace, which is then about a megabyte of text."""
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    undefined=StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)


def trace_columns(analysis: Analysis) -> Iterator[dict[str, Array]]:
    """In pieces, since a million rows of fifty parameters would not fit in memory as text."""
    signals, chosen = analysis.signals, analysis.signals.selection
    names = [name.translate(dict.fromkeys(map(ord, "\\{}_"))) for name in analysis.structure.names]
    for piece in pieces(
        signals, analysis.structure, analysis.estimator, _CELLS // (len(names) + 4)
    ):
        part, trace = slice(piece.start, piece.start + len(piece.y)), piece.trace
        # A word of ours comes first, so that a spreadsheet takes no column's name for a formula.
        yield {
            "row": signals.rows[part],
            f"output {chosen.output}": piece.y,
            **{
                f"input {name}": u for name, u in zip(chosen.inputs, signals.u[part].T, strict=True)
            },
            "prediction": piece.y - trace.error,
            "error": trace.error,
            **dict(zip(names, trace.theta.T, strict=True)),
        }


def script(bench: Workbench, found: Analysis | StepModel) -> str:
    """Whatever came from the user goes in through ``repr``, and so stays a string."""
    step = found.step_model if isinstance(found, Analysis) else found
    return _TEMPLATES.get_template("script.py.jinja").render(
        {"structure": None} | (_of_estimate(found) if isinstance(found, Analysis) else {}),
        repr=ascii,
        keywords=_keywords,
        filename=bench.filename,
        second_filename=bench.second_filename,
        lines=bench.content.splitlines(keepends=True),
        options=bench.options,
        step=step,
        step_scale=step and _step_scale(bench, step.signals),
    )


def _of_estimate(analysis: Analysis) -> dict[str, Any]:
    trial = analysis.trial
    return {
        "signals": analysis.signals,
        "trial": trial,
        "other": None if trial.signals is analysis.signals else trial.signals,
        "structure": analysis.structure,
        "kind": analysis.settings.structure,
        "dynamic": isinstance(analysis.structure, Dynamic),
        "estimator": type(analysis.estimator).__name__,
        "arguments": analysis.arguments,
    }


def _step_scale(bench: Workbench, signals: Signals) -> float:
    """From the steps of the time column to the unit of the results."""
    clock, time = signals.clock, signals.selection.time
    dated = time is not None and bench.table[time].dtype != float
    return clock.reported[0] / clock.step / (SECONDS[clock.unit] if dated else 1)


def _keywords(values: dict[str, Any]) -> str:
    written = {
        name: "np.inf" if value == float("inf") else ascii(value) for name, value in values.items()
    }
    text = ", ".join(f"{name}={value}" for name, value in written.items())
    return (
        textwrap.fill(text, 96, subsequent_indent="    ", break_on_hyphens=False)
        if "'" not in text
        else text
    )
