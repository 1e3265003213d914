"""One identity for each name: θ̂(0), thetahat0 and \\hat\\theta_0 have the same ``key``."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from .indices import COUNTING, Index, read_conditional

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GLYPHS = {chr(ord("α") + i): name for i, name in enumerate(_LOWER.split())}
GLYPHS |= {glyph.upper(): GLYPHS[glyph].title() for glyph in "γδθλξπσυφψω"}
GREEK = frozenset(GLYPHS.values()) - {"omicron"}
GLYPHS |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
SAME = {f"var{name}": name for name in ("phi", "epsilon", "theta", "rho", "Phi", "Lambda", "Sigma")}
SAME |= {"eps": "epsilon", "lam": "lambda", "lmbda": "lambda", "lamda": "lambda", "ell": "l"}
IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
DOTS = "…"
"""The name that stands for the entries left out of a rule's [x(n), …, x(n−M+1)]."""
ACCENTS = ("hat", "tilde", "bar", "dot")
_SIGNS = {"plus": "+", "minus": "-", "star": "*"}
_LONG_FIRST = sorted([*GREEK, "eps"], key=lambda name: (-len(name), name))
_PIECE = re.compile("|".join([*_LONG_FIRST, "."]))


@dataclass(frozen=True)
class Name:
    stem: str
    accents: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    """Subscripts and indices, in order."""
    bracketed: bool = False
    """The last part was typed in brackets. That changes only how the name is shown."""
    sign: str = ""
    """The minus of P⁻, or a plus or a star."""

    @staticmethod
    def of(word: str) -> "Name":
        """From a run of letters, in which an accent may be spelled out: thetahat."""
        for accent in ACCENTS[:3]:
            stem = SAME.get(word.removesuffix(accent), word.removesuffix(accent))
            if word.endswith(accent) and is_letter(stem):
                return Name(stem, (accent,))
        return Name(SAME.get(word, word))

    @staticmethod
    def of_identifier(word: str) -> "Name":
        """From a program's word, such as mu_max or beta1."""
        first, *parts = word.split("_")
        letters = first.rstrip("0123456789")
        name = Name.of(letters)
        for part in filter(None, [first[len(letters) :], *parts]):
            name = name.with_part(part)
        return name

    def with_part(self, part: str, *, bracketed: bool = False) -> "Name":
        if part in ACCENTS:
            return replace(self, accents=(*self.accents, part))
        if part in _SIGNS and not self.sign:
            return replace(self, sign=_SIGNS[part])
        part = "|".join(map(str, read_conditional(part))) or SAME.get(part, part)
        return replace(self, parts=(*self.parts, part), bracketed=bracketed)

    @property
    def key(self) -> str:
        return "_".join([self.stem, *self.accents, *self.parts]) + f"^{self.sign}" * bool(self.sign)

    @property
    def label(self) -> str:
        """A standard spelling, which reads back as this name."""
        below, bracket = self._split()
        parts = [part if _needs_no_braces(part) else f"{{{part}}}" for part in below]
        sign = f"^{self.sign}" if self.sign in ("-", "+") else "_star" * bool(self.sign)
        return "_".join([self.stem, *self.accents, *parts]) + sign + bracket

    @property
    def index(self) -> list[Index]:
        """What the last part holds, if it is an index."""
        return read_conditional(self.parts[-1]) if self.parts else []

    @property
    def plain(self) -> "Name":
        """Its letter: the name without its last index, and without a sign."""
        return Name(self.stem, self.accents, self.parts[:-1] if self.index else self.parts)

    @property
    def letters(self) -> set[str]:
        """Those that stand in its indices."""
        indices = (index for part in self.parts for index in read_conditional(part))
        return {letter for index in indices for letter in index.letters}

    @property
    def buried(self) -> set[str]:
        """The letters that seem to count in a subscript that is no index: the k of k|θ or ij."""
        others = (part for part in self.parts if not read_conditional(part))
        words = (word for part in others for word in re.findall("[A-Za-z]+", part))
        return {letter for word in words for letter in _run_together(word)}

    def reindexed(self, new: Mapping[str, Index]) -> "Name":
        parts = (
            "|".join(str(index.replaced(new)) for index in read_conditional(part)) or part
            for part in self.parts
        )
        return replace(self, parts=tuple(parts))

    def latex(self, exponent: str = "") -> str:
        """An exponent stands before the brackets, as in books: P⁻¹(t)."""
        text = _symbol(self.stem, "mathit")
        for accent in self.accents:
            text = rf"\{accent}{{{text}}}"
        below, bracket = self._split()
        if below:
            text += f"_{{{','.join(_symbol(part, 'mathrm') for part in below)}}}"
        if self.sign:
            text += f"^{{{self.sign}}}"
        if exponent:
            text = f"({text})^{{{exponent}}}" if self.sign else f"{text}^{{{exponent}}}"
        return text + (f"{{{bracket}}}" if bracket else "")

    def _split(self) -> tuple[tuple[str, ...], str]:
        return (self.parts[:-1], f"({self.parts[-1]})") if self.bracketed else (self.parts, "")


def is_letter(word: str) -> bool:
    return len(word) == 1 or word in GREEK


def pieces(letters: str) -> list[str]:
    """A run of letters cut into single letters and Greek names."""
    return _PIECE.findall(letters)


def _needs_no_braces(part: str) -> bool:
    """Without braces, the subscript of x_ktheta would end after the k."""
    first, *rest = pieces(part)
    return part.isalnum() and not (len(first) == 1 and GREEK.intersection(rest[:1]))


def _run_together(word: str) -> list[str]:
    """The Latin letters of a word that looks like several symbols, and not like "true"."""
    symbols = pieces(re.sub(f"({'|'.join(ACCENTS)})$", "", word))
    latin = [each for each in symbols if len(each) == 1]
    return latin if len(latin) < 4 or set(latin) <= {*COUNTING, "l"} else []


def _symbol(word: str, font: str) -> str:
    if word in GREEK or word == "infty":
        return "\\var" + word if word in ("phi", "epsilon") else "\\" + word
    return rf"\{font}{{{word}}}" if len(word) > 1 and word.isalnum() else word
