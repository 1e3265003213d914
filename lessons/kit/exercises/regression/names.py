"""The names in a model, and how to recognise them in what a student types."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rid_core import InputError

from .sampling import FUNCTIONS, OF_TWO
from .spelling import spelled_out
from .terms import Role

ALIASES = {
    "ln": "log",
    "log_e": "log",
    "sgn": "sign",
    "atan": "arctan",
    "fabs": "abs",
    "absolute": "abs",
}
_OFFERED = ["sqrt", *FUNCTIONS, *OF_TWO]
FUNCTION = re.compile(
    "|".join(sorted([*_OFFERED, *ALIASES, "frac"], key=len, reverse=True)), re.IGNORECASE
)
NAME = re.compile(r"(Δ?[A-Za-z]+|[^\W\d_])(?:_?(\d+)|_\{(\w+)\}|_([^\W\d_]+))?")
RAISED = r"(?:\^(?P<power>\d+|\{\d+\}|\(\d+\)))?"
"""The 2 of u²(t−1) stands between the name and its time."""
USUAL_TIMES = "tkni"
_THETA = r"(?:θ|th?eth?a|th|t(?=_?\d))"
_Z_AS_OPERATOR = re.compile(r"z\^[({]?-|(?:/ ?\(|\}\{) ?z ?[-+^]")
"""As in z⁻¹, or at the start of a denominator such as z − a."""
_BRACKETED = re.compile(RAISED + r"\s*[(\[]\s*(?P<time>[A-Za-z])\s*(?:[-+][^()\[\]]*)?[)\]]")
_LOWERED = re.compile(rf"_(?:[{{(](?P<time>[{USUAL_TIMES}])[-+\d\s]*[}})]|([{USUAL_TIMES}])\b)")


@dataclass(frozen=True)
class Vocabulary:
    roles: Mapping[str, Role]
    """By name. A name has its subscript after an underscore, as in θ_1."""
    time: str = ""
    """The letter of the time. A curve such as y = a + bx has none."""
    untimed: frozenset[str] = field(default_factory=frozenset)
    """The signals for which x can only mean x(t)."""

    def having(self, role: Role) -> list[str]:
        return [name for name in self.roles if self.roles[name] == role]

    def match(self, text: str, at: int) -> tuple[str, int] | None:
        """The longest name that starts here, and where it ends."""
        found = ((name, _pattern(name).match(text, at)) for name in self.roles)
        ends = [(name, each.end()) for name, each in found if each]
        return max(ends, key=lambda each: each[1], default=None)

    def match_loosely(self, text: str, at: int) -> tuple[str, int] | None:
        """Also Y for y, and a(1) or th1 for a_1 or θ_1, if only one name can be meant."""
        if exact := self.match(text, at):
            return exact
        found = ((name, self._loose_pattern(name).match(text, at)) for name in self.roles)
        ends = {name: each.end() for name, each in found if each}
        longest = [name for name in ends if ends[name] == max(ends.values())]
        return (longest[0], ends[longest[0]]) if len(longest) == 1 else None

    def _loose_pattern(self, name: str) -> re.Pattern[str]:
        stem, _, below = name.partition("_")
        others = {name, spelled_out(name), name.replace("ω", "w")}
        spellings = [_pattern(each).pattern for each in sorted(others)]
        if below.isdigit() and self.roles[name] in ("unknown", "constant"):
            stem = _THETA if stem == "θ" else re.escape(stem)
            spellings.append(rf"{stem}(?:[_ ]?{below}(?![\d.])|_?[(\[{{]{below}[)\]}}])")
        return re.compile("|".join(spellings), re.IGNORECASE)


def key(written: re.Match[str]) -> str:
    """Of a match of ``NAME``. It is the same for a1, a_1 and a_{1}."""
    return "_".join(filter(None, written.groups()))


def survey(model: str, unknowns: Sequence[str]) -> Vocabulary:
    """A name with a time is a signal, and any other that is not unknown is a known constant."""
    if re.search(r"\w\([kn]\*?(?:h|T|T_?s)\b", model):
        raise InputError("Count the time in samples, as in y(k-1) for y(kh-h).")
    declared = Vocabulary(dict.fromkeys(unknowns, "unknown"))
    words = _words(model, declared)
    indices = [(key(word), _BRACKETED.match(model, word.end())) for word in words]
    timed = {name: each["time"] for name, each in indices if each and each["time"] not in unknowns}
    if not timed:  # The model may be written with y_t, or with no time at all.
        words = _words(_LOWERED.sub(lambda each: f"({each[1] or each[2]})", model), declared)
        indices = [(key(word), _BRACKETED.match(word.string, word.end())) for word in words]
        timed = {name: each["time"] for name, each in indices if each}
    if len(times := sorted(set(timed.values()))) > 1:
        if "q" in times:
            raise InputError("Write out each polynomial, as in (1 + a*q^-1)*y(t).")
        raise InputError(f"It counts time with {' and '.join(times)}. Use only one letter.")
    roles: dict[str, Role] = dict(declared.roles)
    for word in words:
        name, after = key(word), word.string[word.end() :]
        if name not in timed and after.startswith("(") and re.fullmatch("[fg]|[a-z]{3,}", name):
            raise InputError(
                f"{name} is not one of the functions {', '.join(_OFFERED)}. "
                "If it is a factor, put * after it."
            )
        if name in timed:
            roles[name] = "signal"
        elif name in times:
            roles[name] = "time"
        elif times and (name == "q" or (name == "z" and _Z_AS_OPERATOR.search(model))):
            roles[name] = "operator"
        elif name == "π" or (name == "e" and after.startswith("^")):
            continue
        else:
            roles.setdefault(name, "constant" if times and name != "e" else "signal")
    untimed = {name for name, role in roles.items() if role == "signal" and name not in timed}
    return Vocabulary(roles, "".join(times), frozenset(untimed))


def _words(model: str, declared: Vocabulary) -> list[re.Match[str]]:
    """The names that are neither functions nor unknowns."""
    words, at = [], 0
    number = re.compile(r"[\d.]+[eE][-+]?\d+")
    while at < len(model):
        word = NAME.match(model, at)
        if not word:
            power_of_ten = number.match(model, at)
            at = power_of_ten.end() if power_of_ten else at + 1
        elif FUNCTION.fullmatch(word[1]):
            at = word.end(1)
        elif (unknown := declared.match(model, at)) and _stands_alone(word, unknown[1], declared):
            at = unknown[1]
        else:
            words.append(word)
            at = word.end()
    return words


def _stands_alone(word: re.Match[str], end: int, declared: Vocabulary) -> bool:
    """Whether the unknown at the start of a word is a factor, as in bu(t) but not in beam(t)."""
    rest = word.string[end : word.end(1)]
    if end >= word.end():
        return True
    if not rest or word.string[: word.start()].rstrip().endswith("*"):
        return False
    return len(rest) == 1 or bool(FUNCTION.fullmatch(rest) or declared.match(rest, 0))


def _pattern(name: str) -> re.Pattern[str]:
    stem, _, below = map(re.escape, name.partition("_"))
    lowered = rf"(?:_?{below}(?!\d)|_[{{(]{below}[}})]|_\{{{below}(?=,))" if below else r"(?!\d)"
    return re.compile(stem + lowered)
