"""When each exercise should come back, worked out from the student's tries with FSRS.

Only the tries are saved, and the schedule is worked out again from them. So two histories merge
by joining their tries, and the scheduler can change without a new format.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

from fsrs import Card, Rating, Scheduler

from rid_core import InputError

MOST_RESULTS = 40
"""For one exercise. Older results hardly change its schedule."""
_SOON = (timedelta(minutes=10),)
# The usual retention of 0.9 waits 46 days after a third success, which is too long for one term.
_SCHEDULER = Scheduler(
    desired_retention=0.95,
    learning_steps=_SOON,
    relearning_steps=_SOON,
    maximum_interval=120,
    enable_fuzzing=False,
)
_FADED = 0.85
"""Below this estimated chance of remembering, a success is too old to rely on."""
_LAST_SECOND = 32_000_000_000
_UNREADABLE = "Your saved progress could not be read. Reload the page."


@dataclass(frozen=True)
class Result:
    """The first try at one problem."""

    at: datetime
    clean: bool
    """It was right, with no hint and no look at the answer."""


@dataclass(frozen=True)
class History:
    """What a student has done with one exercise."""

    solved: bool = False
    results: Sequence[Result] = ()
    """Oldest first. An exercise that was solved before tries were saved has none."""

    @property
    def tried(self) -> bool:
        return self.solved or bool(self.results)

    @property
    def missed(self) -> bool:
        return bool(self.results) and not self.results[-1].clean

    @property
    def due(self) -> datetime | None:
        return self._card.due if self.results else None

    def has_faded(self, now: datetime) -> bool:
        return bool(self.results) and _SCHEDULER.get_card_retrievability(self._card, now) < _FADED

    @cached_property
    def _card(self) -> Card:
        card = Card(card_id=0)
        for result in self.results:
            rating = Rating.Good if result.clean else Rating.Again
            card, _ = _SCHEDULER.review_card(card, rating, result.at)
        return card


def read_time(seconds: Any) -> datetime:
    """From the browser's clock, in seconds since 1970."""
    if type(seconds) not in (int, float) or not 0 <= seconds < _LAST_SECOND:
        raise InputError(_UNREADABLE)
    return datetime.fromtimestamp(seconds, UTC)


def read_histories(sent: Mapping[str, Any], now: datetime) -> dict[str, History]:
    """Each exercise comes as ``{"solved": true, "results": [[seconds, clean], ...]}``.

    A result from a device whose clock ran ahead counts as one of this moment.
    """
    try:
        return {key: _history(entry, now) for key, entry in sent.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(_UNREADABLE) from None


def _history(entry: Mapping[str, Any], now: datetime) -> History:
    newest = entry.get("results", [])[-MOST_RESULTS:]
    results = [Result(min(read_time(at), now), bool(clean)) for at, clean in newest]
    return History(bool(entry.get("solved")), sorted(results, key=lambda result: result.at))
