"""The exercises that can be posed away from their lessons, and a mixed choice from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lessons import course

MINUTES = {
    "choice": 2,
    "predict": 2,
    "slip": 3,
    "number": 3,
    "write": 4,
    "regression": 4,
    "code": 6,
    "derive": 10,
    "parts": 12,
    "identify": 12,
}
"""The time allowed for each kind. `tune` needs its lab, so it cannot be posed and has none."""


@dataclass(frozen=True)
class Problem:
    slug: str
    name: str

    @property
    def key(self) -> str:
        """Its name in saved progress."""
        return f"{self.slug}/{self.name}"

    @property
    def kind(self) -> str:
        return course.lesson(self.slug).exercise_kinds[self.name]

    @property
    def minutes(self) -> int:
        return MINUTES[self.kind]

    @property
    def points(self) -> float:
        """In an exam: one for each minute, unless the problem has parts that state their own."""
        parts = getattr(course.lesson(self.slug).exercises[self.name], "parts", ())
        return sum(part.points for part in parts) or self.minutes


def problems_of(slugs: Iterable[str]) -> list[Problem]:
    return [
        Problem(slug, name)
        for slug in slugs
        for name, kind in course.lesson(slug).exercise_kinds.items()
        if kind in MINUTES
    ]


def likeness(problem: Problem, chosen: Sequence[Problem]) -> int:
    """How much it repeats the kinds and lessons that are chosen. The least gives the best mix."""
    return sum(2 * (problem.kind == each.kind) + (problem.slug == each.slug) for each in chosen)
