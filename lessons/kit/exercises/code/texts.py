"""From what a student typed to its readings as a rule, or to a question about it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from rid_core import InputError
from rid_core.rules.questions import Answer, RuleError, replaced
from rid_core.rules.reading.reader import read
from rid_core.rules.reading.reading import Reading
from rid_core.rules.text.clutter import outside_brackets, pieces
from rid_core.rules.text.formulas import checked
from rid_core.symbolic.toolkit import Node

from .solution import Solution

_WORDS_FOR_CONSTANTS = re.compile(r"\b(?:ff|lmb|lmbd|lamb|lambd|lbd|lbda|lr|reg)\b")
"""In a book's notation, the reader would take these for products of letters."""
_AN_ERROR = re.compile(r"\(*[ydz]\s*-")
_MOST_READINGS = 4
_DECIMAL_COMMA = re.compile(r"^([^=,\n]+= *[0-9]+),(?=[0-9]+[ ;]*$)", re.M)
"""In a line that only gives one name a number."""
_LISTED_PARAMETERS = re.compile(
    r"^ *(?:theta|θ) *= *\[(?: *[ab]_?[0-9₀-₉][ ,;]*+){2,}\](?:\^T|['ᵀ])?[ ;]*$", re.M
)
"""The line θ = [a1; a2; b1; b2] only says what the entries are called."""
_PRIMED_TARGET = re.compile(r"^ *([^\s=]+['′’]) *=", re.M)
_PSEUDO_INVERSE = re.compile(r"\bp(?=inv\()")


def has_pseudo_inverse(typed: str) -> bool:
    return bool(_PSEUDO_INVERSE.search(typed))


def readings(typed: str, solution: Solution) -> tuple[list[Reading], RuleError | None]:
    """There may be several if the letters' roles are open. The question about those comes too."""
    checked(typed)
    # The two agree wherever inv gives numbers, and no verdict is given where it does not.
    text = _with_named_results(_PSEUDO_INVERSE.sub("", typed), solution)
    text = _LISTED_PARAMETERS.sub("", _DECIMAL_COMMA.sub(r"\1.", text))
    words = frozenset(_WORDS_FOR_CONSTANTS.findall(text))
    waiting: list[tuple[frozenset[str], Mapping[str, str]]] = [(words, {})]
    found, errors = list[Reading](), list[InputError]()
    while waiting and len(found) + len(errors) < _MOST_READINGS:
        constants, roles = waiting.pop(0)
        try:
            reading = read(text, solution.told(constants, roles))
            _check_data(reading, solution)
            found.append(_without_own_formulas(reading, solution))
        except InputError as error:
            errors.append(error)
            answers = error.answers if isinstance(error, RuleError) else ()
            for each in answers if all(each.roles for each in answers) else ():
                cast = {role: key for key, role in each.roles.items() if role != "constant"}
                waiting.append(
                    (constants.union(each.roles).difference(cast.values()), {**roles, **cast})
                )
    if not found:
        raise errors[0]
    return found, next((each for each in errors if found[1:] and isinstance(each, RuleError)), None)


def check_primes(text: str) -> None:
    """For a rule that has failed. Some students write P' for the new P."""
    for found in _PRIMED_TARGET.finditer(text):
        if "[" not in text[found.end() :].partition("\n")[0]:
            lead = "A prime means a transpose here. For a new value, write for example P(t) = …"
            raise RuleError(lead, text, found.span(1))


def with_line_moved(text: str, moved: int, before: int) -> str | None:
    """The two lines are given by places in them. Each must hold only one formula."""
    lines = text.split("\n")
    old, new = (text.count("\n", 0, each) for each in (moved, before))
    if new >= old or any(lines[each].count("=") > 1 for each in (old, new)):
        return None
    lines.insert(new, lines.pop(old))
    return "\n".join(lines)


def question(place: Node, lead: str, *answers: Answer) -> RuleError:
    return RuleError(lead, place.source, place.span, answers)


