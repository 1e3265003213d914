"""The small figures in the text: one update of a battery's resting voltage, and the loss."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    INK,
    Diagram,
    Figure,
    Lab,
    Part,
    Settings,
    Slider,
    View,
    Wire,
    moves,
    number,
)

from .panels import GAIN, MEAN

READINGS = np.array([3.74, 3.66, 3.73, 3.67, 3.80, 3.66, 3.64])
"""In volts. The first five are those of the worked example."""
_VOLTS = (3.58, 3.84)


def pull(s: Settings) -> View:
    t = s.count
    times, y = np.arange(1, t + 1), np.r_[READINGS[: t - 1], s.volts]
    means = rid.recursive_mean(y)
    old, new = means[-2:]
    error, step = round(s.volts - old, 12), round(new - old, 12)
    figure = Figure(
        "",
        "reading t",
        "volts",
        wide=True,
        x_range=(0.6, 8.9),
        y_range=_VOLTS,
        x_ticks={k: str(k) for k in range(1, 9)},
        summary=f"Reading {t} moves the mean from {number(old, 4)} to {number(new, 4)} V.",
    )
    figure.line([t, t], [old, s.volts], "error", INK, "thin")
    figure.points(times, y, "readings", size=7)
    figure.line(times, np.r_[means[:-1], old], "mean", MEAN, steps=True)
    figure.line([t, t], [old, new], "step", GAIN)
    figure.line([t, t + 0.7], [new, new], "", MEAN)
    figure.handle("reading", t, s.volts, "The newest reading", INK, along="y")
    caption = f"The error is {number(error)} V, and the step is {number(step)} V."
    return View([figure], caption, facts={"error": error, "step": step})


def bowl(s: Settings) -> View:
    y, times = READINGS[:5], np.arange(1, 6)
    guesses = np.linspace(3.6, 3.82, 45)
    loss, lowest = (float(np.sum((y - level) ** 2)) for level in (s.guess, y.mean()))
    misses = Figure(
        "The misses",
        "reading t",
        "volts",
        x_range=(0.5, 6.2),
        y_range=_VOLTS,
        x_ticks={k: str(k) for k in range(1, 6)},
        summary=f"Five readings, and their distances from a guess of {number(s.guess, 4)} V.",
    )
    stems = np.column_stack([y, np.full(5, s.guess), np.full(5, np.nan)])
    misses.line(np.repeat(times, 3), stems.ravel(), "", INK, "thin")
    misses.points(times, y, size=7)
    misses.line([0.5, 6.2], [s.guess] * 2, "", MEAN)
    misses.handle("guess", 5.7, s.guess, "The guess", MEAN, along="y")
    curve = Figure(
        "The loss",
        "guess (volts)",
        "loss",
        x_range=(3.59, 3.83),
        y_range=(0, 0.09),
        summary="A parabola, whose lowest point is at the mean.",
    )
    curve.line(guesses, np.sum((y - guesses[:, None]) ** 2, axis=1), "", DATA)
    curve.rule(x=float(y.mean()), style="batch")
    curve.points([s.guess], [loss], "", MEAN, size=10)
    caption = (
        f"This guess scores {number(loss)}. The mean, {number(y.mean())} V, "
        f"scores {number(lowest)}."
    )
    return View([misses, curve], caption, facts={"loss": loss, "lowest": lowest})


FIGURES = {
    "pull": Lab(
        [
            Slider("count", "Number of the newest reading", 2, 8, 5, 1),
            Slider("volts", "The newest reading", 3.6, 3.82, 3.8, 0.002),
        ],
        pull,
        {"reading": moves(y="volts")},
    ),
    "bowl": Lab(
        [Slider("guess", "The guess", 3.6, 3.82, 3.63, 0.002)], bowl, {"guess": moves(y="guess")}
    ),
}

DIAGRAMS = {
    "loop": Diagram(
        "The reading less the stored estimate, times the gain, is added to the stored estimate.",
        {
            "in": Part(0, 0, "y", "signal"),
            "less": Part(0.5, 0, kind="sum"),
            "gain": Part(1.4, 0, "gain K"),
            "plus": Part(2.3, 0, kind="sum"),
            "fork": Part(3.5, 0, kind="dot"),
            "out": Part(4, 0, "θ̂(t)", "signal"),
            "store": Part(2.95, 1, "store"),
            "tap": Part(2.3, 1, kind="dot"),
        },
        [
            Wire("in", "less"),
            Wire("less", "gain", "ε"),
            Wire("gain", "plus", "Kε"),
            Wire("plus", "fork"),
            Wire("fork", "out"),
            Wire("fork", "store", down_first=True),
            Wire("store", "tap"),
            Wire("tap", "plus"),
            Wire("tap", "less", "old estimate θ̂", minus=True),
        ],
    )
}
