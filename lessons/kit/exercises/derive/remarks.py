"""The labels and remarks that stand around a student's equations, and claim nothing to check."""

import re

_LABEL = re.compile(
    r"^\s*(?:\((?:\d{1,2}[a-z]?|[a-h]|[ivx]{2,4}|i|\*+)\)|[a-h]\)|[•◦])\s+(?![\s=+*/])"
    r"|(?<=[\w)\]}'ᵀ¹²])(?:\s+|\s*(?:\.{2,}|…|-{2,})\s*)[(\[](?:\d{1,2}|\*+)[)\]]\s*$"
)
_MARKED_EQUALS = re.compile(
    r"\\(?:overset|stackrel|underset)\{(?:[^{}]|\{[^{}]*\})*\}\s*(?:\{=\}|=)|=[:!]|≝"
)
_MARGIN = re.compile(
    r"^([^|=\n]*=[^|\n]*?)(?:(?:  \|(?!_)| \| ?[*·:])[^|=\n]*| //.*)$", re.MULTILINE
)
"""The next operation, as German schools note it after a bar, or a programmer's comment."""
_NAMING = re.compile(
    r"\b(?:(?:[Ww]rite|[Uu]se) (\S+) for|[Ll]et (\S+) (?:be|denote|stand for)) (\S+?)(?=[.,]?\s*\Z)"
)
_GRADIENT = re.compile(
    r"\b(?:[Gg]rad(?:ient)?|[Dd]erivative)(?:(?: of)? [VJ](?:\(t\))?)?(?:\s*=\s*(?=[^\s0z>])"
    r"|(?: is| equals):? (?=[-−2])(?![^,;]*\b(?:times|plus|minus|multiplied|for)\b))"
)
_SPECIAL_CASE = re.compile(
    r"\b(?:[Ff]or|[Ii]f|[Ww]hen|[Aa]t|[Ww]ith|case)\s+\$?(?:\\?(?:lambda|lam)|[λtc])\s*=\s*\d+"
    r"(?:\.\d+)?(?=[\s$]*(?:\Z|[,:).]|[A-Za-z]{2,}\b))|\b(?:[Ii]f|[Uu]nless)\s+1 ?\+[^=]*=\s*0\b"
)
_COMPARED = r"(?:(?<![-=])>=?|[≥≻⪰≠]|!=|\\geq?|\\neq?|\\succ(?:eq)?)\s*"
_SIGN = re.compile(rf"\s*{_COMPARED}0\s*\Z")
_RANGE = re.compile(rf",?\s+(?:\(|for (?:all )?)t\s*{_COMPARED}\d\)?\s*\Z")
_UNCHECKED = re.compile(r"arg\W{0,3}min|\A[^=]*(?:(?<!-)>=?|[≥≻⪰]|\\geq?|\\succ(?:eq)?)\s*0[^=]*\Z")
_TERM = re.compile(r"[ijt]\s*=\s*(?:t(?:\s*[-−]\s*1)?|1)|\W*(?:\w+\{)?rank\b.*")
_HESSIAN = re.compile(r"(?:\bd|∂|∇|\\partial|\\nabla)(?:_\S+?)?(?:²|\^\{?2)|[VJ](?:''|″)")


def is_unchecked(line: str) -> bool:
    """What the checker cannot decide: a minimiser, and the remark that a matrix is positive."""
    return bool(_UNCHECKED.search(line))


def is_second_derivative(formula: str) -> bool:
    return bool(_HESSIAN.search(formula))


def is_remark(formula: str) -> bool:
    """A second derivative, a rank, a sign, or the "i = t" that picks a term of a sum."""
    only_a_sign = bool(_SIGN.search(formula)) and "=" not in without_sign(formula)
    return only_a_sign or is_second_derivative(formula) or bool(_TERM.fullmatch(formula))


def without_margins(text: str) -> str:
    return "\n".join(_RANGE.sub("", line) for line in _MARGIN.sub(r"\1", text).split("\n"))


def without_labels(line: str) -> str:
    return _LABEL.sub(" ", _MARKED_EQUALS.sub("=", line))


def without_sign(formula: str) -> str:
    """In "d = 1 + s > 0", only the equation can be checked."""
    return _SIGN.sub("", formula)


def as_equations(line: str, loss: str) -> str:
    """The sentences "write m for θ̂" and "the gradient is 2Rθ" are equations."""
    named = _NAMING.search(line)
    if named and "=" not in line and not re.fullmatch("[a-z]+", named[3]):
        line = f"{line[: named.start()]} let {named[1] or named[2]} = {named[3]}"
    return _GRADIENT.sub(f", ∇{loss} = ", line) if loss else line


def special_case_start(line: str) -> int:
    """From "for λ = 1" on, a line is about another problem."""
    found = _SPECIAL_CASE.search(line)
    return found.start() if found else len(line)
