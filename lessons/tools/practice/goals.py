"""How well a student can do each thing that a lesson teaches."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from lessons.kit.lesson import LearningGoal, Lesson

from .problems import MINUTES
from .schedule import History


@dataclass(frozen=True)
class Standing:
    status: Literal["not tried", "shaky", "solid"]
    reason: str = ""


def standing(
    lesson: Lesson, goal: LearningGoal, histories: Mapping[str, History], now: datetime
) -> Standing:
    """Solid needs a recent clean result in every exercise that /practice can pose, and two in all.

    One alone could be a lucky guess among four options.
    """
    every = [
        (kind, histories.get(f"{lesson.slug}/{name}", History()))
        for name, kind in lesson.exercise_kinds.items()
        if name in goal.exercises
    ]
    if not any(history.tried for _, history in every):
        return Standing("not tried")
    posed = [history for kind, history in every if kind in MINUTES]
    if missed := sum(history.missed for history in posed):
        return Standing("shaky", f"Last time, you missed or needed help with {_count(missed)}.")
    if untried := sum(not history.tried for history in posed):
        return Standing("shaky", f"You have {_count(untried)} left to try.")
    if old := sum(not history.results or history.has_faded(now) for history in posed):
        return Standing("shaky", f"It is time to repeat {_count(old)} that you solved earlier.")
    if sum(result.clean for history in posed for result in history.results) < 2:
        return Standing("shaky", "You were right once. Solve it once more to be sure.")
    return Standing("solid")


def _count(exercises: int) -> str:
    return "1 exercise" if exercises == 1 else f"{exercises} exercises"
