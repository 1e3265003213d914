"""A function for one step has no caller, so its results must become its next arguments."""

import re
from collections.abc import Collection, Iterator

from rid_core import InputError
from rid_core.rules.questions import RuleError, replaced

from .definitions import LOOP, WORD, Function, functions, indent, listed, statements

_AN_ERROR = re.compile(r"\(*[ydz]\s*-")
_COPIED = re.compile(r"= *(\w+)(?:\.copy\(\))? *(?:;|$)", re.M)
_AGE = re.compile(r"_.*|(?<=.)(?:[0-9]|new|next|old|prev)$")


def with_results_kept(text: str, states: Collection[str]) -> str:
    """``states`` has the keys of the exercise's states."""
    if LOOP.search(text):
        return text
    return _with_named_results(_with_renamed_results(text), states)


def _with_renamed_results(text: str) -> str:
    """The result P_post or P1 is the next value of the argument P or P0."""
    lines = statements(text)
    every = list(functions(lines))
    if len(every) != 1 or not every[0].body:
        return text
    function = every[0]
    _check_returned(function)
    stems = [_AGE.sub("", each) for each in function.results]
    handovers = []
    for result, stem in zip(function.results, stems, strict=True):
        olds = [each for each in function.parameters if _AGE.sub("", each) == stem]
        unique = len(olds) == stems.count(stem) == 1 and olds[0] not in function.assigned
        if unique and result in function.assigned and olds[0] not in _COPIED.findall(text):
            handovers.append(f"{indent(function.body[0])}{olds[0]} = {result}")
    at = function.lines.start + 1 + len(function.body)
    return "\n".join([*lines[:at], *handovers, *lines[at:]]) if handovers else text


def _check_returned(function: Function) -> None:
    """The reader would take a P_new for the next P, even if the function returns the old one."""
    returned = WORD.findall(" ".join(function.results))
    for name in (each for each in function.results if each in function.parameters):
        for new in {f"{name}_new", f"{name}_next"}.intersection(function.assigned):
            if name not in function.assigned and new not in returned:
                raise InputError(f"Your function computes {new}, but it returns the old {name}.")


def _with_named_results(text: str, states: Collection[str]) -> str:
    """The reader skips Python's "return a, b", so a step's formulas there become assignments."""
    if not (header := re.search(r"^[ \t]*def \w+\(([^()]*)\)", text, re.M)):
        return text
    arguments = re.findall(r"(?:^|,)\s*(\w+)", header[1])
    for line in reversed(list(re.finditer(r"^[ \t]*(return\b([^\n#]*))", text, re.M))):
        formulas = [each for each in listed(line[2]) if re.search(r"[-+*/@]", each)]
        formulas = [each for each in formulas if not _AN_ERROR.match(each)]
        names = [next(_renewed(each, arguments, states), "") for each in formulas]
        if "" in names or len(set(names)) < len(names):
            lead = "Give each result a name on a line of its own, and then return only the names."
            raise RuleError(lead, text, line.span(1))
        if formulas:
            text = replaced(text, line.span(1), f"{', '.join(names)} = {', '.join(formulas)}")
    return text


def _renewed(formula: str, arguments: list[str], states: Collection[str]) -> Iterator[str]:
    """The argument of which a returned formula is the new value, as in theta + K*e."""
    words = re.findall(r"[A-Za-z_]\w*", formula)
    leading = re.match(r"\(*(\w+)\s*[-+]", formula)
    if leading and leading[1] in arguments:
        yield leading[1]
    yield from (word for word in words if word in arguments and word in states)
