"""Blank out what a book or a script has around its formulas: comments, labels and plots.

Every character is replaced by one character, so a place in the result is that place in the text.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...symbolic.syntax.names import GREEK
from ...symbolic.syntax.parsing.characters import COMMENT
from ...symbolic.syntax.parsing.computing.signs import FLOORED, MODULO
from ...symbolic.syntax.parsing.lines import is_laid_out
from ...symbolic.syntax.parsing.nesting import CASES, MATRICES
from ...symbolic.syntax.questions import Span

REPLACES = re.compile(r"[-+*/@]=|[←⟵]|<-(?=\s)|\\(?:(?:long)?leftarrow|gets)(?![a-z])")
ASSIGNS = re.compile(
    rf"{REPLACES.pattern}|:=|(?<![<>=!~])[=＝](?!=)|[≜≔≡]|\\(?:equiv|triangleq|coloneqq|doteq)"
)
PYTHON = re.compile(r"\b(?:np|numpy|self)\.|\bin +(?:range|zip|enumerate)\(|^\s*def |\.dot\(", re.M)
_ENVIRONMENT = "|".join(sorted(MATRICES | CASES))
_BRACKET = re.compile(
    rf"(?P<open>\\begin\{{(?:{_ENVIRONMENT})\}}|(?<!\\)[(\[{{])"
    rf"|(?P<close>\\end\{{(?:{_ENVIRONMENT})\}}|(?<!\\)[)\]}}])"
)
_REMARKS = re.compile(
    rf'""".*?"""|^[ \t]*%\{{.*?%\}}|^[ \t]*```[^\n]*|{COMMENT}|(?://|▷)[^\n]*'
    r"|(?<=[0-9])%(?=\s+[A-Za-z])[^\n]*|\\(?:tag\*?|label|caption|Comment|COMMENT)\{[^{}]*\}|\\nonumber"
    r"|(?:^[ \t]*:+)?<math>|</math>"
    r"|\\(?:begin|end)\{algorithm(?:ic)?\}(?:\[\w+\])?|\\(?:Require|REQUIRE|Ensure|ENSURE)\b[^\n]*",
    re.S | re.M,
)
_STRING = re.compile(r"""(?<=[(\[,=])\s*f?('[^'\n]*'|"[^"\n]*")(?=\s*[,)%.])""")
_WORDS = r"[^\W\d_][^\W\d_'’-]*(?:[-'’ ,]+[^\W\d_]+)*"
_LIST_MARK = re.compile(
    r"[ \t]*(?:[•▪●◦]|\\(?:State|STATE|item)\b|(?:Step )?[0-9]+[.):](?=\s)"
    r"|\([a-z0-9]\)(?=\s+\w+\s))"
)
_LABEL = re.compile(
    r"[ \t&]*(?:\\text(?:bf|rm|it)?\{(?P<latex>[A-Za-z][A-Za-z .,-]{3,})(?::\s*\}|\}\s*:)"
    r"|(?P<plain>[A-Za-z][A-Za-z0-9 .,'’()-]*):(?!=))"
)
_VERB = re.compile(
    r"(?:^|(?<=[\s,;]))(?:\\text\{\s*)?(?:where|with|and|given|then|set|let|compute|calculate|update"
    r"|predict|initiali[sz]e|form|define|start(?:ing)? (?:with|from))\s*\}?(?<=[\s}])(?=\s*[\\\w])",
    re.I,
)
_DESCRIBED = re.compile(
    r"^\s*(?:(?:compute|calculate|update|form|find)\s+)?(?:the\s+)?"
    r"(?:(?:a priori|prediction|kalman|new|parameter|covariance|gain|regression)\s+)*"
    r"(?:error|gain|estimates?|parameters|covariance|matrix|vector|regressor|innovation)"
    r"\s+(?:as\s+)?(?!new\b|old\b)(?=[\w\\][^\s=+*/@:<←(]*(?:\([^()]*\))?\s*(?:=|←|<-|:=))",
    re.I,
)
"""The words before the formula in "compute the gain K = …"."""
_DECLARED = re.compile(r"\s*(?:inputs?|outputs?)\s*:[^=←]*", re.I)
CONDITIONAL = re.compile(
    r"\b(?:if|elseif|elif|else|when|whenever|every|unless|only|otherwise|for|while|def|class)\b",
    re.I,
)
MEANS_SOMETHING = re.compile(
    r"\b(?:end|endif|endfor|endwhile|until|break|continue|return|repeat|reset|clip|limit|saturate"
    r"|normali[sz]e|project|divide|multiply|add|subtract|increase|decrease|replace|keep|discard"
    r"|switch|case|try|catch|skip|freeze|stop|halve|double|ignore|round|bound)\b",
    re.I,
)
SHOWS = re.compile(
    r"(?:disp|display|[fs]?printf?|plot|semilog[xy]|stem|figure|subplot|title|[xy]label|legend|rng"
    r"|drawnow|pause|plt\.\w+|np\.random\.seed|[\w.]+\.append)\s*\(.*\)"
    r"|(?:import|from) [a-z].*|pass"
    r"|\w+\s*=\s*\[\s*\]|\[[\w\s,~]+\]\s*=\s*size\(\w+\)",
    re.S,
)
_LONGEST = 1000
"""Labels are looked for only in shorter lines, so that no search takes long."""
_NUMBER = r"-?[0-9.]++"
_LESS = r"\s*(?:<=?|≤|≪|\\l(?:eq?|t|l)\b)\s*"
_LETTER = r"(?:\\?[^\W\d]+[\u0300-\u036f]?|\\[a-z]+\s*\{?\\?\w+\}?)(?:_\{?\w+\}?)?"
_SET_APART = (
    r"(?:^|[,;]|\\q?quad|(?<=\S\s)\s|\b(?:where|with)\b)(?:\s|\\q?quad|\\[,; ]|where|with){0,40}+"
)
_RANGE = re.compile(
    rf"{_SET_APART}(?:{_NUMBER}{_LESS}{_LETTER}{_LESS}{_NUMBER}"
    rf"|(?![tkni]\b){_LETTER}(?:\(0\))?\s*(?:>=?|≥|\\geq?)\s*0"
    rf"|{_LETTER}\s*(?:∈|\\in\b)[^=\n]*?)"
    r"(?=\s*(?:[,.;]?\s*(?:\\\\)?\s*$|;|,\s*(?:[^\s0-9]|0\s*[<≤\\])))"
)
_EQUATION_NUMBER = re.compile(
    r"(?:(?:\s\s|\\q?quad\s*)\((?:[A-Z]\.?)?[0-9][0-9.–-]*[a-z]?\)|\s\([0-9]+\.[0-9.]+[a-z]\))\s*$"
)
_IDLE_WORDS = re.compile(
    r"(?:(?<=,)|(?<=then))\s(?:set|let)(?=\s[^\s=])|,?\s(?:for all|∀)\s?[tkni]\.?\s*$"
)
_EXPLAINED = re.compile(r"(?<=[0-9])\s+(?:is|are) (?:the|an?) [a-z]{3,}[a-z -]*\.?\s*$")
_BRACKETED_VALUES = re.compile(r"\s*(\()(?:[^\s=(),]+ ?= ?-?[0-9.]+(?:[,;] ?|(?=\))))+(\))\.?\s*")
_ASIDE = re.compile(rf"\s\s\(({_WORDS})\)\s*$")


@dataclass(frozen=True)
class Cleaned:
    text: str
    left_out: tuple[Span, ...]
    """The statements and lines of words that are not part of the rule."""


def blanked(text: str, span: Span, new: str = "") -> str:
    """With ``new`` at the start of this span, and spaces for the rest. Line breaks stay."""
    rest = re.sub(r"[^\n]", " ", text[span[0] + len(new) : span[1]])
    return text[: span[0]] + new + rest + text[span[1] :]


def blank_all(pattern: re.Pattern[str], text: str, new: str = "") -> str:
    return pattern.sub(lambda found: blanked(found[0], (0, len(found[0])), new), text)


def outside_brackets(text: str) -> str:
    """With a dot for each character inside a bracket. A bracket that is left open hides nothing."""
    result, opened = list(text), list[re.Match[str]]()
    for found in _BRACKET.finditer(text):
        if found.lastgroup == "open":
            opened.append(found)
        elif opened:
            first = opened.pop()
            inside = text[first.end() : found.start()]
            wrapper = inside.startswith(r"\displaystyle")
            stray = (
                "\n" in inside and len(first[0]) == 1 and re.search(r"\n[^=\n]*[^<>=]=\s", inside)
            )
            if not (wrapper or stray):
                result[first.end() : found.start()] = "·" * len(inside)
    return "".join(result)


def pieces(text: str, separators: str) -> Iterator[Span]:
    """What stands between those of the separators that are outside all brackets."""
    top = re.sub(r"(?:\.\.\.|(?<!\\)\\)[ \t]*\n", lambda joint: "·" * len(joint[0]), text)
    for found in re.finditer(rf"(?:\\.|[^{separators}])+", outside_brackets(top)):
        if found[0].strip():
            yield found.span()


def cleaned(text: str) -> Cleaned:
    text = re.sub(r"\r(?!\n)", "\n", text).replace("\r", " ").replace("\ufeff", " ")
    text = re.sub(r"(=\s*[0-9]+\s*,[0-9, ]*)\.\.\.", r"\1…  ", text)  # these dots join no lines
    text = _STRING.sub(lambda found: re.sub("[%#=;]", "_", found[0]), text)
    text = blank_all(_REMARKS, _with_modulo(text))
    text = _in_each(
        text, "\n", lambda line: _without_labels(line) if len(line.strip()) < _LONGEST else line
    )
    left_out, above, laid_out = [], "", is_laid_out(text)
    for start, end in pieces(text, "\n;"):
        piece = text[start:end].strip()
        goes_on = re.search(r"(?:[-+−*/·×@=,]|\\cdot|\\times)\Z", above) and not above.endswith(",")
        if not goes_on and len(piece) < _LONGEST and _is_aside(piece, laid_out):
            left_out.append((start, end))
            text = blanked(text, (start, end + text.startswith(";", end)))
        else:
            above = piece
    return Cleaned(text, tuple(left_out))


def _with_modulo(text: str) -> str:
    """Python's % and // divide, where in other languages they start a comment."""
    text = re.sub(
        r"(?<=[\w)\]])( ?)//(?= ?(?:[0-9(]|\w+ *(?:[-+*/)=,:#]|$)))",
        rf"\1{FLOORED} ",
        text,
        flags=re.M,
    )
    python = PYTHON.search(text) and not re.search(r"(?:^|;)\s*%|theta_hat\(", text, re.M)
    if python:
        return re.sub(r"(?<=[\w)\]'\"])( ?)%(?= ?[\w(])", rf"\1{MODULO}", text)
    return re.sub(r"(\bif\b[^%\n]*[\w)] ?)%(?= ?\w+\)? *[=!]=)", rf"\1{MODULO}", text)


def _in_each(text: str, separators: str, change: Callable[[str], str]) -> str:
    for start, end in list(pieces(text, separators)):
        text = text[:start] + change(text[start:end]) + text[end:]
    return text


def _without_labels(line: str) -> str:
    if mark := _LIST_MARK.match(line):
        line = blanked(line, mark.span())
    if (
        "$$" not in line
        and line.count("$") > 1
        and ("\\" in line or _VERB.search(line.replace("$", " ")))
    ):
        line = line.replace("$", " ")
    if _DECLARED.fullmatch(line) and not ASSIGNS.search(line):
        return line
    label = _LABEL.match(line)
    words = label and (label["latex"] or label["plain"])
    if label and words and _has_a_word(words) and not CONDITIONAL.search(words):
        rest = line[label.end() :]
        if (
            words.count("(") == words.count(")")
            and rest.strip()
            and not re.match(r"\s*(np\.|float|int)", rest)
        ):
            line = blanked(line, label.span())
    line = blank_all(_EQUATION_NUMBER, blank_all(_DESCRIBED, line))
    aside = _ASIDE.search(line)
    formula = line[: aside.start()] if aside else ""
    apart = "*" not in line or (formula.endswith(" ") and formula.rstrip()[-1:] not in "+-*/=")
    if aside and apart and _has_a_word(aside[1]) and not CONDITIONAL.search(aside[1]):
        line = blanked(line, aside.span())
    if values := _BRACKETED_VALUES.fullmatch(line):
        line = blanked(blanked(line, values.span(1)), values.span(2))
    line = blank_all(_EXPLAINED, blank_all(_IDLE_WORDS, line))
    if CONDITIONAL.search(line) or "cases" in line or "array" in line:
        return line
    line = blank_all(_RANGE, line)
    top = outside_brackets(line)
    for verb in _VERB.finditer(line):
        head = top[verb.start()] == line[verb.start()] and ASSIGNS.search(top, verb.end())
        if head and len(top[verb.end() : head.start()].replace("·", "").split()) <= 2:
            apart_already = line[: verb.start()].rstrip().endswith((",", ";", "quad"))
            joined = ASSIGNS.search(top, 0, verb.start()) and not apart_already
            line = blanked(line, verb.span(), ";" if joined else "")
    return line


def _has_a_word(text: str) -> bool:
    return any(word not in GREEK for word in re.findall(r"[A-Za-z]{3,}", text))


def _is_aside(piece: str, laid_out: bool) -> bool:
    """A heading, a sentence that explains a letter, or a call that only shows or stores a value."""
    if SHOWS.fullmatch(piece):
        return True
    if re.fullmatch(r"if (?:necessary|needed|desired)[\w ,]*:?", piece, re.I):
        return True
    if ASSIGNS.search(outside_brackets(piece)) or CONDITIONAL.search(piece):
        return False
    opening = r"(?:where|here|receive|observe|measure|read|persistent|global)\s"
    if re.match(opening, piece, re.I) or _DECLARED.fullmatch(piece):
        return not MEANS_SOMETHING.search(piece)
    if heading := re.fullmatch(r"&?\s*\\text(?:bf|rm|it)?\{([^{}]*)\}[:\s]*(?:\\\\)?", piece):
        piece = heading[1]
    elif laid_out:
        return False
    words = re.fullmatch(r"[^\W\d_][\w\s,.'’\"“”()–-]*:?", piece) and not re.search(
        r"\w[('’]\w*\)", piece
    )
    short = piece.endswith(":") or len(piece.split()) <= 8
    meaningful = MEANS_SOMETHING.search(piece) and not piece.endswith(":")
    meaningful = meaningful or (
        re.search(r"\s(?![aAI]\b)[^\W\d]\b(?!-)", piece) and not piece.endswith(":")
    )
    called = re.search(r"\w\(|\s-\s|[A-Za-z]\.\w", piece)
    return bool(words and short and _has_a_word(piece) and not (meaningful or called))
