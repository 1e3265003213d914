"""The order of the course. A new lesson is a folder and a line here."""

from functools import cache
from importlib import import_module

from .kit.lab.view import Lab
from .kit.lesson import Lesson

PARTS = {
    "The core path": [
        "recursive-mean",
        "least-squares",
        "inversion-lemma",
        "rls",
        "forgetting",
        "dynamic-models",
    ],
    "Tracking": ["weighted-least-squares", "kalman", "battery"],
    "Signals": ["projection", "gradient", "noise-cancelling"],
    "Better models": [
        "coloured-noise",
        "instrumental-variables",
        "prediction-error",
        "experiment-design",
    ],
    "Control": ["closed-loop", "self-tuning", "lqr"],
    "Algebra and digits": ["block-inverse", "constrained", "round-off"],
}
"""Each part after the first is a branch, which needs the core path and little else."""
SLUGS = [slug for slugs in PARTS.values() for slug in slugs]
LAB_SLUGS = ["home", *SLUGS, "compare", "workshop"]
TOOLS = {
    "compare": "Compare methods",
    "workshop": "The workshop",
    "checker": "Check your algebra",
    "your-data": "Your own data",
    "notation": "Notation",
    "search": "Search and glossary",
}


@cache
def lesson(slug: str) -> Lesson:
    return Lesson(slug)


def lab(slug: str) -> Lab:
    return lesson(slug).lab if slug in SLUGS else import_module(f"lessons.tools.{slug}.lab").LAB
