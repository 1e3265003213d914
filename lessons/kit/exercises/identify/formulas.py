"""Reads a polynomial in q⁻¹, a transfer function or a difference equation. Nothing is evaluated
by Python: the text is cut into tokens, and only the arithmetic below is done on them."""

import re
import unicodedata
from dataclasses import dataclass

from rid_core import InputError

Polynomial = dict[int, float]
"""The coefficient of q⁻ᵏ for each lag k."""
LONGEST_LAG = 60
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SPELLINGS = (
    (r"\\(?:left|right|displaystyle|[,;:! ]|q?quad)|\\(?:begin|end)\{\w+\*?\}|\\\\|[$&]", " "),
    (r"\\(?:cdot|times)|\{\\cdot\}|[×·⋅∙∗]", "*"),
    (r"\\(?:wide)?hat\s*\{?y\}?|y_?hat", "y"),
    (r"\\(?:var)?epsilon|\\eta|[εη]", "e"),
    (r"\\[dt]frac", r"\\frac"),
    (r"\*\*", "^"),
    (r"[−˗]", "-"),
    (r"[⁄∕÷]", "/"),
    (r"\\approx|≈|:=", "="),
    # A copy from a PDF loses the raising of an exponent.
    (r"(?<=[qz])-(\d+)(?![\d.,])", r"^-\1"),
)
_TIME = r"\s*[tkni]\s*(?:(?P<shift>[-+]\s*\d+)\s*)?(?:\|\s*(?:θ|\\?theta)\s*)?"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})"
    rf"|(?P<signal>[yuevw])(?:\s*_?[(\[{{]{_TIME}[)\]}}]|_?[tkn]\b(?!-\d+(?![\d.]))|\((?:q|z)\))?"
    r"|\^\s*(?P<bracket>[({])?\s*(?P<power>[-+]?\s*\d+)(?![\d.])(?(bracket)\s*[)}])"
    r"|\\frac|\S",
    re.IGNORECASE,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_DEEPEST = 12


def standard(text: str) -> str:
    """With one spelling for each sign. LaTeX, phones and PDFs bring many."""
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda found: f"^{found[0].translate(_RAISED)} ", text)
    text = "".join(
        "-" if unicodedata.category(each) == "Pd" else each
        for each in unicodedata.normalize("NFKD", text)
        if unicodedata.category(each) not in ("Cf", "Mn")
    )
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)
    return text.strip()


def product(first: Polynomial, second: Polynomial) -> Polynomial:
    found: Polynomial = {}
    for i, x in first.items():
        for j, y in second.items():
            found[i + j] = found.get(i + j, 0.0) + x * y
    if any(abs(lag) > LONGEST_LAG for lag in found):
        raise InputError(f"A model may look back at most {LONGEST_LAG} samples.")
    return {lag: value for lag, value in found.items() if value}


@dataclass(frozen=True)
class Ratio:
    above: Polynomial
    below: Polynomial

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.below == other.below:
            left, right, below = self.above, other.above, self.below
        else:
            left, right = product(self.above, other.below), product(other.above, self.below)
            below = product(self.below, other.below)
        sums = {lag: left.get(lag, 0.0) + right.get(lag, 0.0) for lag in left | right}
        return Ratio({lag: value for lag, value in sums.items() if value}, below)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(product(self.above, other.above), product(self.below, other.below))

    def inverse(self) -> "Ratio":
        if not self.above:
            raise InputError("This divides by zero.")
        return Ratio(self.below, self.above)


def term(value: float, lag: int = 0) -> Ratio:
    return Ratio(product({lag: value}, {0: 1.0}), {0: 1.0})


Sum = dict[str, Ratio]
"""What multiplies each of the signals "y", "u" and "e". The part with no signal is under ""."""


