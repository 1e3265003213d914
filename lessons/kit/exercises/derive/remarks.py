"""The labels and remarks that stand around a student's equations, and claim nothing to check."""

import re

from rid_core.symbolic.toolkit import GREEK

_LABEL = re.compile(
    r"^\s*(?:\((?:\d{1,2}[a-z]?|[a-h]|[ivx]{2,4}|i|M\d|\*+)\)|[a-h]\)|[•◦])\s+(?![\s=+*/])"
    r"|(?<=[\w)\]}'ᵀ¹²])(?:\s+|\s*(?:\.{2,}|…|-{2,})\s*)[(\[](?:\d{1,2}|\*+)[)\]]\s*$"
    r"|(?<=[\w)\]}'ᵀ¹²])\s+\((?:\d[a-c]|I{1,3}|IV|ii|iii|iv|M\d"
    r"|[×÷·*][^=()]+|[^=()]*[<>≠][^=()]*)\)\s*$"
)
_MARKED_EQUALS = re.compile(
    r"\\(?:overset|stackrel|underset)\{(?:[^{}]|\{[^{}]*\})*\}\s*(?:\{=\}|=)|=[:!?]|[≝≟]"
)
_NO_WORD = "|".join(sorted({*GREEK, "lam", "eps"}))
_MARGIN = re.compile(
    r"^([^|=\n]*=[^|\n]*?)(?:(?:  \|\|?(?!_)| [|/] ?[*·:×])[^|=\n]*| //.*"
    rf"| (?:<-+|--+) [A-Za-z]{{2}}[^=\n]*| [-–—](?: (?!{_NO_WORD})[a-z]{{2,}}){{2,}}\.?)$",
    re.MULTILINE,
)
"""The next operation, as German schools note it after a bar, or a comment after // or a dash."""
_NAMING = re.compile(
    r"\b(?:(?:[Ww]rite|[Uu]se) (\S+) for|[Ll]et (\S+) (?:be|denote|stand for)) (\S+?)(?=[.,]?\s*\Z)"
)
CONSTANT = "const"
_CONSTANT = re.compile(
    r"\+\s*(?:\(?(?:const(?:ants?|\.)?|(?:const\w* )?terms(?: [^=()]*)?)\)?"
    r"|\.{3}|…|\\[lc]?dots)\s*\Z"
)
_GRADIENT = re.compile(
    r"\b(?:[Gg]rad(?:ient)?|[Dd]erivative)(?:(?: of)? [VJ](?:\(t\))?)?(?:\s*=\s*(?=[^\s0z>])"
    r"|(?: is| equals):? (?=[-−2])(?![^,;]*\b(?:times|plus|minus|multiplied|for)\b))"
)
_PARAMETER = r"\$?(?:(?:\\?(?:lambda|lam)|[λc])\s*=\s*\d+(?:\.\d+)?|W\s*=\s*I\b)"
_THEN = r"(?:=>|->|[⇒→]|\\(?:Rightarrow|implies)|gives|means|yields)"
_SPECIAL_CASE = re.compile(
    rf"\b(?:[Ff]or|[Ii]ff?|[Ww]hen|[Aa]t|[Ww]ith|case|[Uu]nless|[Cc]heck:)\s+"
    rf"(?:{_PARAMETER}|\$?t\s*=\s*\d+)(?=[\s$]*(?:\Z|[,:).]|{_THEN}|[A-Za-z]{{2,}}\b))"
    rf"|(?<![^\s(])(?<![-+*/=−] ){_PARAMETER}(?=[\s$]*{_THEN})"
    rf"|[^\s,;=]+ ?= ?[^\s,;=]+ (?:only )?(?:iff?|when) {_PARAMETER}(?=[\s$]*(?:\Z|[,).]))"
    r"|\b(?:[Ii]f|[Uu]nless)\s+1 ?\+[^=]*=\s*0\b"
)
_RELATION = re.compile(
    r"=/=|[!~<>]=|[<>≤≥≠≻⪰∈⊥]|\\(?:[lg]eq?|neq?|in|perp|succ(?:eq)?)(?![A-Za-z])"
)
_APPROXIMATION = re.compile(r"(=[^=]+?)\s*(?:≈|\\approx\b)[^=]*\Z")
_MINIMISER = re.compile(
    r"=\s*\\?arg\W{0,3}min(?:_\{[^{}]*\}|_\S+)?\s*[VJ](?:\([^()=]*\))?\s*(?==(?!>))"
)
_COMPARED = r"(?:(?<![-=])>=?|[≥≻⪰≠]|!=|\\geq?|\\neq?|\\succ(?:eq)?)\s*"
_SIGN = re.compile(rf"\s*{_COMPARED}0\s*\Z")
_RANGE = re.compile(rf",?\s+(?:\(|for (?:all )?)t\s*{_COMPARED}\d\)?\s*\Z")
_UNCHECKED = re.compile(r"arg\W{0,3}min|\A[^=]*(?:(?<!-)>=?|[≥≻⪰]|\\geq?|\\succ(?:eq)?)\s*0[^=]*\Z")
_TERM = re.compile(
    r"[ijkt]\s*=\s*(?:(?:1\s*(?:\.{2,3}|…)\s*)?t(?:\s*[-−]\s*1)?|1)|\W*(?:\w+\{)?rank\b.*"
)
_HESSIAN = re.compile(r"(?:\bd|∂|∇|\\partial|\\nabla)(?:_\S+?)?(?:²|\^\{?2)|[VJ](?:''|″)")
_OPERATION = r"(?:plus|minus|times|over|(?:divided|multiplied) by)\b"
_TERM_BEFORE = re.compile(rf"(?:\b(?:p?lim|(?:limit|sum|mean|half) of|{_OPERATION})|\w\(.*\))\s*\Z")


