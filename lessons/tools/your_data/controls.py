"""The page's controls, with a first guess at what each of a table's columns is."""

import math
import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

import rid_core as rid
from lessons.kit import Choice, Slider
from lessons.kit.controls import Control, Ticks
from lessons.kit.methods import METHODS, method_sliders

from .structure import MAX_PARAMETERS

if TYPE_CHECKING:
    from pandas import DataFrame

ESTIMATORS = {
    "exact": replace(METHODS["square-root"], label="RLS, no prior", sliders=("forgetting",)),
    **{key: method for key, method in METHODS.items() if key != "els"},
}
OF_THE_TABLE = ("table", "output", "inputs", "time", "first", "last")
"""Settings that mean nothing for another table."""
STRUCTURES = {
    "arx": "ARX",
    "armax": "ARMAX",
    "fir": "FIR",
    "ar": "AR",
    "regression": "plain regression",
    "polynomial": "polynomial",
}
_TIME = re.compile(r"(t|x_value|time|zeit|tid|year|date|sec|seconds|sample|index)(?![a-z])", re.I)


def fixed_arguments(key: str) -> dict[str, Any]:
    return {"p0": math.inf} if key == "exact" else {}


def controls(table: "DataFrame", identity: str) -> list[Control]:
    """Columns go by their place, so that no name from a private file ends up in a link."""
    places = {str(i): name for i, name in enumerate(table, 1)}
    signals = {key: name for key, name in places.items() if table[name].dtype == float}
    clocks = {key: name for key, name in places.items() if _runs_forward(table[name].to_numpy())}
    time = next((key for key, name in clocks.items() if _is_time(key, name, table)), "none")
    output, inputs = _roles({k: v for k, v in signals.items() if k != time} or signals, table)
    rows = len(table)
    data, model = partial(Choice, group="Signals"), partial(Slider, group="Model", typed=True)
    with_input = {"structure": ["arx", "armax", "fir"]}
    ends: dict[str, Any] = {
        "group": "Signals",
        "typed": True,
        "help": "The rows outside this range are held out.",
    }
    span: Any = partial(Slider, low=1, high=rows, step=1, **ends)
    return [
        data("table", "", {identity: ""}, when={"table": []}),
        data("output", "Output $y$", signals, start=output),
        Ticks(
            "inputs",
            "Inputs $u$",
            signals,
            inputs,
            group="Signals",
            when={"structure": [s for s in STRUCTURES if s != "ar"]},
        ),
        data("time", "Time", {"none": "evenly spaced rows"} | clocks, start=time),
        span("first", "Fit from", default=1),
        span("last", "to row", default=rows if rows < 40 else round(0.7 * rows)),
        data(
            "remove",
            "Remove",
            {"mean": "the means", "trend": "linear trends", "nothing": "nothing"},
        ),
        Choice(
            "structure", "Structure", STRUCTURES, start="arx" if inputs else "ar", group="Model"
        ),
        model(
            "na",
            "$n_a$",
            1,
            MAX_PARAMETERS,
            2,
            1,
            when={"structure": ["arx", "armax", "ar"]},
            help="How many past outputs.",
        ),
        model(
            "nb",
            "$n_b$",
            1,
            MAX_PARAMETERS,
            2,
            1,
            when=with_input,
            help="How many values of each input.",
        ),
        model(
            "nk", "Delay $n_k$", 0, 100, 1, 1, when=with_input, help="The lag of the newest input."
        ),
        model(
            "nc",
            "$n_c$",
            1,
            10,
            1,
            1,
            when={"structure": ["armax"]},
            help="How many past noise values.",
        ),
        model("degree", "Degree", 0, 15, 1, 1, when={"structure": ["polynomial"]}),
        Choice("method", "Method", {k: m.label for k, m in ESTIMATORS.items()}, group="Estimator"),
        *method_sliders(
            "method",
            group="Estimator",
            methods=ESTIMATORS,
            forgetting={"step": 0.0001, "typed": True},
            p0={"high": 1e12, "default": 1e6},
            window={"high": 2000, "default": 100, "typed": True},
            variance={"low": 1e-10, "high": 1e10},
            drift={"low": 1e-14, "default": 1e-6},
            step={"low": 1e-12},
        ),
    ]


def _runs_forward(values: np.ndarray) -> bool:
    if values.dtype.kind not in "fmM" or (values.dtype.kind == "f" and np.isinf(values).any()):
        return False
    steps = rid.records.time_steps(values)
    return bool(len(steps) and (steps > 0).mean() > 0.8)


def _is_time(key: str, name: str, table: "DataFrame") -> bool:
    if table[name].dtype != float or _TIME.match(name):
        return True
    steps = np.diff(table[name].to_numpy()[:1000])
    return (
        key == "1"
        and table.shape[1] > 1
        and bool(np.mean(np.abs(steps - steps[0]) < 0.01 * steps[0]) > 0.9)
    )


def _roles(signals: dict[str, str], table: "DataFrame") -> tuple[str, str]:
    """The output and the input: by name, or else the last and the first that vary."""
    varied = [key for key, name in signals.items() if table[name].min() < table[name].max()]
    keys = varied or list(signals)

    def named(pattern: str) -> list[str]:
        return [key for key in keys if re.match(pattern, signals[key], re.IGNORECASE)]

    inputs = named(r"u(?![a-z])|u(?-i:[A-Z])|input|in\b")[:1]
    # An input that is set by hand takes few values.
    inputs = (
        inputs
        or [k for k in keys if 10 * table[signals[k]][:5000].nunique() < min(len(table), 50)][:1]
    )
    rest = [key for key in keys if key not in inputs] or keys
    output = (named(r"y(?![a-z])|y(?-i:[A-Z])|out") or rest[-1:])[0]
    return output, next((key for key in inputs + keys if key != output), "")
