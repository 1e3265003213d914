"""The orders that the page suggests, and the tab that shows them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lessons.kit import DATA, Figure, Note, Table, method, number

from . import orders
from .panels import Panel
from .step_model import StepModel

ORDERS = "Orders"
_TRIES = 6
IsStable = Callable[[Mapping[str, Any], float], bool]
"""Whether the page's own estimator gives a stable model with these changes to its settings.

It is also told the largest modulus of a pole that is expected.
"""


@dataclass(frozen=True)
class Advice:
    why: str
    best: orders.Candidate | None = None
    found: Sequence[orders.Candidate] = ()
    also: Mapping[str, Any] = field(default_factory=dict)
    """The other settings that its button changes."""


NOTHING_HELD_OUT = Advice(
    "Orders are judged on held-out rows in which the input moves, and there are too few. Change "
    "the fitted range, or choose a second file."
)


def from_search(found: list[orders.Candidate], is_stable: IsStable, where: str) -> Advice:
    if not found:
        return NOTHING_HELD_OUT
    left = [each for each in found if each.stable]
    for _ in range(min(_TRIES, len(left))):
        best = orders.suggestion(left)
        if is_stable(best.settings, best.radius):
            why = (
                f"It is the smallest stable model whose one-step error on the {where} is within "
                f"{orders.MARGIN:.0%} of the lowest. Each candidate is a batch fit with no noise "
                f"model, on up to {orders.SAMPLES:,} rows."
            )
            if min(each.error for each in found) < 0.8 * best.error:
                why += (
                    " An unstable model predicts better. If the plant is unstable, see the table."
                )
            return Advice(why, best, found)
        left.remove(best)
    why = (
        "The orders that predict best give unstable models. If the plant is stable, remove a "
        "trend or other levels. If it is unstable or an integrator, choose from the table."
    )
    return Advice(why, found=found)


def from_step(model: StepModel, is_stable: IsStable) -> Advice:
    """One step leaves nothing to hold out, so the orders are those of the model with dead time."""
    delay = model.fit.dead_time / model.signals.clock.reported[0]
    lags = {"na": model.order, "nb": model.order + 1, "nk": int(delay + 0.02) + 1}
    also = {"remove": "start"}
    if not (model.determined and delay < 99 and is_stable(lags | also, 1)):
        return NOTHING_HELD_OUT
    why = (
        "No rows in which the input moves are held out, so no orders can be compared. These are "
        "the orders and the delay of the model with dead time, measured from the starting levels."
    )
    return Advice(why, orders.Candidate(lags, 2 * model.order + 1, model.error), also=also)


def order_panels(advice: Advice) -> Iterator[Panel]:
    best, found = advice.best, advice.found
    if best:
        offers = {"Use these orders": {**best.settings, "each": "shared", **advice.also}}
        yield Note(f"Suggested: {described(best)}", [advice.why], offers, tab=ORDERS, wide=True)
    else:
        yield Note("No suggestion", [advice.why], tab=ORDERS, wide=True)
    if not found:
        return
    sizes, errors = [c.parameters for c in found], [c.error for c in found]
    summary = "The error against the model's size."
    summary += f" The suggestion has {best.parameters} parameters." if best else ""
    figure = Figure("Held-out error", "parameters", "root mean square", summary=summary, tab=ORDERS)
    figure.line(sizes, errors, "", DATA, "thin")
    figure.points(sizes, errors, "the best of each size", DATA, size=7)
    if best:
        figure.points([best.parameters], [best.error], "suggested", method(0), size=11)
    yield figure
    rows = [
        [str(c.parameters), described(c) + ", unstable" * (not c.stable), number(c.error)]
        for c in found
    ]
    yield Table("The best of each size", ["Parameters", "Orders", "Error"], rows, tab=ORDERS)


def described(candidate: orders.Candidate) -> str:
    settings = candidate.settings.items()
    return ", ".join(
        f"degree {n}" if key == "degree" else f"$n_{key[1]} = {n}$" for key, n in settings
    )
