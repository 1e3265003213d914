"""Sums of terms as LaTeX, and as text that reads back as the same sum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from rid_core.symbolic.toolkit import GLYPHS, Name

from .spelling import spelled_out
from .terms import VARYING, Atom, Call, Product, Sum, Symbol


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def column(entries: Iterable[str]) -> str:
    return r"\begin{bmatrix} " + r" \\ ".join(entries) + r" \end{bmatrix}"


def bracketed(latex: str) -> str:
    return rf"\left({latex}\right)" if r"\frac" in latex else f"({latex})"


def applied(function: str, latex: str) -> str:
    if function == "abs":
        return rf"\lvert {latex}\rvert "
    if function == "sqrt":
        return rf"\sqrt{{{latex}}}"
    return rf"\operatorname{{{function}}}{bracketed(latex)}"


def name_latex(name: str, exponent: str = "") -> str:
    stem, _, below = name.partition("_")
    parts = (GLYPHS.get(below, below),) if below else ()
    return Name(GLYPHS.get(stem, stem), parts=parts).latex(exponent)


@dataclass(frozen=True)
class Printer:
    time: str
    latex: bool = True

    def __call__(self, formula: Sum | Symbol) -> str:
        if isinstance(formula, Symbol):
            return self.symbol(formula)
        text = ""
        for product, number in formula.terms.items():
            sign = (" - " if number < 0 else " + ") if text else "-" * (number < 0)
            text += sign + self._term(product, abs(number))
        return text or "0"

    def symbol(self, symbol: Symbol, exponent: str = "") -> str:
        """An exponent stands before the time, as in books: u²(t−1)."""
        name = name_latex(symbol.name, exponent) if self.latex else spelled_out(symbol.name)
        if symbol.role not in ("signal", "noise") or not self.time:
            return name
        index = f"({self.time}{symbol.shift:+})" if symbol.shift else f"({self.time})"
        return f"{name}{{{index}}}" if self.latex else name + index  # no line breaks in braces

    def _term(self, product: Product, number: Fraction) -> str:
        factors = sorted(product, key=lambda factor: self._place(factor[0]))
        above = [self._raised(atom, power) for atom, power in factors if power > 0]
        below = [self._raised(atom, -power) for atom, power in factors if power < 0]
        if 10**6 % number.denominator == 0:
            digits = f"{Decimal(f'{number * 10**6}e-6'):f}".rstrip("0").rstrip(".")
        else:
            digits, below = str(number.numerator), [str(number.denominator), *below]
        times = r"\," if self.latex else "*"
        top = times.join([digits] * (digits != "1" or not above) + above)
        if below and self.latex:
            return rf"\frac{{{top}}}{{{times.join(below)}}}"
        return "/".join([top, *below])

    def _place(self, atom: Atom) -> tuple[bool, bool, int, str]:
        varies = bool(Sum.of(atom).having(*VARYING))
        shift = atom.shift if isinstance(atom, Symbol) else 0
        return varies, isinstance(atom, Call), -shift, self._raised(atom, Fraction(1))

    def _raised(self, atom: Atom, power: Fraction) -> str:
        if power == Fraction(1, 2):
            inside = isinstance(atom, Call) and atom.function == "bracket" and atom.arguments[0]
            return self._applied("sqrt", self(inside or Sum.of(atom)))
        if isinstance(atom, Symbol) and self.latex:
            return self.symbol(atom, "" if power == 1 else str(power))
        base = self.symbol(atom) if isinstance(atom, Symbol) else self._call(atom)
        if power != 1 and isinstance(atom, Call) and atom.function == "power":
            base = f"({base})"
        return base if power == 1 else self._power(base, str(power))

    def _call(self, atom: Call) -> str:
        first, *rest = map(self, atom.arguments)
        if atom.function == "bracket":
            return f"({first})"
        if atom.function == "power":
            return self._power(f"({first})", rest[0])
        return self._applied(atom.function, ", ".join([first, *rest]))

    def _applied(self, function: str, argument: str) -> str:
        return applied(function, argument) if self.latex else f"{function}({argument})"

    def _power(self, base: str, exponent: str) -> str:
        if self.latex:
            return f"{{{base}}}^{{{exponent}}}"
        return f"{base}^{exponent}" if exponent.isdigit() else f"{base}^({exponent})"