def _check_data(reading: Reading, solution: Solution) -> None:
    """The rule must take the data in the form in which the exercise gives them."""
    own, right = reading.roles, solution.reading.roles
    signals = " and ".join(right.signals)
    if right.built and not own.built:
        raise InputError(
            f"Only {signals} are given. Add a line that builds the regressor from them."
        )
    if own.built and not right.built:
        raise InputError(
            f"Your rule builds a regressor, but the data here are {signals}. Use those."
        )
    if own.regressor and not (right.regressor or right.built):
        lead = "has no value. In this exercise, the data are only the measurements."
        raise question(reading.inputs[own.regressor], f"{own.regressor} {lead}")


def _with_named_results(text: str, solution: Solution) -> str:
    """The reader skips Python's "return a, b", so a step's formulas there become assignments."""
    header = re.search(r"^[ \t]*def (\w+)\(([^()]*)\)", text, re.M)
    loop = re.search(r"^[ \t]*(?:for|while)\b", text, re.M)
    if header and loop and loop[0] == loop[0].lstrip() and f"{header[1]}(" in text[loop.end() :]:
        raise RuleError("Keep only the function, without this loop.", text, loop.span())
    if not header or loop:
        return text
    arguments = re.findall(r"(?:^|,)\s*(\w+)", header[2])
    for line in reversed(list(re.finditer(r"^[ \t]*(return\b([^\n#]*))", text, re.M))):
        results = line[2].strip()
        results = results[1:-1] if re.fullmatch(r"\(·*\)", outside_brackets(results)) else results
        items = (results[slice(*span)].strip() for span in pieces(results, ","))
        formulas = [each for each in items if re.search(r"[-+*/@]", each)]
        formulas = [each for each in formulas if not _AN_ERROR.match(each)]
        names = [next(_renewed(each, arguments, solution), "") for each in formulas]
        if "" in names or len(set(names)) < len(names):
            lead = "Give each result a name on a line of its own, and then return only the names."
            raise RuleError(lead, text, line.span(1))
        if formulas:
            text = replaced(text, line.span(1), f"{', '.join(names)} = {', '.join(formulas)}")
    return text


def _renewed(formula: str, arguments: list[str], solution: Solution) -> Iterator[str]:
    """The argument of which a returned formula is the new value, as in theta + K*e."""
    words = re.findall(r"[A-Za-z_]\w*", formula)
    leading = re.match(r"\(*(\w+)\s*[-+]", formula)
    if leading and leading[1] in arguments:
        yield leading[1]
    yield from (word for word in words if word in arguments and word in solution.starts)


def _without_own_formulas(reading: Reading, solution: Solution) -> Reading:
    """A line such as lambda = 1 - 1/50 only sets a given constant, as lambda = 0.98 does."""
    given_keys = solution.constants.keys()
    numbers = {each.key for each in reading.stated if each.key in reading.constants}
    fixed = [
        line
        for line in reading.lines
        if not line.state and set(line.value.names()) <= numbers - given_keys
    ]
    defaults = {line.target.value: line.key for line in fixed if line.key in given_keys}
    # So does Q = diag([1 1]), if a given constant would otherwise go unused.
    others = {line.target.value: line.key for line in fixed if not line.value.names()}
    if len({*others.values(), *defaults.values(), *reading.constants}) <= len(given_keys):
        defaults |= others

    def given(node: Node) -> Node:
        is_default = node.kind == "name" and node.value in defaults
        return replace(node, value=defaults[node.value]) if is_default else node

    kept = (line for line in reading.lines if line.target.value not in defaults)
    lines = tuple(replace(line, value=line.value.rewritten(given)) for line in kept)
    return replace(reading, lines=lines) if defaults else reading


def renamed(reading: Reading, names: Mapping[str, str]) -> str:
    """The text, with other names for the constants that have these keys."""
    formulas = (*(line.value for line in reading.lines), *reading.firsts.values())
    nodes = (node for formula in formulas for node in formula.walk() if node.kind == "name")
    places = {node.span: names[node.value] for node in nodes if node.value in names}
    text = reading.text
    for (start, end), name in sorted(places.items(), reverse=True):
        # A space keeps the new name apart from a letter that touched the old one.
        before, after = (" " * each.isalnum() for each in (text[start - 1 : start], text[end:][:1]))
        text = replaced(text, (start, end), before + name + after)
    return text
