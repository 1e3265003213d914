r"""What a backslash means: LaTeX's command, LaTeX's spacing, or MATLAB's division from the left."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from ..names import GREEK, SAME
from ..questions import Reading
from . import functions
from .items import Gap, Item, Source, at

TEXT_FONTS = {"text", "textrm", "textit", "textbf", "textsf", "textnormal", "mbox"}
SCRIPT_FONTS = {"mathcal", "mathscr", "mathfrak", "mathbb", "mathds"}
BOLD_FONTS = {"mathbf", "boldsymbol", "bm", "pmb", "bold", "mathbfit", "symbf", "vec"}
FONTS = TEXT_FONTS | SCRIPT_FONTS | BOLD_FONTS
FONTS |= {"mathrm", "mathit", "mathsf", "mathtt", "mathnormal", "operatorname", "mathop", "boxed"}
ACCENTS = {"hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"}
ACCENTS |= {"bar": "bar", "overline": "bar", "dot": "dot"}
WITH_DRESS = {"label", "tag", "hspace", "vspace", "color", "textcolor", "phantom", "vphantom"}
WITH_DRESS |= {"hphantom", "overset", "stackrel", "underset"}
"""Commands whose first argument is no part of the formula."""
_OTHERS = {"begin", "end", "frac", "sum", "nabla", "partial", "underbrace", "overbrace", "norm"}
_OTHERS |= {"top", "intercal", "prime", "dagger", "star", "infty"}
_STRUCTURE = FONTS | set(ACCENTS) | WITH_DRESS | _OTHERS
_WORDS = GREEK | {name for name in SAME if name.startswith("var")}
_WORDS |= {"ell", "det", "tr", "Tr", "trace", "cov", "Cov", "var", "Var", "min", "max"}
_GAPS = dict.fromkeys([",", "!", "thinspace", ":"], Gap.THIN)
_GAPS |= dict.fromkeys([";", " ", "enspace"], Gap.THICK) | dict.fromkeys(
    ["quad", "qquad"], Gap.WIDE
)
_SILENT = {"displaystyle", "textstyle", "scriptstyle", "limits", "nolimits", "nonumber", "notag"}
_SILENT |= {"bf", "rm", "it", "sf", "hline"}
_SIZING = re.compile(r"left|right|middle|[bB]igg?[lrm]?")
_SIGNS = {"cdot": "·", "times": "·", "ast": "*", "div": "/", "mid": "|", "vert": "|"}
_SIGNS |= {"lvert": "|", "rvert": "|", "|": "‖", "Vert": "‖", "lVert": "‖", "rVert": "‖"}
_SIGNS |= {"lbrack": "[", "rbrack": "]", "langle": "<", "rangle": ">", "backslash": "\\"}
_SIGNS |= {"{": "\\{", "}": "\\}", "lbrace": "\\{", "rbrace": "\\}", "\\": "\\\\", "cr": "\\\\"}
_SIGNS |= dict.fromkeys(["equiv", "triangleq", "coloneqq", "doteq"], "=")
_REFUSED = {
    "approx": "≈",
    "simeq": "≈",
    "sim": "≈",
    "neq": "≠",
    "ne": "≠",
    "not": "≠",
    "leq": "≤",
    "le": "≤",
}
_REFUSED |= {"geq": "≥", "ge": "≥", "succ": "≥", "succeq": "≥", "prec": "≤", "preceq": "≤"}
_REFUSED |= {"pm": "±", "mp": "±", "otimes": "⊗", "odot": "⊙", "circ": "⊙", "sqrt": "√"}
_REFUSED |= dict.fromkeys(["Rightarrow", "implies", "iff", "Leftrightarrow", "to"], "⇒")
_REFUSED |= dict.fromkeys(["leftarrow", "gets"], "←") | {"int": "∫", "prod": "∏"}
_REFUSED |= dict.fromkeys(["dots", "ldots", "cdots", "vdots", "ddots"], "...")
_FUNCTIONS = {"exp", "log", "ln", "sin", "cos", "tan", "lim", "diag"}
_KNOWN = _STRUCTURE | _WORDS | _SILENT | _FUNCTIONS | {*_GAPS, *_SIGNS, *_REFUSED}
_KNOWN |= {"dfrac", "tfrac", "cfrac", "over", "choose", "in", "forall"}


def shows_latex(text: str) -> bool:
    commands = re.findall(r"\\([A-Za-z]+)", text)
    return "$" in text or any(word in _KNOWN or _SIZING.fullmatch(word) for word in commands)


def bare_words(text: str) -> set[str]:
    """The words that stand with no backslash before them."""
    return set(re.findall(r"(?<![\\A-Za-z])[A-Za-z]+", text))


def resolve(items: list[Item], source: Source, elsewhere: Collection[str]) -> list[Item]:
    """``elsewhere`` has the bare words of the texts that go with this one."""
    bare = bare_words(source.text)
    if not re.search(r"[${}α-ω]|(?<![\w)\]'])\\[A-Za-z]", source.text):  # nothing else is LaTeX
        bare |= _WORDS if source.starred or bare & GREEK else set(elsewhere)
    result: list[Item] = []
    gap, start, awaited = Gap.NONE, None, ""
    for i, item in enumerate(items):
        word = item.text if item.kind == "command" else ""
        before = at(result, len(result) - 1)
        after_operand = before.ends_operand
        if word == awaited != "" or (word in ("(", "[") and not after_operand):
            awaited = {"(": ")", "[": "]"}.get(word, "")  # LaTeX's \( \) and \[ \]
        elif word == " " and after_operand and _divides(item, at(items, i + 1), source):
            result.append(replace(item, kind="sign", text="\\", end=item.start + 1))
        elif word in _GAPS or (
            item.is_sign("~") and _is_tie(item, before, at(items, i + 1), source)
        ):
            gap = max(gap, _GAPS.get(word, Gap.THICK))
        elif word in _SILENT or (start is not None and item.is_sign(".")):
            gap, start = max(gap, item.gap), None
        elif _SIZING.fullmatch(word):
            gap, start = gap if item.gap == Gap.SPACE else max(gap, item.gap), item.start
        else:
            coefficient = before.kind == "number" and not at(result, len(result) - 2).is_sign(
                "^", "_"
            )
            doubtful = set() if coefficient else bare
            first, *rest = _meaning(item, after_operand, doubtful, source) if word else [item]
            if start is not None:
                first.start, first.gap = start, Gap.NONE
            first.gap, gap, start = max(gap, first.gap), Gap.NONE, None
            result += [first, *rest]
    return result


def _is_tie(tilde: Item, before: Item, following: Item, source: Source) -> bool:
    """Whether a ~ is LaTeX's space. In MATLAB and NumPy it means "not"."""
    if functions.KNOWN.get(following.text) in functions.COMPARISONS or following.text == "np":
        return False
    between = before.ends_operand and tilde.touches and following.touches
    return source.latex or between or "{" in source.text


