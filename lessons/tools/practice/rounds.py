"""Which problems make up the next round of practice."""

import random
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import cycle, islice
from typing import Literal

from lessons import course

from .problems import Problem, likeness
from .schedule import History

SIZE = 5
_MOST_MISSED = 3
"""The other places keep a student who is stuck on a few problems moving through the rest."""
_LONG_ROUND = 20
"""Minutes. Beyond them, only short problems are added where there is a choice."""

Why = Literal["missed", "due", "new", "extra"]


def why(history: History, now: datetime) -> Why:
    """The reason to pose an exercise now. One that was solved at an unknown date is due."""
    if history.missed:
        return "missed"
    if not history.tried:
        return "new"
    return "extra" if history.due and history.due > now else "due"


def choose(
    pool: Sequence[Problem], histories: Mapping[str, History], now: datetime, seed: int
) -> list[tuple[Problem, Why]]:
    """First what was missed, then what is due, then what is new, and last what is not yet due."""
    history = {problem: histories.get(problem.key, History()) for problem in pool}
    reasons = {problem: why(each, now) for problem, each in history.items()}
    chance = random.Random(seed)
    waiting = chance.sample(list(pool), len(pool))
    chosen: list[Problem] = []

    def rank(problem: Problem) -> tuple[float, ...]:
        results, due = history[problem].results, history[problem].due
        if reasons[problem] == "missed":
            return (results[-1].at.timestamp(),)
        too_long = sum(each.minutes for each in chosen) + problem.minutes > _LONG_ROUND
        days_until_due = (due - now).days if due else 0
        return days_until_due, too_long * problem.minutes, likeness(problem, chosen)

    def take(reason: Why, until: int) -> None:
        candidates = [problem for problem in waiting if reasons[problem] == reason]
        while candidates and len(chosen) < until:
            chosen.append(best := min(candidates, key=rank))
            candidates.remove(best)
            waiting.remove(best)

    take("missed", _MOST_MISSED)
    take("due", SIZE - 1)
    take("new", max(len(chosen) + 1, _MOST_MISSED))
    for reason in ("missed", "due", "new", "extra"):
        take(reason, SIZE)
    chance.shuffle(chosen)
    # A pool as small as one goal's is filled up with more draws of the problems that vary.
    varying = [each for each in chosen if course.lesson(each.slug).exercises[each.name].varies]
    short = [each for each in varying if each.minutes * SIZE <= _LONG_ROUND]
    repeats = islice(cycle(short), SIZE - len(chosen))
    return [*((each, reasons[each]) for each in chosen), *((each, "extra") for each in repeats)]
