"""The small figures in the text: a battery's line with its squares, and a projection."""

import numpy as np
from numpy.typing import ArrayLike

import rid_core as rid
from lessons.kit import (
    DATA,
    ESTIMATE,
    INK,
    Array,
    Figure,
    Lab,
    Settings,
    Slider,
    View,
    battery,
    moves,
    number,
    pair,
)

from .panels import GUESS

AMPS = np.arange(5.0)
VOLTS = np.array([3.73, 3.61, 3.62, 3.51, 3.53])
_RINGS = np.array([0.5, 3.5])
_AMP = 0.17
"""An ampere is drawn as long as this many volts, so that equal axes keep the squares square."""
_SLANT, _DEPTH = 0.6, 0.45
"""How far a step into the sheet goes across the page, and up it."""


def squares(s: Settings) -> View:
    theta = np.linalg.solve(battery.regressors(_RINGS), [s.left, s.right])
    phi = battery.regressors(AMPS)
    residuals = VOLTS - phi @ theta
    loss, lowest = (float(r @ r) for r in (residuals, rid.least_squares(phi, VOLTS).residuals))
    figure = Figure(
        "",
        "current I (A)",
        "voltage V",
        wide=True,
        equal=True,
        x_range=(-0.05, 0.8),
        y_range=(3.42, 3.8),
        x_ticks={_AMP * amps: number(amps) for amps in AMPS},
        summary=f"Five readings, a line, and squares whose areas add up to {number(loss)}.",
    )
    for at, volts, miss in zip(_AMP * AMPS, VOLTS, residuals, strict=True):
        across = at + abs(miss) * np.array([0, 1, 1, 0, 0])
        up = volts - miss * np.array([0, 0, 1, 1, 0])
        figure.area(across, up, colour=GUESS)
        figure.line(across, up, "", GUESS, "thin")
    ends = np.array([-0.3, 4.7])
    figure.line(_AMP * ends, battery.regressors(ends) @ theta, "", GUESS)
    figure.points(_AMP * AMPS, VOLTS, "", INK, size=7)
    for name, amps in zip(("left", "right"), _RINGS, strict=True):
        figure.handle(
            name, _AMP * amps, getattr(s, name), f"The line's {name} end", GUESS, along="y"
        )
    rest, ohms = theta.round(9)
    verdict = (
        "No line does better." if loss - lowest < 1e-12 else f"The lowest is {number(lowest)}."
    )
    line = f"E = {number(rest, 4)} V and R = {number(ohms, 2)} Ω"
    caption = f"{line} give a loss of {number(loss)}. {verdict}"
    return View([figure], caption, facts={"theta": theta, "loss": loss, "lowest": lowest})


def _seen(*points: ArrayLike) -> Array:
    """Points in space, as a row of x and a row of y on the page."""
    return np.array([[1, _SLANT, 0], [0, _DEPTH, 1]]) @ np.array(points, float).T


def sheet(s: Settings) -> View:
    Y, fit, guess = np.array([[0, 0, s.height], [0, 0, 0], [s.across, s.back, 0]])
    best, step, miss = (float(side @ side) for side in (Y - fit, guess - fit, Y - guess))
    figure = Figure(
        "",
        "",
        "",
        wide=True,
        equal=True,
        axes=False,
        x_range=(-3.4, 3.4),
        y_range=(-0.85, 2.15),
        summary="Y above a sheet, in a right triangle with the fit below it and a guess.",
    )
    corners = [-2.4, -1.6, 0], [2.4, -1.6, 0], [2.4, 1.6, 0], [-2.4, 1.6, 0]
    figure.area(*pair(_seen(*corners)), r"the sheet of all $\Phi\theta$", DATA)
    figure.line(*pair(_seen(fit, guess)), "", INK, "thin")
    if step > 0.05:
        along, up = 0.18 * guess / np.sqrt(step), np.array([0, 0, 0.18])
        figure.line(*pair(_seen(along, along + up, up)), "", INK, "thin")
    figure.line(*pair(_seen(Y, guess)), r"$\varepsilon$ of the guess", GUESS)
    figure.line(*pair(_seen(Y, fit)), r"$\hat\varepsilon$ of the fit")
    figure.points(*pair(_seen(Y)), "", INK, size=9)
    figure.points(*pair(_seen(fit)), "", ESTIMATE, size=9)
    figure.label(0, s.height, "Y", lift=15)
    figure.label(0, 0, "fit", ESTIMATE, lift=-15)
    figure.handle("guess", *pair(_seen(guess)[:, 0]), "The guess", GUESS)
    caption = (
        f"The fit's loss is {number(best, 4)}. The guess adds {number(step, 4)}, "
        f"which makes {number(miss, 4)}."
    )
    return View([figure], caption, facts={"best": best, "step": step, "miss": miss})


def _on_the_sheet(_: Settings, x: float, y: float) -> dict[str, float]:
    back = float(np.clip(y / _DEPTH, -1.4, 1.4))
    return {"across": x - _SLANT * back, "back": back}


FIGURES = {
    "squares": Lab(
        [
            Slider("left", "Voltage at 0.5 A", 3.45, 3.75, 3.63, 0.005),
            Slider("right", "Voltage at 3.5 A", 3.45, 3.75, 3.6, 0.005),
        ],
        squares,
        {"left": moves(y="left"), "right": moves(y="right")},
    ),
    "sheet": Lab(
        [
            Slider("across", "Across the sheet", -2.2, 2.2, 2.0, 0.1),
            Slider("back", "Into the sheet", -1.4, 1.4, -0.5, 0.1),
            Slider("height", "Height of Y", 0.3, 1.8, 1.5, 0.1),
        ],
        sheet,
        {"guess": _on_the_sheet},
    ),
}
