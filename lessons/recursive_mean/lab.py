"""The mean of noisy readings, kept up to date one reading at a time."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    EDITS,
    NOISE,
    SEED,
    SIMULATED_OR_NILE,
    Call,
    Lab,
    Playback,
    Readout,
    Settings,
    Slider,
    View,
    number,
)

from . import panels
from .experiment import DROP_YEAR, SAMPLES, Data, nile, simulated


def run(s: Settings) -> View:
    data = nile() if s.data == "nile" else simulated(s)
    count = np.arange(1.0, len(data.y) + 1)
    means, batch = rid.recursive_mean(data.y), float(data.y.mean())
    old = np.r_[0, means[:-1]]
    error, gain, funnel = data.y - old, 1 / count, 2 * data.sigma / np.sqrt(count)
    push = means[-1] - rid.recursive_mean(data.y - data.glitch)[-1]
    below = float(np.mean(error[data.times >= DROP_YEAR] < 0)) if data.real else np.nan
    # Not update_playback: that shows φ, which the next lesson introduces.
    readouts = [
        Readout(r"error $\varepsilon$", error, symbol="epsilon"),
        Readout("reading $y$", data.y, "=", symbol="y"),
        Readout(r"old $\hat\theta$", old, "−", parameters=True),
        Readout(r"new $\hat\theta$", means, parameters=True, symbol="theta_hat(t)"),
        Readout(r"old $\hat\theta$", old, "=", parameters=True, symbol="theta_hat"),
        Readout("gain $K$", gain, "+", symbol="K"),
        Readout(r"error $\varepsilon$", error, "×"),
    ]
    columns = {"t": data.times, "y": data.y, "error": error, "gain": gain, "theta": means}
    return View(
        [
            panels.readings_figure(data, means, batch),
            panels.funnel_figure(data, means, funnel),
            panels.storage_figure(data, count),
        ],
        _caption(data, means[-1], batch, funnel[-1], push),
        playback=Playback(data.times, readouts, label=data.clock.split()[-1], leap=100),
        facts=columns
        | {"batch": batch, "funnel": funnel, "level": data.level}
        | {"push": push, "percent_below": 100 * below},
        data=columns,
        call=Call({"Y": data.y}, means, "the mean after each reading"),
    )


def _caption(data: Data, mean: float, batch: float, width: float, push: float) -> str:
    both = (
        f"After all {len(data.y)} readings the recursive mean is {number(mean, 4)}; storing them "
        f"all and averaging gives {number(batch, 4)}."
    )
    if data.real:
        return f"{both} But from {DROP_YEAR} on, the river has averaged {number(data.level)}."
    funnel = (
        f"the funnel has narrowed to ±{number(width, 2)}"
        if width
        else "with no noise there is no funnel"
    )
    glitch = f" The glitch still adds {number(push, 2)} to the mean." if push else ""
    return f"{both} The true level is {number(data.level)}, and {funnel}.{glitch}"


SIMULATED = {"data": ["simulated"]}
LAB = Lab(
    [
        NOISE.but(when=SIMULATED),
        Slider(
            "glitch",
            "Glitch in one reading",
            0.0,
            10.0,
            0.0,
            0.1,
            when=SIMULATED,
            help="Added to a single reading, as by a loose wire.",
        ),
        SIMULATED_OR_NILE,
        Slider("glitch_at", "Sample with the glitch", 1, SAMPLES, 20, 1, more=True, when=SIMULATED),
        SEED.but(when=SIMULATED),
        EDITS,
    ],
    run,
)
