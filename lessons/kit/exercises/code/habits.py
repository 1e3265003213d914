"""Habits of students that the reader of rules does not know, written in a way that it does."""

import re
from collections.abc import Collection

from rid_core.rules.text.clutter import PYTHON, outside_brackets

from .definitions import LOOP, PROGRAM, WORD, indent, statements, targets
from .names import with_phrases, with_usual_names
from .prose import as_comments

_DECIMAL_COMMA = re.compile(r"^([^=,\n]+= *[0-9]+),(?=[0-9]+[ ;]*$)", re.M)
"""In a line that only gives one name a number."""
_ESTIMATE = r"(?:\\hat ?\{?)?\\?(?:theta|θ)(?:\u0302|_?hat|\})?(?:\(t\))?"
_ENTRIES = r"(?:[ab]\u0302?_?[0-9₀-₉][ ,;]*+){2,}"
_TURNED = r"(?:\^T|\^\\top|['ᵀ])?"
_LISTED_PARAMETERS = re.compile(
    rf"^ *(?:where |with )?(?:{_ESTIMATE}{_TURNED} *= *[\[(] *{_ENTRIES}[\])]{_TURNED}"
    rf"|\[?{_ENTRIES}\]? *= *{_ESTIMATE}(?:\.flatten\(\)|\.ravel\(\))?)[ ;.]*(?:[%#].*)?$",
    re.M,
)
"""The lines θ = [a1; a2; b1; b2] and a1, a2, b1, b2 = θ only say what the entries are called."""
_RESPELLED = {
    r"^( *\w+)\+\+(?=[ ;]*$)": r"\1 += 1",
    r"""\beinsum\(['"]i, ?j(?: ?-> ?ij)?['"], *""": "outer(",
    r"""\beinsum\(['"](?:i, ?i(?: ?->)?|ij, ?j(?: ?-> ?i)?)['"], *""": "dot(",
    r"\btransp?\(": "transpose(",
    r"\bsumsqr?\((\w+(?:\(\w\))?)\)": r"(norm(\1)^2)",
    r"^( *)((\S+?)\([tkn](?:\+1)?\)) ?[-−] ?(\3\([tkn](?:[-−]1)?\)) *=(?!=)": r"\1\2 = \4 +",
    r"^( *)(?:(lambda|t)[ *·]+|(λ)[ *·]*)([^\s(]+\(t\)) *= *([^=;,%#\n]+?)(?=[ ;]*(?:[%#]|$))": (
        r"\1\4 = (\5)/\2\3"
    ),
}
"""The last two solve θ(t) − θ(t−1) = … and λP(t) = … for the new value."""
_DEFINITIONS = re.compile(r",?(?: |^)(?:where|with) (\w+ *=[^\n#%]+(?:\n *and [^\n#%]+)*)", re.M)
_LEADING_ON = re.compile(r"^([^#%\n=]+=[^#%\n]*?),? (where|with):? *\n *(?=\S)", re.M)
"""A "where" at the end of a line belongs to the next one."""
_UNMOVED = re.compile(r"\b(?:if|when|for|while|def|function)\b|\\")
_DOT = re.compile(r"(\b(?:P|K|phi|gamma)|[φγ)'ᵀ])\.(?=(?:P|K|phi|theta|e)\b|[φθε(])")
_CONTINUED = re.compile(r"(?<=[\w)\]]) *\n +(?=[-+] [^=\n]*$)", re.M)
_BROADCAST = re.compile(
    r"(\[:, *(?:None|np\.newaxis)\]) *\* *"
    r"(?:(\w+|\(phi @ P\))\[(?:None|np\.newaxis), *:\]|(phi|\(phi @ P\))(?![\w.\[(]))"
)
_SPACED_AGE = re.compile(r"(\b(?:[Tt]heta|P|[Ww])|θ\u0302?) (new|old)\b")
_NAMED_GRADIENT = re.compile(
    r"^ *((?:\\nabla|∇)(?:_\{?(?:\\theta|θ)\}?)? ?(?:[JVL]|\([^=\n]*[²2]\))?"
    r"|[d∂][JVL] ?/ ?[d∂](?:theta|θ)(?:\u0302|_hat)?)(?:\([tkn]\))? *=",
    re.M,
)
_MATRIX = re.compile(r"\bnp\.(?:matrix|mat|asmatrix)\(")
_NOT_A_MATRIX = re.compile(r"\*\*|outer|array|flatten|ravel|\.A1?\b|\(np\.zeros\(\w+\)\)")
_FROM_FIRST_SAMPLE = re.compile(
    r" *([^\s=(\[]+)(\(1\)|\[0\])? *= *([^\W\d]\w*)(\(1\)|\[0\]) *(?:[;,] *(.*))?"
)
_FROM_SECOND_SAMPLE = re.compile(r" *for (\w+)(?: *= *(2) *:[^:]*| in range\((1), *[^,]*\):)")


