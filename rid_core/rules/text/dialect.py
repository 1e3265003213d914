"""What the text as a whole shows: whether it is a program, and which letter counts the samples."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ...symbolic.syntax.names import IDENTIFIER, Name
from ...symbolic.syntax.parsing import commands, functions, parse_name
from ...symbolic.syntax.parsing.items import RuleDialect
from .clutter import ASSIGNS, PYTHON, Cleaned, blanked, cleaned, outside_brackets, pieces
from .outline import COUNTING, Loop, Outline, outline

CLOCKS = "tkni"
_RARE_CLOCKS = "jmNl"
_LOWERED = str.maketrans("ₜₖₙᵢⱼₘ", "tknijm")
_STEP = r"\s*(?P<step>[-+−–]\s*[0-9]+)?"
_INDICES = (
    re.compile(
        rf"(?<!\w)(?P<owner>\w*+)(?<=\S)[(\[](?::\s*,)?\s*(?P<letter>[A-Za-z]){_STEP}\s*[)\]|,:\\]"
    ),
    re.compile(rf"(?P<owner>)_\s*\{{?\s*(?P<letter>[A-Za-z])(?![A-Za-z0-9]){_STEP}"),
    re.compile(r"(?P<owner>)(?P<letter>[ₜₖₙᵢⱼₘ])(?P<step>[₊₋])?"),
)
_COUNTS_ON = re.compile(
    r"(?:,|\\q?quad|(?<=\S)\s\s)"
    r"(?:\s|\\q?quad|\\[,; ]|for\b|all\b|∀|\\forall|\\text\{\s*for[ al]*\}){0,40}+"
    r"(?:[tkni]\s*(?:≥|>=|\\geq?)\s*[01]|[tkni]\s*>\s*0"
    r"|[tkni]\s*=\s*[01]\s*,[0-9,\s]*(?:\.\.\.|…|⋯|\\[lc]?dots)(?:\s*,\s*[A-Z](?:\s*[-−]\s*1)?)?)"
    r"(?=[\s.,]*(?:\\\\)?\s*$|,[^=\n]*=)",
    re.M,
)
_COUNTS_BELOW = re.compile(
    r"(?<=\n)[ \t]*+[tkni] *= *(?:0 *, *1|1 *, *2) *,[0-9, ]*+(?:…|⋯|\\[lc]?dots)"
    r"(?: *, *[A-Z](?: *[-−] *1)?)?[\s.]*\Z"
)
"""A last line that holds only n = 1, 2, …"""


@dataclass(frozen=True, eq=False)
class Prepared:
    typed: str
    text: str
    """With the clutter blanked out, and with a one-letter counter."""
    cleaned: Cleaned
    outline: Outline
    loop: Loop | None
    dialect: RuleDialect
    clock: str
    """Empty if no name has a time index, and no loop has a counter."""
    classic: bool
    """It updates theta_hat(t) or theta_hat(k). Then phi, y, t and n have fixed meanings."""

    def key(self, written: str) -> str | None:
        """Of a name that a caller gives."""
        words, plain = self.dialect.words or {}, written.removeprefix("self.")
        word = words.get(f"self_{plain}") or words.get(plain)
        if written in {name.key for name in (self.dialect.words or {}).values()} and not word:
            return written
        name = word or parse_name(written)
        return name.key if name else None

    @cached_property
    def has_flat_arrays(self) -> bool:
        """Whether NumPy's X[k] or np.zeros(n) shows that the vectors are flat."""
        shown = re.search(r"\w\[[^\]]*\]|zeros\(\w+\)", self.text)
        return bool(self.dialect.numpy and shown) and not self.has_columns

    @cached_property
    def has_columns(self) -> bool:
        """Whether a NumPy script makes its vectors n×1, and does not keep them flat."""
        return bool(
            re.search(r",\s*1\s*\)|None|newaxis|:\s*\w+\s*\+\s*1\s*[,\]]|\[\s*\[", self.text)
        )


@lru_cache(64)
def prepared(typed: str) -> Prepared:
    clean = cleaned(typed)
    text, loop = clean.text, None
    for remark in _COUNTS_ON.finditer(text):  # w(n+1) = …,  n = 0, 1, 2, …
        line = text[text.rfind("\n", 0, remark.start()) + 1 : remark.start()]
        counting = COUNTING.search(remark[0])
        if counting and ASSIGNS.search(line) and not re.search(r"\bif\b|cases|&\s*$", line):
            loop = Loop(counting[1], int(counting[3]) + (counting[2] == ">"))
            text = blanked(text, remark.span())
    if (last := _COUNTS_BELOW.search(text)) and (counting := COUNTING.search(last[0])):
        loop, text = Loop(counting[1], int(counting[3])), blanked(text, last.span())
    text = _with_attributes_apart(_with_plain_ranges(text))
    found = outline(Cleaned(text, clean.left_out), typed)
    loop = found.loop or loop
    classic = not found.coded and any(map(_is_classic, heads(text)))
    program = not classic and _is_program(text, found.coded)
    clock = (loop.counter if loop else "") or _commonest_index(text, program)
    clock = clock or (_word_in_indices(text) if program else "")
    if len(clock) > 1 or clock == "_":  # an index has one letter
        taken = set(IDENTIFIER.findall(text))
        letter = next((each for each in CLOCKS + _RARE_CLOCKS if each not in taken), "t")
        text, clock = re.sub(rf"\b{clock}\b", letter.ljust(len(clock)), text), letter
    clocks = frozenset("tk" if classic else clock)
    numpy = program and bool(PYTHON.search(text) or re.search(r"@|\*\*|\w\[\w+\]", text))
    words = _words(text) if program else None
    dialect = RuleDialect(clocks, words, numpy and not re.search(r"[\w)\]]'|\^", text))
    return Prepared(typed, text, clean, found, loop, dialect, clock, classic)


