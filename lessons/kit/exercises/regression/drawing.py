"""Draws an equation with the features that an exercise asks for."""

import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

FEATURES = ("gaps", "delay", "offset", "known", "tied", "nonlinear")
STRUCTURES = ("arx", "fir", "static")
NEEDS_TIME = ("gaps", "delay")

_KNOWN = ("0.2", "0.3", "0.4", "0.5", "0.6", "0.8", "0.9", "")
_OF_INPUT = ("{u}^2", "{u}^3", "sin({u})", "cos({u})", "abs({u})", "tanh({u})", "{u}*abs({u})")
_OF_OUTPUT = ("{y}^2", "{y}^3", "{y}*{u}", "{y}*abs({y})", "sin({y})", "sign({y})")
_CURVES = ("x^2", "x^3", "sqrt(x)", "exp(-x)", "log(x)", "sin(x)", "cos(2*x)", "1/x", "x*exp(-x)")

T = TypeVar("T")


@dataclass(frozen=True)
class _Term:
    letter: str
    """Of its unknown. A known term has none."""
    signal: str
    number: str = ""
    below: int = 0
    """The subscript of its unknown, or 0 for none."""
    left: bool = False
    negative: bool = False

    @property
    def unknown(self) -> str:
        return f"{self.letter}_{self.below}" if self.below else self.letter

    def __str__(self) -> str:
        text = "*".join(filter(None, [self.number, self.unknown, self.signal]))
        return f" {'-' if self.negative else '+'} {text.replace('*1/', '/')}"


class _Dice:
    """Uses only ``random()``, whose stream is the same in every release of Python."""

    def __init__(self, seed: str) -> None:
        self._next = random.Random(seed).random

    def chance(self, probability: float) -> bool:
        return self._next() < probability

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self._next() * len(options))]

    def some(self, options: Sequence[T], count: int) -> list[T]:
        """Different ones, in their order."""
        places = sorted(range(len(options)), key=lambda _: self._next())[:count]
        return [options[place] for place in sorted(places)]


def draw_equation(
    structure: str, features: Sequence[str], noise: str, seed: str
) -> tuple[str, list[str]]:
    """The equation and its unknowns. The first feature is always there, and the others often."""
    dice = _Dice(seed)
    present = [*features[:1], *(feature for feature in features[1:] if dice.chance(0.55))]
    static = structure == "static"
    terms = _curve(dice, present) if static else _dynamics(dice, present, structure == "arx")
    terms = _numbered(terms if structure == "arx" else [_as_theta(term) for term in terms])
    if "tied" in present:
        terms = _tied(dice, terms, static)
    now = "" if static else "(t)"
    left = "".join(str(term) for term in terms if term.left)
    right = "".join(str(term) for term in terms if not term.left).removeprefix(" +")
    equation = f"y{now}{left} ={right}" + f" + {noise}{now}" * bool(noise)
    return equation, list(dict.fromkeys(term.unknown for term in terms if term.letter))


