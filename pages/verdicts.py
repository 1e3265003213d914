"""The checker's and the exercises' results as HTML. Worker processes run this: no Streamlit."""

from collections.abc import Mapping
from typing import Any

import sympy

from lessons import course
from lessons.kit.exercises import Mark
from rid_core import InputError
from rid_core.symbolic import Counterexample, names, printing
from rid_core.symbolic.parsing import parse_name
from rid_core.symbolic.verdicts import invertible
from rid_core.symbolic.worksheet import Line, Worksheet, check_lines

from .markup import render

_LONGEST_ENTRY = 10**18


def checked(identity: str, given: str, shapes: Mapping[str, str]) -> dict[str, Any]:
    """The checker page's answer."""
    sheet = check_lines(identity, given, shapes)
    html = render(
        "worksheet.html",
        sheet=sheet,
        printing=printing,
        invertible=lambda problem: list(map(printing.latex, invertible(problem))),
        worked_out=_worked_out,
        defines=_defines,
        given=_given(sheet),
    )
    rows = [[name, _name_latex(name), shape] for name, shape in sheet.shapes.items()]
    return {"html": str(html), "shapes": rows}


def marked(slug: str, name: str, response: Any) -> dict[str, Any]:
    """An exercise's answer."""
    try:
        mark = course.lesson(slug).exercises[name].mark(response)
    except InputError as error:
        mark = Mark(False, fault=Line(1, 0, "", error=error))
    html = render("mark.html", mark=mark, worked_out=_worked_out)
    return {"exercise": name, "right": mark.right, "html": str(html)}


def _given(sheet: Worksheet) -> list[str]:
    if not sheet.given:
        return []
    definitions = sheet.given.definitions.items()
    return [f"{names.latex(name)} = {printing.latex(node)}" for name, node in definitions] + [
        printing.equation(pair) for pair in sheet.given.conditions
    ]


def _defines(line: Line) -> bool:
    """Whether a line looks like a definition: a new name alone on its left."""
    if line.before or not line.problem:
        return False
    first, *rest = line.problem.sides
    free = first.kind == "name" and first.value in line.problem.free
    return free and all(first.value not in side.names() for side in rest)


def _name_latex(written: str) -> str:
    return names.latex(parse_name(written) or "x")


def _worked_out(example: Counterexample) -> dict[str, list[str]]:
    """LaTeX for the values, and for each side at them."""
    sides = zip(example.sides, (example.left, example.right), strict=True)
    return {
        "point": [
            f"{_name_latex(name)} {_equals(value)}" for name, value in example.values.items()
        ],
        "sides": [f"{side} {_equals(value)}" for side, value in sides],
    }


def _equals(matrix: sympy.ImmutableMatrix) -> str:
    exact = all(max(abs(entry.p), entry.q) < _LONGEST_ENTRY for entry in matrix)
    rows = [
        [str(entry) if exact else sympy.latex(entry.evalf(8)) for entry in row]
        for row in matrix.tolist()
    ]
    body = r" \\ ".join(map(" & ".join, rows))
    value = body if matrix.shape == (1, 1) else rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    return ("= " if exact else r"\approx ") + value
