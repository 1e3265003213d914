"""A large inverse, corrected by a small one."""

import numpy as np

from lessons.kit import SEED, Call, Choice, Lab, Settings, Slider, View, number

from .entries import SIZES, entries_view
from .experiment import DELTAS, HARD_CASES, Update, accuracy, cost_afresh, cost_by_lemma, ordinary
from .panels import accuracy_figure, blocks_figure, cost_figure, numbers_note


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
        symbols={"k": s.k},
        call=_call(update),
    )


def _accuracy_view(s: Settings) -> View:
    update = HARD_CASES[s.case](ordinary(s.n, 1, s.seed), s.delta)
    afresh, lemma = update.residual(update.afresh), update.residual(update.by_lemma)
    old, new = np.abs(update.old_inverse).max(), np.abs(update.afresh).max()
    cause = (
        r"Here $BCD = -uv^\mathsf{T}$, and the denominator $1 - v^\mathsf{T}A^{-1}u$ is"
        if s.case == "denominator"
        else r"Here $BCD = uv^\mathsf{T}$, and $A$ scales one direction by"
    )
    sweep = accuracy(s.case, s.n, s.seed)
    return View(
        [blocks_figure(update), numbers_note(update), accuracy_figure(DELTAS, sweep, s.delta)],
        f"{cause} {number(s.delta, 2)}. Entries reach {number(old, 2)} in $A^{{-1}}$ and "
        f"{number(new, 2)} in $M^{{-1}}$. The product $MM^{{-1}}$ misses $I$ by "
        f"{number(afresh, 1)} afresh, and by {number(lemma, 1)} with the lemma.",
        facts={"update": update, "afresh": afresh, "lemma": lemma, "old": old, "new": new},
        symbols={"k": 1} | ({"delta": s.delta} if s.case == "denominator" else {}),
        call=_call(update),
    )


def _call(update: Update) -> Call:
    arguments = {"A_inv": update.old_inverse, "B": update.B, "C": update.C, "D": update.D}
    return Call(arguments, update.afresh, "the new inverse, which the lab found afresh", "lemma")


WITHOUT_SYMPY = {"check": ["off"]}
LAB = Lab(
    [
        Slider("n", "Size $n$ of $A$", 2, 16, 12, 1, when=WITHOUT_SYMPY, symbol="n"),
        Slider("k", "Size $k$ of $C$", 1, 16, 2, 1, when=WITHOUT_SYMPY | {"case": ["ordinary"]}),
        Slider(
            "delta",
            r"Distance from singular $\delta$",
            1e-12,
            1.0,
            0.01,
            0.1,
            log=True,
            when=WITHOUT_SYMPY | {"case": list(HARD_CASES)},
            help="The denominator, or the factor by which A scales one direction.",
        ),
        Choice(
            "case",
            "Matrices",
            {
                "ordinary": "ordinary",
                "denominator": "denominator near 0 (k = 1)",
                "weak": "A nearly singular (k = 1)",
            },
            when=WITHOUT_SYMPY,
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
        SEED.but(when=WITHOUT_SYMPY),
    ],
    run,
)
