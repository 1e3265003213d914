"""A lesson's text as HTML: prose, derivations with their verdicts, presets and summary."""

import re
from functools import cache

from lessons import course, datasets
from lessons.kit.lesson import Lesson

from .markup import markdown, render

_DERIVATION = re.compile(r"^::: derivation (\S+)$", re.MULTILINE)


@cache
def opening(lesson: Lesson) -> str:
    part = next(name for name, slugs in course.PARTS.items() if lesson.slug in slugs)
    return render("opening.html", lesson=lesson, part=part, number=_number(lesson))


@cache
def body(lesson: Lesson) -> str:
    # Splitting leaves prose at the even places and derivations' names at the odd ones.
    pieces = [
        render("derivation.html", derivation=lesson.derivations[piece])
        if i % 2
        else markdown(piece)
        for i, piece in enumerate(_DERIVATION.split(lesson.text("lesson.md")))
    ]
    return render("lesson.html", lesson=lesson, pieces=pieces)


@cache
def exercises(lesson: Lesson) -> str:
    return render("exercises.html", lesson=lesson)


@cache
def closing(lesson: Lesson) -> str:
    following = course.SLUGS[_number(lesson) :]
    return render(
        "closing.html",
        lesson=lesson,
        credits=[datasets.ALL[name].credit for name in lesson.datasets],
        following=course.lesson(following[0]) if following else None,
    )


def _number(lesson: Lesson) -> int:
    return course.SLUGS.index(lesson.slug) + 1
