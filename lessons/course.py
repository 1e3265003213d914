"""The order of the course. A new lesson is a folder and a line here."""

from functools import cache

from .kit.lesson import Lesson

PARTS = {
    "From batch to recursive": ["rls"],
    "When things change": [],
    "Without P": [],
    "Dynamic systems": [],
    "Further": [],
}
SLUGS = [slug for slugs in PARTS.values() for slug in slugs]


@cache
def lesson(slug: str) -> Lesson:
    return Lesson(slug)
