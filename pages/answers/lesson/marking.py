"""The mark for a student's response to an exercise, as HTML."""

from typing import Any

from lessons import course
from lessons.kit.exercises import Mark, Write
from rid_core import InputError
from rid_core.symbolic.toolkit import CheckedLine, printing

from .. import Answer, Request, suggestions
from ..latex import worked_out
from ..markup import render


def mark(request: Request) -> Answer:
    slug, name = request.get("lesson"), str(request.get("exercise"))
    if slug not in course.SLUGS or name not in course.lesson(slug).exercises:
        raise InputError("There is no such exercise. Reload the page.")
    return marked(slug, name, request.get("response"), bool(request.get("preview")))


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
        "lesson/mark.html",
        mark=mark,
        preview=preview,
        worked_out=worked_out,
        offers=readings,
        printing=printing,
    )
    found = {"exercise": name, "right": mark.right, "html": str(html), "preview": preview}
    return found | {"draw": mark.draw}
