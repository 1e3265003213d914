"""The race on simulated systems."""

from functools import partial

import numpy as np

import rid_core as rid
from lessons.kit import INK, Choice, Figure, Lab, Settings, Table, View, number, span
from lessons.kit.lab.methods import COUNTING
from lessons.tools.compare.experiment import (
    LAST,
    RUNS,
    SAMPLES,
    SETTLED,
    Scenario,
    Score,
    score,
    scored,
    simulate,
)
from lessons.tools.compare.lab import DATA, LOST, TIMES, distance_figure, shown
from rid_core.rules.reading.graph import ONE

from . import rivals
from .sliders import Typed, typed

FIRST = """\
K = P*phi/(lambda + phi'*P*phi)
theta_hat(t) = theta_hat + K*(y - phi'*theta_hat)
P(t) = (P - K*phi'*P)/lambda"""
MOST_WORK = 20_000
"""In one sample of a race, as products and stored numbers. A move then takes a second or so."""
_FOLDED = ("noise", "amplitude")
_CONTROLS = [
    *(c.but(more=c.more or c.name in _FOLDED) for c in DATA if c.name != "tolerance"),
    *rivals.CONTROLS,
]


def sheet(text: str) -> Typed:
    return typed(text, [control.name for control in _CONTROLS])


def race(text: str) -> Lab:
    own, controls = sheet(text), _CONTROLS
    if own.rule()._plan.n == ONE:
        first = {"system": "gain", "input": "white" if "phi" in own.reading.inputs else "step"}
        controls = [
            c.but(start=first[c.name]) if isinstance(c, Choice) and c.name in first else c
            for c in controls
        ]
    return Lab([*own.sliders.values(), *controls], partial(_run, own))


def work(rule: rid.Rule, n: int) -> int:
    return rule.multiplications(n) + sum(value.entries(n) for value in rule._plan.needed)


def run_all(rule: rid.Rule, phi: np.ndarray, y: np.ndarray) -> rid.Runs:
    if (needed := work(rule, n := phi.shape[-1])) > MOST_WORK:
        raise rid.InputError(
            f"with {n} parameters this rule takes {needed:,} products and numbers a sample, and a "
            f"race allows {MOST_WORK:,}. Choose a smaller system, or shorten the rule."
        )
    return rule.run_many(phi, y)


def _run(own: Typed, s: Settings) -> View:
    scenario = Scenario.of(s)
    data, runners = simulate(scenario), rivals.runners(own.rule(s), s)
    runs, n = run_all(runners[0].formula, data.rows.phi, data.rows.y), data.truth.shape[1]
    scores = [scored(scenario, runs.theta, int(runs.diverged.sum()), 0)]
    scores += [score(scenario, each.key, **dict(each.arguments)) for each in runners[1:]]
    pairs, b1 = list(zip(runners, scores, strict=True)), data.truth[:, scenario.orders["na"]]
    first_run = Figure(
        r"The estimate of $b_1$ in the first run",
        "sample t",
        "",
        summary=f"Each estimate of b1, whose true value ends at {number(b1[-1])}.",
        y_range=span(b1 - 0.6, b1 + 0.6),
    )
    for runner, result in reversed(pairs):
        first_run.line(TIMES, np.clip(result.first_run, -LOST, LOST), "", runner.colour, "thin")
    first_run.line(TIMES, b1, "truth", INK, "truth")
    rows = [
        [r.label, shown(result.final), shown(result.tracking), f"{r.formula.multiplications(n):,}"]
        for r, result in pairs
    ]
    curves = [(r.label, r.colour, result, shown(result.final)) for r, result in pairs]
    return View(
        [
            distance_figure(curves),
            first_run,
            Table("Scores", ["", "Final error", "Tracking", "Products"], rows),
        ],
        f"Simulated data. The final error is the root mean square over the last {LAST} samples, "
        f"and tracking that over samples {SETTLED + 1} to {SAMPLES}. Here n = {n}. {COUNTING}",
        warning=_warning(scores[0]),
        remarks=runs.warnings,
        facts={"scores": scores},
        data={"t": TIMES, "true b1": b1}
        | {f"{r.label}: median distance": result.band.median for r, result in pairs}
        | {f"{r.label}: b1 in run 1": result.first_run for r, result in pairs},
    )


def _warning(own: Score) -> str:
    if own.diverged:
        return (
            f"Your rule diverges in {own.diverged} of the {RUNS} runs: a number overflows, or is "
            "0/0 or the root of a negative."
        )
    return "" if own.final < LOST else "Your rule diverges on these data."


LAB = race(FIRST)
