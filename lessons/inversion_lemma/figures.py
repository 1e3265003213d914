"""The small figures in the text: a change of rank one to an ellipse, and the thin correction."""

import numpy as np

from lessons.kit import (
    DATA,
    INK,
    Figure,
    Lab,
    Settings,
    Slider,
    View,
    moves,
    number,
    pair,
    parameter,
)

from .experiment import ordinary
from .panels import LEMMA

BEFORE = np.array([[1.0, 1.0], [1.0, 1.5]])
"""P after readings at 0, 1 and 1 A."""
_MOST_N, _MOST_K, _GAP = 12, 4, 3


def ellipse(s: Settings) -> View:
    P, phi = BEFORE, np.array([s.across, s.up])
    g = P @ phi
    # The reach of the flat ellipse whose shape is ggᵀ/d.
    reach = g / np.sqrt(1 + phi @ g)
    lost = np.outer(reach, reach)
    figure = Figure(
        "",
        "change in θ₁",
        "change in θ₂",
        x_range=(-2.1, 2.1),
        y_range=(-1.7, 1.7),
        equal=True,
        wide=True,
        summary="An ellipse, the one that a reading leaves inside it, and their flat difference.",
    )
    figure.ellipses([0, 0], P, "$P$ before", DATA)
    figure.ellipses([0, 0], P - lost, "$P$ after", LEMMA, "estimate")
    figure.line(*pair(np.column_stack([-reach, reach])), "what it loses", parameter(1))
    figure.line([0, s.across], [0, s.up], "", INK, "thin")
    figure.label(s.across + 0.25, s.up, "φ", anchor="left")
    figure.handle("phi", s.across, s.up, "The regressor", INK)
    caption = (
        rf"That direction is $P\varphi$ = ({number(g[0])}, {number(g[1])})."
        if phi.any()
        else "A regressor of zero changes nothing."
    )
    return View([figure], caption, facts={"after": P - lost, "lost": lost})


def blocks(s: Settings) -> View:
    tall, small, flat = ordinary(s.n, s.k, seed=1).factors
    correction = tall @ small @ flat
    parts = {"A⁻¹B": tall, "S⁻¹": small, "DA⁻¹": flat, "correction": correction}
    # Each block is centred in a slot that holds its largest size, so the scale never changes.
    slots = [_MOST_K, _MOST_K, _MOST_N, _MOST_N]
    lefts = np.cumsum([0, *slots[:-1]]) + _GAP * np.arange(len(slots))
    canvas = np.full((_MOST_N, lefts[-1] + _MOST_N), np.nan)
    figure = Figure(
        "",
        "",
        "",
        x_range=(-1.5, canvas.shape[1]),
        y_range=(-_MOST_N, 2.5),
        equal=True,
        axes=False,
        wide=True,
        summary=f"A tall block, a {s.k} by {s.k} one and a flat one multiply to {s.n} by {s.n}.",
    )
    for (name, block), slot, left, sign in zip(parts.items(), slots, lefts, " ··=", strict=True):
        down, across = block.shape
        top, first = (_MOST_N - down) // 2, left + (slot - across) // 2
        canvas[top : top + down, first : first + across] = block / np.abs(block).max()
        figure.label(first + (across - 1) / 2, 0.5 - top, name, lift=9)
        figure.label(left - (_GAP + 1) / 2, 1 - _MOST_N / 2, sign, size=18)
    figure.heatmap(canvas, limit=0.7)
    rank = int(np.linalg.matrix_rank(correction))
    caption = f"The correction has {s.n**2} entries, but its rank is only {rank}."
    return View([figure], caption, facts={"rank": rank})


FIGURES = {
    "ellipse": Lab(
        [
            Slider("across", "First entry", -2.0, 2.0, 1.0, 0.01),
            Slider("up", "Second entry", -1.6, 1.6, -1.5, 0.01),
        ],
        ellipse,
        {"phi": moves("across", "up")},
    ),
    "blocks": Lab(
        [
            Slider("n", "Size of the matrix", _MOST_K + 1, _MOST_N, 10, 1),
            Slider("k", "Size of the bracket", 1, _MOST_K, 2, 1),
        ],
        blocks,
    ),
}
