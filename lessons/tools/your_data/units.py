"""The units that the names of columns state, and the unit of a clock."""

import re

import numpy as np
from numpy.typing import ArrayLike

SECONDS = {
    "ns": 1e-9,
    "us": 1e-6,
    "ms": 1e-3,
    "s": 1.0,
    "min": 60.0,
    "h": 3600.0,
    "d": 86400.0,
    "yr": 365.25 * 86400,
}
_TIME_WORDS = {
    "ns": r"ns|nsecs?|nanos|nano ?se[ck]\w*",
    "us": r"[uµμ]s|[uµμ]secs?|micros|mi[ck]ro ?se[ckg]\w*",
    "ms": r"ms|msecs?|millis|mill?i ?s?se[ckg]\w*",
    "s": r"s|se[ckg]s?|seconde?s?|sekund\w*|segundos?|secondi",
    "min": r"mins?|minut\w*",
    "h": r"h|hrs?|hours?|std|stunden?|heures?|horas?",
    "d": r"d|days?|tage|jours?|d[ií]as?",
    "yr": r"yrs?|years?|jahre?|ann[ée]es?|años?",
}
_COUNTS = r"samples?|index|idx|ind|rows?|k|n|i|no|nr|num|number|count|counter|iter\w*|frame|seq\w*"
_COUNTS += r"|unnamed|id|line|scan|record|points?|steps?|obs\w*"
_CLOCK = r"t|time\w*|zeit|tid|tijd|temps|tiempo|tempo|elapsed|clock|uptime|runtime"
_LETTERS = r"[VAWKNJ]|s|m|g|h"
"""Units of one letter. Each of them can also be a label, as in "phase_A"."""
_UNITS = (
    r"[mkuµμ][VAW]|[kM]?Hz|[hkM]?Pa|m?bar|psi|[mk]N|m?Nm|k?Wh|m?Ah|[kmcuµμn]m|[km]g|m[lL]|[kM]?[oO]hms?"
    r"|rpm|RPM|rad|deg(?:rees?)?|deg[CF]|°[CF]?|%|pct|percent|ppm|dB|lux|lpm|[nuµμm]s|secs?|seconds"
    r"|minutes|hours|days|[vV]olts?|[aA]mps|[wW]atts|[cC]elsius|[kK]elvin|counts|ticks|[dm]ps|kph|mph"
)
_ANY = rf"(?:{_UNITS}|{_LETTERS}|min|[lLCF])"
_COMPOUND = rf"{_ANY}\^?[23²³]?(?:[/·*]{_ANY}\^?[23²³]?)*"
_NO_UNITS = r"[-\d\s.,:]*|[xyz]|raw|filtered|trigger|measured|est\w*|sim\w*|left|right|avg|mean|max"
_UNIX = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_UNIX_RANGE = 9e8, 2.5e9
"""From 1998 to 2049."""
_SPREADSHEET = 36_000, 55_000
"""The same years, as a spreadsheet counts days."""


def unit_of(name: str) -> str:
    """The unit that a column's name states, or ""."""
    name = re.sub(r" \(\d+\)$", "", name.strip()[-200:])  # the reader numbers repeated names
    if found := re.search(r"(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\})$", name):
        inside = (found[1] or found[2] or found[3] or "").strip().removeprefix("in ")
        argument = found[1] and re.fullmatch(r"[tkn](?:\s*[-+]\s*\d+)?", inside)  # y(t)
        index = found[2] and re.fullmatch(r"[ikn]", inside)
        wordy = len(inside) > 14 or re.search(r"[^\W\d]{4,} +\w|\w +[^\W\d]{4,}", inside)
        if argument or index or wordy or re.fullmatch(_NO_UNITS, inside, re.IGNORECASE):
            return ""
        return inside
    if found := re.search(rf"\S(?: / | in |, ?)({_COMPOUND})$", name):
        return found[1]
    if found := re.search(rf"[^\W_][_ ]((?:{_UNITS}|m)_(?:per_)?(?:s|min|h)2?)$", name):
        return found[1].replace("per_", "").replace("_", "/")
    if found := re.search(rf"^(.*?[^\W_])[_ /]({_COMPOUND})$", name):
        stem, unit = found.groups()
        if unit == "min":
            return unit if re.search(rf"(?i)(?<![a-z])({_CLOCK})$", stem) and stem != "T" else ""
        return unit if len(unit) > 1 or unit in "%°" or _fits(stem, unit) else ""
    return ""


