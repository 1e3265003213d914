"""What a lab is built from. See docs/writing-a-lesson.md."""

from rid_core._validation import Array

from .controls import FORGETTING, GAMMA, NOISE, P0, SEED, Choice, Settings, Slider
from .figures import ALERT, CHI2_95, DATA, ESTIMATE, INK, Figure, method, parameter
from .numbers import matrix, number, span
from .playback import Playback, Readout, update_playback
from .recipes import draw_runs, estimates_figure, trace_columns
from .view import Lab, Note, Table, View

__all__ = [
    "ALERT",
    "CHI2_95",
    "DATA",
    "ESTIMATE",
    "FORGETTING",
    "GAMMA",
    "INK",
    "NOISE",
    "P0",
    "SEED",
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
    "matrix",
    "method",
    "number",
    "parameter",
    "span",
    "trace_columns",
    "update_playback",
]
