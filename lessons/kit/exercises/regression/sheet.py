"""What the form shows of one model: the question, the symbol keys and the worked solution."""

import re
from dataclasses import dataclass

from .marking import PRODUCT
from .model import Model
from .printing import Printer, column, listed, name_latex
from .terms import Call, Sum

_MOST_SIGNAL_KEYS = 4


@dataclass(frozen=True)
class Sheet:
    """Its sentences are Markdown, and its formulas LaTeX."""

    model: Model

    @property
    def names(self) -> str:
        """Says which letters are unknown, which are known, and which are not measured."""
        vocabulary, show = self.model.vocabulary, self.model.printer
        unknown, known = (
            [f"${name_latex(name)}$" for name in vocabulary.having(role)]
            for role in ("unknown", "constant")
        )
        noise = [f"${show(symbol)}$" for symbol in self.model.noise.having("noise")]
        sentences = [
            (unknown, "The unknown is {}.", "The unknowns are {}."),
            (known, "The constant {} is known.", "The constants {} are known."),
            (noise, "We do not measure {}.", "We do not measure {}."),
        ]
        return " ".join(
            (many if len(names) > 1 else one).format(listed(names))
            for names, one, many in sentences
            if names
        )

    @property
    def form(self) -> str:
        """The equation that the student completes."""
        return rf"\text{{output}} = {self._with_noise(PRODUCT)}"

    @property
    def placeholder(self) -> str:
        return self._typed(self.model.output)

    @property
    def keys(self) -> list[tuple[str, str]]:
        """Pairs of what a key types and its LaTeX. They hold no delay, sign or pairing."""
        vocabulary, time = self.model.vocabulary, self.model.vocabulary.time
        signals = vocabulary.having("signal")[:_MOST_SIGNAL_KEYS]
        opening = f"({time}−" if time else ""
        keys = [(name + opening, name_latex(name) + opening.replace("−", "-")) for name in signals]
        names = [*vocabulary.having("unknown"), *vocabulary.having("constant")]
        keys += [(name, name_latex(name)) for name in names]
        atoms = (atom for product in self.model.prediction.terms for atom, _ in product)
        functions = {atom.function for atom in atoms if isinstance(atom, Call)}
        functions |= {"sqrt"} if r"\sqrt" in self.model.latex else set()
        shown = sorted(functions - {"bracket", "power"})
        return keys + [(f"{name}(", rf"\mathrm{{{name}}}(") for name in shown]

    @property
    def plain_keys(self) -> str:
        """The digits of this problem, and the signs that a phone hides."""
        numbers = {"1", *re.findall(r"[\d.]", re.sub(r"_\{\d+\}", "", self.model.latex))}
        return "".join(sorted(numbers)) + "();+−*/^"

    @property
    def solved(self) -> str:
        show = self.model.printer
        return f"{show(self.model.predicted)} = {self._with_noise(show(self.model.prediction))}"

    @property
    def moved(self) -> str:
        """With the known terms on the left, or empty if there are none."""
        model, show = self.model, self.model.printer
        estimated = self._with_noise(show(model.prediction - model.known_part))
        return f"{show(self._output)} = {estimated}" if model.known_part else ""

    @property
    def vectors(self) -> list[str]:
        show = self.model.printer
        phi, theta = zip(*self.model.pairs, strict=True)
        return vectors_latex(show(self._output), list(map(show, phi)), list(map(show, theta)))

    @property
    def response(self) -> dict[str, str]:
        phi, theta = (
            f"[{'; '.join(map(self._typed, vector))}]"
            for vector in zip(*self.model.pairs, strict=True)
        )
        is_plain = self._output == Sum.of(self.model.output)
        output = {} if is_plain else {"output": self._typed(self._output)}
        return {"phi": phi, "theta": theta} | output

    @property
    def _output(self) -> Sum:
        return self.model.predicted - self.model.known_part

    @property
    def _typed(self) -> Printer:
        return Printer(self.model.vocabulary.time, latex=False)

    def _with_noise(self, latex: str) -> str:
        noise = self.model.printer(self.model.noise)
        if not self.model.noise:
            return latex
        return f"{latex} {noise}" if noise.startswith("-") else f"{latex} + {noise}"


def vectors_latex(output: str, phi: list[str], theta: list[str]) -> list[str]:
    """One formula for each that is not empty, so that a phone can put them on separate lines."""
    vectors = {r"\varphi": phi, r"\theta": theta}
    shown = [f"{{{name} = {column(entries)}}}" for name, entries in vectors.items() if entries]
    return shown + [rf"\text{{output}} = {output}"] * bool(output)
