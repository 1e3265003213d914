"""One spelling for what is typed as Unicode, LaTeX, MATLAB or NumPy."""

import re
import unicodedata
from collections.abc import Callable

from rid_core import InputError
from rid_core.symbolic.toolkit import GLYPHS, GREEK

LONGEST = 800
_GLYPH_OF = {name: glyph for glyph, name in GLYPHS.items() if name in GREEK}
_GREEK_WORDS = "|".join(sorted(_GLYPH_OF, key=len, reverse=True))
_SIGNS = {"-": "−–—‐‑‒", "*": "·×∗⋅∙•", "'": "′’‘´`ᵀ⊤⊺", "|": "∣", "/": "÷⁄∕", "[": "⟨<", "]": "⟩>"}
_PLAIN = str.maketrans({sign: plain for plain, signs in _SIGNS.items() for sign in signs})
_FONTS = "operatorname|mathrm|mathit|mathbf|mathsf|boldsymbol|bm|text|textrm"
_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"[\u200b-\u200d\u2061\u2062\ufeff$]", ""),
    (r"[ \t]+", " "),
    (r"(?<=[\]);'])\s*[%#].*", ""),
    (r"\\\\(\[\d+\w\w\])?", ";"),
    (r"\\begin\{array\}\{\w*\}|\\begin\{\w*matrix\}", "["),
    (r"\\end\{(array|\w*matrix)\}", "]"),
    (r"\\(left|right|[bB]igg?[lr]?|displaystyle)(?![A-Za-z])|\\[!()\[\]]", ""),
    (rf"\\(?:{_FONTS})\s*\{{([^{{}}]*)\}}", r"\\\1"),
    (rf"\\(?:{_FONTS})(?![A-Za-z])\s*", ""),
    (r"\\q?quad|\\[,;: ]|~", " "),
    (r"\\(cdot|times|ast)(?![A-Za-z])|\.\*", "*"),
    (r"\\[lr]?vert(?![A-Za-z])", "|"),
    (r"\\(top|intercal)(?![A-Za-z])", "T"),
    (r"\\[dt]?frac\s*(\d)\s*(\d)", r"\\frac{\1}{\2}"),
    (r"\\[dt]frac", r"\\frac"),
    (r"\*\*|\.\^", "^"),
    (r"\./", "/"),
    (r"\{,\}", "."),
    (r"&", ","),
    (r"^(?=.*[■█]).*", lambda word: re.sub("[■█]", "", word[0]).replace("@", ";")),  # from Word
    (r"[〖〗]", lambda word: "{" if word[0] == "〖" else "}"),
    (r"√", "sqrt"),
    (r":=|≔|≡|≜", "="),
    (r"\b(np|numpy|math|sp|sympy)\.", ""),
    (r"\s*[,;]?[ \t]*\n\s*(?=[\])])|(?<=[\[(,;=])\s*\n", " "),
    (r"\n\s*", ";"),
]


def plain(text: str) -> str:
    """With Greek letters as glyphs, ^ and _ for what is raised and lowered, and no commands."""
    if len(text) > LONGEST:
        raise InputError(f"This is too long. Use at most {LONGEST} characters.")
    text = re.sub("[⁰¹²³⁴-⁹⁺⁻]+", r"^{\g<0>}", text.strip().translate(_PLAIN))
    text = re.sub("[₀-₉₊₋ₐ-ₜᵢ]+", r"_{\g<0>}", text)
    text = re.sub("[¼-¾⅓-⅞]", r"(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    text = re.sub(
        rf"(?:\\+|(?<![A-Za-z]))(?:var)?({_GREEK_WORDS})(?![A-Za-z])",
        lambda found: _GLYPH_OF[found[1]],
        text,
    )
    return re.sub(r"\\+(?=[\w{}])", "", text).strip()


def spelled_out(name: str) -> str:
    """As it is typed on a keyboard with no Greek letters."""
    return "".join(GLYPHS.get(letter, letter) for letter in name)
