"""The small figures in the text: two voltmeters read one cell, and their readings are blended."""

import numpy as np

from lessons.kit import (
    DATA,
    INK,
    Array,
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

from .panels import PLAIN, WEIGHTED

SIGMA_A = 10.0
"""In millivolts, as are the readings."""
_MILLIVOLTS = np.linspace(3640, 3790, 301)


def _best_share(sigma_b: float) -> float:
    return sigma_b**2 / (SIGMA_A**2 + sigma_b**2)


def _spread(share: Array | float, sigma_b: float) -> Array:
    return np.asarray(np.hypot(share * SIGMA_A, (1 - share) * sigma_b))


def _bell(centre: float, sigma: float) -> Array:
    """Of equal area whatever σ is, and of height 1 for meter A."""
    return SIGMA_A / sigma * np.exp(-(((_MILLIVOLTS - centre) / sigma) ** 2) / 2)


def bells(s: Settings) -> View:
    w = _best_share(s.sigma_b)
    blend, sigma = w * s.a + (1 - w) * s.b, float(_spread(w, s.sigma_b))
    figure = Figure(
        "",
        "voltage (mV)",
        "how likely",
        x_range=(_MILLIVOLTS[0], _MILLIVOLTS[-1]),
        y_range=(0, 1.7),
        wide=True,
        summary=f"Two bell curves, and their narrower product, which peaks at {blend:.0f} mV.",
    )
    for name, at, width, colour in (("A", s.a, SIGMA_A, INK), ("B", s.b, s.sigma_b, DATA)):
        figure.line(_MILLIVOLTS, _bell(at, width), name, colour)
        figure.handle(name.lower(), at, SIGMA_A / width, f"{name}'s reading", colour, along="x")
    figure.band(_MILLIVOLTS, 0, _bell(blend, sigma), colour=WEIGHTED)
    figure.line(_MILLIVOLTS, _bell(blend, sigma), "product", WEIGHTED)
    caption = rf"It peaks at {blend:.0f} mV, with $\sigma$ = {number(sigma)} mV. A counts {w:.0%}."
    return View([figure], caption, facts={"blend": blend, "sigma": sigma})


def share(s: Settings) -> View:
    shares, best = np.linspace(0, 1, 101), _best_share(s.sigma_b)
    here, least = (float(_spread(w, s.sigma_b)) for w in (s.share, best))
    figure = Figure(
        "",
        "A's share w",
        "σ of the blend (mV)",
        x_range=(-0.04, 1.04),
        y_range=(0, 32),
        wide=True,
        summary=f"The blend's standard deviation is least at the share {number(best, 2)}.",
    )
    figure.line(shares, _spread(shares, s.sigma_b), "", f"{INK}/0.55")
    figure.rule(y=SIGMA_A, name="A alone", style="batch")
    figure.points([0.5], [_spread(0.5, s.sigma_b)], "plain mean", PLAIN, size=9)
    figure.points([best], [least], "best", WEIGHTED, size=9)
    figure.handle("share", s.share, here, "A's share", INK, along="x")
    caption = (
        f"Your blend scatters by {number(here)} mV. The least is {number(least)} mV, at "
        f"$w$ = {number(best, 2)}."
    )
    return View([figure], caption, facts={"best": best, "here": here, "least": least})


_SIGMA_B = Slider("sigma_b", "Standard deviation of B", 8, 30, 20, 1)
_READING = Slider("a", "A's reading", 3660, 3770, 3700, 1)
FIGURES = {
    "bells": Lab(
        [_READING, _READING.but(name="b", label="B's reading", default=3730), _SIGMA_B],
        bells,
        {"a": moves("a"), "b": moves("b")},
    ),
    "share": Lab(
        [Slider("share", "A's share", 0.0, 1.0, 0.3, 0.01), _SIGMA_B],
        share,
        {"share": moves("share")},
    ),
}

DIAGRAMS = {
    "blend": Diagram(
        "Two meters read one cell. Their readings are multiplied by w and 1 − w, and added.",
        {
            "cell": Part(0, 0.6, "cell"),
            "a": Part(0.9, 0, "meter A"),
            "b": Part(0.9, 1.2, "meter B"),
            "share_a": Part(2.2, 0, "× w"),
            "share_b": Part(2.2, 1.2, "× (1 − w)"),
            "sum": Part(3.05, 0.6, kind="sum"),
            "out": Part(3.6, 0.6, "θ̂", "signal"),
        },
        [
            Wire("cell", "a", down_first=True),
            Wire("cell", "b", down_first=True),
            Wire("a", "share_a"),
            Wire("b", "share_b"),
            Wire("share_a", "sum"),
            Wire("share_b", "sum"),
            Wire("sum", "out"),
        ],
    )
}
