"""A typed rule as a file of Python, MATLAB or C."""

from lessons.kit.lab.controls import read_settings
from lessons.tools.workshop.lab import sheet
from lessons.tools.workshop.roles import asked_rule
from rid_core import InputError

from .. import Answer, Request, part

LANGUAGES = {
    "python": ("Python", "rule.py"),
    "matlab": ("MATLAB", "rule_run.m"),
    "c": ("C, double", "rule.c"),
    "c-single": ("C, float", "rule.c"),
}
MOST_IN_C = 1000


def download(request: Request) -> Answer:
    own, chosen = sheet(*asked_rule(request)), str(request.get("language"))
    if chosen not in LANGUAGES:
        raise InputError("There is no such language. Reload the page.")
    rule = own.rule(read_settings(list(own.sliders.values()), part(request, "address"))[0])
    language, _, precision = chosen.partition("-")
    needs_n = language == "c" and not rule._plan.fixed_n
    n = request.get("n") if needs_n else None
    if needs_n and not (type(n) is int and 0 < n <= MOST_IN_C):
        raise InputError(f"C needs the number of parameters: a whole number up to {MOST_IN_C}.")
    content = rule.code(language, n, precision=precision or "double").encode()
    return {
        "name": LANGUAGES[chosen][1],
        "type": "text/plain",
        "content": content,
        "needs_n": needs_n,
    }
