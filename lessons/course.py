"""The order of the course. A new lesson is a folder and a line here."""

from functools import cache
from importlib import import_module

from .kit.lesson import Lesson
from .kit.view import Lab

PARTS = {
    "From batch to recursive": [
        "recursive-mean",
        "least-squares",
        "inversion-lemma",
        "block-inverse",
        "rls",
    ],
    "When things change": ["forgetting", "weighted-least-squares", "kalman"],
    "Without P": ["projection", "gradient"],
    "Dynamic systems": ["dynamic-models", "coloured-noise"],
    "Further": ["constrained", "lqr", "round-off"],
}
SLUGS = [slug for slugs in PARTS.values() for slug in slugs]
LAB_SLUGS = ["home", *SLUGS, "compare"]
TOOLS = {
    "compare": "Compare methods",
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
