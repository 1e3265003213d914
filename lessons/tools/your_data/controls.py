"""The page's controls."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from lessons.kit import Choice, Slider, Text
from lessons.kit.lab.controls import Control, Ticks
from lessons.kit.lab.methods import METHODS, method_sliders
from lessons.kit.numbers import literal
from rid_core.tables.naming import row_count

from .clock import UNIT_NAMES, counts_rows
from .roles import Roles
from .step_model import ORDERS
from .structure import MAX_PARAMETERS

if TYPE_CHECKING:
    from pandas import DataFrame

ESTIMATORS = {
    "exact": replace(METHODS["square-root"], label="RLS, no prior", sliders=("forgetting",)),
    **{key: method for key, method in METHODS.items() if method.takes == "rows"},
}
FIRST_P0 = 1e6
_OWN_ORDERS = 60
"""This many columns can have an order and a delay of their own."""
STRUCTURES = {
    "step1": "1st order + dead time",
    "step2": "2nd order + dead time",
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


def controls(
    table: "DataFrame", identity: str, guess: Roles, start: Mapping[str, Any]
) -> list[Control]:
    """``start`` has the defaults that depend on the kind of record."""
    return [*_of_signals(table, identity, guess, start), *_of_model(guess, start["structure"])]


def _of_signals(
    table: "DataFrame", identity: str, guess: Roles, start: Mapping[str, Any]
) -> list[Control]:
    """Columns go by their place, so that no name from a private file ends up in a link."""
    signals, inputs = guess.signals, ",".join(guess.inputs)
    rows, data = row_count(table), partial(Choice, group="Signals")
    numeric = [key for key, name in guess.clocks.items() if table[name].dtype == float]
    counters = [key for key in numeric if counts_rows(table, guess.clocks[key])]
    other_output, other_inputs = guess.validation or (guess.output, [])
    checks = {"rows": "the other rows", "columns": "other columns", "file": "the second file"}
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
            "unit",
            "Time unit",
            {"auto": "detect"} | {key: UNIT_NAMES[key] for key in UNIT_NAMES if key != "samples"},
            when={"time": numeric},
            help="The unit of the time column.",
        ),
        Text(
            "dt",
            "Sample time",
            f"{guess.sample_time:.10g}" if guess.sample_time else "",
            placeholder="in seconds",
            group="Signals",
            when={"time": ["none", *counters]},
            help="The time between two rows: 0.1, 20 ms or 50 Hz.",
        ),
        data(
            "uneven",
            "Uneven times",
            {"gaps": "leave gaps", "resample": "resample"},
            when={"time": list(guess.clocks)},
            help="Resampling draws straight lines between the rows, and reads them at even times.",
        ),
        span("first", "Fit from", default=1),
        span("last", "to row", default=start["last"]),
        data(
            "remove",
            "Remove",
            {
                "mean": "the means",
                "start": "the starting levels",
                "trend": "linear trends",
                "nothing": "nothing",
            },
            start=start["remove"],
            when={"structure": [s for s in STRUCTURES if s not in ORDERS]},
        ),
        data("check", "Validate on", checks, start=start["check"]),
        data(
            "check_output", "Its output", signals, start=other_output, when={"check": ["columns"]}
        ),
        Ticks(
            "check_inputs",
            "Its inputs",
            signals,
            ",".join(other_inputs),
            group="Signals",
            when={"check": ["columns"], "structure": [s for s in STRUCTURES if s != "ar"]},
        ),
    ]


def _of_model(guess: Roles, structure: str) -> list[Control]:
    signals, model = guess.signals, partial(Slider, group="Model", typed=True)
    with_input = {"structure": list(WITH_LAGGED_INPUT)}
    shared = with_input | {"each": ["shared"]}
    any_method = {"structure": [s for s in STRUCTURES if s not in WITH_OWN_METHOD]}
    return [
        Choice("structure", "Structure", STRUCTURES, start=structure, group="Model"),
        Text(
            "size",
            "Step size",
            placeholder="such as 50",
            group="Model",
            when={"structure": [] if guess.inputs else list(ORDERS)},
            help="How much the input changed, if the step is not in the file.",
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
