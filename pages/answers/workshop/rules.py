"""A typed rule as it was read, or what is wrong with it."""

from lessons.tools.workshop.lab import sheet
from rid_core import InputError
from rid_core.symbolic.toolkit import printing

from .. import Answer, Request, suggestions
from ..markup import render


def reading(request: Request) -> Answer:
    text = str(request.get("rule", ""))
    try:
        plan = sheet(text).rule()._plan
    except InputError as error:
        question = error.__cause__ if isinstance(error.__cause__, InputError) else None
        start = error.span[0] - (question.span or (0,))[0] if question and error.span else 0
        choices = list(suggestions.readings(question, {"rule": text}, start))
        return {
            "html": str(render("workshop/rule_fault.html", error=error, offers=choices)),
            "read": False,
        }
    lines = [
        (printing.equation((line.target, line.value)), str(value), value in plan.needed)
        for line, value in plan.results.items()
    ]
    return {"html": str(render("workshop/rule.html", lines=lines)), "read": True}
