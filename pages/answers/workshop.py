"""The workshop's page, what it has read of a rule, the rule as code, and a challenge's mark."""

from importlib.resources import files

from lessons import course
from lessons.kit.lab.controls import read_settings
from lessons.tools.workshop.challenges import CHALLENGES
from lessons.tools.workshop.lab import FIRST, sheet
from rid_core import InputError
from rid_core.rules.reading.graph import ONE
from rid_core.symbolic.toolkit import limits, printing

from . import Answer, Request, part, sources, suggestions
from .markup import render

LANGUAGES = {
    "python": ("Python", "rule.py"),
    "matlab": ("MATLAB", "rule_run.m"),
    "c": ("C, double", "rule.c"),
    "c-single": ("C, float", "rule.c"),
}
_MOST_IN_C = 1000


def page() -> str:
    guide = (files("lessons.tools") / "workshop/guide.md").read_text(encoding="utf-8")
    return sources.form(
        "workshop.html",
        rule=FIRST,
        lessons=[lesson for lesson in map(course.lesson, course.SLUGS) if lesson.rule],
        challenges=CHALLENGES.values(),
        languages=LANGUAGES,
        most_in_c=_MOST_IN_C,
        guide=guide.format_map(vars(limits)),
    )


def reading(request: Request) -> Answer:
    text = str(request.get("rule", ""))
    try:
        plan = sheet(text).rule()._plan
    except InputError as error:
        question = error.__cause__ if isinstance(error.__cause__, InputError) else None
        start = error.span[0] - (question.span or (0,))[0] if question and error.span else 0
        choices = list(suggestions.readings(question, {"rule": text}, start))
        return {"html": str(render("rule_fault.html", error=error, offers=choices)), "read": False}
    lines = [
        (printing.equation((line.target, line.value)), str(value), value in plan.needed)
        for line, value in plan.results.items()
    ]
    return {"html": str(render("rule.html", lines=lines)), "read": True}


def code(request: Request) -> Answer:
    own, chosen = sheet(str(request.get("rule", ""))), str(request.get("language"))
    if chosen not in LANGUAGES:
        raise InputError("There is no such language. Reload the page.")
    rule = own.rule(read_settings(list(own.sliders.values()), part(request, "address"))[0])
    language, _, precision = chosen.partition("-")
    n = request.get("n") if language == "c" and rule._plan.n != ONE else None
    if language == "c" and rule._plan.n != ONE and not (type(n) is int and 0 < n <= _MOST_IN_C):
        raise InputError(f"C needs the number of parameters: a whole number up to {_MOST_IN_C}.")
    content = rule.code(language, n, precision=precision or "double").encode()
    return {"name": LANGUAGES[chosen][1], "type": "text/plain", "content": content}


def challenge(request: Request) -> Answer:
    if (name := str(request.get("exercise"))) not in CHALLENGES:
        raise InputError("There is no such challenge. Reload the page.")
    rows = CHALLENGES[name].mark(part(request, "response"))
    right = all(row.met for row in rows)
    return {
        "exercise": name,
        "right": right,
        "html": str(render("met.html", rows=rows, right=right)),
    }
