"""Formulas multiplied out into sums of terms, with exact coefficients."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from rid_core import InputError

Role = Literal["unknown", "constant", "signal", "noise", "time", "operator"]
"""A constant is known. The operator is the q of q⁻¹y(t)."""
VARYING: tuple[Role, ...] = ("signal", "noise", "time")

_LARGEST_SIZE = 400
_MOST_PRODUCTS = 60
_LARGEST_POWER = 24
_LARGEST_POWER_OF_SUM = 5
_MOST_BITS = 200
_TOO_LARGE = "This formula is too large to check. Write it in a simpler form."


@dataclass(frozen=True)
class Symbol:
    name: str
    role: Role
    shift: int = 0
    """The -2 of u(t-2)."""


@dataclass(frozen=True)
class Call:
    function: str
    """Such as "sin". A "bracket" cannot be multiplied out, and a "power" has two arguments."""
    arguments: tuple["Sum", ...]


Atom = Symbol | Call
Product = frozenset[tuple[Atom, Fraction]]
"""Atoms, each with its power."""
Term = tuple[Product, Fraction]


class Sum:
    """Products with their coefficients, in the order in which they were written."""

    def __init__(self, terms: Iterable[Term] = ()) -> None:
        collected: dict[Product, Fraction] = {}
        for product, number in terms:
            collected[product] = collected.get(product, 0) + number
        self.terms = {product: number for product, number in collected.items() if number}
        self.size: int = sum(1 + sum(_size(atom) for atom, _ in each) for each in self.terms)
        numbers = [*self.terms.values(), *(power for each in self.terms for _, power in each)]
        bits = (max(abs(each.numerator), each.denominator).bit_length() for each in numbers)
        if self.size > _LARGEST_SIZE or max(bits, default=0) > _MOST_BITS:
            raise InputError(_TOO_LARGE)

    @staticmethod
    def of(value: Atom | Product | Fraction | int) -> "Sum":
        if isinstance(value, Symbol | Call):
            value = frozenset({(value, Fraction(1))})
        if isinstance(value, frozenset):
            return Sum([(value, Fraction(1))])
        return Sum([(frozenset(), Fraction(value))])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Sum") -> "Sum":
        return Sum([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Sum":
        return Sum((product, -number) for product, number in self.terms.items())

    def __sub__(self, other: "Sum") -> "Sum":
        return self + -other

    def __mul__(self, other: "Sum") -> "Sum":
        if len(self.terms) * len(other.terms) > _MOST_PRODUCTS:
            raise InputError(_TOO_LARGE)
        return Sum(
            (_multiplied(first, second), a * b)
            for first, a in self.terms.items()
            for second, b in other.terms.items()
        )

    def __truediv__(self, other: "Sum") -> "Sum":
        return self * other ** Sum.of(-1)

    def __pow__(self, exponent: "Sum") -> "Sum":
        power = exponent.number
        if power is None:
            return call("power", self, exponent)
        if abs(power) > _LARGEST_POWER:
            raise InputError(_TOO_LARGE)
        if not self and power <= 0:
            raise InputError("This formula divides by zero.")
        if power.denominator == 1 and power >= 0 and len(self.terms) != 1:
            if power > _LARGEST_POWER_OF_SUM:
                raise InputError(_TOO_LARGE)
            result = Sum.of(1)
            for _ in range(power.numerator):
                result *= self
            return result
        if power.denominator == 1 and len(self.terms) == 1:
            ((product, number),) = self.terms.items()
            raised = frozenset((atom, each * power) for atom, each in product if power)
            return Sum([(raised, number**power.numerator)])
        # The powers inside a root are not multiplied, because the root of u² is not u.
        return Sum.of(frozenset({(self.atom or Call("bracket", (self,)), power)}))

    @property
    def number(self) -> Fraction | None:
        """Its value, if it is a plain number."""
        return None if any(self.terms) else self.terms.get(frozenset(), Fraction(0))

    @property
    def atom(self) -> Atom | None:
        """The atom that it consists of, if there is nothing else."""
        atoms = (atom for product in self.terms for atom, _ in product)
        first = next(atoms, None)
        return first if first and self == Sum.of(first) else None

    @property
    def parts(self) -> list["Sum"]:
        return [Sum([term]) for term in self.terms.items()]

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        atoms = {atom for product in self.terms for atom, _ in product}
        inner = (each.symbols for a in atoms if isinstance(a, Call) for each in a.arguments)
        return frozenset(atom for atom in atoms if isinstance(atom, Symbol)).union(*inner)

    def having(self, *roles: Role) -> list[Symbol]:
        """Its symbols with these roles, the latest first."""
        found = (symbol for symbol in self.symbols if symbol.role in roles)
        return sorted(found, key=lambda symbol: (-symbol.shift, symbol.name))

    def where(self, keep: Callable[["Sum"], object]) -> "Sum":
        """The terms that pass a test."""
        return total(part for part in self.parts if keep(part))

    def rewritten(self, change: Callable[[Atom], "Sum"]) -> "Sum":
        """With each atom changed, from the inside out."""
        results = []
        for product, number in self.terms.items():
            result = Sum.of(number)
            for atom, power in product:
                if isinstance(atom, Call):
                    inner = tuple(each.rewritten(change) for each in atom.arguments)
                    atom = replace(atom, arguments=inner)
                result *= change(atom) ** Sum.of(power)
            results.append(result)
        return total(results)

    def shifted(self, samples: int) -> "Sum":
        """With t + samples in the place of t."""

        def later(atom: Atom) -> Sum:
            if isinstance(atom, Call) or atom.role not in VARYING:
                return Sum.of(atom)
            if atom.role == "time":
                return Sum.of(atom) + Sum.of(samples)
            return Sum.of(replace(atom, shift=atom.shift + samples))

        return self.rewritten(later) if samples else self

    def linear_in(self, symbol: Symbol, form: "Sum | None" = None) -> tuple["Sum", "Sum"] | None:
        """The k and the r of k·form + r, or None. The form is the symbol, or a function of it."""
        holding = self.where(lambda term: symbol in term.symbols)
        factor = holding / (form or Sum.of(symbol))
        return (factor, self - holding) if factor and symbol not in factor.symbols else None


def call(function: str, *arguments: Sum) -> Sum:
    return Sum.of(Call(function, arguments))


def total(sums: Iterable[Sum]) -> Sum:
    return Sum(term for each in sums for term in each.terms.items())


def split(product: Product, role: Role = "unknown") -> tuple[Product, Product]:
    """The factors that hold a symbol with this role, and the others."""
    holding = frozenset(factor for factor in product if Sum.of(factor[0]).having(role))
    return holding, product - holding


def _multiplied(first: Product, second: Product) -> Product:
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + power
    return frozenset((atom, power) for atom, power in powers.items() if power)


def _size(atom: Atom) -> int:
    return 1 if isinstance(atom, Symbol) else 1 + sum(each.size for each in atom.arguments)