def _fits(stem: str, letter: str) -> bool:
    """Whether a lone letter is the unit of what the rest of the name says."""
    quantities = {
        "s": rf"{_CLOCK}|dt|ts|period|duration|stamp",
        "h": rf"{_CLOCK}|duration",
        "V": r"u|v\w{0,4}|\w*volt\w*|spannung|input|output|signal|ch\w*",
        "A": r"i|\w*curr\w*|strom",
        "W": r"p|q|power|heat\w*|leistung",
        "N": r"f|force|thrust|load|kraft",
        "J": r"energy",
        "m": r"[xyzh]|pos\w*|level|height|alt\w*|dist\w*|depth|disp\w*|length",
        "g": r"acc\w*|a[xyz]|mass|weight",
        **dict.fromkeys("CFK", r"t|temp\w*|ambient"),
        **dict.fromkeys("lL", r"vol\w*"),
    }
    return any(re.fullmatch(quantities[letter], word) for word in words(stem))


def words(name: str) -> list[str]:
    """The words of a name in small letters: "valve", "u" and "motor" in "valve_u2Motor"."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", name[:200]).lower().split()


def time_unit(name: str) -> str:
    """The key of ``SECONDS`` that a name states, or ""."""
    stated, parts = unit_of(name).lower().rstrip("."), words(name)
    if stated:
        return _time_key(stated)
    if re.search(r"(?i)h+:m+|m+:s+", name):
        return ""
    # A short word counts only at the end: "d" in "d time" is no unit.
    found = [_time_key(word) for word in parts[:-1] if len(word) > 3 or word in ("ms", "us")]
    found += map(_time_key, parts[-1:])
    if glued := re.fullmatch(r"(?:time|t|timestamp)(ms|us|ns|sec|min)", "".join(parts)):
        found.append(_time_key(glued[1]))
    keys = [key for key in found if key]
    return keys[0] if keys else ""


def _is_whole(value: float) -> bool:
    return value > 0.5 and abs(value - round(value)) < 0.02


def could_be_minutes(step: float) -> bool:
    """Whether a clock's step is a whole number of seconds in minutes, and no short decimal."""
    return _is_whole(60 * step) and not _is_whole(100 * step)


def _time_key(word: str) -> str:
    return next((key for key, said in _TIME_WORDS.items() if re.fullmatch(said, word)), "")


def clock_unit(name: str, values: ArrayLike) -> tuple[str, bool]:
    """A key of ``SECONDS``, or "samples" for a count of rows, and whether that is sure."""
    times = np.asarray(values)
    if times.dtype.kind in "mM":
        return "s", True
    if stated := time_unit(name):
        return stated, True
    times = times[:5000].astype(float) if times.dtype.kind in "fiu" else np.ones(0)
    times = times[np.abs(times) < 1e100]
    steps = np.diff(times)
    if not (steps > 0).any():
        return "s", False
    step, whole = float(np.median(steps[steps > 0])), bool((times == np.round(times)).all())
    parts = words(name)
    timely = any(re.fullmatch(_CLOCK, word) for word in parts)
    counts = not timely and any(re.fullmatch(_COUNTS, word) for word in parts)
    if whole and (counts or unit_of(name).lower() in ("sample", "samples")):
        return "samples", True
    for unit, per_second in _UNIX.items():
        if _UNIX_RANGE[0] < times[0] / per_second < _UNIX_RANGE[1]:
            # After a quarter of an hour, micros() is as large as a Unix time in seconds.
            if unit == "s" and whole and step >= 100 and step % 60:
                return "us", False
            return unit, True
    if _SPREADSHEET[0] < times[0] < _SPREADSHEET[1] and step < 9e-4 and _is_whole(step * 86_400):
        return "d", False
    if whole and step == 1 and not timely:
        if times[0] in (0, 1):
            return "samples", False
        if 1500 < times[0] < 2100 and len(times) < 600 and times[-1] < 2100:
            return "yr", False
    # millis() jitters, or takes steps that nobody takes in seconds.
    regular = not (steps % step).any()
    usual = regular and (step < 20 or (times[0] % step == 0 and (step == 30 or step % 60 == 0)))
    return "ms" if whole and step >= 5 and not usual else "s", False
