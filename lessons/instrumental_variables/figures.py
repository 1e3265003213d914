"""The small figures in the text: what each method asks of the errors, and what that costs."""

from functools import cache

import numpy as np

from lessons.kit import INK, Array, Diagram, Figure, Lab, Part, Settings, Slider, View, Wire, number

from .experiment import POLE, RUNS, SAMPLES, estimates, records, rows
from .panels import RIV, RLS

QUIET = 0.3
"""A noise at which the record's length decides which method wins."""
_GROUPS, _LINES = 16, 20
_POLES = np.array([0.0, 1.6])


@cache
def _averages() -> list[tuple[Array, Array, Array]]:
    """A signal, y(t) − u(t − 1) and y(t − 1), averaged over samples with a like signal."""
    u, y = records(-POLE, 1, 0, 1)
    kept, last = (y[:, 2:] - u[:, 1:-1]).ravel(), y[:, 1:-1].ravel()
    found = []
    for signal in (last, u[:, :-2].ravel()):
        groups = np.argsort(signal).reshape(_GROUPS, -1)
        found.append((signal[groups].mean(1), kept[groups].mean(1), last[groups].mean(1)))
    return found


def tilt(s: Settings) -> View:
    looks = (("Against the regressor", "y(t−1)", RLS), ("Against the current", "u(t−2)", RIV))
    figures, slopes = [], []
    for (title, name, colour), (signal, kept, last) in zip(looks, _averages(), strict=True):
        errors = kept - s.guess * last
        slope = round(float(signal @ errors / (signal @ signal)), 2)
        figure = Figure(
            title,
            name,
            "mean error",
            y_range=(-1.2, 1.2),
            summary=f"The mean error against {name} has a slope of {number(slope)}.",
        )
        figure.rule(y=0, colour=f"{INK}/0.4")
        figure.line(signal, slope * signal, "", colour)
        figure.points(signal, errors)
        figures.append(figure)
        slopes.append(slope)
    caption = f"The slopes are {number(slopes[0])} and {number(slopes[1])}."
    return View(figures, caption, facts={"slopes": slopes})


def price(s: Settings) -> View:
    u, y = records(-POLE, QUIET, 0, 1)
    phi, end = rows(y, u), np.array([s.samples])
    rls, riv = (estimates(phi, y, z, end) for z in (phi, rows(u, u, 2)))
    caption = f"The median miss is {number(rls.miss, 2)} for RLS and {number(riv.miss, 2)} for RIV."
    figure = Figure("", "estimated pole", "run", x_range=(0.55, 1.05), wide=True, summary=caption)
    figure.rule(x=POLE, name="truth", style="truth")
    for name, colour, outcome in (("RLS", RLS, rls), ("RIV", RIV, riv)):
        figure.points(-outcome.theta[:, -1, 0], np.arange(1, RUNS + 1), name, colour, size=6)
    return View([figure], caption, facts={"rls": rls.miss, "riv": riv.miss})


def crossing(s: Settings) -> View:
    u, y = (each[:_LINES] for each in records(-POLE, 1, 0, 1))
    d = s.delay
    kept, last = (
        (u[:, :-d] * each).mean(axis=1) for each in (y[:, d:] - u[:, d - 1 : -1], y[:, d - 1 : -1])
    )
    poles = kept / last
    caption = f"The crossings run from {number(poles.min(), 2)} to {number(poles.max(), 2)}."
    figure = Figure(
        "",
        "guessed pole",
        "mean of u(t−d) × error",
        x_range=(_POLES[0], _POLES[1]),
        y_range=(-0.5, 0.5),
        wide=True,
        summary=f"{_LINES} straight lines, one for each run. {caption}",
    )
    figure.rule(y=0, colour=f"{INK}/0.4")
    figure.rule(x=POLE, name="truth", style="truth")
    ends = np.r_[_POLES, np.nan]
    lines = kept[:, None] - last[:, None] * ends
    figure.line(np.tile(ends, _LINES), lines.ravel(), "", f"{RIV}/0.5", "thin")
    figure.points(poles, np.zeros(_LINES), "estimates", RIV, size=7)
    return View([figure], caption, facts={"poles": poles, "slopes": -last})


FIGURES = {
    "tilt": Lab([Slider("guess", "The guessed pole", 0.4, 1.0, 0.59, 0.01)], tilt),
    "price": Lab([Slider("samples", "Samples", 20, SAMPLES, 30, 10)], price),
    "crossing": Lab([Slider("delay", "The instrument's delay", 2, 20, 2, 1)], crossing),
}

DIAGRAMS = {
    "model": Diagram(
        "The input drives the battery and a rough model. Noise reaches only the battery's output. "
        "RIV takes its regressor from that output, and its instrument from the model's.",
        {
            "in": Part(0, 1, "u", "signal"),
            "fork": Part(0.5, 1, kind="dot"),
            "noise": Part(1.5, 0.1, "noise v", "signal"),
            "plant": Part(1.5, 1, "battery"),
            "model": Part(1.5, 2, "rough model"),
            "riv": Part(3.1, 1, "RIV"),
            "out": Part(3.8, 1, "θ̂", "signal"),
        },
        [
            Wire("in", "fork"),
            Wire("fork", "plant"),
            Wire("fork", "model", down_first=True),
            Wire("noise", "plant"),
            Wire("plant", "riv", "y, for φ"),
            Wire("model", "riv", "x, for z"),
            Wire("riv", "out"),
        ],
    )
}
