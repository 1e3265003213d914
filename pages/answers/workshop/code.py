"""A typed rule as a file of Python, MATLAB or C."""

from lessons.kit.lab.controls import read_settings
from lessons.tools.workshop.lab import sheet
from rid_core import InputError
from rid_core.rules.reading.graph import ONE

from .. import Answer, Request, part

LANGUAGES = {
    "python": ("Python", "rule.py"),
    "matlab": ("MATLAB", "rule_run.m"),
    "c": ("C, double", "rule.c"),
    "c-single": ("C, float", "rule.c"),
}
MOST_IN_C = 1000


def download(request: Request) -> Answer:
    own, chosen = sheet(str(request.get("rule", ""))), str(request.get("language"))
    if chosen not in LANGUAGES:
        raise InputError("There is no such language. Reload the page.")
    rule = own.rule(read_settings(list(own.sliders.values()), part(request, "address"))[0])
    language, _, precision = chosen.partition("-")
    n = request.get("n") if language == "c" and rule._plan.n != ONE else None
    if language == "c" and rule._plan.n != ONE and not (type(n) is int and 0 < n <= MOST_IN_C):
        raise InputError(f"C needs the number of parameters: a whole number up to {MOST_IN_C}.")
    content = rule.code(language, n, precision=precision or "double").encode()
    return {"name": LANGUAGES[chosen][1], "type": "text/plain", "content": content}
