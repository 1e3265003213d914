"""The mark for a student's rule in a challenge."""

from lessons.tools.workshop.challenges import CHALLENGES
from rid_core import InputError

from .. import Answer, Request, part
from ..markup import render


def mark(request: Request) -> Answer:
    if (name := str(request.get("exercise"))) not in CHALLENGES:
        raise InputError("There is no such challenge. Reload the page.")
    rows = CHALLENGES[name].mark(part(request, "response"))
    right = all(row.met for row in rows)
    return {
        "exercise": name,
        "right": right,
        "score": float(right),
        "counts": True,
        "html": str(render("workshop/challenge_mark.html", rows=rows, right=right)),
    }
