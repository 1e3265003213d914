"""Reads tokens as one formula: its value, and its LaTeX in the order in which it was typed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from rid_core import InputError

from .operators import filtered, is_polynomial
from .printing import Printer, applied, bracketed
from .sampling import OF_TWO
from .terms import VARYING, Sum, Symbol, call
from .tokens import Token

_END = Token("sign", "the end")
_MOST_NESTED = 30


@dataclass(frozen=True)
class Formula:
    value: Sum
    latex: str
    inside: str = ""
    """The LaTeX without its outer brackets, if it has any."""

    @property
    def bare(self) -> str:
        return self.inside or self.latex

    def __neg__(self) -> "Formula":
        simple = len(self.value.terms) == 1 and not self.latex.startswith("-")
        return Formula(-self.value, "-" + (self.latex if simple else bracketed(self.bare)))


def read_formula(tokens: Sequence[Token], time: str, transfer_functions: bool = False) -> Formula:
    reader = _Reader(tokens, time)
    formula = reader.sum()
    if reader.next is not _END:
        raise InputError(f"The sign {reader.next.text} cannot stand here.")
    operators = formula.value.having("operator")
    if operators and (not transfer_functions or is_polynomial(formula.value)):
        q = operators[0].name
        if not is_polynomial(formula.value):
            raise InputError(f"You cannot divide by a polynomial in {q}. Multiply it out.")
        raise InputError(f"Each power of {q} must stand before a signal, as in {q}^-1*y({time}).")
    return formula


class _Reader:
    def __init__(self, tokens: Sequence[Token], time: str) -> None:
        self._left, self._printer, self._nested = list(reversed(tokens)), Printer(time), 0

    @property
    def next(self) -> Token:
        return self._left[-1] if self._left else _END

    def _take(self, *signs: str) -> str:
        return self._left.pop().text if self.next.kind == "sign" and self.next.text in signs else ""

    def sum(self) -> Formula:
        result = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            value = result.value + (term.value if sign == "+" else -term.value)
            shown = bracketed(term.latex) if term.latex.startswith("-") else term.latex
            result = Formula(value, f"{result.latex} {sign} {shown}")
        return result

    def _product(self) -> Formula:
        if sign := self._take("+", "-"):
            self._descend()
            rest = self._product()
            self._nested -= 1
            shown = bracketed(rest.latex) if rest.latex.startswith("-") else rest.latex
            return rest if sign == "+" else Formula(-rest.value, f"-{shown}")
        result = self._power()
        while (sign := self._take("*", "/")) or self.next.starts_factor:
            if not sign and self.next.text[0] in "0123456789." and not self.next.spaced:
                raise InputError(f"Type ^ or * before the number {self.next.text[:20]}.")
            factor = self._signed()
            if sign != "/":
                result = _times(result, factor)
                continue
            is_filter = factor.value.having("operator") and (self.next.value or Sum()).having(
                *VARYING
            )
            if self.next.starts_factor and factor.value.number is None and not is_filter:
                raise InputError("Where does the denominator end? Put it in brackets, or type *.")
            result = _over(result, factor)
        return result

    def _signed(self) -> Formula:
        sign = self._take("+", "-")
        return -self._power() if sign == "-" else self._power()

    def _power(self) -> Formula:
        self._descend()
        base = self._factor()
        if self._take("^"):
            base = self._raised(base, self._signed())
        self._nested -= 1
        return base

    def _descend(self) -> None:
        self._nested += 1
        if self._nested > _MOST_NESTED:
            raise InputError("This formula has too many levels. Write it in a simpler form.")

    def _raised(self, base: Formula, exponent: Formula) -> Formula:
        atom, value = base.value.atom, base.value**exponent.value
        if isinstance(atom, Symbol) and exponent.bare.isdigit():
            return Formula(value, self._printer.symbol(atom, exponent.bare))
        return Formula(value, f"{{{base.latex}}}^{{{exponent.bare}}}")

    def _factor(self) -> Formula:
        if not self.next.starts_factor:
            raise InputError(f"Something is missing before {self.next.text}.")
        token = self._left.pop()
        if token.value is not None:
            return Formula(token.value, self._printer(token.value))
        if token.kind == "function":
            return self._function(token.text)
        inner = self.sum()
        if self.next.kind != "close":
            raise InputError(
                f"The sign {self.next.text} cannot stand inside these brackets. "
                "Put one pair of brackets around the whole vector."
            )
        self._left.pop()
        if token.text == "|":
            return _applied("abs", inner)
        if token.text == "{" and len(inner.value.terms) == 1 and "-" not in inner.latex[:1]:
            return inner
        return Formula(inner.value, bracketed(inner.bare), inner.bare)

    def _function(self, name: str) -> Formula:
        if name == "frac":
            return _over(self._braced(), self._braced())
        if name in OF_TWO:
            return self._of_two(name)
        if name == "e^":
            exponent = self._signed()
            if self.next.starts_factor and not self.next.spaced and exponent.value.number:
                raise InputError("Where does the exponent of e end? Put it in brackets.")
            return Formula(call("exp", exponent.value), f"e^{{{exponent.bare}}}")
        if not self._take("^"):
            return _applied(name, self._argument(name))
        exponent = self._braced()
        if (exponent.value.number or 0) < 1:
            raise InputError(f"Put this power after the argument, as in {name}(x)^2.")
        return self._raised(_applied(name, self._argument(name)), exponent)

    def _of_two(self, name: str) -> Formula:
        if self.next.kind == "open":
            self._left.pop()
            first = self.sum()
            if self._take(",", ";"):
                second = self.sum()
                if self._left.pop().kind == "close":
                    latex = applied(name, f"{first.bare}, {second.bare}")
                    return Formula(call(name, first.value, second.value), latex)
        raise InputError(f"Give {name} two arguments, as in {name}(x, 0).")

    def _braced(self) -> Formula:
        self._descend()
        result = self._factor()
        self._nested -= 1
        return result

    def _argument(self, name: str) -> Formula:
        """Books leave out the brackets in sin u(t−1) and in cos 2πt."""
        has_brackets, result = self.next.kind == "open", self._braced()
        if has_brackets:
            return result
        while self.next.kind == "value" and not result.value.having(*VARYING):
            result = _times(result, self._braced())
        if self.next.text in ("^", "/") or (self.next.kind == "value" and not self.next.spaced):
            raise InputError(f"Where does the argument of {name} end? Put it in brackets.")
        return result


def _applied(function: str, argument: Formula) -> Formula:
    root = Sum.of(Fraction(1, 2))
    value = argument.value**root if function == "sqrt" else call(function, argument.value)
    return Formula(value, applied(function, argument.bare))


def _over(top: Formula, bottom: Formula) -> Formula:
    return Formula(top.value / bottom.value, rf"\frac{{{top.bare}}}{{{bottom.bare}}}")


def _times(left: Formula, right: Formula) -> Formula:
    if right.latex.startswith("-"):
        right = replace(right, latex=bracketed(right.latex))
    between = r" \cdot " if right.latex.lstrip("{")[0].isdigit() else r"\,"
    latex = left.latex + between + right.latex
    is_filter = left.value.having("operator") and is_polynomial(left.value)
    if is_filter and right.value.having(*VARYING):
        return Formula(filtered(left.value, right.value), latex)
    return Formula(left.value * right.value, latex)
