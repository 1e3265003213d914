"""The settings at which a table opens, and which of a visitor's settings carry over to it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rid_core.process.steps import find_steps, held
from rid_core.tables.naming import row_count

from .roles import Roles
from .step_model import ORDERS, looks_like_a_response

if TYPE_CHECKING:
    from pandas import DataFrame

_OF_THE_TABLE = (
    *("table", "output", "inputs", "time", "unit", "dt", "first", "last", "each", "size"),
    *("check", "check_output", "check_inputs"),
)
"""Settings that mean nothing for another table. Nor do an input's own, such as nb_2."""
WITHOUT_INPUT = ("ar", "armax", "polynomial", *ORDERS)
_OF_THE_RECURSION = ("na", "nb", "nk", "remove", "each")
_FEWEST = 12


def opening(table: "DataFrame", guess: Roles, output: str, inputs: Sequence[str]) -> dict[str, Any]:
    """The structure, the levels and the last fitted row, for these columns."""
    rows = row_count(table)
    y, *drives = (_finite(table[guess.signals[key]]) for key in (output, *inputs))
    moving = [u for u in drives if np.ptp(u) > 0]
    if moving:
        stepped = rows >= _FEWEST and all(len(find_steps(u)) for u in moving)
    else:
        stepped = not drives and looks_like_a_response(y)
    structure = "step1" if stepped and len(drives) < 2 else "arx" if drives else "ar"
    return {
        "structure": structure,
        "remove": "start" if stepped and drives else "mean",
        "last": rows if stepped or rows < 40 else round(0.7 * rows),
    }


def of_the_table(address: Mapping[str, Any]) -> dict[str, Any]:
    return {k: v for k, v in address.items() if k in _OF_THE_TABLE or k[:3] in ("nb_", "nk_")}


def _finite(column: Any) -> Any:
    values = np.asarray(column, float)
    return held(np.where(np.isinf(values), np.nan, values))


def carried_over(address: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Of the settings for another table, those that suit a table with these defaults."""
    own = of_the_table(address)
    kept = {key: value for key, value in address.items() if key not in own}
    structure = str(kept.get("structure"))
    unsuited = structure in ORDERS and defaults["structure"] not in ORDERS
    if unsuited or not (defaults["inputs"] or structure in WITHOUT_INPUT):
        kept.pop("structure", None)
    return kept


def implied(link: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """What a link takes for granted: its orders are ARX's or AR's, and its rows are held out."""
    found: dict[str, Any] = {}
    if defaults["structure"] in ORDERS and any(key in link for key in _OF_THE_RECURSION):
        found["structure"] = "arx" if link.get("inputs", defaults["inputs"]) else "ar"
    if defaults["check"] == "columns" and any(key in link for key in ("first", "last", "output")):
        found["check"] = "rows"
    return found
