"""Applies the shift operator q to signals, and multiplies out the denominators that hold it."""

from fractions import Fraction

from rid_core import InputError

from .terms import VARYING, Call, Sum, Symbol, split, total


def is_polynomial(formula: Sum) -> bool:
    """Whether q has only whole powers, and stands in no denominator or function."""
    factors = (factor for product in formula.terms for factor in split(product, "operator")[0])
    return all(isinstance(atom, Symbol) and power.denominator == 1 for atom, power in factors)


def filtered(polynomial: Sum, signal: Sum) -> Sum:
    terms = []
    for product, number in polynomial.terms.items():
        operators, rest = split(product, "operator")
        samples = int(sum(power for _, power in operators))
        terms.append(Sum([(rest, number)]) * signal.shifted(samples))
    return total(terms)


def without_denominators(zero: Sum) -> Sum:
    """The difference equation for an equation ``zero = 0`` that may hold transfer functions."""
    denominators: dict[Call, Fraction] = {}
    for atom, power in (factor for product in zero.terms for factor in product):
        bracket = isinstance(atom, Call) and atom.function == "bracket" and atom
        if bracket and power < 0 and Sum.of(bracket).having("operator"):
            denominators[bracket] = max(-power, denominators.get(bracket, -power))
    terms = []
    for product, number in zero.terms.items():
        operators, rest = split(product, "operator")
        polynomial = Sum.of(frozenset(each for each in operators if each[0] not in denominators))
        for bracket, power in denominators.items():
            polynomial *= bracket.arguments[0] ** Sum.of(power + dict(operators).get(bracket, 0))
        # A product has lost its order, so with two signals we cannot tell which one is filtered.
        signal = Sum.of(frozenset(each for each in rest if Sum.of(each[0]).having(*VARYING)))
        is_linear = not operators or isinstance(signal.atom, Symbol)
        if not is_linear or Sum.of(operators).having(*VARYING) or not is_polynomial(polynomial):
            raise InputError(
                "A transfer function must be a ratio of two polynomials, and stand before one "
                "signal, as in b*q^-1/(1 + a*q^-1)*u(t). Otherwise write a difference equation."
            )
        terms.append(filtered(polynomial, Sum([(rest, number)])))
    return total(terms)