def has_a_term_in_words(before: str, formula: str, after: str) -> bool:
    starts_midway = before.strip() and re.match(r"\s*[+*/]", formula)
    return bool(starts_midway or _TERM_BEFORE.search(before) or re.match(_OPERATION, after))


def is_unchecked(line: str) -> bool:
    """What the checker cannot decide: a minimiser, and the remark that a matrix is positive."""
    return bool(_UNCHECKED.search(line))


def is_second_derivative(formula: str) -> bool:
    return bool(_HESSIAN.search(formula))


def is_remark(formula: str) -> bool:
    """A second derivative, a rank, an inequality, or the "i = t" that picks a term of a sum."""
    rest, relations = _RELATION.subn("", formula)
    only_compares = bool(relations) and "=" not in rest and not re.search("<.*>", formula)
    return only_compares or is_second_derivative(formula) or bool(_TERM.fullmatch(formula))


def without_margins(text: str) -> str:
    lines = _MARGIN.sub(r"\1", text).split("\n")
    return "\n".join(_MINIMISER.sub("", _RANGE.sub("", line)) for line in lines)


def without_labels(line: str) -> str:
    return _LABEL.sub(" ", _MARKED_EQUALS.sub("=", line))


def without_sign(formula: str) -> str:
    """In "d = 1 + s > 0" and in "a = b ≈ c", only the equation can be checked."""
    return _APPROXIMATION.sub(r"\1", _SIGN.sub("", formula))


def as_equations(line: str, loss: str) -> str:
    """The sentences "write m for θ̂" and "the gradient is 2Rθ" are equations."""
    line = _CONSTANT.sub(f"+ {CONSTANT}", line) if loss else line
    named = _NAMING.search(line)
    if named and "=" not in line and not re.fullmatch("[a-z]+", named[3]):
        line = f"{line[: named.start()]} let {named[1] or named[2]} = {named[3]}"
    return _GRADIENT.sub(f", ∇{loss} = ", line) if loss else line


def special_case_start(line: str) -> int:
    """From "for λ = 1" on, a line is about another problem."""
    found = _SPECIAL_CASE.search(line)
    return found.start() if found else len(line)