def read_formula(text: str) -> Sum:
    """From text in the ``standard`` spelling. An equation gives its left side minus its right."""
    reader = _Reader(text)
    found = reader.sum(0)
    if reader.take("="):
        found = _plus(found, _times({"": term(-1)}, reader.sum(0)))
    if reader.tokens:
        raise reader.unexpected()
    return found


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, list(_TOKEN.finditer(text))

    @property
    def next(self) -> str:
        return self.tokens[0][0].lower() if self.tokens else ""

    def take(self, *wanted: str) -> str:
        return self.tokens.pop(0)[0] if self.next in wanted else ""

    def unexpected(self) -> InputError:
        if not self.tokens:
            return InputError("The formula is not finished. A term or a bracket is missing.")
        rest = " ".join(self.text[self.tokens[0].start() :].split())[:20]
        return InputError(
            f"The formula cannot be read from “{rest}” on. Write each term with a sign and a "
            "number, as in + 0.8 y(t-1), - 2 u(t-3) or + 0.5 q^-1."
        )

    def sum(self, depth: int) -> Sum:
        found = self._product(depth)
        while self.next in ("+", "-"):
            found = _plus(found, self._product(depth))
        return found

    def _product(self, depth: int) -> Sum:
        found = self._signed(depth)
        while self.next not in ("", "+", "-", "=", *_CLOSING.values()):
            if self.take("/"):
                found = _times(found, _inverse(self._signed(depth)))
            # Two numbers side by side are a list, or have lost a sign. They are not a product.
            elif self.take("*") or not self.tokens[0]["number"]:
                found = _times(found, self._signed(depth))
            else:
                raise self.unexpected()
        return found

    def _signed(self, depth: int) -> Sum:
        sign = 1
        while taken := self.take("+", "-"):
            sign = -sign if taken == "-" else sign
        base = self._atom(depth)
        power = int("".join(self.tokens.pop(0)["power"].split())) if self._has("power") else 1
        if abs(power) > LONGEST_LAG:
            raise InputError(f"A power may be at most {LONGEST_LAG}.")
        found, factor = {"": term(sign)}, base if power > 0 else _inverse(base)
        for _ in range(abs(power)):
            found = _times(found, factor)
        return found

    def _has(self, group: str) -> bool:
        return bool(self.tokens and self.tokens[0][group])

    def _atom(self, depth: int) -> Sum:
        if depth > _DEEPEST:
            raise InputError("The formula has too many brackets.")
        if self._has("number"):
            return {"": term(float(self.tokens.pop(0)[0]))}
        if self._has("signal"):
            token = self.tokens.pop(0)
            name, shift = token["signal"].lower(), "".join((token["shift"] or "0").split())
            return {name if name in "yu" else "e": term(1, -int(shift))}
        if self.take("q", "z"):
            return {"": term(1, -1)}
        if self.take("\\frac"):
            return _times(self._atom(depth + 1), _inverse(self._atom(depth + 1)))
        if opening := self.take(*_CLOSING):
            inside = self.sum(depth + 1)
            if self.take(_CLOSING[opening]):
                return inside
        raise self.unexpected()


def _plus(first: Sum, second: Sum) -> Sum:
    return first | second | {name: first[name] + second[name] for name in first.keys() & second}


def _times(first: Sum, second: Sum) -> Sum:
    factor, rest = (first, second) if first.keys() == {""} else (second, first)
    if factor.keys() != {""}:
        raise InputError("Two signals are multiplied here. Is a + or a − missing between them?")
    return {name: factor[""] * ratio for name, ratio in rest.items()}


def _inverse(divisor: Sum) -> Sum:
    if divisor.keys() != {""}:
        raise InputError("The model is linear, so it cannot divide by a signal.")
    ratio = divisor[""].inverse()
    if len(ratio.below) == 1:  # q⁻¹ and 1/2 are polynomials
        ((lag, value),) = ratio.below.items()
        ratio = Ratio(product(ratio.above, {-lag: 1 / value}), {0: 1.0})
    return {"": ratio}
