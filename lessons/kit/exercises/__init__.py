"""Exercises that mark themselves, with the checker, a calculation or a run of the lab.

The answers are not secret. An exercises.toml holds each worked answer and any solution, and the
page sends them to the browser with the question. A response is not compared with them, so any
correct response passes.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ..lab.view import Lab
from .base import Exercise, Mark
from .experiments import Goal, Option, Predict, Tune
from .forms import Form
from .number import Number
from .slip import Slip
from .write import Write

__all__ = ["Exercise", "Mark", "Number", "Predict", "Slip", "Tune", "Write", "read_exercises"]


def read_exercises(data: Mapping[str, Any], lab: Lab) -> dict[str, Exercise]:
    """From the contents of an exercises.toml."""
    exercises = (_read(dict(entry), data.get("shapes", {}), lab) for entry in data["exercise"])
    return {exercise.id: exercise for exercise in exercises}


def _read(entry: dict[str, Any], shapes: dict[str, str], lab: Lab) -> Exercise:
    match kind := entry.pop("kind"):
        case "slip" | "write":
            entry["shapes"] = shapes | entry.get("shapes", {})
            if kind == "slip":
                return Slip(**entry)
            form = {each.name: entry.pop(each.name) for each in fields(Form) if each.name in entry}
            return Write(form=Form(**form), **entry)
        case "number":
            return Number(**entry)
        case "tune":
            goals = [Goal(**goal) for goal in entry.pop("goals")]
            return Tune(lab=lab, goals=goals, **entry)
        case "predict":
            options = [Option(**option) for option in entry.pop("options")]
            return Predict(lab=lab, options=options, **entry)
    raise ValueError(
        f"{entry['id']} has the kind {kind!r}; use slip, write, number, tune or predict"
    )
