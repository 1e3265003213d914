"""Fills in the templates. Of the user's text only names get in, and only into comments."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

import rid_core as rid

from ..analysis import Analysis
from ..structure import Dynamic
from .refusals import refusal
from .tuning import BAND, FLOOR, tuning

_UNO_RAM, _BESIDE = 2048, 400
"""In bytes. Beside the estimator, a sketch needs room for Serial and for its own stack."""
_SPELLED = str.maketrans({"°": "deg ", "µ": "u", "μ": "u", "Ω": "ohm", "−": "-", "*": "x"})


def c_header(analysis: Analysis, filename: str) -> str:
    """arx.h. Raises ``InputError`` with the ``refusal``, if there is one."""
    return _written("arx.h.jinja", analysis, filename)


def sketch(analysis: Analysis, filename: str) -> str:
    """The whole text of arx.h, inside a loop for an Arduino."""
    return _written("sketch.ino.jinja", analysis, filename)


def harmless(name: str) -> str:
    """Without * ? or a backslash, nothing can end a comment, start one, or join two lines."""
    letters = unicodedata.normalize("NFKD", name[:60].translate(_SPELLED))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return '"' + re.sub(r"[^A-Za-z0-9 ()\[\]%+,./:=_-]", "_", plain)[:60] + '"'


def _written(template: str, analysis: Analysis, filename: str) -> str:
    if why := refusal(analysis):
        raise rid.InputError(why)
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"reals": _reals, "paragraph": _paragraph}
    return templates.get_template(template).render(_facts(analysis), filename=harmless(filename))


def _facts(analysis: Analysis) -> dict[str, Any]:
    structure, signals = analysis.structure, analysis.signals
    assert isinstance(structure, Dynamic) and signals.levels is not None
    chosen, n = signals.selection, len(structure.names)
    inputs = ["u"] if structure.inputs == 1 else [f"u{i + 1}" for i in range(structure.inputs)]
    letters = ["y", *inputs]
    counts, delays = [structure.na, *structure.nb], [1, *structure.nk]
    lengths = [count + delay for count, delay in zip(counts, delays, strict=True)]
    measured = signals.measured[signals.fitted]
    steps, spreads = np.nanmax(np.abs(measured), axis=0) * 2.0**-23, np.nanstd(measured, axis=0)
    ram = _ram(n, lengths)
    return {
        "letters": letters,
        "inputs": inputs,
        "names": dict(zip(letters, map(harmless, (chosen.output, *chosen.inputs)), strict=True)),
        "terms": [
            f"{'-' * (letter == 'y')}{letter}(t{f'-{lag}' * bool(lag)})"
            for letter, count, delay in zip(letters, counts, delays, strict=True)
            for lag in range(delay, delay + count)
        ],
        "counts": counts,
        "delays": delays,
        "lengths": lengths,
        "levels": signals.levels.tolist(),
        "theta": analysis.run.theta.tolist(),
        "tuned": tuning(analysis, structure),
        "band": BAND,
        "floor": FLOOR,
        "chosen": chosen,
        "seconds": signals.seconds,
        "resampled": signals.resampled,
        "coarse": [x for x, *pair in zip(letters, steps, spreads, strict=True) if _coarse(*pair)],
        "ram": ram,
        # Fitted to the times of a simulated 16 MHz ATmega328P, for 2 to 20 parameters.
        "milliseconds": math.ceil(0.4 + 0.15 * n + 0.045 * n**2),
        "too_big": ram + _BESIDE > _UNO_RAM,
    }


def _coarse(step: float, spread: float) -> bool:
    return bool(0 < spread < 1000 * step)


def _ram(n: int, lengths: list[int]) -> int:
    """The bytes of the state, the constant tables and one call's stack, on an 8-bit AVR."""
    state = 4 * (2 * n + max(1, n * (n - 1) // 2) + sum(lengths)) + 10 * len(lengths) + 6
    return state + (8 * n + 18 * len(lengths)) + (9 * n + 4 * len(lengths) + 110)


def _reals(values: Iterable[float]) -> str:
    """An initialiser. A float cannot hold a number below 1e-37, and a compiler would warn of it."""
    numbers = [f"ARX_C({float(x) if abs(x) > 1e-37 else 0.0!r})" for x in values] or ["0"]
    lines = textwrap.wrap(", ".join(numbers), 92, break_on_hyphens=False)
    return f"{{{lines[0]}}}" if len(lines) == 1 else "{\n    " + "\n    ".join(lines) + "\n}"


def _paragraph(text: str, bullet: str = "") -> str:
    """Inside the top comment."""
    first, rest = f"   {bullet}", " " * (3 + len(bullet))
    words = " ".join(text.split())
    lines = textwrap.wrap(
        words, 96, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
    return "\n".join([*lines, ""])
