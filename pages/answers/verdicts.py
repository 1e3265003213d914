"""The checker's and the exercises' results as HTML."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy

from lessons import course
from lessons.kit.exercises import Mark, Write
from lessons.tools.workshop.lab import sheet as sheet_of_rule
from rid_core import InputError
from rid_core.rules.recognising.recognising import recognise
from rid_core.symbolic import Counterexample
from rid_core.symbolic.toolkit import (
    CheckedLine,
    check_lines,
    invertible,
    parse,
    parse_name,
    printing,
    read_lines,
)

from . import Answer, Request, part, suggestions
from .markup import render

_LONGEST_ENTRY = 10**18


def check(request: Request) -> Answer:
    shapes = {str(name): str(shape) for name, shape in part(request, "shapes").items()}
    identity, given = (str(request.get(name, "")) for name in ("identity", "given"))
    return checked(identity, given, shapes, bool(request.get("preview")))


def mark(request: Request) -> Answer:
    slug, name = request.get("lesson"), str(request.get("exercise"))
    if slug not in course.SLUGS or name not in course.lesson(slug).exercises:
        raise InputError("There is no such exercise. Reload the page.")
    return marked(slug, name, request.get("response"), bool(request.get("preview")))


def recognised(request: Request) -> Answer:
    """Whether the workshop's rule is a method of the course."""
    rule = sheet_of_rule(str(request.get("rule", ""))).rule()
    found = recognise(rule)
    roles = {
        name_latex(key): printing.latex(node)
        for key, node in (found.roles if found else {}).items()
        if node.value != key
    }
    context = {"roles": roles, "printing": printing, "worked_out": _worked_out}
    squares = [
        rule._plan.reading.name(key).latex()
        for key, value in rule._plan.inputs.items()
        if not value.thin and key in rule._plan.reading.inputs
    ]
    return {"html": str(render("recognised.html", found=found, squares=squares, **context))}


def checked(
    identity: str, given: str, shapes: Mapping[str, str], preview: bool = False
) -> dict[str, Any]:
    """The checker page's answer. A preview has what was read, and no verdicts."""
    sheet = (read_lines if preview else check_lines)(identity, given, shapes)
    boxes = {"identity": identity, "given": given}
    html = render(
        "worksheet.html",
        sheet=sheet,
        preview=preview,
        printing=printing,
        as_read=_as_read,
        invertible=lambda problem: list(map(printing.latex, invertible(problem))),
        worked_out=_worked_out,
        shapes=lambda verdict: [(name_latex(name), s) for name, s in verdict.shapes.items()],
        defines=partial(suggestions.looks_like_definition, sheet=sheet),
        offers=partial(suggestions.for_line, sheet=sheet, boxes=boxes),
        given_offers=suggestions.readings(sheet.error, {"given": given}),
    )
    return {
        "html": str(html),
        "shapes": [[name, name_latex(name), shape] for name, shape in sheet.shapes.items()],
        "read": [[line.start, _as_read(line)] for line in sheet.lines],
    }


def marked(slug: str, name: str, response: Any, preview: bool = False) -> dict[str, Any]:
    """An exercise's answer."""
    exercise = course.lesson(slug).exercises[name]
    try:
        previewed = preview and isinstance(exercise, Write) and exercise.preview(str(response))
        mark = previewed or exercise.mark(response)
    except InputError as error:
        mark = Mark(False, fault=CheckedLine(1, 0, "", error=error))
    typed = {"expression": response} if isinstance(response, str) else {}
    readings = suggestions.readings(mark.fault.error if mark.fault else None, typed)
    html = render(
        "mark.html",
        mark=mark,
        preview=preview,
        worked_out=_worked_out,
        offers=readings,
        printing=printing,
    )
    found = {"exercise": name, "right": mark.right, "html": str(html), "preview": preview}
    return found | {"draw": mark.draw}


def name_latex(written: str) -> str:
    """Of a name, or of a moment such as E[e]."""
    name = None if written.startswith(("E[", "cov(")) else parse_name(written)
    return name.latex() if name else printing.equation(parse(written))


def _as_read(line: CheckedLine) -> str:
    read = line.problem or line.draft
    sides = read.sides if read else ()
    if line.continues and sides:
        return "= " + printing.equation(sides[1:])
    return r"\Rightarrow\; " * line.implied + printing.equation(sides)


def _worked_out(example: Counterexample) -> dict[str, list[str]]:
    """LaTeX for the values, and for each side at them."""
    sides = zip(example.sides, (example.left, example.right), strict=True)
    return {
        "point": [f"{name_latex(name)} {_equals(value)}" for name, value in example.values.items()],
        "sides": [f"{side} {_equals(value)}" for side, value in sides],
    }


def _equals(matrix: sympy.ImmutableMatrix) -> str:
    exact = all(x.is_Rational and max(abs(x.p), x.q) < _LONGEST_ENTRY for x in matrix)
    rows = [
        [str(entry) if exact else sympy.latex(entry.evalf(8)) for entry in row]
        for row in matrix.tolist()
    ]
    body = r" \\ ".join(map(" & ".join, rows))
    value = body if matrix.shape == (1, 1) else rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    return ("= " if exact else r"\approx ") + value
