"""The page's controls."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from lessons.kit import Choice, Slider
from lessons.kit.lab.controls import Control, Ticks
from lessons.kit.lab.methods import METHODS, method_sliders
from lessons.kit.numbers import literal
from rid_core.tables.naming import row_count

from .roles import roles
from .structure import MAX_PARAMETERS

if TYPE_CHECKING:
    from pandas import DataFrame

ESTIMATORS = {
    "exact": replace(METHODS["square-root"], label="RLS, no prior", sliders=("forgetting",)),
    **{key: method for key, method in METHODS.items() if method.takes == "rows"},
}
OF_THE_TABLE = ("table", "output", "inputs", "time", "first", "last", "each")
"""Settings that mean nothing for another table. Nor do an input's own, such as nb_2."""
FIRST_P0 = 1e6
_OWN_ORDERS = 60
"""This many columns can have an order and a delay of their own."""
STRUCTURES = {
    "arx": "ARX",
    "armax": "ARMAX",
    "iv": "ARX, by instrumental variables",
    "oe": "output error",
    "bj": "Box–Jenkins",
    "fir": "FIR",
    "ar": "AR",
    "regression": "plain regression",
    "polynomial": "polynomial",
}
WITH_OWN_METHOD = ("iv", "oe", "bj")
WITH_LAGGED_INPUT = ("arx", "armax", "fir", *WITH_OWN_METHOD)


def fixed_arguments(key: str) -> dict[str, Any]:
    return {"p0": math.inf} if key == "exact" else {}


def controls(table: "DataFrame", identity: str) -> list[Control]:
    """Columns go by their place, so that no name from a private file ends up in a link."""
    guess = roles(table)
    signals, inputs = guess.signals, ",".join(guess.inputs)
    rows = row_count(table)
    data, model = partial(Choice, group="Signals"), partial(Slider, group="Model", typed=True)
    with_input = {"structure": list(WITH_LAGGED_INPUT)}
    shared = with_input | {"each": ["shared"]}
    any_method = {"structure": [s for s in STRUCTURES if s not in WITH_OWN_METHOD]}
    ends: dict[str, Any] = {
        "group": "Signals",
        "typed": True,
        "help": "The rows outside this range are held out.",
    }
    span: Any = partial(Slider, low=1, high=rows, step=1, **ends)
    return [
        data("table", "", {identity: ""}, when={"table": []}),
        data("output", "Output $y$", signals, start=guess.output),
        Ticks(
            "inputs",
            "Inputs $u$",
            signals,
            inputs,
            group="Signals",
            when={"structure": [s for s in STRUCTURES if s != "ar"]},
        ),
        data("time", "Time", {"none": "evenly spaced rows"} | guess.clocks, start=guess.time),
        data(
            "uneven",
            "Uneven times",
            {"gaps": "leave gaps", "resample": "resample"},
            when={"time": list(guess.clocks)},
            help="Resampling draws straight lines between the rows, and reads them at even times.",
        ),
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
            when={"structure": ["arx", "armax", "ar", "iv"]},
            help="How many past outputs.",
        ),
        model(
            "nf",
            "$n_f$",
            1,
            10,
            2,
            1,
            when={"structure": ["oe", "bj"]},
            help="How many poles each input has.",
        ),
        model(
            "nb",
            "$n_b$",
            1,
            MAX_PARAMETERS,
            2,
            1,
            when=shared,
            help="How many values of each input.",
        ),
        model("nk", "Delay $n_k$", 0, 100, 1, 1, when=shared, help="The lag of the newest input."),
        model(
            "nc",
            "$n_c$",
            1,
            10,
            1,
            1,
            when={"structure": ["armax", "bj"]},
            help="How many past noise values.",
        ),
        model(
            "nd",
            "$n_d$",
            1,
            10,
            1,
            1,
            when={"structure": ["bj"]},
            help="How many poles the noise has.",
        ),
        Choice(
            "each",
            "$n_b$ and $n_k$",
            {"shared": "the same for all inputs", "own": "for each input"},
            group="Model",
            when=with_input if len(signals) > 2 else {"each": ["own"]},
        ),
        *(
            model(
                f"{order}_{key}",
                f"$n_{order[1]}$ of {literal(name[:20])}",
                low,
                high,
                start,
                1,
                when=with_input | {"each": ["own"], "inputs": [key]},
            )
            for key, name in list(signals.items())[:_OWN_ORDERS]
            for order, low, high, start in (("nb", 1, MAX_PARAMETERS, 2), ("nk", 0, 100, 1))
        ),
        model("degree", "Degree", 0, 15, 1, 1, when={"structure": ["polynomial"]}),
        Choice(
            "method",
            "Method",
            {k: m.label for k, m in ESTIMATORS.items()},
            group="Estimator",
            when=any_method,
        ),
        *(
            slider
            if slider.name == "forgetting"
            else slider.but(when={**slider.when, **any_method})
            for slider in _SLIDERS
        ),
    ]


_SLIDERS = method_sliders(
    "method",
    group="Estimator",
    methods=ESTIMATORS,
    forgetting={"step": 0.0001, "typed": True},
    p0={"high": 1e12, "default": FIRST_P0},
    window={"high": 2000, "default": 100, "typed": True},
    variance={"low": 1e-10, "high": 1e10},
    drift={"low": 1e-14, "default": 1e-6},
    step={"low": 1e-12},
)
