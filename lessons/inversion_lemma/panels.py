"""The lemma's blocks, its cost and its accuracy."""

import numpy as np

from lessons.kit import INK, Array, Figure, Note, matrix, method, number

from .experiment import Update, cost_afresh, cost_by_lemma

# RLS uses the lemma, and its information form starts afresh at every sample.
LEMMA, AFRESH = method("rls"), method("information")
CORNER = 3


def blocks_figure(update: Update) -> Figure:
    n, k = update.B.shape
    tall, small, flat = update.factors
    rows = [
        {"A": update.A, "B": update.B, "C": update.C, "D": update.D, "M": update.M},
        {"A⁻¹": update.old_inverse, "A⁻¹B": tall, "S⁻¹": small, "DA⁻¹": flat},
    ]
    rows[1]["M⁻¹"] = update.by_lemma
    height = max(n, k)
    gap = -(-height // 3) + 1
    lefts = np.cumsum([0, n + gap, k + gap, k + gap, n + gap])
    canvas = np.full((2 * height + gap, lefts[-1] + n), np.nan)
    figure = Figure(
        "The blocks to scale, with $S = C^{-1} + DA^{-1}B$",
        "",
        "",
        wide=True,
        equal=True,
        axes=False,
        y_range=(-len(canvas), gap),
        summary=f"M = A + BCD above its inverse. A is {n} by {n}; the bracket S is {k} by {k}.",
    )
    for top, blocks, signs in zip((0, height + gap), rows, ("+··=", "−··="), strict=True):
        for left, (name, block) in zip(lefts, blocks.items(), strict=True):
            down, across = block.shape
            first = top + (height - down) // 2
            # Each block has its own colour scale, as their sizes can differ by many decades.
            canvas[first : first + down, left : left + across] = block / (np.abs(block).max() or 1)
            figure.label(left + (across - 1) / 2, 0.5 - first, name, lift=9)
        for left, sign in zip(lefts[1:], signs, strict=True):
            figure.label(left - (gap + 1) / 2, -top - (height - 1) // 2, sign, size=18)
    figure.heatmap(canvas, limit=0.7)
    return figure


def numbers_note(update: Update) -> Note:
    part = ": the top-left corner" if len(update.A) > CORNER else ""
    return Note(
        f"Both sides as numbers{part}",
        [
            "Left side: $M$ inverted afresh",
            f"${matrix(update.afresh[:CORNER, :CORNER], 4)}$",
            "Right side: $A^{-1}$ corrected by the lemma",
            f"${matrix(update.by_lemma[:CORNER, :CORNER], 4)}$",
        ],
    )


def cost_figure(n: int, k: int) -> Figure:
    sizes = np.unique(np.geomspace(2, 1000, 50).round().astype(int))
    figure = Figure(
        f"Cost with $k = {k}$",
        "size n",
        "multiplications",
        log_x=True,
        log_y=True,
        x_ticks={size: str(size) for size in (2, 10, 100, 1000)},
        x_range=(1.7, 1500),
        y_range=(10, 2e9),
        summary=f"At n = {n}: {cost_afresh(n, k)} afresh, {cost_by_lemma(n, k)} by the lemma.",
    )
    figure.line(sizes, [cost_afresh(size, k) for size in sizes], "afresh", AFRESH)
    figure.line(sizes, [cost_by_lemma(size, k) for size in sizes], "lemma", LEMMA)
    figure.points([n, n], [cost_afresh(n, k), cost_by_lemma(n, k)], "this $n$", INK, size=7)
    return figure


def accuracy_figure(deltas: Array, curves: Array, delta: float) -> Figure:
    # A residual can be exactly zero, which a logarithmic axis cannot show.
    afresh, lemma = np.maximum(curves[:2], 1e-17)
    figure = Figure(
        "Error in $MM^{-1} = I$",
        "distance from singular δ",
        "largest entry",
        log_x=True,
        log_y=True,
        x_ticks={1e-12: "10⁻¹²", 1e-8: "10⁻⁸", 1e-4: "10⁻⁴", 1: "1"},
        y_range=(1e-18, 1e13),
        summary=f"At the smallest δ: {number(afresh[0])} afresh, {number(lemma[0])} by the lemma.",
    )
    figure.line(deltas, afresh, "afresh", AFRESH)
    figure.line(deltas, lemma, "lemma", LEMMA)
    figure.line(deltas, curves[2], "$M^{-1}$ itself", f"{INK}/0.55", "thin")
    figure.rule(x=delta)
    return figure
