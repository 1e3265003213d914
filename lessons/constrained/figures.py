"""The small figures in the text: a cell's two readings, and a pin that is hard or soft."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    ESTIMATE,
    INK,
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

from .panels import PIN

CURRENTS, VOLTS = np.array([1.0, 3.0]), np.array([3.62, 3.56])
PHI = battery.regressors(CURRENTS)
FREE = rid.least_squares(PHI, VOLTS)
_AMPS = np.array([-0.3, 4.3])
_ENDS = battery.regressors(_AMPS)


def _readings(title: str, summary: str, *, wide: bool = False) -> Figure:
    figure = Figure(
        title,
        "current I (A)",
        "voltage V",
        x_range=(-0.3, 4.3),
        y_range=(3.42, 3.78),
        wide=wide,
        summary=summary,
    )
    figure.line(_AMPS, _ENDS @ FREE.theta, "free", INK, "batch")
    figure.points(CURRENTS, VOLTS, size=8)
    return figure


def touch(s: Settings) -> View:
    theta = np.array([s.rest, s.ohms])
    best = rid.least_squares(PHI, VOLTS, constraint=([1, 0], s.rest)).theta
    # The free line meets both readings, so the bowl's bottom is at zero.
    loss, least = (float(np.sum((VOLTS - PHI @ each) ** 2)) for each in (theta, best))
    plane = Figure(
        "In the parameters",
        *battery.NAMES,
        x_range=(3.5, 3.8),
        y_range=(-0.04, 0.1),
        summary=f"A path across the contours of the loss. It is lowest at R = {number(best[1])} Ω.",
    )
    levels = np.array([0.015, 0.045, 0.075, 0.105])[:, None, None] ** 2
    plane.ellipses(FREE.theta, levels * FREE.P, colour=f"{DATA}/0.5")
    plane.ellipses(FREE.theta, loss * FREE.P, "contour", ESTIMATE, "estimate")
    plane.line([s.rest] * 2, [-1, 1], "path", PIN)
    plane.points(*pair(FREE.theta[:, None]), "", INK, size=7, symbol="circle-open")
    plane.handle("walk", s.rest, s.ohms, "The place on the path", along="y")
    data = _readings("In the data", "Two readings, and a line that turns about the pin.")
    data.line(_AMPS, _ENDS @ theta, "pinned")
    for current, volts, fitted in zip(CURRENTS, VOLTS, PHI @ theta, strict=True):
        data.line([current] * 2, [volts, fitted], "", INK, "thin")
    data.points([0], [s.rest], "", PIN, size=10)
    if abs(s.ohms - best[1]) < 1e-9:
        verdict = "No point of the path is lower."
    else:
        verdict = f"A {'larger' if s.ohms < best[1] else 'smaller'} R lowers it."
    caption = f"The loss is {loss * 1e6:.0f} mV². {verdict}"
    return View([plane, data], caption, facts={"loss": loss, "least": least, "best": best})


def soft(s: Settings) -> View:
    C = battery.regressors([s.current])[0]
    S = float(C @ FREE.P @ C)
    theta = FREE.theta + FREE.P @ C / (s.slack + S) * (s.volts - C @ FREE.theta)
    share = S / (s.slack + S)
    figure = _readings("", "The line leans from the free fit towards the pin.", wide=True)
    figure.line(_AMPS, _ENDS @ theta, "constrained")
    figure.points([s.current], [s.volts], "pin", PIN, size=7)
    figure.handle("pin", s.current, s.volts, "The pin", PIN)
    caption = (
        f"The data's own doubt there is $S$ = {number(S)}, so the line goes "
        f"$S/(S + W)$ = {share:.0%} of the way to the pin."
    )
    return View([figure], caption, facts={"theta": theta, "share": share})


FIGURES = {
    "touch": Lab(
        [
            Slider("rest", "The known resting voltage", 3.56, 3.74, 3.7, 0.005),
            Slider("ohms", "The resistance", -0.03, 0.09, 0.03, 0.002),
        ],
        touch,
        {"walk": moves(y="ohms")},
    ),
    "soft": Lab(
        [
            Slider("current", "The pin's current", 0.0, 4.0, 0.0, 0.02),
            Slider("volts", "The pin's voltage", 3.44, 3.76, 3.7, 0.002),
            Slider("slack", "Slack", 0.0, 10.0, 2.5, 0.1),
        ],
        soft,
        {"pin": moves("current", "volts")},
    ),
}
