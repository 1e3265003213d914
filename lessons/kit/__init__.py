"""What a lab is built from. See docs/writing-a-lesson.md."""

from .lab.controls import (
    ALPHA,
    EDITS,
    FORGETTING,
    GAMMA,
    NOISE,
    P0,
    SEED,
    SIMULATED_OR_NILE,
    Choice,
    Settings,
    Slider,
    Text,
)
from .lab.edits import Points, edited
from .lab.figures import ALERT, CHI2_95, DATA, ESTIMATE, INK, Figure, method, parameter
from .lab.handles import moves
from .lab.playback import Playback, Readout, thinned_playback, update_playback
from .lab.recipes import (
    LINE_NAMES,
    draw_runs,
    estimates_figure,
    numbered_columns,
    prediction_error,
    trace_columns,
)
from .lab.view import Call, Lab, Note, Table, View
from .numbers import Array, fit_text, matrix, number, pair, span
from .text.diagrams import Diagram, Part, Wire

__all__ = [
    "ALERT",
    "ALPHA",
    "CHI2_95",
    "DATA",
    "EDITS",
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
    "Call",
    "Choice",
    "Diagram",
    "Figure",
    "Lab",
    "Note",
    "Part",
    "Playback",
    "Points",
    "Readout",
    "Settings",
    "Slider",
    "Table",
    "Text",
    "View",
    "Wire",
    "draw_runs",
    "edited",
    "estimates_figure",
    "fit_text",
    "matrix",
    "method",
    "moves",
    "number",
    "numbered_columns",
    "pair",
    "parameter",
    "prediction_error",
    "span",
    "thinned_playback",
    "trace_columns",
    "update_playback",
]
