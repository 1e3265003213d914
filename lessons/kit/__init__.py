"""What a lab is built from. See docs/writing-a-lesson.md."""

from .controls import (
    ALPHA,
    FORGETTING,
    GAMMA,
    NOISE,
    P0,
    SEED,
    SIMULATED_OR_NILE,
    Choice,
    Settings,
    Slider,
)
from .figures import ALERT, CHI2_95, DATA, ESTIMATE, INK, Figure, method, parameter
from .numbers import Array, fit_text, matrix, number, span
from .playback import Playback, Readout, update_playback
from .recipes import (
    LINE_NAMES,
    draw_runs,
    estimates_figure,
    numbered_columns,
    prediction_error,
    trace_columns,
)
from .view import Lab, Note, Table, View

__all__ = [
    "ALERT",
    "ALPHA",
    "CHI2_95",
    "DATA",
    "ESTIMATE",
    "FORGETTING",
    "GAMMA",
    "INK",
    "LINE_NAMES",
    "NOISE",
    "P0",
    "SEED",
    "SIMULATED_OR_NILE",
    "Array",
    "Choice",
    "Figure",
    "Lab",
    "Note",
    "Playback",
    "Readout",
    "Settings",
    "Slider",
    "Table",
    "View",
    "draw_runs",
    "estimates_figure",
    "fit_text",
    "matrix",
    "method",
    "number",
    "numbered_columns",
    "parameter",
    "prediction_error",
    "span",
    "trace_columns",
    "update_playback",
]
