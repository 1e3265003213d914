"""The small figures in the text: one update of a battery's line, and what it does to P."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    ESTIMATE,
    INK,
    Diagram,
    Figure,
    Lab,
    Part,
    Settings,
    Slider,
    View,
    Wire,
    battery,
    moves,
    number,
    pair,
)

BELIEF = np.array([3.6, 0.1])
_AMPS = np.array([0.0, 4.0])
_OLD = f"{ESTIMATE}/0.4"


def update(s: Settings) -> View:
    phi = battery.regressors([s.current])
    trace = rid.RLS(p0=s.p0, theta0=BELIEF).run(phi, [s.volts])
    new, error = trace.theta[0], float(trace.error[0])
    left = s.volts - float(phi[0] @ new)
    data = Figure(
        "In the data",
        "current I (A)",
        "voltage V",
        x_range=(0, 4),
        y_range=(3.1, 3.9),
        summary="The line before and after one reading, which pulls it closer.",
    )
    data.line(_AMPS, battery.regressors(_AMPS) @ BELIEF, "before", _OLD)
    data.line(_AMPS, battery.regressors(_AMPS) @ new, "after")
    data.line([s.current] * 2, [s.volts - error, s.volts], "", INK, "thin")
    data.label(s.current + 0.1, s.volts - error / 2, "ε", anchor="left")
    data.points([s.current], [s.volts], "", INK, size=7)
    data.handle("reading", s.current, s.volts, "The new reading", INK)
    plane = Figure(
        "In the parameters",
        *battery.NAMES,
        x_range=(3.3, 3.9),
        y_range=(-0.12, 0.24),
        summary=f"The estimate steps from (3.6, 0.1) to ({number(new[0])}, {number(new[1])}).",
    )
    ohms = np.array([-1.0, 1.0])
    plane.line(s.volts + ohms * s.current, ohms, "fit the reading", DATA, "thin")
    plane.line(*pair(np.column_stack([BELIEF, new])), "", ESTIMATE, "thin")
    plane.points(*pair(BELIEF[:, None]), "", _OLD, size=9)
    plane.points(*pair(new[:, None]), "", ESTIMATE, size=9)
    caption = f"The error was {number(error, 2)} V, and {number(left, 2)} V of it is left."
    return View([data, plane], caption, facts={"error": error, "left": left})


def squeeze(s: Settings) -> View:
    phi = np.array([s.across, s.up])
    P = rid.RLS(p0=1).run(np.tile(phi, (s.count, 1)), np.zeros(s.count)).state.P
    assert P is not None
    thin, wide = np.sqrt(np.linalg.eigvalsh(P))
    figure = Figure(
        "",
        "error in θ₁",
        "error in θ₂",
        x_range=(-1.5, 1.5),
        y_range=(-1.25, 1.25),
        equal=True,
        wide=True,
        summary="A circle, and the ellipse that is left when it is squeezed along φ.",
    )
    figure.ellipses([0, 0], np.eye(2), "$P$ before", DATA)
    figure.ellipses([0, 0], P, "$P$ after", "@parameter-0", "estimate")
    figure.line([0, s.across], [0, s.up], "", INK, "thin")
    figure.label(s.across, s.up, "φ", lift=19)
    figure.handle("phi", s.across, s.up, "The regressor", INK)
    caption = rf"The radius is {number(thin, 2)} along $\varphi$, and {number(wide, 2)} across."
    return View([figure], caption, facts={"thin": thin, "wide": wide})


FIGURES = {
    "update": Lab(
        [
            Slider("current", "Current", 0.0, 4.0, 1.0, 0.01),
            Slider("volts", "Voltage", 3.1, 3.9, 3.75, 0.002),
            Slider("p0", "How unsure the estimate is", 0.01, 100.0, 1.0, 0.1, log=True),
        ],
        update,
        {"reading": moves("current", "volts")},
    ),
    "squeeze": Lab(
        [
            Slider("across", "First entry", -2.2, 2.2, 1.2, 0.01),
            Slider("up", "Second entry", -1.2, 1.2, 0.7, 0.01),
            Slider("count", "Samples", 1, 30, 1, 1),
        ],
        squeeze,
        {"phi": moves("across", "up")},
    ),
}

DIAGRAMS = {
    "loop": Diagram(
        "The battery's output less the model's prediction, times the gain, corrects the model.",
        {
            "in": Part(0, 0, "φ", "signal"),
            "fork": Part(0.55, 0, kind="dot"),
            "plant": Part(1.6, 0, "battery θ"),
            "model": Part(1.6, 1, "model θ̂"),
            "sum": Part(3.2, 1, kind="sum"),
            "gain": Part(2.5, 2, "gain K"),
        },
        [
            Wire("in", "fork"),
            Wire("fork", "plant"),
            Wire("fork", "model", down_first=True),
            Wire("plant", "sum", "y"),
            Wire("model", "sum", "prediction", minus=True),
            Wire("sum", "gain", "ε", down_first=True),
            Wire("gain", "model", "Kε"),
        ],
    )
}
