"""One matrix, cut into four blocks at a place that the student moves."""

import numpy as np

from lessons.kit import INK, SEED, Call, Choice, Lab, Note, Settings, Slider, View, number

from .experiment import FORMS, SIZE, Blocks, SingularBlockError, whole_matrix
from .panels import BLOCK_NAMES, colour_limit, complements_figure, heat_map


def run(s: Settings) -> View:
    M, n = whole_matrix(s), s.n
    blocks, direct = Blocks.cut(M, n), np.linalg.inv(M)
    whole = heat_map("The matrix $M$", M, n, "ABCD", limit=2.5)
    whole.handle("cut", n - 0.5, 0.5 - n, "The cut", INK)
    reference = heat_map("$M^{-1}$ by NumPy", direct, n, limit=colour_limit(direct))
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
            [whole, Note("$M^{-1}$ by blocks", advice), complements_figure(blocks), reference],
            "",
            warning=f"The block ${error}$ is singular, so this form breaks down. Yet $M$ has rank "
            f"{np.linalg.matrix_rank(M)} of {SIZE}, and NumPy inverts it by swapping "
            "rows.",
            facts=facts | {"singular": str(error)},
            symbols={"k": SIZE - n},
        )

    gap = float(np.abs(inverse - direct).max())
    miss = float(np.abs(M @ inverse - np.eye(SIZE)).max())
    caption = (
        f"The block formula and NumPy's direct inverse differ by at most {number(gap, 1)}, and "
        f"$M$ times the formula misses $I$ by {number(miss, 1)}."
    )
    call = None
    try:
        facts["shift"] = shift = float(np.abs(blocks.E - blocks.D).max())
        relation = f"differs from $D$ by up to {number(shift, 2)}" if shift else "equals $D$"
        caption += f" The Schur complement $E$ {relation}."
        call = Call({"M": M, "cuts": [n]}, direct, "the inverse of the whole matrix")
    except SingularBlockError:
        caption += f" There is no $E$, and the inverse's bottom-right block has rank {rank}."
    by_blocks = heat_map(
        "$M^{-1}$ by blocks", inverse, n, BLOCK_NAMES[s.form], colour_limit(direct)
    )
    return View(
        [whole, by_blocks, complements_figure(blocks), reference],
        caption,
        facts=facts | {"inverse": inverse},
        symbols={"k": SIZE - n},
        call=call,
    )


def _move_cut(_: Settings, x: float, y: float) -> dict[str, float]:
    """The cuts cross on the diagonal, so take the point of it that is nearest."""
    return {"n": (x - y) / 2 + 0.5}


LAB = Lab(
    [
        Slider(
            "n",
            "Cut after row $n$",
            1,
            SIZE - 1,
            3,
            1,
            help="A is n × n, and D has the rest.",
            symbol="n",
        ),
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
    {"cut": _move_cut},
)
