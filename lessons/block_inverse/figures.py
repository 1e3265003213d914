"""The small figures in the text: elimination block by block, and what E means in a fit."""

import numpy as np

import rid_core as rid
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
    number,
    parameter,
)

from .experiment import Blocks
from .panels import heat_map

_HALF = 3
MATRIX = 1.5 * np.eye(2 * _HALF) + rid.scenarios.stream(1, "M").normal(0, 0.6, (2 * _HALF,) * 2)
_MOVES = [
    ("Nothing has been done yet.", "A B C D", "I 0 0 I"),
    ("Multiply the top rows by $A^{-1}$.", "I A⁻¹B C D", "A⁻¹ 0 0 I"),
    (
        "Take $C$ times the top rows from the bottom ones. That turns $D$ into $E$.",
        "I A⁻¹B 0 E",
        "A⁻¹ 0 −CA⁻¹ I",
    ),
    ("Multiply the bottom rows by $E^{-1}$.", "I A⁻¹B 0 I", "A⁻¹ 0 −E⁻¹CA⁻¹ E⁻¹"),
    (
        "Take $A^{-1}B$ times the bottom rows from the top ones. Call the new corner $X$.",
        "I 0 0 I",
        "X −A⁻¹BE⁻¹ −E⁻¹CA⁻¹ E⁻¹",
    ),
]


def _after(moves: int) -> Array:
    """M with I beside it, after this many moves."""
    rows = np.hstack([MATRIX, np.eye(len(MATRIX))])
    top, bottom = slice(0, _HALF), slice(_HALF, 2 * _HALF)
    for move in range(moves):
        own, other = (top, bottom) if move < 2 else (bottom, top)
        if move % 2 == 0:
            rows[own] = np.linalg.solve(rows[own, own], rows[own])
        else:
            rows[other] -= rows[other, own] @ rows[own]
    return rows


def eliminate(s: Settings) -> View:
    caption, left_names, right_names = _MOVES[s.move]
    left, right = np.hsplit(_after(s.move), 2)
    panels = [
        heat_map("What $M$ has become", left, _HALF, left_names.split(), limit=1.3),
        heat_map("What $I$ has become", right, _HALF, right_names.split(), limit=1.3),
    ]
    return View(panels, caption, facts={"left": left, "right": right})


def shadow(s: Settings) -> View:
    M = np.array([[1, s.tie], [s.tie, 1]])
    E = float(Blocks.cut(M, 1).E.item())
    reach = E**-0.5
    figure = Figure(
        "",
        "change in θ₁",
        "change in θ₂",
        x_range=(-2.5, 2.5),
        y_range=(-2.5, 2.5),
        equal=True,
        wide=True,
        summary=f"An ellipse that cuts the upright axis at 1, and reaches up to {number(reach)}.",
    )
    figure.ellipses([0, 0], np.linalg.inv(M), "", DATA, "estimate")
    figure.line([0, 0], [-1, 1], r"$\theta_1$ held", INK)
    # The top of the ellipse is where θ₁ makes up best for the move in θ₂.
    across = s.tie * reach
    figure.line([across, -across], [-reach, reach], r"$\theta_1$ free", parameter(1))
    for height in (-reach, reach):
        figure.rule(y=height, colour=parameter(1))
    caption = rf"$E$ is {number(E)}, so $\theta_2$ can move by {number(reach)}."
    return View([figure], caption, facts={"reach": reach})


FIGURES = {
    "eliminate": Lab([Slider("move", "Moves made", 0, len(_MOVES) - 1, 2, 1)], eliminate),
    "shadow": Lab([Slider("tie", "The tie", -0.9, 0.9, -0.8, 0.05)], shadow),
}

DIAGRAMS = {
    "paths": Diagram(
        "x₂ reaches b₂ directly through D, and also through B, the inverse of −A, and C.",
        {
            "in": Part(0, 0, "x₂", "signal"),
            "fork": Part(0.5, 0, kind="dot"),
            "D": Part(1.8, 0, "D"),
            "B": Part(1, 1, "B"),
            "A": Part(1.8, 1, "−A⁻¹"),
            "C": Part(2.7, 1, "C"),
            "sum": Part(3.2, 0, kind="sum"),
            "out": Part(3.8, 0, "b₂", "signal"),
        },
        [
            Wire("in", "fork"),
            Wire("fork", "D"),
            Wire("fork", "B", down_first=True),
            Wire("B", "A"),
            Wire("A", "C", "x₁"),
            Wire("D", "sum"),
            Wire("C", "sum"),
            Wire("sum", "out"),
        ],
    )
}
