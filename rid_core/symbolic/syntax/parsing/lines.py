"""A pasted derivation, cut into its formulas."""

import re
from collections.abc import Iterator
from contextlib import suppress

from ....errors import InputError
from ..questions import Span
from . import characters, commands, formatting, nesting
from .items import Source

_LAYOUT = "|".join(sorted(nesting.LAYOUTS))
_PIECE = re.compile(
    rf"""(?P<comment>{characters.COMMENT})
    |(?P<layout>\\(?:begin|end)\{{(?:{_LAYOUT})\*?\}}(?:\{{[0-9]\}})?|\$\$|(?<![\w)\]'])\\\[|\\\]
        |^[ \t]*(?:import|from)[ ][^\r\n]*)
    |(?P<joined>(?:\.\.\.|(?<!\\)\\)[ \t]*\r?\n)
    |(?P<row>\\\\(?:\[[0-9.]+(?:pt|em|ex|mm|cm)\])?)
    |(?P<line>[\r\n])
    |(?P<open>\\begin\b|[(\[{{])
    |(?P<close>\\end\b|[)\]}}])
    |(?P<stop>[;,]|\\q?quad\b)
    |(?P<equals>[=＝])
    |\\[,;]""",
    re.VERBOSE | re.MULTILINE,
)
_LEADING = re.compile(rf"(\s|{characters.COMMENT}|[0-9]+\)\s)+")
_PROVED = (
    r"\\(?:hfill|(?:black)?square|Box|qed(?:here|symbol)?|checkmark)\b|[∎□■▪✓✔]"
    r"|(?:\\(?:text|mathrm)\{)?(?<![\w\\])(?:Q\.E\.D|QED|q\.e\.d)\.?\}?"
)
"""The marks that close a proof."""
_ENDING = re.compile(rf"(\s|[=＝&,;]|\$(?:{_PROVED})\$|{_PROVED}|(?<![.\\])\.|\\q?quad|\\[,;])+\Z")
_OPEN_ENDED = re.compile(r"([-+−*/·×@]|\\cdot|\\times)\s*\Z")
_IDLE = (
    r"(?:\s|[&$~]|\{\}|\\(?:q?quad|nonumber|notag|[,;:! ])|\\(?:label|h?phantom|hspace)\{[^{}]*\})*"
)
_GOES_ON = re.compile(rf"{_IDLE}([+*·×@]|\\cdot|\\times)|\s*&{_IDLE}[-−]")
_EQUALS = (
    r"(?::?[=＝≡≜]=?|\\(?:equiv|triangleq)\b|\\(?:overset|stackrel)\{(?:[^{}]|\{[^{}]*\})*\}\{=\})"
)
CONTINUES = re.compile(rf"{_IDLE}{_EQUALS}(\{{\}})?\s*&?\s*")
"""How a line starts that has its left side on the line above."""
IMPLIED = re.compile(
    rf"{_IDLE}(?:<?==?>|[⇒⇔⟹⟺∴→]|\\(?:(?:Long)?[Rr]ightarrow|(?:Long)?[Ll]eftrightarrow"
    rf"|implies|iff|therefore)\b){_IDLE}"
)
"""How a line starts that is said to follow from the line above."""


def without_marks(text: str) -> str:
    """One formula, with spaces for an arrow that opens it and a mark that closes its proof."""
    if opening := IMPLIED.match(text):
        text = re.sub(r"[^$]", " ", opening[0]) + text[opening.end() :]
    return re.sub(rf"(?:{_PROVED})(?=[\s$.]*\Z)", lambda mark: " " * len(mark[0]), text)


def formulas(text: str) -> Iterator[Span]:
    """Where each formula stands. One may run over several lines, and a line may hold several."""
    spans: list[Span] = []
    for start, end in _cut(text):
        if _is_dress(text[start:end]):
            continue
        if spans and _is_same_formula(text, spans[-1], (start, end)):
            start = spans.pop()[0]
        spans.append((start, end))
    for start, end in spans:
        start = leading.end() if (leading := _LEADING.match(text, start, end)) else start
        piece = re.sub(rf"({characters.COMMENT})\Z", "", text[start:end])
        piece = piece[: -len(ending[0])] if (ending := _ENDING.search(piece[-200:])) else piece
        if piece:
            yield start, start + len(piece)


def _is_same_formula(text: str, above: Span, below: Span) -> bool:
    first, second = (re.sub(characters.COMMENT, "", text[slice(*span)]) for span in (above, below))
    if _OPEN_ENDED.search(first) and not re.search(r"[\^_]\s*[-+*]\s*\Z", first):
        return True
    row = text.startswith(r"\\", above[1]) and not first.rstrip().endswith("=")
    bare = not re.search(_EQUALS, re.sub(r"\\h?phantom\{[^{}]*\}|_\{[^{}]*\}", "", second))
    return bool(_GOES_ON.match(second)) or (row and bare and "=" in first)


def is_laid_out(text: str) -> bool:
    """Whether it holds an align environment or the like, which makes every line LaTeX."""
    return bool(re.search(rf"\\begin\{{(?:{_LAYOUT})", text))


def _cut(text: str) -> Iterator[Span]:
    pieces = [match for match in _PIECE.finditer(text) if match.lastgroup]
    start, aligned, equation, i = 0, False, False, 0
    while i < len(pieces):
        match, kind = pieces[i], pieces[i].lastgroup
        i = _closed(pieces, i) if kind == "open" else i + 1
        if kind == "layout":
            aligned = not match[0].startswith((r"\end", r"\]", "import", "from")) and (
                match[0] != "$$" or not aligned
            )
        second = kind == "stop" and equation and _has_equals(pieces[i:])
        equation = equation or kind == "equals"
        if kind in ("layout", "row") or second or (kind == "line" and not aligned):
            yield start, match.start()
            start, equation = match.end(), False
    yield start, len(text)


def _closed(pieces: list[re.Match[str]], i: int) -> int:
    """Past the bracket that closes this one. A bracket left open takes no later line with it."""
    depth, broken = 0, False
    wrapper = pieces[i].string.startswith(r"{\displaystyle", pieces[i].start())
    for j in range(i, len(pieces)):
        kind = pieces[j].lastgroup
        depth += (kind == "open") - (kind == "close")
        broken = broken or kind in ("line", "row")
        if not depth:
            return j + 1
        if broken and kind == "equals" and depth == 1 and not wrapper:
            break
    return i + 1


def _has_equals(pieces: list[re.Match[str]]) -> bool:
    ends = (match.lastgroup for match in pieces if match.lastgroup in ("equals", "line", "row"))
    return next(ends, None) == "equals"


def _is_dress(text: str) -> bool:
    with suppress(InputError):
        source = Source(text, commands.shows_latex(text))
        items = commands.resolve(characters.scan(source), source, ())
        return not formatting.undress(nesting.nest(items, source), source)
    return False