def _with_plain_ranges(text: str) -> str:
    """A progress bar around a range changes nothing, and np.arange is a range too."""
    text = re.sub(r"(?<=in )tqdm\((.*)\)(?=\s*:)", r"     \1 ", text)
    return re.sub(r"(?<= )(?:np\.a|t)(?=range\()", lambda found: " " * len(found[0]), text)


def _with_attributes_apart(text: str) -> str:
    """self.w and w are one name, unless a line gives the plain w a value of its own."""
    for word in set(re.findall(r"\bself\.(\w+)", text)):
        if re.search(rf"^[ \t]*{word} *[-+*/]?=(?!=)", text, re.M):
            text = re.sub(rf"\bself\.{word}\b", f"self_{word}", text)
    return text


def heads(text: str) -> list[Name]:
    """The names that stand alone on the left of a formula."""
    found = []
    for start, end in pieces(text.replace("\\\\", "\n "), "\n;,"):
        piece = re.sub(
            r"\\begin\{\w+\*?\}|\{\\displaystyle|\\\[|\\q?quad|[$&]", " ", text[start:end]
        )
        if sign := ASSIGNS.search(piece):
            head = piece[: sign.start()].strip(" \t\\").removeprefix("self.")
            found.append(parse_name(piece[: sign.start()].strip()) or parse_name(head))
    return [name for name in found if name]


def _is_classic(head: Name) -> bool:
    timed = bool(head.index) and head.index[0].letter in ("t", "k")
    return timed and head.plain.key == "theta_hat"


def _is_program(text: str, coded: bool) -> bool:
    """Whether products are written out, so that a word such as dt is one name."""
    as_in_books = bool(re.search(r"_[{(]|[^\x00-\x7f←⁒⫽]", text))
    only_divides = ";" in text and not re.search(r"(?<![\w)'])\\|[{$]", text)  # R\phi
    as_in_books = as_in_books or (commands.shows_latex(text) and not only_divides)
    top = outside_brackets(text)
    written_out = re.search(r"(?<![\^{])[*@]", text) or ";" in top
    return bool(coded or PYTHON.search(text) or written_out) and not (as_in_books and not coded)


def _commonest_index(text: str, program: bool) -> str:
    """A letter that is stepped, as in w(n+1), counts for more than any that is not."""
    votes: Counter[str] = Counter()
    for pattern in _INDICES[:1] if program else _INDICES:
        for found in pattern.finditer(text):
            letter, word = found["letter"].translate(_LOWERED), found["owner"]
            stepped = found["step"] and text[found.start("letter") - 2] not in "/*"
            in_index = found["owner"] or not program
            if (
                in_index
                and not _is_function(word)
                and letter in CLOCKS + _RARE_CLOCKS * bool(stepped or program)
            ):
                votes[letter] += 100 if stepped else 1
    return votes.most_common(1)[0][0] if votes else ""


def _word_in_indices(text: str) -> str:
    """A counter such as ii, in a loop's body that comes without its header."""
    found = re.finditer(
        r"\b(\w++)[(\[](?::\s*,)?\s*([a-z]\w+)\s*(?:[-+]\s*[0-9]+)?\s*(?:,\s*:)?[)\]]", text
    )
    assigned = {name.key for name in heads(text)}
    owners = {
        each.groups() for each in found if not _is_function(each[1]) and each[2] not in assigned
    }
    counts = Counter(word for _, word in owners if word != "end")
    return next((word for word, count in counts.most_common(1) if count > 1), "")


def _is_function(word: str) -> bool:
    return functions.is_known(word) or word.lower() in functions.NUMERIC


def _words(text: str) -> dict[str, Name]:
    """Two spellings of one letter, such as eps and epsilon, are two names in a program."""
    found: dict[str, Name] = {}
    words = dict.fromkeys(IDENTIFIER.findall(text))
    for word in sorted(words, key=lambda word: Name.of_identifier(word).key != word):
        name, taken = Name.of_identifier(word), {each.key for each in found.values()}
        found[word] = (
            name if name.key not in taken else Name(word.replace("_", "") + "x" * ("_" in word))
        )
    return found
