"""The least-squares fit beside a guess of your own: as curves, on the bowl, and as a triangle."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    ESTIMATE,
    INK,
    NOISE,
    SEED,
    Array,
    Choice,
    Figure,
    Lab,
    Note,
    Settings,
    Slider,
    Table,
    View,
    method,
    number,
    span,
)

from .problems import Problem, problem_for

GUESS = method(1)
FIT_TAB, PROJECTION_TAB = "Fit", "Projection"


def run(s: Settings) -> View:
    problem = problem_for(s)
    phi, y = problem.phi, problem.y
    fit = rid.least_squares(phi, y)
    guess = fit.theta.copy()
    guess[1] += s.nudge * problem.unit
    best, step, miss = (
        float(np.linalg.norm(side))
        for side in (fit.residuals, phi @ (guess - fit.theta), y - phi @ guess)
    )
    loss, guess_loss = best**2 / 2, miss**2 / 2
    fitted = phi @ fit.theta
    truth_loss = np.nan if problem.signal is None else np.sum((y - problem.signal) ** 2) / 2
    verdict = (
        f"Your guess scores {number(guess_loss)}, which is {number(guess_loss - loss)} more."
        if s.nudge
        else "Nudge the guess either way, and its loss rises."
    )
    return View(
        [
            _fit_figure(problem, fitted, phi @ guess if s.nudge else None),
            _contour_figure(problem, fit.theta, guess),
            _residual_figure(problem, fit.residuals),
            _parameter_table(problem, fit),
            _triangle_figure(best, step * np.sign(s.nudge)),
            _pythagoras_note(best, step, miss),
        ],
        f"With {len(fit.theta)} parameters for {len(y)} measurements, the lowest possible loss is "
        f"$V$ = {number(loss)}, and a typical residual is {number(fit.residuals.std(), 2)}. "
        f"{verdict}",
        facts={"problem": problem, "fit": fit, "fitted": fitted, "loss": loss}
        | {"guess": guess, "guess_loss": guess_loss, "excess": guess_loss - loss}
        | {"truth_over_fit": truth_loss / loss if loss else np.nan},
        data={"t": problem.t, "y": y, "fit": fitted, "residual": fit.residuals},
    )


def _fit_figure(problem: Problem, fitted: Array, guessed: Array | None) -> Figure:
    x, simulated = problem.x, problem.signal is not None
    figure = Figure(
        "The fit",
        *problem.axes,
        tab=FIT_TAB,
        y_range=span(problem.y, [0, 3.2]) if simulated else span(problem.y),
        summary=f"{len(x)} measurements and the curve that least squares fits to them.",
    )
    figure.points(x, problem.y, size=5 if simulated else 3)
    if problem.signal is not None:
        figure.line(x, problem.signal, "truth", INK, "truth")
    figure.line(x, fitted, "least squares")
    if guessed is not None:
        figure.line(x, guessed, "guess", GUESS, "thin")
    return figure


def _contour_figure(problem: Problem, theta: Array, guess: Array) -> Figure:
    # The slice through θ̂ is shaped by the first two columns alone.
    P = rid.least_squares(problem.phi[:, :2], problem.y).P
    radii = problem.unit * np.sqrt(len(problem.y)) * np.array([0.15, 0.3, 0.45, 0.6])
    # With more parameters the truth lies outside the slice.
    truth = problem.truth if len(theta) == 2 else None
    centre = theta[:2] if truth is None else truth
    # A long valley runs out of the frame: showing all of it would hide the estimate's error.
    reach = np.clip(radii[-1] * np.sqrt(np.diag(P)), problem.unit, 12 * problem.unit)
    x_range, y_range = map(span, np.transpose([centre - reach, centre + reach, theta[:2]]))
    figure = Figure(
        "Contours of $V$" + ", a slice" * (len(theta) > 2),
        *problem.parameter_axes,
        tab=FIT_TAB,
        x_range=x_range,
        y_range=y_range,
        summary=f"Ellipses of equal loss around θ₁ = {number(theta[0])}, θ₂ = {number(theta[1])}.",
    )
    figure.ellipses(theta[:2], radii[:, None, None] ** 2 * P)
    if guess[1] != theta[1]:
        figure.points(guess[:1], guess[1:2], "guess", GUESS, size=9)
    figure.points(theta[:1], theta[1:2], r"$\hat\theta$", ESTIMATE, size=9)
    if truth is not None:
        figure.truth(*truth)
    return figure


def _residual_figure(problem: Problem, residuals: Array) -> Figure:
    figure = Figure(
        r"Residuals $Y - \Phi\hat\theta$",
        problem.axes[0],
        "",
        tab=FIT_TAB,
        y_range=span(residuals, -residuals, [-1, 1]),
        summary=f"What the fit leaves unexplained: at most {number(np.abs(residuals).max())}.",
    )
    figure.rule(y=0)
    if problem.years is None:
        figure.bars(problem.x, residuals, colour=DATA)
    else:
        figure.line(problem.x, residuals, "", DATA, "thin")
    return figure


def _parameter_table(problem: Problem, fit: rid.Fit) -> Table:
    columns = {
        "": [rf"$\theta_{i + 1}$" for i in range(len(fit.theta))],
        "estimate": list(map(number, fit.theta)),
    }
    if problem.truth is not None:
        columns["truth"] = list(map(number, problem.truth))
    columns["column · residuals"] = [number(dot, 1) for dot in problem.phi.T @ fit.residuals]
    return Table(
        "Parameters", list(columns), list(zip(*columns.values(), strict=True)), tab=FIT_TAB
    )


def _triangle_figure(height: float, along: float) -> Figure:
    """The plane through Y, the fit and the guess, with the fit at the origin."""
    size = max(height, abs(along) / 2, 0.1)
    figure = Figure(
        "Three points in the space of measurements",
        "",
        "",
        tab=PROJECTION_TAB,
        wide=True,
        equal=True,
        axes=False,
        x_range=(-2.4 * size, 2.4 * size),
        y_range=(-0.3 * size, 1.25 * size),
        summary=f"A right triangle with legs of {number(height)} and {number(abs(along))}.",
    )
    figure.line([-2.4 * size, 2.4 * size], [0, 0], r"the sheet of all $\Phi\theta$", DATA)
    corner = min(0.08 * size, height) * np.array([[0, 1, 1], [1, 1, 0]])
    figure.line(corner[0] * (-1 if along < 0 else 1), corner[1], "", INK, "thin")
    if along:
        figure.line([along, 0], [0, height], r"residual $\varepsilon$ of the guess", GUESS)
        figure.points([along], [0], "", GUESS, size=9)
        figure.label(along, 0, "guess", GUESS, lift=-32)
    figure.line([0, 0], [0, height], r"residual $\hat\varepsilon$ of the fit")
    figure.points([0], [0], "", ESTIMATE, size=9)
    figure.points([0], [height], "", INK, size=9)
    figure.label(0, height, "Y", lift=16)
    figure.label(0, 0, "fit", ESTIMATE, lift=-16)
    return figure


def _pythagoras_note(best: float, step: float, miss: float) -> Note:
    line = (
        f"The fit misses $Y$ by {number(best)}, and the guess lies {number(step)} along the sheet. "
        f"Their squares add up to {number(best**2 + step**2, 4)}. The squared residuals of the "
        f"guess, summed one by one, come to {number(miss**2, 4)}, which is twice its loss $V$."
    )
    return Note("Pythagoras", [line], tab=PROJECTION_TAB, wide=True)


SIMULATED = {"data": ["line", "polynomial", "exponentials"]}
LAB = Lab(
    [
        Slider(
            "nudge",
            "Nudge the guess",
            -1.0,
            1.0,
            0.4,
            0.01,
            help="Moves the second parameter off its best value; for CO₂, in units of 20 ppm.",
        ),
        NOISE.but(default=0.2, high=1.0, when=SIMULATED),
        Choice(
            "data",
            "Model",
            {
                "line": "a line",
                "polynomial": "a polynomial",
                "exponentials": "two exponentials",
                "co2": "CO₂ at Mauna Loa",
            },
        ),
        Slider(
            "order",
            "Order $r$",
            1,
            7,
            3,
            1,
            when={"data": ["polynomial", "co2"]},
            help="The highest power of t in the fit. The simulated data come from a cubic.",
        ),
        Slider(
            "gap",
            "Gap between the rates",
            0.001,
            10.0,
            4.0,
            0.05,
            log=True,
            when={"data": ["exponentials"]},
            help="One exponential decays at the rate 1, and the other at 1 plus this gap.",
        ),
        SEED.but(when=SIMULATED),
    ],
    run,
)
