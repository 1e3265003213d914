"""An author's equation, solved for its output and written as a regression."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from rid_core import InputError

from . import names
from .formulas import Formula, read_formula
from .names import Vocabulary
from .operators import without_denominators
from .printing import Printer, listed
from .spelling import plain
from .terms import VARYING, Atom, Call, Product, Sum, Symbol, call, split, total
from .tokens import tokens

_AFTER_EQUATION = re.compile(r"[,;] *[tkni] *=.*|[.,;]$")
"""A full stop, or a range such as t = 1, ..., N."""
_OFTEN_NOISE = ("e", "v", "w", "n", "ε", "η", "ξ", "ν", "eps", "noise")


@dataclass(frozen=True)
class Model:
    """``predicted`` equals ``prediction`` plus ``noise``."""

    vocabulary: Vocabulary
    latex: str
    """The equation as its author wrote it."""
    output: Symbol
    predicted: Sum
    """The output, or the one function of it in the equation, such as log y."""
    scale: Sum
    """What multiplies it in that equation."""
    prediction: Sum
    noise: Sum
    has_transfer_function: bool

    @property
    def printer(self) -> Printer:
        return Printer(self.vocabulary.time)

    def at(self, shift: int) -> "Model":
        """The same model, solved for y(t + shift)."""
        later = shift - self.output.shift
        return replace(
            self,
            output=replace(self.output, shift=shift),
            predicted=self.predicted.shifted(later),
            scale=self.scale.shifted(later),
            prediction=self.prediction.shifted(later),
            noise=self.noise.shifted(later),
        )

    @cached_property
    def known_part(self) -> Sum:
        return self.prediction.where(lambda term: not term.having("unknown"))

    @cached_property
    def pairs(self) -> list[tuple[Sum, Sum]]:
        """The entries of φ and θ. None of φ is a combination of the others, so there are few."""
        rows: dict[Product, Sum] = {}
        for product, number in (self.prediction - self.known_part).terms.items():
            unknown, known = split(product)
            rows[unknown] = rows.get(unknown, Sum()) + Sum([(known, number)])
        order = self.vocabulary.having("unknown")

        def place(product: Product) -> tuple[int, int]:
            unknowns = Sum.of(product).having("unknown")
            return max(order.index(each.name) for each in unknowns), len(product)

        # Gaussian elimination. Each reduced row has its origin, which says how it is combined
        # from the entries of φ. An entry is named there by the unknowns that multiply it.
        phi: dict[Product, Sum] = {}
        theta: dict[Product, Sum] = {}
        reduced: list[tuple[Sum, Sum]] = []
        for unknown in sorted(rows, key=place):
            row, made_of = rows[unknown], Sum()
            for other, origin in reduced:
                pivot, number = next(iter(other.terms.items()))
                share = Sum.of(row.terms.get(pivot, 0) / number)
                row, made_of = row - share * other, made_of + share * origin
            if row:
                reduced.append((row, Sum.of(unknown) - made_of))
                phi[unknown], theta[unknown] = rows[unknown], Sum.of(unknown)
            else:
                for earlier, number in made_of.terms.items():
                    theta[earlier] += Sum([(unknown, number)])
        return [(phi[each], theta[each]) for each in phi]


def read_model(
    text: str, unknown: Sequence[str], noise: Sequence[str] | None = None, output: str = ""
) -> Model:
    """An ``InputError`` says why the equation cannot be read, or has no regression form."""
    text, unknowns = _AFTER_EQUATION.sub("", plain(text)), [_name(each) for each in unknown]
    vocabulary = names.survey(text, unknowns)
    left, right = _sides(text, vocabulary)
    output = _name(output)
    zero = without_denominators(left.value - right.value)
    guessed = [name for name in _guess_noise(left.value, zero) if name != output]
    noises = guessed if noise is None else list(map(_name, noise))
    for name in filter(None, [*noises, output]):
        if name not in vocabulary.having("signal"):
            raise InputError(f"It has no signal named {name}.")
    vocabulary = replace(vocabulary, roles={**vocabulary.roles, **dict.fromkeys(noises, "noise")})
    left, right = _sides(text, vocabulary)
    zero = without_denominators(left.value - right.value).rewritten(_separated)
    measured = _output(left.value, zero, output)
    show = Printer(vocabulary.time, latex=False)
    predicted = _predicted(zero, measured)
    if not (linear := zero.linear_in(measured, predicted)):
        raise InputError(f"It cannot be solved for {show(measured)}, since it is not linear in it.")
    scale, rest = linear
    solved = -rest / scale
    disturbance = solved.where(lambda term: term.having("noise"))
    timed = zero.having("signal", "noise")
    untimed = {each.name for each in timed} - {each.name for each in timed if each.shift}
    model = Model(
        replace(vocabulary, untimed=frozenset(untimed)),
        f"{left.latex} = {right.latex}",
        measured,
        predicted,
        scale,
        solved - disturbance,
        disturbance,
        bool((left.value - right.value).having("operator")),
    )
    _refuse_other_forms(model, show)
    return model


def _name(written: str) -> str:
    if not written:
        return ""
    if not (found := names.NAME.fullmatch(plain(written))):
        raise InputError(f"{written!r} is not a name. Write names such as a, b_1 or alpha.")
    return names.key(found)


def _sides(text: str, vocabulary: Vocabulary) -> list[Formula]:
    if text.count("=") != 1:
        raise InputError("It must be an equation, with one equals sign.")
    sides = (tokens(side, vocabulary) for side in text.split("="))
    return [read_formula(side, vocabulary.time, transfer_functions=True) for side in sides]


def _guess_noise(left: Sum, zero: Sum) -> list[str]:
    """The letter e, and a letter such as v or w if its present value is simply added."""
    signals = zero.having("signal")

    def is_noise(signal: Symbol) -> bool:
        terms = zero.where(lambda term: any(each.name == signal.name for each in term.symbols))
        alone_on_left = {each.name for each in left.having("signal")} == {signal.name}
        if all(each.name != "y" for each in signals) and (alone_on_left or terms.having("unknown")):
            return signal.name == "e" and not alone_on_left  # Otherwise it may be the output.
        factor, _ = zero.linear_in(signal) or (Sum.of(signal), zero)
        added = signal.shift >= 0 and not factor.having("unknown", *VARYING)
        return signal.name == "e" or (added and signal.name.partition("_")[0] in _OFTEN_NOISE)

    return [each.name for each in signals if is_noise(each)]


def _output(left: Sum, zero: Sum, name: str) -> Symbol:
    """The latest sample of the signal that stands alone on the left, or of y, or of any signal."""
    signals = [each for each in zero.having("signal") if each.name == name or not name]
    if not signals:
        raise InputError("It has no output, such as y(t).")

    def likelihood(signal: Symbol) -> tuple[bool, bool, int, bool, bool]:
        terms = zero.where(lambda term: signal in term.symbols)
        alone = left.atom == signal and signal.shift == signals[0].shift
        known = not terms.having("unknown")
        return alone, signal.name == "y", signal.shift, known, signal in left.symbols

    return max(signals, key=likelihood)


def _predicted(zero: Sum, output: Symbol) -> Sum:
    for product in zero.terms:
        form = Sum.of(frozenset(each for each in product if output in Sum.of(each[0]).symbols))
        if output in form.symbols and not form.having("unknown", "noise"):
            return form
    return Sum.of(output)


def _separated(atom: Atom) -> Sum:
    """By the addition theorems, sin(t + p) is linear in cos p and sin p."""
    if isinstance(atom, Symbol) or atom.function not in ("sin", "cos", "exp"):
        return Sum.of(atom)
    x = atom.arguments[0].where(lambda term: term.having(*VARYING))
    p = atom.arguments[0] - x
    if not x or x.having("unknown") or not p.having("unknown"):
        return Sum.of(atom)
    if atom.function == "exp":
        return call("exp", p) * call("exp", x)
    if atom.function == "sin":
        return call("cos", p) * call("sin", x) + call("sin", p) * call("cos", x)
    return call("cos", p) * call("cos", x) - call("sin", p) * call("sin", x)


def _refuse_other_forms(model: Model, show: Printer) -> None:
    for term in model.noise.parts:
        if term.having("signal") or (term * model.scale).having("unknown"):
            if model.has_transfer_function:
                raise InputError(
                    f"Multiplying by the denominator gives the term {show(term)}, but noise is "
                    "not measured. Leave the noise out, or divide it by the same denominator."
                )
            raise InputError(
                f"The term {show(term)} needs the noise in φ, but noise is not measured. "
                "If this signal is measured, list the real noise, or write noise = []."
            )
    for product in model.prediction.terms:
        mixed = total(Sum.of(atom) for atom, _ in split(product)[0] if isinstance(atom, Call))
        if mixed := mixed.where(lambda factor: factor.having(*VARYING)):
            raise InputError(
                f"In {show(mixed.parts[0])}, an unknown cannot be separated from a signal, "
                "so the model has no regression form as it is written."
            )
    if later := [s for s in model.prediction.having("signal") if s.shift > model.output.shift]:
        raise InputError(
            f"{show(later[0])} is not yet known when {show(model.output)} is measured."
        )
    used = {symbol.name for symbol in model.prediction.having("unknown")}
    if unused := [name for name in model.vocabulary.having("unknown") if name not in used]:
        raise InputError(f"The output does not depend on the unknown {listed(unused)}.")
