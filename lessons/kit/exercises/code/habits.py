"""Habits of students that the reader of rules does not know, written in a way that it does."""

import re

from rid_core.rules.text.clutter import outside_brackets

from .definitions import LOOP, WORD, indent, statements, targets

_DECIMAL_COMMA = re.compile(r"^([^=,\n]+= *[0-9]+),(?=[0-9]+[ ;]*$)", re.M)
"""In a line that only gives one name a number."""
_LISTED_PARAMETERS = re.compile(
    r"^ *(?:theta|θ) *= *\[(?: *[ab]_?[0-9₀-₉][ ,;]*+){2,}\](?:\^T|['ᵀ])?[ ;]*$", re.M
)
"""The line θ = [a1; a2; b1; b2] only says what the entries are called."""
_SPACED_AGE = re.compile(r"(\b(?:[Tt]heta|P|[Ww])|θ\u0302?) (new|old)\b")
_NAMED_GRADIENT = re.compile(
    r"^ *((?:\\nabla|∇)(?:_\{?(?:\\theta|θ)\}?)? ?[JVL]?)(?:\([tkn]\))? *=", re.M
)
_MATRIX = re.compile(r"\bnp\.(?:matrix|mat|asmatrix)\(")
_NOT_A_MATRIX = re.compile(r"\*\*|outer|array|flatten|ravel|\.A1?\b|\(np\.zeros\(\w+\)\)")
_FROM_FIRST_SAMPLE = re.compile(
    r" *([^\s=(\[]+)(\(1\)|\[0\])? *= *([^\W\d]\w*)(\(1\)|\[0\]) *(?:[;,] *(.*))?"
)
_FROM_SECOND_SAMPLE = re.compile(r" *for (\w+)(?: *= *(2) *:[^:]*| in range\((1), *[^,]*\):)")


def standardised(text: str) -> str:
    text = _LISTED_PARAMETERS.sub("", _DECIMAL_COMMA.sub(r"\1.", text))
    text = _without_capitals(_SPACED_AGE.sub(r"\1_\2", text))
    return _with_first_sample(_with_matrix_products(_with_named_gradient(text)))


def _without_capitals(text: str) -> str:
    """A phone starts each line with a capital. In a program, that would be another variable."""
    if re.search(r"\b(?:for|while|def|function|np)\b", text):
        return text
    for head in set(re.findall(r"^([A-ZΘΦ][a-z]*)(?=[_(\[ ][^=\n]*=|=)", text, re.M)):
        small = head.lower()
        own, other = (
            len(re.findall(rf"(?<![^\W_])(?<!\\){each}(?![^\W_ᵀ])", text)) for each in (head, small)
        )
        if own == 1 and other and small not in (*"tkniyu", *targets(text)):
            text = re.sub(rf"^{head}(?![^\W_])", small, text, flags=re.M)
    return text


def _with_named_gradient(text: str) -> str:
    """∇J is a name if a line defines it."""
    found = _NAMED_GRADIENT.search(text)
    letters = re.sub(r"\\[a-z]+|gamma", "", text)
    free = [each for each in "gvs" if each not in letters]
    if not (found and free and text.count(name := found[1].strip()) == _count_nablas(text)):
        return text
    return text.replace(name, f" {free[0]}")


def _count_nablas(text: str) -> int:
    return text.count("∇") + text.count(r"\nabla")


def _with_matrix_products(text: str) -> str:
    """For np.matrix, * is the matrix product. Code that also has plain arrays stays refused."""
    if not _MATRIX.search(text) or _NOT_A_MATRIX.search(text):
        return text
    return re.sub(r"\*(?!=)", "@", _MATRIX.sub("np.array(", text))


def _with_first_sample(text: str) -> str:
    """m(1) = y(1) is the update at the first sample, so it becomes a condition."""
    lines = statements(text)
    for at, line in enumerate(lines):
        if found := _FROM_FIRST_SAMPLE.fullmatch(line):
            rest = [*lines[:at], *filter(None, [found[5]]), *lines[at + 1 :]]
            changed = _in_loop(found, rest, at) if LOOP.search(text) else _in_equations(found, rest)
            return "\n".join(changed) if changed else text
    return text


def _in_equations(first: re.Match[str], lines: list[str]) -> list[str] | None:
    name, signal = first[1], first[3]
    updates = (re.match(rf" *{re.escape(name)}\(([tkni](?: ?\+ ?1)?)\) *=", each) for each in lines)
    time = next((each[1] for each in updates if each), "")
    if (first[2], first[4]) != ("(1)", "(1)") or f"{signal}({time})" not in "".join(lines):
        return None
    return [*lines, f"if {time} == 1 then {name}({time}) = {signal}({time})"]


def _in_loop(first: re.Match[str], lines: list[str], at: int) -> list[str] | None:
    """Only if the loop starts at the second sample, and its last line renews this name."""
    start = next((i for i, line in enumerate(lines) if LOOP.match(line)), -1)
    header = _FROM_SECOND_SAMPLE.fullmatch(lines[start]) if start >= at else None
    if not header or bool(header[2]) != (first[4] == "(1)"):
        return None
    name, counter, matlab, margin = first[1], header[1], bool(header[2]), indent(header[0])

    def is_outside(line: str) -> bool:
        return line.strip(" ;") == "end" if matlab else len(indent(line)) <= len(margin)

    end = next((i for i in range(start + 1, len(lines)) if is_outside(lines[i])), len(lines))
    body, index = lines[start + 1 : end], f"({counter})" if matlab else f"[{counter}]"
    target, sample, whole = name + index * bool(first[2]), first[3] + index, "\n".join(body)
    renewed = re.search(rf"^ *{re.escape(target)} *[-+]?=", whole, re.M)
    plain = "if" not in WORD.findall(outside_brackets(whole))
    read_before = name in WORD.findall(" ".join(lines[at:start]))
    if read_before or not (renewed and plain and sample in whole and targets(whole)[-1:] == [name]):
        return None
    number, colon = header.span(2 if matlab else 3), ":" * (not matlab)
    return [
        *lines[:start],
        f"{header[0][: number[0]]}{int(matlab)}{header[0][number[1] :]}",
        f"{margin} if {counter} == {int(matlab)}{colon}",
        f"{margin}     {target} = {sample}",
        f"{margin} else{colon}",
        *(f"    {each}" for each in body),
        *[f"{margin} end"] * matlab,
        *lines[end:],
    ]
