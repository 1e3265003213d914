"""Why a model falls short. Each cause is named only after a calculation has confirmed it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...numbers import fit_text, number
from .family import Problem
from .plant import PASS_FIT, Plant

_CLEAR_GAIN = 25
"""A change that raises the fit by this many points, and above 50%, has found a real mistake."""
_SAME_MODEL = 97
"""The fit between the outputs of two models that count as the same estimate."""
_NEGLIGIBLE = 0.2
"""A coefficient of B, relative to the plant's first, that stands for a zero."""


def likely_cause(problem: Problem, model: Plant) -> str:
    """For a model whose fit is too low. No sentence gives a true value away."""
    finders = _reversed_signs, _miscopied, _unstable, missing_terms, _early_input, _bias
    for find in (*finders, _wrong_gain):
        if cause := find(problem, model):
            return cause
    return (
        "Your orders and delay can describe the plant, but the coefficients are not accurate "
        "enough. Use the lowest orders that fit, estimate from many rows with no forgetting, "
        "and copy four digits of each coefficient."
    )


def missing_terms(problem: Problem, model: Plant) -> str:
    """Why no model with these orders can equal the plant, if that is so."""
    own, true = model.orders, problem.plant.orders
    found = []
    if own.delay > true.delay:
        found.append(
            "Your delay is too long: the plant responds to the input before your model does."
        )
    elif own.delay < true.delay and own.oldest_input < true.oldest_input:
        found.append("Your delay is too short: the plant responds to the input later than that.")
    if own.na < true.na:
        found.append("The order $n_a$ is too low: the plant has more poles than your model.")
    if own.nb < true.nb and own.oldest_input < true.oldest_input:
        found.append("The order $n_b$ is too low: the plant uses more values of the input.")
    return " ".join(found)


def _reversed_signs(problem: Problem, model: Plant) -> str:
    fit = problem.fit(replace(model, a=tuple(-x for x in model.a)))
    if fit < max(50, problem.fit(model) + _CLEAR_GAIN):
        return ""
    return (
        "The signs in $A$ are reversed. With the opposite signs, the fit would be "
        f"{fit_text(fit, 1)}. The term $a_1y(t-1)$ changes its sign when it moves to the other "
        "side of the equation."
    )


def _miscopied(problem: Problem, model: Plant) -> str:
    true = problem.plant.orders
    if not model.orders.includes(true) or len(model.a + model.b) > true.na + true.nb + 1:
        return ""
    for said, mended in _mended_copies(model):
        if mended.orders == true and (fit := problem.fit(mended)) >= PASS_FIT:
            return f"{said}, the fit would be {fit_text(fit, 1)}."
    return ""


def _mended_copies(model: Plant) -> Iterator[tuple[str, Plant]]:
    """The model with one slip of copying undone, in each possible way."""
    for name, part in (("A", model.a), ("B", model.b)):
        if len(part) < 2:
            continue
        ways = [
            (f"The coefficients of ${name}$ are in reverse order. In the other order", part[::-1]),
            (f"The last coefficient of ${name}$ does not belong there. Without it", part[:-1]),
        ]
        sign = f"One coefficient of ${name}$ has the wrong sign. With the other sign"
        ways += [(sign, (*part[:i], -x, *part[i + 1 :])) for i, x in enumerate(part)]
        for said, new in ways:
            yield said, replace(model, a=new) if name == "A" else replace(model, b=new)


def _unstable(problem: Problem, model: Plant) -> str:
    if model.model.stable:
        return ""
    largest = number(float(np.abs(model.model.poles).max()))
    return (
        f"Your model is unstable: it has a pole at the distance {largest} from zero. "
        "All the plant's poles are inside the unit circle. Check the signs and the order of the "
        "coefficients in $A$."
    )


def _early_input(problem: Problem, model: Plant) -> str:
    early = model.b[: max(0, problem.plant.delay - model.delay)]
    if max(map(abs, early), default=0) < _NEGLIGIBLE * abs(problem.plant.b[0]):
        return ""
    return "Your delay is too short: your model responds to the input before the plant does."


def _bias(problem: Problem, model: Plant) -> str:
    u = problem.fresh.u
    if not problem.family.biases_least_squares or not any(
        estimate.fit(u, model.output(u)) > _SAME_MODEL and problem.fit(estimate) < PASS_FIT
        for estimate in problem.estimates(model.orders)
    ):
        return ""
    reason = (
        "the past outputs in the regressor contain the meter's error. Use instrumental variables "
        "or an output-error model."
        if problem.family.noise == "measurement"
        else "the noise in this plant's equation is coloured, so it is correlated with the past "
        "outputs. Use a method that allows for coloured noise."
    )
    return (
        "Your model is close to the least-squares fit of an ARX model, and that fit is biased: "
        f"{reason}"
    )


def _wrong_gain(problem: Problem, model: Plant) -> str:
    output = model.output(problem.fresh.u)
    if not (power := float(output @ output)):
        return ""
    factor = float(output @ problem.fresh.clean) / power
    scaled = problem.fit(replace(model, b=tuple(factor * x for x in model.b)))
    if scaled < PASS_FIT + 1:
        return ""
    fault = "has the wrong sign" if factor < 0 else "is too small" if factor > 1 else "is too large"
    return (
        f"The gain {fault}. With all of $B$ multiplied by one number, the fit would be "
        f"{fit_text(scaled, 1)}."
    )
