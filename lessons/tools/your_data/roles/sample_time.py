"""The sample time that a column states, as Ts, dt or Fs."""

import re

import numpy as np

from lessons.kit import Array

from ..units import SECONDS, time_unit, unit_of, words

_PERIOD = r"t ?s|d ?t|delta ?t|t ?samp\w*|sampl\w* ?(time|period|interval)|time ?step|abtastzeit"
_RATE = r"f ?s|sampl\w* ?(rate|freq\w*)|abtastrate"
_HERTZ = {"": 1.0, "hz": 1.0, "khz": 1e3, "mhz": 1e6, "1/s": 1.0, "s/s": 1.0, "sa/s": 1.0}


def stated_sample_time(name: str, values: Array) -> float | None:
    """In seconds. The column holds one positive value, apart from jitter."""
    unit = unit_of(name)
    bare = name[: name.rindex(unit)] if unit and unit in name else name
    plain = " ".join(words(bare.rpartition(".")[2].replace("Δ", "d"))).removesuffix(" in")
    period, rate = re.fullmatch(_PERIOD, plain), re.fullmatch(_RATE, plain)
    if not (period or rate):
        return None
    known = values[:5000][np.isfinite(values[:5000])]
    if not len(known) or not (usual := float(np.median(known))) > 0:
        return None
    # A Ts or a dT that varies is more likely a temperature.
    may_jitter = bool(unit) or len(plain) > 3 or "dt" in name
    if np.mean(np.abs(known / usual - 1) <= (0.2 if may_jitter else 0)) < 0.9:
        return None
    if rate:
        return 1 / (usual * _HERTZ[unit.lower()]) if unit.lower() in _HERTZ else None
    key = time_unit(name) if unit else "s"
    return usual * SECONDS[key] if key else None
