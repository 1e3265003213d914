"""One matrix, cut into four blocks at a place that the student moves."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

import rid_core as rid
from lessons.kit import INK, SEED, Array, Choice, Figure, Lab, Note, Settings, Slider, View, number

from .algebra import Blocks, SingularBlockError

SIZE = 8
SINGULAR_CORNER = 3
FORMS = {"first": Blocks.through_a, "second": Blocks.through_both, "mirror": Blocks.through_d}
BLOCK_NAMES = {
    "first": ("A⁻¹ + A⁻¹BE⁻¹CA⁻¹", "−A⁻¹BE⁻¹", "−E⁻¹CA⁻¹", "E⁻¹"),
    "second": ("F⁻¹", "−A⁻¹BE⁻¹", "−D⁻¹CF⁻¹", "E⁻¹"),
    "mirror": ("F⁻¹", "−F⁻¹BD⁻¹", "−D⁻¹CF⁻¹", "D⁻¹ + D⁻¹CF⁻¹BD⁻¹"),
}


def whole_matrix(s: Settings) -> Array:
    M = 2 * np.eye(SIZE) + rid.scenarios.stream(s.seed, "M").normal(0, 0.6, (SIZE, SIZE))
    if s.case == "singular":
        M[SINGULAR_CORNER - 1, :SINGULAR_CORNER] = M[0, :SINGULAR_CORNER]
    else:
        M[: s.n, s.n :] *= s.coupling
        M[s.n :, : s.n] *= s.coupling
    return M


def run(s: Settings) -> View:
    M, n = whole_matrix(s), s.n
    blocks, direct = Blocks.cut(M, n), np.linalg.inv(M)
    whole = _heat_map("The matrix $M$", M, n, "ABCD", limit=2.5)
    reference = _heat_map("$M^{-1}$ by NumPy", direct, n, limit=_limit(direct))
    # The default tolerance allows for no round-off from the inversion.
    rank = np.linalg.matrix_rank(direct[n:, n:], tol=1e-10 * np.abs(direct).max())
    facts = {"M": M, "blocks": blocks, "direct": direct, "corner_rank": rank}
    try:
        inverse = FORMS[s.form](blocks)
    except SingularBlockError as error:
        advice = [
            f"This form needs ${error}^{{-1}}$, and there is none.",
            "Move the cut, or choose a form that avoids this block.",
        ]
        return View(
            [whole, Note("$M^{-1}$ by blocks", advice), _complements(blocks), reference],
            "",
            warning=f"The block ${error}$ is singular, so this form breaks down. Yet $M$ has rank "
            f"{np.linalg.matrix_rank(M)} of {SIZE}, and NumPy inverts it by swapping "
            "rows.",
            facts=facts | {"singular": str(error)},
        )

    gap = float(np.abs(inverse - direct).max())
    miss = float(np.abs(M @ inverse - np.eye(SIZE)).max())
    caption = (
        f"The block formula and NumPy's direct inverse differ by at most {number(gap, 1)}, and "
        f"$M$ times the formula misses $I$ by {number(miss, 1)}."
    )
    try:
        facts["shift"] = shift = float(np.abs(blocks.E - blocks.D).max())
        relation = f"differs from $D$ by up to {number(shift, 2)}" if shift else "equals $D$"
        caption += f" The Schur complement $E$ {relation}."
    except SingularBlockError:
        caption += f" There is no $E$, and the inverse's bottom-right block has rank {rank}."
    by_blocks = _heat_map("$M^{-1}$ by blocks", inverse, n, BLOCK_NAMES[s.form], _limit(direct))
    return View(
        [whole, by_blocks, _complements(blocks), reference],
        caption,
        facts=facts | {"inverse": inverse},
    )


def _limit(inverse: Array) -> float:
    """Both inverses share one colour scale, which a single large entry should not wash out."""
    return float(np.quantile(np.abs(inverse), 0.95))


def _complements(blocks: Blocks) -> Figure:
    """F and E, each drawn in the place of the block that it corrects."""
    n, values, names = len(blocks.A), np.full((SIZE, SIZE), np.nan), ["no F", "", "", "no E"]
    with suppress(SingularBlockError):
        values[:n, :n], names[0] = blocks.F, "F = A − BD⁻¹C"
    with suppress(SingularBlockError):
        values[n:, n:], names[3] = blocks.E, "E = D − CA⁻¹B"
    return _heat_map("Schur complements", values, n, names, limit=2.5)


def _heat_map(
    title: str, values: Array, n: int, names: Sequence[str] = (), limit: float | None = None
) -> Figure:
    """``names`` label the four blocks, row by row, from outside the matrix's corners."""
    figure = Figure(
        title,
        "",
        "",
        equal=True,
        axes=False,
        y_range=(-SIZE - 0.7, 1.7),
        summary=f"A heat map of {SIZE} by {SIZE} entries, cut after row and column {n}.",
    )
    figure.heatmap(values, limit=limit)
    cut, low, high = n - 0.5, -0.8, SIZE - 0.2
    figure.line([cut, cut, np.nan, low, high], [-low, -high, np.nan, -cut, -cut], colour=INK)
    for i, name in enumerate(names):
        below, right = divmod(i, 2)
        figure.label(
            cut + (0.3 if right else -0.3),
            -SIZE - 0.05 if below else 1.05,
            name,
            anchor="left" if right else "right",
        )
    return figure


LAB = Lab(
    [
        Slider("n", "Cut after row $n$", 1, SIZE - 1, 3, 1, help="A is n × n, and D has the rest."),
        Slider(
            "coupling",
            "Strength of $B$ and $C$",
            0.0,
            1.0,
            1.0,
            0.01,
            when={"case": ["ordinary"]},
            help="Multiplies the two blocks that tie the halves together.",
        ),
        Choice(
            "form",
            "Form",
            {"first": "first: through A", "second": "second: through both", "mirror": "through D"},
        ),
        Choice("case", "Matrix", {"ordinary": "ordinary", "singular": "singular 3 × 3 corner"}),
        SEED,
    ],
    run,
)
