"""The record and the worked answer of an unknown plant, for a draw that the browser has chosen."""

import re

from lessons.kit.exercises.identify import Identify
from rid_core import InputError

from .. import Answer, Request
from ..markup import render
from . import forms

_NAME = re.compile(r"([\w-]+)/([^/]+)/([0-9]{1,9})")
"""A record's name is lesson/exercise/draw. Links to /your-data hold it."""


def record(request: Request) -> Answer:
    exercise, draw = _named(request)
    content = exercise.problem(draw).csv.encode()
    return {"name": f"plant-{draw}.csv", "type": "text/csv", "content": content}


def solution(request: Request) -> Answer:
    exercise, draw = _named(request)
    return {"html": str(render("exercises/plant_solution.html", exercise=exercise, draw=draw))}


def _named(request: Request) -> tuple[Identify, int]:
    found = _NAME.fullmatch(str(request.get("record")))
    if not found or not isinstance(exercise := forms.find(found[1], found[2]), Identify):
        raise InputError("There is no such record. Open it again from its exercise.")
    return exercise, int(found[3])