def _divides(space: Item, following: Item, source: Source) -> bool:
    """Whether a backslash with a space after it is MATLAB's."""
    if following.kind == "sign" and not following.is_sign("(", "["):
        return False
    if space.touches == source.latex:
        return not source.latex
    raise source.ask(
        space, Reading("a division from the left", " \\backslash "), Reading("a product", "*")
    )


def _meaning(item: Item, after_operand: bool, bare: set[str], source: Source) -> Iterator[Item]:
    word = item.text
    if source.has_whole_words and after_operand and word.isalpha():
        yield replace(item, kind="sign", text="\\", end=item.start + 1)
        yield Item("word", word, item.start + 1, item.end)
    elif word in _SIGNS or word in _REFUSED:
        yield replace(item, kind="sign", text=(_SIGNS | _REFUSED)[word])
    elif word in _WORDS or word in _FUNCTIONS:
        if after_operand and word in bare and source[item].startswith("\\") and item.touches:
            division = Reading("a division from the left", f" \\ {word}")
            raise source.ask(item, Reading("a product", f"*{word}"), division)
        yield replace(item, kind="word", value="command")
    elif word in _KNOWN:
        yield replace(item, text="frac" if word.endswith("frac") else word)
    elif after_operand and (word.isalnum() or word in "([") and not _is_macro(item, source):
        yield replace(item, kind="sign", text="\\", end=item.start + 1)
        kind = "word" if word.isalpha() else "number" if word.isdigit() else "sign"
        yield Item(kind, word, item.start + 1, item.end)
    else:
        raise source.error(
            f"{source[item]} is not a command that the checker knows. "
            "If it is a macro of yours, write out what it stands for.",
            item,
        )


def _is_macro(item: Item, source: Source) -> bool:
    return item.text.isalpha() and (source.latex or source.text[item.end : item.end + 1] == "{")