def _dynamics(dice: _Dice, present: Collection[str], past_outputs: bool) -> list[_Term]:
    crowded = len({"offset", "known", "tied", "nonlinear"}.intersection(present)) > 1
    outputs = dice.pick((1, 2) if crowded else (1, 2, 2)) if past_outputs else 0
    inputs = dice.pick((2, 3, 4)) if not outputs else 1 if crowded else dice.pick((1, 2))
    gap = dice.pick("yu" if outputs else "u") if "gaps" in present else ""
    delay = dice.pick((2, 3, 4, 5)) if "delay" in present else int(past_outputs)
    y_lags = _lags(dice, 1, outputs, gap == "y")
    u_lags = _lags(dice, delay, inputs, gap == "u")
    left = past_outputs and dice.chance(0.6)
    terms = [_Term("a", _at("y", lag), left=left, negative=dice.chance(0.3)) for lag in y_lags]
    terms += [
        _Term("b", _at("u", lag), negative=dice.chance(0.25 * past_outputs)) for lag in u_lags
    ]
    if "known" in present:
        number, negative = dice.pick(_KNOWN), dice.chance(0.5)
        if past_outputs and dice.chance(0.7):
            lag = dice.pick([lag for lag in range(1, y_lags[-1] + 2) if lag not in y_lags])
            known = _Term("", _at("y", lag), number, left=left, negative=negative)
            terms.insert(sum(each < lag for each in y_lags), known)
        else:
            terms.append(_Term("", _at("u", u_lags[-1] + 1), number, negative=negative))
    if "nonlinear" in present:
        forms = _OF_INPUT + _OF_OUTPUT * past_outputs
        for form in dice.some(forms, 1 if crowded else dice.pick((1, 2))):
            signal = form.format(y=_at("y", dice.pick((1, 1, 2))), u=_at("u", dice.pick(u_lags)))
            moved = left and "{y}" in form
            terms.append(_Term("c", signal, left=moved, negative=dice.chance(0.35)))
    if "offset" in present:
        terms.append(_Term("m", "", left=left and dice.chance(0.25), negative=dice.chance(0.2)))
    return terms


def _lags(dice: _Dice, first: int, count: int, gap: bool) -> list[int]:
    """With a gap, there are at least two, and samples are left out before the last."""
    lags = list(range(first, first + max(count, 2 * gap)))
    return [*lags[:-1], lags[-1] + dice.pick((1, 2))] if gap else lags


def _curve(dice: _Dice, present: Collection[str]) -> list[_Term]:
    nonlinear = "nonlinear" in present
    shapes = dice.some(_CURVES, dice.pick((1, 2, 2))) if nonlinear else ["z"]
    if len(shapes) == 1 or dice.chance(0.5):
        shapes.insert(0, "x")
    terms = [_Term("c", shape, negative=dice.chance(0.3)) for shape in shapes]
    if "offset" in present:
        terms.insert(dice.pick((0, 0, len(terms))), _Term("c", ""))
    if "known" in present:
        shape = dice.pick([shape for shape in ("x", "x^2", "x^3", "x*z") if shape not in shapes])
        terms.append(_Term("", shape, dice.pick(_KNOWN), negative=dice.chance(0.5)))
    return terms


def _tied(dice: _Dice, terms: list[_Term], static: bool) -> list[_Term]:
    """Gives one unknown a second term, with a signal that no other term has."""
    signals = [term.signal for term in terms]
    if static:
        spare = dice.pick([shape for shape in _CURVES if shape not in signals])
        place = dice.pick([i for i, term in enumerate(terms) if term.letter and term.signal])
    else:
        letter = dice.pick([each for each in "yuu" if _at(each, 1)[:2] in "".join(signals)])
        lags = {_at(letter, lag): lag for lag in range(20)}
        place = max(i for i, term in enumerate(terms) if term.letter and term.signal in lags)
        later = list(lags)[lags[signals[place]] :]
        spare = next(signal for signal in later if signal not in signals)
    first, number, negative = terms[place], dice.pick(("", "", "2", "0.5", "3")), dice.chance(0.5)
    if dice.chance(0.35):
        inside = f"({first.signal}{_Term('', spare, number, negative=negative)})"
        tied = [replace(first, signal=inside)]
    else:
        tied = [first, replace(first, signal=spare, number=number, negative=negative)]
    return [*terms[:place], *tied, *terms[place + 1 :]]


def _as_theta(term: _Term) -> _Term:
    return replace(term, letter="theta") if term.letter else term


def _numbered(terms: list[_Term]) -> list[_Term]:
    """A letter that several unknowns share gets subscripts."""
    letters = [term.letter for term in terms]
    return [
        replace(term, below=letters[: i + 1].count(term.letter))
        if term.letter and letters.count(term.letter) > 1
        else term
        for i, term in enumerate(terms)
    ]


def _at(signal: str, lag: int) -> str:
    return f"{signal}(t-{lag})" if lag else f"{signal}(t)"
