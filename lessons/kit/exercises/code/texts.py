"""From what a student typed to its readings as a rule, or to a question about it."""

import re
from collections.abc import Mapping
from dataclasses import replace

from rid_core import InputError
from rid_core.rules.questions import Answer, RuleError, replaced
from rid_core.rules.reading.reader import read
from rid_core.rules.reading.reading import Reading
from rid_core.rules.text.formulas import check_length
from rid_core.symbolic.toolkit import Node

from .calls import written_out
from .habits import standardised
from .results import with_results_kept
from .solution import Solution

_WORDS_FOR_CONSTANTS = re.compile(r"\b(?:ff|lmb|lmbd|lamb|lambd|lbd|lbda|lr|reg)\b")
"""In a book's notation, the reader would take these for products of letters."""
_MOST_READINGS = 4
_OVER_ENTRIES = re.compile(
    r"\bfor (\w+)\b.*\b(?:n|phi|theta)\W*\n(?:.*\n)*? *((\w+)[(\[]\1[)\]]) *"
    r"(?:[-+]=|= *\3[(\[]\1[)\]])"
)
_CALL = re.compile(
    r"^[\[\]\w ,]+= *(?!zeros|ones|clip|where|reshape)(\w{3,})\((?:\w+, *){2,}\w+\)", re.M
)
_PRIMED_TARGET = re.compile(r"^ *([^\s=]+['′’]) *=", re.M)
_PSEUDO_INVERSE = re.compile(r"\bp(?=inv\()")


def has_pseudo_inverse(typed: str) -> bool:
    return bool(_PSEUDO_INVERSE.search(typed))


def readings(typed: str, solution: Solution) -> tuple[list[Reading], RuleError | None]:
    """There may be several if the letters' roles are open. The question about those comes too."""
    check_length(typed)
    # The two agree wherever inv gives numbers, and no verdict is given where it does not.
    text = standardised(written_out(_PSEUDO_INVERSE.sub("", typed)), solution.constants)
    text = with_results_kept(text, solution.starts)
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
        raise _plainer(text, errors[0])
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


def _plainer(text: str, error: InputError) -> InputError:
    """For what the reader takes for something else before it refuses them."""
    if found := _OVER_ENTRIES.search(text):
        lead = "This line takes one entry at a time. Write it for the whole vector, with no loop."
        return RuleError(lead, text, found.span(2))
    for use in re.finditer(r"\b(?!self\b)\w+\.(\w+)\(", text):
        if f"def {use[1]}(self" in text:
            lead = "Keep only the class, without the lines that use it."
            return RuleError(lead, text, use.span())
    found = _CALL.search(text)
    if (
        found
        and text.count(found[1]) == 1
        and found.start() <= (error.span or (-1,))[0] < found.end()
    ):
        lead = f"The marking does not know the function {found[1]}. Write out its formulas."
        return RuleError(lead, text, found.span(1))
    return error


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
