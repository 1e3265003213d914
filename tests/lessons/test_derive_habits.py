"""Layout, remarks and spellings that students use in a derivation, and the slips among them."""

import tomllib
from pathlib import Path

import pytest

from lessons import course

HABITS = tomllib.loads(Path(__file__).with_name("derive_habits.toml").read_text("utf-8"))


def cases(*kinds):
    found = [
        (key, kind, line.replace(" ¶ ", "\n"))
        for key, texts in HABITS.items()
        for kind in kinds
        for line in texts.get(kind, "").splitlines()
    ]
    return pytest.mark.parametrize(("key", "kind", "text"), found)


def exercise_at(key):
    slug, name = key.split("/")
    return course.lesson(slug).exercises[name]


@cases("read", "faulty")
def test_a_habit_is_read_and_hides_no_slip(key, kind, text):
    review = exercise_at(key).follow(text + "\n").details
    assert bool(review.first("false") or review.first("unread")) == (kind == "faulty")


@cases("right", "wrong")
def test_a_derivation_with_habits_gets_its_mark(key, kind, text):
    assert exercise_at(key).mark(text).right == (kind == "right")
