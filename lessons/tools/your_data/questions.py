"""What the page asks or advises above its results, each with buttons for the answers."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lessons.kit import Note, Settings, number
from lessons.kit.numbers import literal
from rid_core.tables.naming import row_count

from .clock import UNIT_NAMES, Clock
from .opening import opening
from .panels import MODEL
from .records import Records
from .roles import Roles
from .signals import Signals
from .step_model import ORDERS
from .units import could_be_minutes

if TYPE_CHECKING:
    from pandas import DataFrame

_DOUBTFUL_STEP = 5
"""From this step on, a clock with no unit could as well count milliseconds."""


def questions(table: "DataFrame", guess: Roles, s: Settings, signals: Signals) -> Iterator[Note]:
    if guess.doubt and (s.output, Records.ticked(s)) == (guess.output, list(guess.inputs)):
        offers = dict(_alternative(table, guess, *each) for each in guess.alternatives)
        yield _note("Are these the right columns?", literal(guess.doubt), offers)
    if s.structure in ("regression", "polynomial"):
        return
    if (clock := signals.clock).guessed and len(units := _possible_units(clock)) > 1:
        said = (
            f"“{literal(signals.selection.time or '')}” rises by {number(clock.step, 4)} a row, "
            f"and names no unit. The results below assume {UNIT_NAMES[clock.unit]}."
        )
        offers = {UNIT_NAMES[unit].capitalize(): {"unit": unit} for unit in units}
        yield _note("Which unit does the time have?", said, offers)
    if s.structure not in ORDERS and len(signals.selection.inputs) == 1 and signals.is_step_test:
        said = "A model with dead time suits such a record best."
        if s.remove == "mean":
            said += " The plant does not rest at the means, so removing them biases the fit."
        step = {"structure": "step1", "first": 1, "last": row_count(table)}
        offers = {"Fit a model with dead time": step}
        if s.remove != "start":
            offers["Measure from the starting levels"] = {"remove": "start"}
        yield _note("This is a step test", said, offers)


def _possible_units(clock: Clock) -> list[str]:
    doubts = {
        "ms": clock.step >= _DOUBTFUL_STEP,
        "us": clock.step >= 100,
        "min": could_be_minutes(clock.step),
        "d": clock.unit == "d",
    }
    return ["s", *filter(doubts.get, doubts)]


def _note(title: str, said: str, offers: dict[str, Any]) -> Note:
    return Note(title, [said], offers, tab=MODEL, wide=True)


def _alternative(
    table: "DataFrame", guess: Roles, output: str, inputs: list[str]
) -> tuple[str, dict[str, Any]]:
    drives = ", ".join(guess.signals[key][:24] for key in inputs) or "no input"
    chosen = {"output": output, "inputs": ",".join(inputs), "check": "rows"}
    settings = opening(table, guess, output, inputs) | chosen
    return f"Use {drives} → {guess.signals[output][:24]}", settings
