"""The race on simulated systems."""

from functools import partial

import numpy as np

import rid_core as rid
from lessons.kit import INK, Array, Figure, Lab, Settings, Table, View, number, span
from lessons.kit.lab.methods import COUNTING
from lessons.kit.lab.plant import PlantError, refusal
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
from lessons.tools.compare.lab import DATA, LOST, TIMES, distance_figure, plant_remarks, shown

from . import rivals, systems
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


def sheet(text: str, roles: str = "") -> Typed:
    return typed(text, [control.name for control in _CONTROLS], roles)


def race(text: str, roles: str = "") -> Lab:
    own = sheet(text, roles)
    fixed = systems.fixed_settings(own.rule())
    controls = [control for control in _CONTROLS if control.name not in fixed]
    return Lab([*own.sliders.values(), *controls], partial(_run, own))


def work(rule: rid.Rule, n: int) -> int:
    return rule.multiplications(n) + sum(value.entries(n) for value in rule._plan.needed)


def run_all(rule: rid.Rule, phi: Array | None, y: Array, u: Array | None = None) -> rid.Runs:
    n = rule._plan.n.plus if phi is None else phi.shape[-1]
    if (needed := work(rule, n)) > MOST_WORK:
        raise rid.InputError(
            f"with {n} parameters this rule takes {needed:,} products and numbers a sample, and a "
            f"race allows {MOST_WORK:,}. Choose a smaller system, or shorten the rule."
        )
    return rule.run_many(phi, y, u=u)


def _run(own: Typed, s: Settings) -> View:
    runners = rivals.runners(rule := own.rule(s), s)
    try:
        scenario = Scenario.of(Settings(**vars(s) | systems.fixed_settings(rule)))
    except PlantError as error:
        return refusal(error)
    data, unit = simulate(scenario), scenario.unit
    if rule._plan.row:
        systems.check(rule)
        layout = systems.layout(rule)
        runs = run_all(rule, None, data.y, layout.input(data.u))
        theta = layout.in_course_order(runs.theta[:, -SAMPLES:])
    else:
        theta = (runs := run_all(rule, data.rows.phi, data.rows.y)).theta
    scores, n = [scored(scenario, theta, int(runs.diverged.sum()), 0)], data.truth.shape[1]
    letter = "b" if scenario.amplitude else "a"
    scores += [score(scenario, each.key, **dict(each.arguments)) for each in runners[1:]]
    pairs, b1 = list(zip(runners, scores, strict=True)), unit * data.truth[:, scenario.watched]
    first_run = Figure(
        f"The estimate of ${letter}_1$ in the first run",
        "sample t",
        "",
        summary=f"Each estimate of {letter}1, whose true value ends at {number(b1[-1])}.",
        y_range=span(b1 - 0.6 * unit, b1 + 0.6 * unit),
    )
    for runner, result in reversed(pairs):
        path = unit * np.clip(result.first_run, -LOST, LOST)
        first_run.line(TIMES, path, "", runner.colour, "thin")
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
        f"Simulated data. {systems.described(rule)}The final error is the root mean square over "
        f"the last {LAST} samples, and tracking that over samples {SETTLED + 1} to {SAMPLES}. "
        f"Here n = {runs.theta.shape[-1]}. {COUNTING}",
        warning=_warning(scores[0]),
        remarks=[*plant_remarks(scenario), *runs.warnings],
        facts={"scores": scores},
        data={"t": TIMES, f"true {letter}1": b1}
        | {f"{r.label}: median distance": result.band.median for r, result in pairs}
        | {
            f"{r.label}: {letter}1 in run 1": scenario.as_typed(result.first_run)
            for r, result in pairs
        },
    )


def _warning(own: Score) -> str:
    if own.diverged:
        return (
            f"Your rule diverges in {own.diverged} of the {RUNS} runs: a number overflows, or is "
            "0/0 or the root of a negative."
        )
    return "" if own.final < LOST else "Your rule diverges on these data."


LAB = race(FIRST)
