"""One form for each sign. A paste from LaTeX, a PDF or a phone brings many."""

import re
import unicodedata

from .plants import PlantError

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+(?![.\d]))?"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ˢ"
_LOWERED = str.maketrans(_RAISED, "0123456789-+s")
_SIGNS = {"−˗➖": "-", "⁄∕÷": "/", "×·⋅∙∗✕": "*", '‘’“”"': "'", "$&~": " ", "≈": "="}
_STANDARD = str.maketrans({each: sign for others, sign in _SIGNS.items() for each in others})
_REWRITES = {
    r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![a-z])|\\[,;:! ()\[\]]": " ",
    r"\\(?:mathrm|text|operatorname)\s*\{([^{}]*)\}": r" \1",
    r"\\(?:cdot|times)": "*",
    r"\\[dt]?frac": " frac",
    r"\\(exp|sqrt|pi)|\b(?:np|numpy|math)\.": r" \1",
    r"\{,\}": ",",
    r"\*\*|\.\^": "^",
    r"π": " pi ",
    r"√": " sqrt",
    r"\s+": " ",
}


def standard(text: str) -> str:
    """In small letters, and without a closing full stop or semicolon."""
    text = "".join(each for each in text if unicodedata.category(each) not in ("Cf", "Mn"))
    text = re.sub(f"[{_RAISED}]+", lambda found: f"^({found[0].translate(_LOWERED)})", text)
    text = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_STANDARD)
    text = "".join("-" if unicodedata.category(each) == "Pd" else each for each in text)
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    return text.lower().strip().rstrip(".,; ")


def with_points(text: str) -> str:
    """For text that is no list, in which a comma between digits is a decimal comma."""
    for part in re.findall(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d,.])", text):
        point, whole = part.replace(",", "."), part.replace(",", "")
        raise PlantError(f"“{part}” can be read in two ways.", f"Type {point} or {whole}.")
    return re.sub(r"(?<![\d.,])(\d+),(\d+)(?![.,\d])", r"\1.\2", text)
