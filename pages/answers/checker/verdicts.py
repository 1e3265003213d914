"""The verdict on each line that a student has typed, as HTML."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from rid_core.symbolic.toolkit import CheckedLine, check_lines, invertible, printing, read_lines

from .. import Answer, Request, part, suggestions
from ..latex import name_latex, worked_out
from ..markup import render
from . import line_suggestions


def check(request: Request) -> Answer:
    shapes = {str(name): str(shape) for name, shape in part(request, "shapes").items()}
    identity, given = (str(request.get(name, "")) for name in ("identity", "given"))
    return checked(identity, given, shapes, bool(request.get("preview")))


def checked(
    identity: str, given: str, shapes: Mapping[str, str], preview: bool = False
) -> dict[str, Any]:
    """The checker page's answer. A preview has what was read, and no verdicts."""
    sheet = (read_lines if preview else check_lines)(identity, given, shapes)
    boxes = {"identity": identity, "given": given}
    html = render(
        "checker/worksheet.html",
        sheet=sheet,
        preview=preview,
        printing=printing,
        as_read=_as_read,
        invertible=lambda problem: list(map(printing.latex, invertible(problem))),
        worked_out=worked_out,
        shapes=lambda verdict: [(name_latex(name), s) for name, s in verdict.shapes.items()],
        defines=partial(line_suggestions.looks_like_definition, sheet=sheet),
        offers=partial(line_suggestions.for_line, sheet=sheet, boxes=boxes),
        given_offers=suggestions.readings(sheet.error, {"given": given}),
    )
    return {
        "html": str(html),
        "shapes": [[name, name_latex(name), shape] for name, shape in sheet.shapes.items()],
        "read": [[line.start, _as_read(line)] for line in sheet.lines],
    }


def _as_read(line: CheckedLine) -> str:
    read = line.problem or line.draft
    sides = read.sides if read else ()
    if line.continues and sides:
        return "= " + printing.equation(sides[1:])
    return r"\Rightarrow\; " * line.implied + printing.equation(sides)
