"""What a column's name hints at. The data can overrule every hint."""

import re

from ..units import unit_of, words

_HINTS = {
    "time": r"t|x value|x axis|time\w*|\w*time|zeit|tid|tijd|tiempo|year|date\w*|sec|seconds|millis"
    r"|micros|elapsed|stamp|tout|clock|epoch",
    "counter": r"samples?|index|idx|row|k|n|unnamed|iter\w*|frame|seq\w*",
    "input": r"u|input|in|cmd|command|pwm|duty|excitation|op|mv|drive|throttle|stimulus|eingang"
    r"|entrada|stellgr\w*|(controller|control|pid|heater|valve) (out|output|signal|effort)",
    "output": r"y|out|output|pv|response|ausgang|salida|istwert",
    "controller": r"u|op|mv|controller|control|pid",
    "actuator": r"heater|valve|pump|fan|relay|current|i|force|torque|q",
    "setpoint": r"sp|set ?point|set|ref|reference|r|target|desired|soll\w*|demand",
    "flag": r"flags?|status|state|mode|valid|ok|error code|alarm|fault|run|trial|cycle|segment"
    r"|phase|stage|step|index|id|counter|marker|event|sat|saturated|lap|batch",
    "computed": r"e|err|error|diff|difference|delta|deviation|sum|total|avg|average|mean|filt\w*"
    r"|smooth\w*|resistance|energy|capacity|model|pred\w*|sim|simulated|fit|term",
}
_PATTERNS = {hint: re.compile(rf"\b({said})\b") for hint, said in _HINTS.items()}


def hints(name: str) -> frozenset[str]:
    """Whole words count, less the unit: u in "valve_u2 (V)" or "uMotor"."""
    plain = re.sub(r"(?<=.)[(\[].*?[)\]]", " ", name[:200])
    if (unit := unit_of(name)) and plain.endswith(unit):
        plain = plain.removesuffix(unit).removesuffix(" in ")
    return _hints(" ".join(words(plain)))


def _hints(plain: str) -> frozenset[str]:
    found = {hint for hint, pattern in _PATTERNS.items() if pattern.search(plain)}
    if "input" in found and not _PATTERNS["output"].search(_PATTERNS["input"].sub("", plain)):
        found.discard("output")  # "controller output"
    return frozenset(found)


def stem(name: str) -> str:
    """What u1 and u2, or Q1 and Q2, have in common. The reader's own names have nothing."""
    return "" if re.fullmatch(r"column \d+", name) else re.sub(r"[\d\s_]+", "", name)
