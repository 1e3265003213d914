"""The small figures in the text: digits that cancel, and a rotation that makes a zero."""

from decimal import Context, Decimal, localcontext

import numpy as np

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
    method,
    moves,
    number,
)

DIGITS, PHI = 7, 3
_MANTISSA = Decimal("4.567891")
_ROOT = method("square-root")


def cancel(s: Settings) -> View:
    P = _MANTISSA.scaleb(s.places - 1)
    exact = P / (1 + PHI * P * PHI)
    # Decimal arithmetic, so that the digits on the page are the ones that get rounded.
    with localcontext(Context(prec=DIGITS)):
        K = P * PHI / (1 + PHI * P * PHI)
        taken = K * (PHI * P)
        computed = P - taken
    caption = f"The computer gets {computed:f}, where {exact:.7f} is right.".replace("-", "−")
    figure = Figure(
        "", "", "", x_range=(-13.5, 8), y_range=(-3.6, 0.6), axes=False, wide=True, summary=caption
    )
    left, right = _column(s.places - 1) - 0.5, _column(s.places - DIGITS) + 0.5
    figure.band([left, right], -3.5, 0.5, "the seven places", method("rls"))
    figure.line([-13.3, 7.8], [-1.5, -1.5], "", INK, "thin")
    rows = {"P": f"{P:f}", "− KφP": f"{taken:f}", "P(t)": f"{computed:f}", "exact": f"{exact:.7f}"}
    for row, (name, text) in enumerate(rows.items()):
        figure.label(-13.3, -row, name, anchor="left")
        whole, point, fraction = text.replace("-", "−").partition(".")
        for i, digit in enumerate(whole + fraction):
            figure.label(_column(len(whole) - 1 - i), -row, digit, size=17)
        if point:
            figure.label(0, -row, point, size=17)
    return View([figure], caption, facts={"P": P, "computed": computed, "exact": exact})


def _column(power: int) -> float:
    """Where the digit for this power of ten stands. The decimal point is at 0."""
    return -power - 0.7 if power >= 0 else -power - 0.3


def rotate(s: Settings) -> View:
    length, start = np.hypot(s.a, s.b), np.arctan2(s.b, s.a)
    angles = np.linspace(start, start * (1 - s.turn / 100), 30)
    arc = length * np.array([np.cos(angles), np.sin(angles)])
    across, up = turned = arc[:, -1]
    caption = f"The pair is ({number(across)}, {number(up)}), still of length {number(length)}."
    figure = Figure(
        "",
        "entry in the triangle",
        "entry in the new row",
        x_range=(-0.5, 6.5),
        y_range=(-4, 4),
        equal=True,
        wide=True,
        summary=caption,
    )
    figure.rule(y=0, colour=DATA)
    figure.line([0, s.a], [0, s.b], "before", DATA)
    figure.line(arc[0], arc[1], "", DATA, "thin")
    figure.line([0, across], [0, up], "rotated", _ROOT)
    figure.points([across], [up], "", _ROOT, size=9)
    figure.handle("pair", s.a, s.b, "The pair of entries", INK)
    return View([figure], caption, facts={"turned": turned})


FIGURES = {
    "cancel": Lab([Slider("places", "Digits before the point", 1, 8, 5, 1)], cancel),
    "rotate": Lab(
        [
            Slider("a", "Entry in the triangle", 0.5, 5.0, 4.0, 0.1),
            Slider("b", "Entry in the new row", -3.5, 3.5, 3.0, 0.1),
            Slider("turn", "Percent of the rotation", 0, 100, 60, 5),
        ],
        rotate,
        {"pair": moves("a", "b")},
    ),
}

DIAGRAMS = {
    "root": Diagram(
        "Each sample is rotated into U and z, which are kept. The estimate is solved from them.",
        {
            "in": Part(0, 0, "φ, y", "signal"),
            "rotate": Part(1, 0, "rotate"),
            "fork": Part(2, 0, kind="dot"),
            "solve": Part(2.7, 0, "solve"),
            "out": Part(3.5, 0, "θ̂", "signal"),
            "keep": Part(1.5, 1, "keep"),
        },
        [
            Wire("in", "rotate"),
            Wire("rotate", "fork", "U, z"),
            Wire("fork", "solve"),
            Wire("solve", "out"),
            Wire("fork", "keep", down_first=True),
            Wire("keep", "rotate"),
        ],
    )
}