def standardised(text: str, given: Collection[str]) -> str:
    """``given`` has the keys of the exercise's constants."""
    text = _LISTED_PARAMETERS.sub(_unless_in_order, _DECIMAL_COMMA.sub(r"\1.", text))
    text = _LEADING_ON.sub(r"\1\n\2 ", text)
    text = as_comments(with_phrases(_SPACED_AGE.sub(r"\1_\2", text)))
    text = _with_definitions_first(with_usual_names(text, given))
    for habit, usual in _RESPELLED.items():
        text = re.sub(habit, usual, text, flags=re.M)
    text = _with_present_output(_with_outer_products(_as_on_paper(_without_capitals(text))))
    return _with_first_sample(_with_matrix_products(_with_named_gradient(text)))


def _unless_in_order(listed: re.Match[str]) -> str:
    entries = re.findall(r"([ab])\u0302?_?([0-9₀-₉])", re.split("[%#]", listed[0])[0])
    return "" if entries == sorted(entries) else listed[0]


def _with_definitions_first(text: str) -> str:
    """Lines with no time index run in order, so "where e = …" moves above the first use of e."""
    for found in () if _UNMOVED.search(text) else list(_DEFINITIONS.finditer(text)):
        before, clause, after = text.partition(found[0])
        lines = re.sub(r",?\s+and ", "\n", found[1])
        names = targets(lines)
        known = {*targets(before), "P", "theta", "θ", "theta_hat"}
        use = re.search(
            rf"^.*=.*(?<![A-Za-z_])(?:{'|'.join(names)})(?![A-Za-z0-9_(])", before, re.M
        )
        if clause and use and known.isdisjoint(names):
            text = f"{before[: use.start()]}{lines}\n{before[use.start() :]}{after}"
    return text


def _as_on_paper(text: str) -> str:
    """Outside a program, P.φ is a product, and a line that starts with a sign continues."""
    if PROGRAM.search(text) or PYTHON.search(text):
        return text
    text = _DOT.sub(r"\1*", text)
    return text if re.search("[%#]|//", text) else _CONTINUED.sub(" ", text)


def _with_outer_products(text: str) -> str:
    """NumPy's column times a row or a flat vector."""
    if re.search(r"reshape|, *1\)|^ *phi *=", text, re.M):
        return text
    return _BROADCAST.sub(r"\1 @ \2\3[None, :]", text)


def _with_present_output(text: str) -> str:
    """Beside y(t-1), a plain y is y(t). Only in a whole program could it be the record."""
    old = re.search(r"(?<!\w)y([(\[][tkn]) ?[-−] ?1([)\]])", text)
    if not old or PROGRAM.search(text) or re.search(r"(?<!\w)y *=", text):
        return text
    return re.sub(r"(?<![\w\\])y(?= *[-−])", f"y{old[1]}{old[2]}", text)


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
    """∇J and dJ/dθ are names if a line defines them."""
    found = _NAMED_GRADIENT.search(text)
    letters = re.sub(r"\\[a-z]+|gamma", "", text)
    free = [each for each in "gvs" if each not in letters]
    if not (found and free):
        return text
    named = text.replace(found[1].strip(), f" {free[0]}")
    return text if re.search(r"∇|\\nabla", named) else named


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
