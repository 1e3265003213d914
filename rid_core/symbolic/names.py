"""One spelling for each name: θ̂₀, thetahat0 and \\hat\\theta_0 are all ``theta_hat_0``."""

import re
import unicodedata

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_GLYPHS = {chr(ord("α") + i): name for i, name in enumerate(_LOWER.split())}
_GLYPHS |= {glyph.upper(): _GLYPHS[glyph].title() for glyph in "γδθλξπσυφψω"}
GREEK = frozenset(_GLYPHS.values()) - {"omicron"}
_SAME = _GLYPHS | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_SAME |= {"varphi": "phi", "varepsilon": "epsilon", "vartheta": "theta"}
_SAME |= {"eps": "epsilon", "lam": "lambda"}
_MARKS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar"}
_ACCENTS = ("hat", "tilde", "bar")
_PIECE = re.compile("|".join([*sorted(GREEK, key=lambda name: (-len(name), name)), "."]))


def canonical(spelling: str) -> str:
    """The standard spelling of a name without its time index."""
    text = unicodedata.normalize("NFKD", spelling)
    text = re.sub(r"^\\(hat|bar|tilde)\s*\{?\s*(\\?[^\W\d_]+)\s*\}?", r"\2_\1_", text)
    for mark, accent in _MARKS.items():
        text = text.replace(mark, f"_{accent}_")
    text = re.sub(r"^([^\W\d_]+?)(hat|bar|tilde)(?![A-Za-z])", _split_accent, text)
    text = re.sub(r"^([^\W\d_]+)(?=\d)", r"\1_", re.sub(r"[\\{}]", "", text))
    stem, *rest = filter(None, text.split("_"))
    rest.sort(key=lambda part: part not in _ACCENTS)
    return "_".join([_SAME.get(stem, stem), *rest])


def _split_accent(match: re.Match[str]) -> str:
    stem = _SAME.get(match[1], match[1])
    return f"{stem}_{match[2]}_" if len(stem) == 1 or stem in GREEK else match[0]


def stem(name: str) -> str:
    """The letter that a name is built on: ``theta`` for ``theta_hat(t)``."""
    return re.split(r"[_(]", name)[0]


def pieces(letters: str) -> list[str]:
    """A run of letters read as a product of single letters and Greek names."""
    return _PIECE.findall(letters)


def latex(name: str) -> str:
    base, bracket, time = name.partition("(")
    letter, *rest = base.split("_")
    if letter in GREEK:
        letter = "\\var" + letter if letter in ("phi", "epsilon") else "\\" + letter
    elif len(letter) > 1:
        letter = rf"\mathit{{{letter}}}"
    while rest and rest[0] in _ACCENTS:
        letter = rf"\{rest.pop(0)}{{{letter}}}"
    if rest:
        words = ",".join(rf"\mathrm{{{part}}}" if len(part) > 1 else part for part in rest)
        letter += f"_{{{words}}}"
    return letter + (f"{{({time}}}" if bracket else "")
