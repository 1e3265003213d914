"""A large inverse, corrected by a small one."""

import numpy as np

from lessons.kit import SEED, Choice, Lab, Settings, Slider, View, number

from .algebra import cost_afresh, cost_by_lemma, ordinary, vanishing_denominator, weak_start
from .entries import SIZES, entries_view
from .figures import accuracy_figure, blocks_figure, cost_figure, numbers_note

HARD_CASES = {"denominator": vanishing_denominator, "weak": weak_start}
DELTAS = np.logspace(-12, 0, 25)


def run(s: Settings) -> View:
    if s.check != "off":
        return entries_view(s.check, s.sizes)
    if s.case == "ordinary":
        return _cost_view(s)
    return _accuracy_view(s)


def _cost_view(s: Settings) -> View:
    update = ordinary(s.n, s.k, s.seed)
    gap = float(np.abs(update.afresh - update.by_lemma).max())
    afresh, lemma = cost_afresh(s.n, s.k), cost_by_lemma(s.n, s.k)
    return View(
        [blocks_figure(update), numbers_note(update), cost_figure(s.n, s.k)],
        f"The two sides differ by at most {number(gap, 1)}. Inverting afresh takes {afresh:,} "
        f"multiplications. With $A^{{-1}}$ already known, the lemma takes {lemma:,}, which is "
        f"{lemma / afresh:.0%} of that. Each block has its own colour scale.",
        facts={"update": update, "gap": gap, "share": lemma / afresh, "cost": lemma},
    )


def _accuracy_view(s: Settings) -> View:
    start, build = ordinary(s.n, 1, s.seed), HARD_CASES[s.case]
    update = build(start, s.delta)
    afresh, lemma = update.residual(update.afresh), update.residual(update.by_lemma)
    old, new = np.abs(update.old_inverse).max(), np.abs(update.afresh).max()
    cause = (
        r"Here $BCD = -uv^\mathsf{T}$, and the denominator $1 - v^\mathsf{T}A^{-1}u$ is"
        if s.case == "denominator"
        else r"Here $BCD = uv^\mathsf{T}$, and $A$ shrinks one direction by the factor"
    )
    sweep = [build(start, delta) for delta in DELTAS]
    return View(
        [blocks_figure(update), numbers_note(update), accuracy_figure(DELTAS, sweep, s.delta)],
        f"{cause} {number(s.delta, 2)}. Entries reach {number(old, 2)} in $A^{{-1}}$ and "
        f"{number(new, 2)} in $M^{{-1}}$. The product $MM^{{-1}}$ misses $I$ by "
        f"{number(afresh, 1)} afresh, and by {number(lemma, 1)} with the lemma.",
        facts={"update": update, "afresh": afresh, "lemma": lemma, "old": old, "new": new},
    )


PICTURES = {"check": ["off"]}
LAB = Lab(
    [
        Slider("n", "Size $n$ of $A$", 2, 16, 12, 1, when=PICTURES),
        Slider("k", "Size $k$ of $C$", 1, 16, 2, 1, when=PICTURES | {"case": ["ordinary"]}),
        Slider(
            "delta",
            r"Distance from singular $\delta$",
            1e-12,
            1.0,
            0.01,
            0.1,
            log=True,
            when=PICTURES | {"case": list(HARD_CASES)},
            help="The denominator, or the factor by which A shrinks its weakest direction.",
        ),
        Choice(
            "case",
            "Matrices",
            {
                "ordinary": "ordinary",
                "denominator": "denominator near 0 (k = 1)",
                "weak": "A nearly singular (k = 1)",
            },
            when=PICTURES,
        ),
        Choice(
            "check",
            "SymPy's check",
            {"off": "off", "lemma": "run it on the lemma", "wrong": "run it with a wrong sign"},
        ),
        Choice(
            "sizes",
            "Sizes",
            {name: f"n = {n}, k = {k}" for name, (n, k) in SIZES.items()},
            when={"check": ["lemma", "wrong"]},
        ),
        SEED.but(when=PICTURES),
    ],
    run,
)
